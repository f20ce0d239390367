/* How a slow flow's velocity grids and first flight keep up with it. */
#include "run/flight.h"
#include "run/grids.h"
#include "run/outlook.h"
#include "run/view.h"
#include "solver/time/stepper.h"
#include "solver/time/tuning.h"

PetscErrorCode FollowFromHere(Gsis gsis)
{
  const Run *run = &gsis->run;

  return PredictorStart(CodingOf(run->mesh, run->boundaries, SolverFeedbackSize(run)), run->clock->now, &run->iterate,
                        &gsis->stepper->predictor);
}

PetscErrorCode FollowGrids(Gsis gsis, PetscBool *changed)
{
  PetscFunctionBeginUser;
  PetscCall(Silently(RunFollowFlow(&gsis->run, PETSC_FALSE, changed)));
  if (!*changed) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(RunViewGrids(&gsis->run));
  PetscCall(SolverCreateSweep(gsis));
  PetscCall(FollowFromHere(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FollowSlowFlow(Gsis gsis, PetscBool first)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  PetscBool due = first, found = PETSC_FALSE, regridded;
  Flow mean[GAS_MAX_SPECIES];
  const Flux none = {0}; /* NULL would mean "not swept yet" on a rank without cells */

  PetscFunctionBeginUser;
  PetscCall(RunMeanFlow(run, run->next.moments, mean));
  BoundariesSetTypical(run->boundaries, mean);
  for (PetscInt s = 0; s < run->gas->count; s++)
    due = due || fabs(log(mean[s].n / self->planned[s])) > log(REPLANNING_FACTOR);
  for (PetscInt s = 0; s < run->gas->count && due; s++) self->planned[s] = mean[s].n;
  if (due)
    PetscCall(Silently(RunChooseFlight(run, run->mesh->faces ? SyntheticFluxes(run->synthetic) : &none, &found)));
  if (found) PetscCall(RunViewFlight(run));
  PetscCall(FollowGrids(gsis, &regridded));
  PetscFunctionReturn(PETSC_SUCCESS);
}
