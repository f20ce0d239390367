/* One implicit solve: the outer iteration, with the rate of change of every stored y as shift (y - past). */
#include "base/signals.h"
#include "run/outlook.h"
#include "run/tuning.h"
#include "solver/time/state.h"
#include "solver/time/stepper.h"
#include "solver/time/tuning.h"

/* How far sound and fronts rule a flow: as far as it changes within a crossing. This fades slowly, or each change of
 * the step would change the discretisation, and so look like an error. */
static PetscReal Waves(const Stepper *self, const Clock *clock, PetscReal time)
{
  if (!clock->fast || self->fresh) return clock->fast;
  return fmax(fmin(WAVE_ACTIVITY * self->activity, 1),
              self->waves * exp((clock->now - time) / (WAVE_CROSSINGS * clock->crossing)));
}

/* The new f goes to a level that the past does not use. */
static KineticStage KineticStageOf(const State *past, PetscReal shift, PetscReal waves)
{
  KineticStage stage = {.shift = shift, .waves = waves};

  for (PetscInt k = 0; k < past->marks; k++) {
    stage.weight[k] = past->mark[k];
    if (past->mark[k] == 0) stage.present = k;
  }
  return stage;
}

/* Sets up the equations for the stepper's `past`, which stays open as `past`. `shift` is in the solver's units. */
static PetscErrorCode Begin(Gsis gsis, PetscReal time, PetscReal shift, State *past, PetscInt *level)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  Flux total[GAS_MAX_SPECIES];

  PetscFunctionBeginUser;
  PetscCall(StateKeepPositive(run, run->clock->state, self->past, total));
  PetscCall(StateOpen(run, self->past, past));
  const KineticStage stage = KineticStageOf(past, shift, Waves(self, run->clock, time));
  if (run->clock->fast) KineticSetStage(run->kinetic, &stage);
  *level = stage.present;
  self->stageWaves = stage.waves;
  /* A step that ends on a jump has the values before it. */
  PetscCall(BoundariesSetTime(run->boundaries, (1 - 2 * SAME_TIME) * time));
  run->boundaries->shift = shift;
  PetscCall(StateSetPast(run, past));
  PetscCall(PredictorGuess(&self->predictor, time, &run->iterate));
  AndersonReset(gsis->anderson);
  if (run->molecular) PetscFunctionReturn(MolecularSetStage(run->molecular, total, &run->iterate));
  if (!self->closed) PetscCall(SyntheticOpen(run->synthetic, run->iterate.moments));
  PetscCall(SyntheticSetStage(run->synthetic, &(SyntheticStage){shift, past->cell, total, stage.waves}));
  self->closed = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From the stepper's `earlier`, which is lost, in units of its tolerance. */
