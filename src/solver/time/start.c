/* The start of a run in time. */
#include "run/chords.h"
#include "run/grids.h"
#include "run/memory.h"
#include "run/outlook.h"
#include "run/tuning.h"
#include "run/view.h"
#include "solver/time/state.h"
#include "solver/time/stepper.h"
#include "solver/time/tuning.h"

static PetscErrorCode LoadStart(Run *run)
{
  const Clock *clock = run->clock;
  const size_t species = run->gas->count;

  PetscFunctionBeginUser;
  PetscCall(BoundariesSetTime(run->boundaries, 0));
  PetscCall(PetscArraycpy(run->iterate.moments, clock->start.moments, run->mesh->cells * species));
  PetscCall(PetscArraycpy(run->iterate.boundary, clock->start.boundary, run->mesh->boundaryFaces * species));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes the faces' state at the start the boundaries' past, which a very short step leaves as it is. */
static void HoldSurfaces(Run *run)
{
  const PetscInt species = run->gas->count, size = BoundariesStateSize(run->boundaries);
  const PetscReal *seed = run->clock->seedSurfaces;
  Flow gas[GAS_MAX_SPECIES];

  for (const MeshFace *face = run->mesh->face; face < run->mesh->face + run->mesh->boundaryFaces; face++) {
    for (PetscInt s = 0; s < species; s++) gas[s] = run->iterate.moments[face->cell[0] * species + s].flow;
    BoundariesInitialState(run->boundaries, face, gas, BoundariesPast(run->boundaries, face->id));
    for (PetscInt k = 0; k < size && seed; k++, seed++)
      if (!isnan(*seed)) BoundariesPast(run->boundaries, face->id)[k] = *seed;
  }
  run->boundaries->shift = run->clock->unit / (HOLDING_STEP * run->clock->crossing);
}

PetscErrorCode StartPlan(Gsis gsis)
{
  Run *run = &gsis->run;

  PetscFunctionBeginUser;
  InputCheck(!SolverGuess(gsis) || !InitialGiven(), "%s and -seed both give the state at the start; drop one of them",
             InitialGiven());
  PetscCall(RunLookAhead(run, SolverGuess(gsis) ? &run->iterate : NULL));
  PetscCall(LoadStart(run));
  PetscCall(RunChooseGrids(run, PETSC_TRUE));
  PetscCall(RestartFitSeed(gsis->restart, run));
  HoldSurfaces(run);
  PetscCall(BoundariesSetTime(run->boundaries, 2 * SAME_TIME * run->clock->crossing));
  PetscCall(RunChooseChords(run, PETSC_FALSE));
  PetscCall(RunCheckMemory(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StartCreateVectors(Gsis gsis)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;

  PetscFunctionBeginUser;
  PetscCall(StateCreate(run));
  PetscCall(VecDuplicate(run->clock->state, &self->past));
  PetscCall(VecDuplicate(run->clock->state, &self->tolerance));
  PetscCall(VecDuplicate(run->clock->state, &self->earlier));
  PetscCall(VecSet(self->tolerance, 1));
  PetscCall(TSSetSolution(self->ts, run->clock->state));
  PetscCall(TSSetTolerances(self->ts, 0, self->tolerance, 0, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StartSetSurfaces(Run *run)
{
  const PetscInt perFace = run->clock->perFace;
  State state;

  PetscFunctionBeginUser;
  HoldSurfaces(run);
  PetscCall(StateOpen(run, run->clock->state, &state));
  for (PetscInt f = 0; f < run->mesh->boundaryFaces; f++)
    PetscCall(PetscArraycpy(state.face + (size_t)f * perFace, BoundariesPast(run->boundaries, run->mesh->face[f].id),
                            perFace));
  PetscCall(StateClose(run->clock->state, &state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* That of a steady flow is what a steady sweep makes of its iterate. */
static PetscErrorCode SetDistribution(Run *run)
{
  const PetscInt feedback = SolverFeedbackSize(run);

  PetscFunctionBeginUser;
  if (!run->clock->seeded) PetscFunctionReturn(KineticCorrect(run->kinetic, NULL, run->iterate.moments));
  for (int k = 0; k < SEEDING_SWEEPS; k++) {
    PetscCall(RunSweep(run));
    PetscCall(PetscArraycpy(run->iterate.feedback, run->swept.feedback, feedback));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StartRun(Gsis gsis)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  Clock *clock = run->clock;

  PetscFunctionBeginUser;
  if (!clock->state) PetscCall(StartCreateVectors(gsis));
  clock->now = self->setBackAt = 0;
  clock->steps = self->level = 0;
  self->fresh = PETSC_TRUE;
  self->closed = PETSC_FALSE;
  run->converged = PETSC_FALSE;
  PetscCall(RunViewGrids(run));
  PetscCall(LoadStart(run));
  PetscCall(StateSetGas(run, run->iterate.moments, self->level, clock->state));
  PetscCall(StartSetSurfaces(run));
  PetscCall(SolverCreateSweep(gsis));
  if (!clock->seeded && !run->molecular) {
    PetscCall(SyntheticOpen(run->synthetic, run->iterate.moments));
    PetscCall(SyntheticGetIterate(run->synthetic, &run->iterate));
  }
  if (clock->fast) PetscCall(SetDistribution(run));
  PetscCall(RestartResume(gsis->restart, run));
  PetscCall(FollowFromHere(gsis));
  PetscCall(StageHold(gsis));
  PetscCall(FollowFromHere(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The earlier f cannot be moved to other velocities without loss. */
PetscErrorCode StartAgainIfOutgrown(Gsis gsis)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  PetscBool outgrown = PETSC_FALSE;

  PetscFunctionBeginUser;
  if (self->freshStarts < MOST_FRESH_STARTS) PetscCall(RunHasOutgrownGrids(run, &outgrown));
  if (!outgrown) PetscFunctionReturn(PETSC_SUCCESS);
  self->freshStarts = run->clock->altered ? MOST_FRESH_STARTS : self->freshStarts + 1;
  if (run->clock->altered)
    PetscFunctionReturn(
        Warn(run->comm,
             "the flow has outgrown its velocity grids at t = %g, and is less accurate from here on. It cannot "
             "start again on wider ones, since a restart has changed its boundary values.",
             run->clock->now));
  PetscCall(PetscPrintf(run->comm, "The flow has outgrown its velocity grids, and starts again on wider ones.\n"));
  PetscCall(RunChooseGrids(run, PETSC_TRUE));
  PetscCall(RunCheckMemory(run));
  if (!self->fixed) run->clock->step = 0;
  PetscCall(StartRun(gsis));
  PetscCall(ReportBegin(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}
