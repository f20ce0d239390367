#include "run/flight.h"
#include "base/text.h"
#include "options/record.h"
#include "run/memory.h"

const char *RunFlightObstacle(Run *run)
{
  if (RunIsFast(run)) return "a fast flow in time";
  return !KineticIsStateless(&run->layout) ? "-transport fv" : run->layout.keep ? "-keep_distribution" : NULL;
}

PetscErrorCode RunReadFlight(Run *run)
{
  const char *help = "Force or forbid rays from bright sources; if not set, the program decides";
  PetscBool wanted = PETSC_FALSE, set;
  OptionRecord *record;

  PetscFunctionBeginUser;
  PetscCall(RecordDeclare("-first_flight", help, "", "", &record)); /* neither value is the default */
  PetscCall(OptionsBool("-first_flight", help, &wanted, &set));
  run->flightMode = !set ? FLIGHT_AUTOMATIC : wanted ? FLIGHT_FORCED : FLIGHT_FORBIDDEN;
  InputCheck(!wanted || !RunFlightObstacle(run),
             "-first_flight is true, but %s needs all molecules on the velocity grids; give one of the two",
             RunFlightObstacle(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Rays take the place of directions, of which a sphere has the square of those on a circle. */
PetscReal RunRayRefinement(const Run *run)
{
  return PetscSqr(run->rule[0].refinement);
}

PetscErrorCode RunCreateFlight(Run *run)
{
  return FlightCreate(run->source, run->mesh, run->boundaries, RunRayRefinement(run), &run->flight);
}

PetscErrorCode RunViewFlight(Run *run)
{
  const PetscBool none = !FlightGetPlan(run->flight)->count;

  PetscFunctionBeginUser;
  if (none && run->surveyed)
    PetscCall(
        PetscPrintf(run->comm, "First flight: %s\n",
                    run->flightMode == FLIGHT_FORBIDDEN || RunFlightObstacle(run) ? "off" : "no small, bright source"));
  for (PetscInt s = 0; s < run->gas->count && !none; s++) {
    const FlightCount gas = FlightCountSources(run->flight, s, FLIGHT_CELLS);
    PetscReal rays = gas.rays;
    char text[1024] = "";
    for (PetscInt b = 0; b < run->boundaries->count; b++) {
      const FlightCount count = FlightCountSources(run->flight, s, b);
      rays += count.rays;
      if (count.sites)
        TextAppend(text, sizeof text, "%s %" PetscInt_FMT " face%s of '%s'", *text ? "," : "", count.sites,
                   count.sites > 1 ? "s" : "", run->boundaries->boundary[b].where->name);
    }
    if (gas.sites) TextAppend(text, sizeof text, "%s the gas in %" PetscInt_FMT " cells", *text ? "," : "", gas.sites);
    if (*text)
      PetscCall(
          PetscPrintf(run->comm, "First flight of %s: %.0f rays from%s\n", run->gas->species[s].name, rays, text));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

void RunDescribeFlight(Run *run, Solution *solution, BoundaryReport report[])
{
  for (PetscInt s = 0; s < run->gas->count; s++)
    for (PetscInt b = FLIGHT_CELLS; b < run->boundaries->count; b++) {
      const FlightCount count = FlightCountSources(run->flight, s, b);
      solution->rays[s] += count.rays;
      if (b == FLIGHT_CELLS) solution->flownCells[s] = count.sites;
      else if (count.sites || (run->molecular && run->boundaries->boundary[b].supply[s] > 0))
        report[b].flown = PETSC_TRUE;
    }
  if (!run->molecular) return;
  const MolecularSizes sizes = MolecularGetSizes(run->molecular);
  for (PetscInt s = 0; s < run->gas->count; s++) {
    solution->rays[s] = sizes.chords[s];
    solution->flownCells[s] = sizes.colliding * run->source->outline.cells;
  }
  solution->transport = "chords";
}

PetscErrorCode RunChooseFlight(Run *run, const Flux *flux, PetscBool *changed)
{
  const Survey survey = {.mesh = run->mesh,
                         .boundaries = run->boundaries,
                         .iterate = flux ? &run->next : &run->iterate,
                         .flux = flux,
                         .refinement = RunRayRefinement(run),
                         .forced = run->flightMode == FLIGHT_FORCED};
  FlightPlan plan = {0};

  PetscFunctionBeginUser;
  if (run->flightMode != FLIGHT_FORBIDDEN) PetscCall(FlightSurvey(run->flight, &survey, &plan));
  if (plan.count && RunFlightObstacle(run)) {
    if (run->surveyed)
      PetscCall(Warn(run->comm,
                     "this flow has a small, bright source or a fast stream, but %s rules out the first flight. Fields "
                     "and loads far from it show the velocity grid's directions.",
                     RunFlightObstacle(run)));
    plan.count = 0;
  }
  /* The second survey finds the streams again, and can only add to them. */
  *changed = plan.count != FlightGetPlan(run->flight)->count;
  if (*changed) {
    PetscCall(FlightAdopt(run->flight, plan));
    PetscCall(RunCheckMemory(run));
  } else PetscCall(PetscFree(plan.source));
  if (*changed || !plan.count) PetscCall(RunViewFlight(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}