static PetscErrorCode Distance(Stepper *self, Vec solution, PetscReal *distance)
{
  PetscInt size;

  PetscFunctionBeginUser;
  PetscCall(VecAXPY(self->earlier, -1, solution));
  PetscCall(VecPointwiseDivide(self->earlier, self->earlier, self->tolerance));
  PetscCall(VecNorm(self->earlier, NORM_2, distance));
  PetscCall(VecGetSize(solution, &size));
  *distance /= sqrt(size);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes the new state, and measures its change in units of the error that a step may have: in the gas from the iterate
 * that led to it, and on the walls from the last state. */
static PetscErrorCode Measure(Gsis gsis, PetscInt level, Vec solution, PetscReal *change)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;

  PetscFunctionBeginUser;
  PetscCall(VecCopy(solution, self->earlier));
  PetscCall(StateSetGas(run, run->iterate.moments, level, self->earlier));
  PetscCall(StateTake(run, level, solution));
  PetscCall(StateTolerances(run, self->relative, self->floor, run->clock->state, solution, self->tolerance));
  PetscCall(Distance(self, solution, change));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Converge(Gsis gsis, PetscReal time, PetscInt level, Vec solution, PetscBool *converged)
{
  Run *run = &gsis->run;
  const Clock *clock = run->clock;
  /* Sweeps alone may creep, so that a small change proves nothing. */
  const PetscBool creeps = run->scheme == SCHEME_CIS;
  const PetscReal wanted = creeps || time > (1 - SAME_TIME) * clock->timeline->end ? run->tolerance
                           : clock->fast                                           ? INFINITY
                                                                                   : SLOW_CHANGE;
  const PetscInt most =
      clock->fast && !creeps ? PetscMin(MOST_FAST_ITERATIONS, run->maxIterations) : run->maxIterations;
  PetscInt failures = 0, polished = 0;

  PetscFunctionBeginUser;
  *converged = PETSC_FALSE;
  for (PetscInt k = 1; k <= most + polished && failures < MOST_FAILURES; k++) {
    PetscBool solved;
    PetscReal change;
    PetscCall(SolverStep(run, &solved));
    if (!isfinite(run->progress.change)) PetscFunctionReturn(KineticReset(run->kinetic));
    PetscCall(Measure(gsis, level, solution, &change));
    PetscCall(PetscInfo(gsis->stepper->ts, "Iteration %" PetscInt_FMT " at %g: %g of the tolerance, change %g%s\n", k,
                        time, change, run->progress.change, solved ? "" : ", not solved"));
    if (solved && k >= LEAST_ITERATIONS && change < STAGE_SHARE) {
      *converged = run->progress.change < wanted || (!creeps && polished++ == POLISHING_ITERATIONS);
      if (*converged) break;
    }
    if (!solved) failures++, AndersonReset(gsis->anderson);
    PetscCall(AndersonAdvance(gsis->anderson, &run->next, &run->iterate));
    if (!clock->fast && (k >= REGRIDDING_ITERATION || gsis->stepper->fresh)) PetscCall(FollowGrids(gsis));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each iteration solves for what is linear, and its change is what that has left out. */
static PetscErrorCode ConvergeAlongChords(Gsis gsis, PetscReal time, PetscBool *converged)
{
  const Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  const Progress *now = &run->progress;
  const PetscBool last = time > (1 - SAME_TIME) * run->clock->timeline->end;
  const PetscReal wanted = fmin(STAGE_SHARE * self->relative, last ? run->tolerance : INFINITY);

  PetscFunctionBeginUser;
  *converged = PETSC_FALSE;
  for (PetscInt k = 1; k <= run->maxIterations; k++) {
    PetscBool solved;
    PetscCall(SolverStep(run, &solved));
    PetscCall(PetscInfo(self->ts, "Iteration %" PetscInt_FMT " at %g: change %g, imbalance %g\n", k, time, now->change,
                        now->massImbalance));
    if (!isfinite(now->change)) break;
    *converged = now->change < wanted && now->massImbalance < run->tolerance;
    if (*converged) break;
    PetscCall(AndersonAdvance(gsis->anderson, &run->next, &run->iterate));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The least step keeps a slow flow from resolving its sound, but must not keep it from resolving a fall in pressure. */
static PetscErrorCode AllowForFall(Gsis gsis, Vec solution)
{
  const Stepper *self = gsis->stepper;
  const Run *run = &gsis->run;
  Flux before[GAS_MAX_SPECIES], after[GAS_MAX_SPECIES];
  PetscReal molecules[2] = {0}, least, most, step;
  TSAdapt adapt;

  PetscFunctionBeginUser;
  PetscCall(StateTotals(run, run->clock->state, before));
  PetscCall(StateTotals(run, solution, after));
  for (PetscInt s = 0; s < run->gas->count; s++) {
    molecules[0] += before[s].mass / run->gas->species[s].mass;
    molecules[1] += after[s].mass / run->gas->species[s].mass;
  }
  if (molecules[1] >= molecules[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscReal resolving = LEAST_FALL * (self->stageTime - run->clock->now) / log(molecules[0] / molecules[1]);
  /* Or each new attempt would find a slightly shorter one, and none be accepted. */
  PetscCall(TSGetTimeStep(self->ts, &step));
  if (2 * resolving > step) resolving = fmax(resolving, step);
  PetscCall(TSGetAdapt(self->ts, &adapt));
  PetscCall(TSAdaptGetStepLimits(adapt, &least, &most));
  PetscCall(TSAdaptSetStepLimits(adapt, fmin(least, fmax(resolving, self->least)), most));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Complete(Gsis gsis, PetscInt level, Vec solution)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;

  PetscFunctionBeginUser;
  if (!run->molecular) {
    self->closed = PETSC_TRUE;
    PetscCall(SyntheticConserve(run->synthetic));
    PetscCall(SyntheticGetIterate(run->synthetic, &run->next));
  }
  PetscCall(CodingCopy(&self->predictor.coding, &run->next, &run->iterate));
  /* Or the two would drift apart wherever collisions are too slow to tie them. */
  if (run->clock->fast) PetscCall(KineticCorrect(run->kinetic, &run->swept, run->next.moments));
  PetscCall(StateTake(run, level, solution));
  PetscCall(RunExtend(run, run->next.moments));
  PetscCall(StateTolerances(run, self->relative, self->floor, run->clock->state, solution, self->tolerance));
  if (!run->clock->fast) PetscCall(AllowForFall(gsis, solution));
  PetscCall(VecCopy(run->clock->state, self->earlier));
  PetscCall(Distance(self, solution, &self->stageChange));
  if (run->molecular && MolecularGetSizes(run->molecular).redrawn) {
    PetscCall(VecScale(self->tolerance, fmax(REDRAWN_TOLERANCE / self->relative, 1)));
    self->damping = DAMPING_STEPS; /* a higher order would amplify that noise */
  }
  if (self->unjudged) PetscCall(VecSet(self->tolerance, STATE_IGNORED));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* At a state of zero the derivative is -shift times the past, whose marks sum to 1. */
static PetscErrorCode ReadFormula(SNES snes, Gsis gsis, Vec solution, PetscReal *shift)
{
  Stepper *self = gsis->stepper;
  State past;

  PetscFunctionBeginUser;
  PetscCall(VecZeroEntries(solution));
  PetscCall(SNESComputeFunction(snes, solution, self->past));
  PetscCall(StateOpen(&gsis->run, self->past, &past));
  *shift = 0;
  for (PetscInt k = 0; k < past.marks; k++) *shift -= past.mark[k];
  PetscCall(StateClose(self->past, &past));
  PetscCall(VecScale(self->past, -1 / *shift));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StageSolve(SNES snes, Vec solution)
{
  PetscBool converged;
  PetscReal shift = 0;
  PetscInt level = 0;
  State past;
  Gsis gsis;

  PetscFunctionBeginUser;
  PetscCall(SNESShellGetContext(snes, (void *)&gsis));
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  const PetscInt before = run->progress.iteration;
  PetscCall(ReadFormula(snes, gsis, solution, &shift));
  PetscCall(Begin(gsis, self->stageTime, shift * run->clock->unit, &past, &level));
  PetscCall(run->molecular ? ConvergeAlongChords(gsis, self->stageTime, &converged)
                           : Converge(gsis, self->stageTime, level, solution, &converged));
  if (converged) PetscCall(Complete(gsis, level, solution));
  PetscCall(StateClose(self->past, &past));
  if (run->clock->now > (1 + LEAST_HEADWAY) * self->setBackAt) self->setbacks = 0, self->setBackAt = run->clock->now;
  self->setbacks += !converged;
  PetscCall(SNESSetIterationNumber(snes, run->progress.iteration - before));
  PetscCall(SNESSetConvergedReason(snes, converged ? SNES_CONVERGED_SNORM_RELATIVE : SNES_DIVERGED_MAX_IT));
  /* A signal cuts the synthetic solves short, and shorter steps would fare no better. */
  int stopped = !converged && SignalsNoted();
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &stopped, 1, MPI_INT, MPI_MAX, run->comm));
  if (stopped) PetscCall(TSSetConvergedReason(self->ts, TS_CONVERGED_USER));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A seed gives the gas in flight only roughly, so chords take a step to find it. */
static PetscReal HoldingStep(const Run *run)
{
  const Clock *clock = run->clock;

  if (!clock->steps) return clock->crossing * (clock->seeded && run->molecular ? SHORTEST_SLOW_STEP : HOLDING_STEP);
  return fmax(HOLDING_STEP * clock->crossing, clock->fast ? 0 : HOLDING_SHARE * clock->step);
}

PetscErrorCode StageHold(Gsis gsis)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  const Clock *clock = run->clock;
  PetscBool solved;
  PetscInt level;
  State past;

  PetscFunctionBeginUser;
  PetscCall(VecCopy(clock->state, self->past));
  PetscCall(Begin(gsis, clock->now, clock->unit / HoldingStep(run), &past, &level));
  PetscCall(SolverStep(run, &solved));
  PetscCall(CodingCopy(&self->predictor.coding, &run->next, &run->iterate));
  PetscCall(StateClose(self->past, &past));
  if (clock->fast) KineticSetStage(run->kinetic, &(KineticStage){.present = self->level});
  PetscFunctionReturn(PETSC_SUCCESS);
}
