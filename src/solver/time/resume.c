/* How a run in time goes on from its checkpoint. */
#include "run/grids.h"
#include "run/memory.h"
#include "run/outlook.h"
#include "run/tuning.h"
#include "run/view.h"
#include "solver/time/state.h"
#include "solver/time/stepper.h"

/* What the checkpoint lacks, such as the sites that a wall has just been given, is as at a start. */
static PetscErrorCode PrepareState(Gsis gsis)
{
  Run *run = &gsis->run;

  PetscFunctionBeginUser;
  PetscCall(StartCreateVectors(gsis));
  PetscCall(StateSetGas(run, run->iterate.moments, gsis->stepper->level, run->clock->state));
  PetscCall(StartSetSurfaces(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetClock(Gsis gsis)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  Clock *clock = run->clock;
  const PetscReal end = clock->timeline->end, asked = clock->step;
  PetscBool changed;
  PetscInt most;

  PetscFunctionBeginUser;
  PetscCall(RestartLoadClock(gsis->restart, run, &changed));
  InputCheck(clock->now < (1 + SAME_TIME) * end,
             "-ts_max_time is %g, but the run that -restart names has come to t = %g. Give a later time, or with -seed "
             "start from there at t = 0.",
             end, clock->now);
  if (clock->now > (1 - SAME_TIME) * end) clock->now = end;
  if (self->fixed) clock->step = asked;
  else if (changed) clock->step = 0; /* as after a jump */
  run->converged = clock->now == end;
  self->fresh = PETSC_TRUE;
  self->origin = self->setBackAt = clock->now;
  PetscCall(TSGetMaxSteps(self->ts, &most));
  PetscCall(TSSetMaxSteps(self->ts, clock->steps + PetscMin(most, PETSC_MAX_INT - clock->steps)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* To start again would give the earlier times the new values too. */
static PetscErrorCode CheckGrids(Run *run)
{
  PetscBool outgrown = PETSC_FALSE;

  PetscFunctionBeginUser;
  if (run->clock->altered && !run->converged) PetscCall(RunHasOutgrownGrids(run, &outgrown));
  InputCheck(!outgrown,
             "-restart: the new boundary values need wider velocity grids than this fast flow has, and its f "
             "cannot move to others. Run it anew with values that vary in t, or use -seed.");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PlanSlowFlow(Gsis gsis)
{
  Run *run = &gsis->run;
  Flow mean[GAS_MAX_SPECIES];

  PetscFunctionBeginUser;
  PetscCall(RunMeanFlow(run, run->iterate.moments, mean));
  BoundariesSetTypical(run->boundaries, mean);
  PetscCall(FollowChooseTransport(run, &gsis->stepper->failed));
  if (!run->molecular && RestartHadChords(gsis->restart)) PetscCall(RunChooseGrids(run, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ResumePlan(Gsis gsis)
{
  Run *run = &gsis->run;

  PetscFunctionBeginUser;
  PetscCall(PrepareState(gsis));
  PetscCall(SetClock(gsis));
  PetscCall(run->clock->fast ? CheckGrids(run) : PlanSlowFlow(gsis));
  PetscCall(RunCheckMemory(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The iteration that finds the fluxes is no part of the run's history. */
PetscErrorCode ResumeRun(Gsis gsis)
{
  Run *run = &gsis->run;
  const Progress progress = run->progress;

  PetscFunctionBeginUser;
  PetscCall(SolverCreateSweep(gsis));
  PetscCall(RunViewGrids(run));
  PetscCall(RestartResume(gsis->restart, run));
  PetscCall(FollowFromHere(gsis));
  PetscCall(StageHold(gsis));
  PetscCall(FollowFromHere(gsis));
  run->progress = progress;
  run->historyLength--;
  PetscFunctionReturn(PETSC_SUCCESS);
}
