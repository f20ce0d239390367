/* When the first flight is chosen, and what a run says about it. */
#include "base/text.h"
#include "solver/solver.h"

const char *SolverFlightObstacle(Gsis gsis)
{
  return !KineticIsStateless(&gsis->layout) ? "-transport fv" : gsis->layout.keep ? "-keep_distribution" : NULL;
}

PetscErrorCode SolverReadFlight(Gsis gsis)
{
  PetscBool wanted = PETSC_FALSE, set;

  PetscFunctionBeginUser;
  PetscCall(OptionsBool("-first_flight", "Force or forbid rays from bright sources; if not set, the program decides", &wanted, &set));
  gsis->flightMode = !set ? FLIGHT_AUTOMATIC : wanted ? FLIGHT_FORCED : FLIGHT_FORBIDDEN;
  InputCheck(!wanted || !SolverFlightObstacle(gsis), "-first_flight is true, but %s needs all molecules on the velocity grids; give one of the two",
             SolverFlightObstacle(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverCountFlight(Gsis gsis, const FlightPlan *plan, PetscInt s, PetscInt faces[], PetscInt *cells, PetscReal *rays)
{
  const MeshOutline *outline = &gsis->source->outline;

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(faces, outline->boundaryCount));
  *cells = 0, *rays = 0;
  for (const Source *source = plan->source; source < plan->source + plan->count; source++) {
    if (source->species != s) continue;
    *rays += source->rays;
    if (source->kind == SOURCE_CELL) ++*cells;
    else if (source->kind != SOURCE_AMBIENT && gsis->source->face) faces[gsis->source->face[(PetscInt)source->site - outline->cells].boundary]++;
  }
  PetscCallMPI(MPI_Bcast(faces, (int)outline->boundaryCount, MPIU_INT, 0, gsis->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverViewFlight(Gsis gsis)
{
  const FlightPlan *plan = FlightGetPlan(gsis->flight);
  PetscInt *faces, cells;
  PetscReal rays;

  PetscFunctionBeginUser;
  if (!plan->count && gsis->surveyed)
    PetscCall(PetscPrintf(gsis->comm, "First flight: %s\n",
                          gsis->flightMode == FLIGHT_FORBIDDEN || SolverFlightObstacle(gsis) ? "off" : "no small, bright source"));
  PetscCall(PetscMalloc1(gsis->boundaries->count, &faces));
  for (PetscInt s = 0; s < gsis->gas->count && plan->count; s++) {
    char text[1024] = "";
    PetscCall(SolverCountFlight(gsis, plan, s, faces, &cells, &rays));
    for (PetscInt b = 0; b < gsis->boundaries->count; b++)
      if (faces[b])
        TextAppend(text, sizeof text, "%s %" PetscInt_FMT " faces of '%s'", *text ? "," : "", faces[b], gsis->boundaries->boundary[b].where->name);
    if (cells) TextAppend(text, sizeof text, "%s the gas in %" PetscInt_FMT " cells", *text ? "," : "", cells);
    if (*text) PetscCall(PetscPrintf(gsis->comm, "First flight of %s: %.0f rays from%s\n", gsis->gas->species[s].name, rays, text));
  }
  PetscCall(PetscFree(faces));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverChooseFlight(Gsis gsis, PetscBool *changed)
{
  const Survey survey = {.mesh = gsis->mesh,
                         .boundaries = gsis->boundaries,
                         .iterate = gsis->surveyed ? &gsis->next : &gsis->iterate,
                         .flux = gsis->surveyed ? SyntheticFluxes(gsis->synthetic) : NULL,
                         .forced = gsis->flightMode == FLIGHT_FORCED};
  FlightPlan plan = {0};

  PetscFunctionBeginUser;
  if (gsis->flightMode != FLIGHT_FORBIDDEN) PetscCall(FlightSurvey(gsis->flight, &survey, &plan));
  if (plan.count && SolverFlightObstacle(gsis)) {
    if (gsis->surveyed)
      PetscCall(Warn(gsis->comm, "this flow has a small, bright source or a fast stream, but %s rules out the first flight. Fields and loads far from it show the velocity grid's directions.", SolverFlightObstacle(gsis)));
    plan.count = 0;
  }
  /* The second survey finds the streams again, and can only add to them. */
  *changed = plan.count != FlightGetPlan(gsis->flight)->count;
  if (*changed) {
    PetscCall(FlightAdopt(gsis->flight, plan));
    PetscCall(SolverCheckMemory(gsis));
  } else PetscCall(PetscFree(plan.source));
  if (*changed || !plan.count) PetscCall(SolverViewFlight(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}
