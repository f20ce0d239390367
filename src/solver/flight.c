/* When the first flight is chosen, and what a run says about it. */
#include "base/record.h"
#include "base/text.h"
#include "solver/solver.h"

const char *SolverFlightObstacle(Gsis gsis)
{
  return !KineticIsStateless(&gsis->layout) ? "-transport fv" : gsis->layout.keep ? "-keep_distribution" : NULL;
}

PetscErrorCode SolverReadFlight(Gsis gsis)
{
  const char *help = "Force or forbid rays from bright sources; if not set, the program decides";
  PetscBool wanted = PETSC_FALSE, set;
  Record *record;

  PetscFunctionBeginUser;
  PetscCall(RecordDeclare("-first_flight", help, "", "", &record)); /* neither value is the default */
  PetscCall(OptionsBool("-first_flight", help, &wanted, &set));
  gsis->flightMode = !set ? FLIGHT_AUTOMATIC : wanted ? FLIGHT_FORCED : FLIGHT_FORBIDDEN;
  InputCheck(!wanted || !SolverFlightObstacle(gsis),
             "-first_flight is true, but %s needs all molecules on the velocity grids; give one of the two",
             SolverFlightObstacle(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverViewFlight(Gsis gsis)
{
  const PetscBool none = !FlightGetPlan(gsis->flight)->count;

  PetscFunctionBeginUser;
  if (none && gsis->surveyed)
    PetscCall(PetscPrintf(
        gsis->comm, "First flight: %s\n",
        gsis->flightMode == FLIGHT_FORBIDDEN || SolverFlightObstacle(gsis) ? "off" : "no small, bright source"));
  for (PetscInt s = 0; s < gsis->gas->count && !none; s++) {
    const FlightCount gas = FlightCountSources(gsis->flight, s, FLIGHT_CELLS);
    PetscReal rays = gas.rays;
    char text[1024] = "";
    for (PetscInt b = 0; b < gsis->boundaries->count; b++) {
      const FlightCount count = FlightCountSources(gsis->flight, s, b);
      rays += count.rays;
      if (count.sites)
        TextAppend(text, sizeof text, "%s %" PetscInt_FMT " face%s of '%s'", *text ? "," : "", count.sites,
                   count.sites > 1 ? "s" : "", gsis->boundaries->boundary[b].where->name);
    }
    if (gas.sites) TextAppend(text, sizeof text, "%s the gas in %" PetscInt_FMT " cells", *text ? "," : "", gas.sites);
    if (*text)
      PetscCall(
          PetscPrintf(gsis->comm, "First flight of %s: %.0f rays from%s\n", gsis->gas->species[s].name, rays, text));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

void SolverDescribeFlight(Gsis gsis, Solution *solution, BoundaryReport report[])
{
  for (PetscInt s = 0; s < gsis->gas->count; s++)
    for (PetscInt b = FLIGHT_CELLS; b < gsis->boundaries->count; b++) {
      const FlightCount count = FlightCountSources(gsis->flight, s, b);
      solution->rays[s] += count.rays;
      if (b == FLIGHT_CELLS) solution->flownCells[s] = count.sites;
      else if (count.sites) report[b].flown = PETSC_TRUE;
    }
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
      PetscCall(Warn(gsis->comm,
                     "this flow has a small, bright source or a fast stream, but %s rules out the first flight. Fields "
                     "and loads far from it show the velocity grid's directions.",
                     SolverFlightObstacle(gsis)));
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
