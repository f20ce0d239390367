/* How a slow flow's velocity grids, first flight and chords keep up with it. */
#include "run/chords.h"
#include "run/flight.h"
#include "run/grids.h"
#include "run/memory.h"
#include "run/outlook.h"
#include "run/tuning.h"
#include "run/view.h"
#include "solver/time/state.h"
#include "solver/time/stepper.h"
#include "solver/time/tuning.h"

PetscErrorCode FollowFromHere(Gsis gsis)
{
  const Run *run = &gsis->run;

  return PredictorStart(CodingOf(run->mesh, run->boundaries, SolverFeedbackSize(run)), run->clock->now, &run->iterate,
                        &gsis->stepper->predictor);
}

/* For the boundaries' typical gas as it stands. */
static PetscErrorCode Regrid(Gsis gsis)
{
  PetscBool changed = PETSC_FALSE;

  PetscFunctionBeginUser;
  PetscCall(Silently(RunFollowFlow(&gsis->run, PETSC_FALSE, &changed)));
  if (!changed) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(RunViewGrids(&gsis->run));
  PetscCall(SolverCreateSweep(gsis));
  PetscCall(FollowFromHere(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FollowGrids(Gsis gsis)
{
  Flow mean[GAS_MAX_SPECIES];

  PetscFunctionBeginUser;
  PetscCall(RunMeanFlow(&gsis->run, gsis->run.iterate.moments, mean));
  BoundariesSetTypical(gsis->run.boundaries, mean);
  PetscCall(Regrid(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With the boundaries' values after a jump, and the surfaces as they are. If the gas has become too dense for a screen,
 * the run ends with what it has. */
PetscErrorCode FollowChooseTransport(Run *run, PetscBool *failed)
{
  const Clock *clock = run->clock;
  Molecular *before = run->molecular;
  State state;

  PetscFunctionBeginUser;
  PetscCall(BoundariesSetTime(run->boundaries, (1 + 2 * SAME_TIME) * clock->now));
  PetscCall(StateOpen(run, clock->state, &state));
  PetscCall(StateSetPast(run, &state));
  PetscCall(StateClose(clock->state, &state));
  run->boundaries->shift = clock->unit / (HOLDING_STEP * clock->crossing);
  run->molecular = NULL;
  const PetscErrorCode code = RunChooseChords(run, PETSC_FALSE);
  *failed = before && code == PETSC_ERR_USER_INPUT;
  if (*failed) {
    run->molecular = before;
    PetscFunctionReturn(Warn(run->comm, "%s.", ErrorMessage()));
  }
  PetscCall(MolecularDestroy(&before));
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Both transports have the same state, so the masses and the earlier steps carry over. Their small difference would
 * pass for an error of the steps for as long as those span the change. */
PetscErrorCode FollowTransport(Gsis gsis)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  const PetscBool swept = !run->molecular;
  Flow mean[GAS_MAX_SPECIES];

  PetscFunctionBeginUser;
  BoundariesGuess(run->boundaries, NULL, mean);
  const PetscBool due = RunChordsAreDue(run, GasMixtureFlow(run->gas, mean).n);
  if (self->fresh ? run->clock->now == self->origin : !due || self->unjudged) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FollowChooseTransport(run, &self->failed));
  if (self->failed || (swept && !run->molecular)) PetscFunctionReturn(PETSC_SUCCESS);
  if (!run->molecular) PetscCall(RunChooseGrids(run, PETSC_TRUE));
  PetscCall(RunCheckMemory(run));
  PetscCall(AndersonDestroy(&gsis->anderson));
  PetscCall(SolverCreateSweep(gsis));
  PetscCall(RunViewGrids(run));
  PetscCall(FollowFromHere(gsis));
  PetscCall(PetscArrayzero(self->planned, run->gas->count));
  self->unjudged = self->fresh ? 0 : self->order + 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FollowSlowFlow(Gsis gsis, PetscBool first)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  PetscBool due = first, found = PETSC_FALSE;
  Flow mean[GAS_MAX_SPECIES];
  const Flux none = {0}; /* NULL would mean "not swept yet" on a rank without cells */

  PetscFunctionBeginUser;
  PetscCall(RunMeanFlow(run, run->next.moments, mean));
  BoundariesSetTypical(run->boundaries, mean);
  if (run->molecular) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt s = 0; s < run->gas->count; s++)
    due = due || (!RunHasVanished(run, s) && fabs(log(mean[s].n / self->planned[s])) > log(REPLANNING_FACTOR));
  for (PetscInt s = 0; s < run->gas->count && due; s++) self->planned[s] = mean[s].n;
  if (due)
    PetscCall(Silently(RunChooseFlight(run, run->mesh->faces ? SyntheticFluxes(run->synthetic) : &none, &found)));
  if (found) PetscCall(RunViewFlight(run));
  PetscCall(Regrid(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}
