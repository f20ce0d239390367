/* The TS, its options, and the choice of each step's end. */
#include "base/text.h"
#include "run/outlook.h"
#include "run/tuning.h"
#include "solver/time/state.h"
#include "solver/time/stepper.h"
#include "solver/time/tuning.h"

/* Only the derivative is TS's business. StageSolve() reads its formula off this, and solves the equations itself. */
static PetscErrorCode Derivative(TS ts, PetscReal time, Vec state, Vec rate, Vec residual, void *context)
{
  (void)ts, (void)state;
  ((Stepper *)context)->stageTime = time;
  return VecCopy(rate, residual);
}

/* PETSc takes no units, so it is not shown the options that the clock has read. */
static PetscErrorCode ReadPetscOptions(TS ts)
{
  const char *const names[] = {"-ts_max_time", ClockStepNames[0], ClockStepNames[1]};
  char *value[3] = {NULL};

  PetscFunctionBeginUser;
  for (int k = 0; k < 3; k++) {
    PetscCall(PetscStrallocpy(OptionsPeek(names[k]), &value[k]));
    if (value[k]) PetscCall(PetscOptionsClearValue(NULL, names[k]));
  }
  const PetscErrorCode code = TSSetFromOptions(ts);
  for (int k = 0; k < 3; k++) {
    PetscBool set;
    if (value[k]) PetscCall(PetscOptionsSetValue(NULL, names[k], value[k]));
    if (value[k]) PetscCall(PetscOptionsHasName(NULL, NULL, names[k], &set)); /* it has been used */
    PetscCall(PetscFree(value[k]));
  }
  PetscFunctionReturn(code);
}

static PetscErrorCode SetDefaults(const Clock *clock, TS ts)
{
  TSAdapt adapt;

  PetscFunctionBeginUser;
  PetscCall(TSSetType(ts, TSBDF));
  PetscCall(TSBDFSetOrder(ts, ORDER(clock->fast)));
  PetscCall(TSSetTolerances(ts, FLOOR(clock->fast), NULL, TOLERANCE(clock->fast), NULL));
  PetscCall(TSSetMaxSteps(ts, MOST_STEPS));
  PetscCall(TSSetMaxStepRejections(ts, MOST_ATTEMPTS));
  PetscCall(TSSetMaxSNESFailures(ts, PETSC_MAX_INT));
  PetscCall(TSGetAdapt(ts, &adapt));
  PetscCall(TSAdaptSetClip(adapt, MOST_SHRINKING, MOST_LENGTHENING(clock->fast)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each step of these methods is one implicit solve, whose result is the new state. */
static PetscErrorCode GetOrder(TS ts, PetscInt *order)
{
  TSType type;

  PetscFunctionBeginUser;
  PetscCall(TSGetType(ts, &type));
  InputCheck(!strcmp(type, TSBDF) || !strcmp(type, TSBEULER),
             "-ts_type is %s; it must be bdf, or beuler for steps of first order", type);
  *order = 1;
  if (!strcmp(type, TSBDF)) PetscCall(TSBDFGetOrder(ts, order));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Configure(Gsis gsis)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  TSAdapt adapt;
  SNES snes;

  PetscFunctionBeginUser;
  PetscCall(SetDefaults(run->clock, self->ts));
  PetscCall(TSSetIFunction(self->ts, NULL, Derivative, self));
  PetscCall(TSGetSNES(self->ts, &snes));
  PetscCall(SNESSetType(snes, SNESSHELL));
  PetscCall(ReadPetscOptions(self->ts));
  PetscCall(SNESSetType(snes, SNESSHELL));
  PetscCall(SNESShellSetSolve(snes, StageSolve));
  PetscCall(SNESShellSetContext(snes, gsis));
  PetscCall(TSSetExactFinalTime(self->ts, TS_EXACTFINALTIME_STEPOVER));
  PetscCall(TSSetErrorIfStepFails(self->ts, PETSC_FALSE));
  PetscCall(TSSetMaxTime(self->ts, run->clock->timeline->end));
  PetscCall(TSGetTolerances(self->ts, &self->floor, NULL, &self->relative, NULL));
  InputCheck(self->relative > 0 && self->relative < 1, "-ts_rtol is %g; it must lie between 0 and 1", self->relative);
  PetscCall(TSGetAdapt(self->ts, &adapt));
  PetscCall(TSAdaptGetStepLimits(adapt, &self->least, &self->most));
  PetscCall(GetOrder(self->ts, &self->order));
  run->layout.levels = run->clock->fast ? self->order + 1 : 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StepperCreateFromOptions(Gsis gsis)
{
  const char *adaptor = OptionsPeek("-ts_adapt_type"), *type = OptionsPeek("-ts_type");
  Run *run = &gsis->run;
  Stepper *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&gsis->stepper));
  self = gsis->stepper;
  self->fixed = adaptor ? !strcmp(adaptor, TSADAPTNONE) : type && !strcmp(type, TSBEULER);
  InputCheck(!self->fixed || run->clock->step > 0, "%s takes steps of one length; give it with -ts_dt",
             adaptor ? "-ts_adapt_type none" : "-ts_type beuler");
  PetscCall(RunChoosePace(run, self->fixed));
  PetscCall(TSCreate(run->comm, &self->ts));
  PetscCall(Configure(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StepperDestroy(Stepper **stepper)
{
  Stepper *self = *stepper;

  PetscFunctionBeginUser;
  if (!self) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TSDestroy(&self->ts));
  PetscCall(VecDestroy(&self->past));
  PetscCall(VecDestroy(&self->tolerance));
  PetscCall(VecDestroy(&self->earlier));
  PetscCall(PredictorDestroy(&self->predictor));
  PetscCall(PetscFree(*stepper));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscBool StepperIsDone(Gsis gsis)
{
  return gsis->run.converged || gsis->stepper->failed || gsis->stopped;
}

/* The next moment that a step must land on. */
typedef struct {
  PetscReal time;
  PetscBool jump;
} Stop;

static Stop NextStop(const Clock *clock)
{
  const PetscReal output = clock->output[ClockOutputsBy(clock, clock->now)];
  const PetscReal jump = TimelineNextJump(clock->timeline, (1 + SAME_TIME) * clock->now);

  return jump < (1 - SAME_TIME) * output ? (Stop){jump, PETSC_TRUE} : (Stop){output, jump < (1 + SAME_TIME) * output};
}

/* Two even steps land on a stop where a full one would leave a sliver. */
static PetscErrorCode SetStep(Gsis gsis, Stop stop)
{
  Stepper *self = gsis->stepper;
  Clock *clock = gsis->run.clock;
  const PetscReal left = stop.time - clock->now;
  const PetscReal shortest = fmax(fmax(LEAST_RELATIVE_STEP * clock->now, self->least),
                                  clock->fast ? 0 : fmax(SHORTEST_SLOW_STEP * clock->crossing, LEAST_STEP * left));
  TSAdapt adapt;

  PetscFunctionBeginUser;
  if (clock->step == 0) clock->step = fmax(FIRST_STEP * fmin(left, clock->crossing), shortest);
  PetscReal step = fmin(clock->step, self->most);
  if (!self->fixed)
    step =
        fmin(step, fmax(TimelineNextMark(clock->timeline, TimelineNextMark(clock->timeline, clock->now)) - clock->now,
                        shortest));
  step = MOST_STRETCHING * step >= left ? left : !self->fixed && 2 * step > left ? left / 2 : step;
  PetscCall(TSGetAdapt(self->ts, &adapt));
  /* Steps that have resolved a quick fall come back to the least one no faster than the formula allows. */
  const PetscReal least = fmin(shortest, fmax(MOST_LENGTHENING(clock->fast) * step, self->least));
  PetscCall(TSAdaptSetStepLimits(adapt, fmin(least, self->most / 2), self->most));
  PetscCall(TSSetTime(self->ts, clock->now));
  PetscCall(TSSetTimeStep(self->ts, step));
  PetscCall(TSSetStepNumber(self->ts, clock->steps));
  PetscCall(TSSetConvergedReason(self->ts, TS_CONVERGED_ITERATING));
  if (self->fresh) PetscCall(TSRestartStep(self->ts));
  self->damping = self->fresh ? DAMPING_STEPS : PetscMax(self->damping - 1, 0);
  if (self->order > 2 && !clock->fast && !self->fixed)
    PetscCall(TSBDFSetOrder(self->ts, self->damping ? 2 : self->order));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Accept(Gsis gsis, Stop stop, PetscReal reached)
{
  Stepper *self = gsis->stepper;
  Run *run = &gsis->run;
  Clock *clock = run->clock;
  const PetscReal step = reached - clock->now;
  const PetscBool landed = reached > (1 - SAME_TIME) * stop.time, jumped = landed && stop.jump;
  State state;

  PetscFunctionBeginUser;
  clock->now = landed ? stop.time : reached;
  clock->steps++;
  self->activity = self->stageChange * self->relative * clock->crossing / step;
  self->waves = self->stageWaves;
  if (!self->fixed && !self->unjudged) PetscCall(TSGetTimeStep(self->ts, &clock->step));
  self->unjudged = jumped ? 0 : PetscMax(self->unjudged - 1, 0);
  if (clock->step <= step && self->stageChange * self->relative < RINGING_CHANGE) self->damping = DAMPING_STEPS;
  if (!self->fixed && jumped) clock->step = 0;
  PetscCall(StateOpen(run, clock->state, &state));
  for (PetscInt k = 0; k < state.marks; k++)
    if (state.mark[k] > 0.5) self->level = k;
  PetscCall(StateClose(clock->state, &state));
  /* The state before a first step is not in balance with the boundaries. */
  if (self->fresh || jumped) self->predictor.points = 0;
  PetscCall(PredictorAdd(&self->predictor, clock->now, &run->iterate));
  PetscCall(TSMonitor(self->ts, clock->steps, clock->now, clock->state));
  const PetscBool first = self->fresh;
  self->fresh = jumped;
  run->converged = clock->now == clock->timeline->end;
  PetscCall(ReportState(gsis, step));
  if (clock->fast) PetscCall(StartAgainIfOutgrown(gsis));
  else if (!run->converged) PetscCall(FollowSlowFlow(gsis, first));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TakeStep(Gsis gsis)
{
  Stepper *self = gsis->stepper;
  const Stop stop = NextStop(gsis->run.clock);
  TSConvergedReason reason;
  PetscReal reached;
  PetscInt most;

  PetscFunctionBeginUser;
  PetscCall(TSGetMaxSteps(self->ts, &most));
  self->failed = gsis->run.clock->steps >= most || self->setbacks > MOST_SETBACKS;
  if (self->failed) PetscFunctionReturn(PETSC_SUCCESS);
  if (!gsis->run.clock->fast) PetscCall(FollowTransport(gsis));
  if (self->failed) PetscFunctionReturn(StageHold(gsis));
  PetscCall(SetStep(gsis, stop));
  PetscCall(TSStep(self->ts));
  PetscCall(TSGetConvergedReason(self->ts, &reason));
  PetscCall(TSGetTime(self->ts, &reached));
  if (reached > gsis->run.clock->now) PetscFunctionReturn(Accept(gsis, stop, reached));
  self->failed = reason != TS_CONVERGED_USER;
  self->fresh = PETSC_TRUE;
  PetscCall(StageHold(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A fast flow that has had to start again comes back past where it was. */
PetscErrorCode StepperStep(Gsis gsis)
{
  const Clock *clock = gsis->run.clock;
  const PetscReal before = clock->now;

  PetscFunctionBeginUser;
  if (!StepperIsDone(gsis) && !gsis->stepper->begun) PetscCall(ReportBegin(gsis));
  while (!StepperIsDone(gsis) && clock->now <= before) {
    PetscCall(TakeStep(gsis));
    if (!StepperIsDone(gsis)) PetscCall(RestartPoll(gsis->restart, &gsis->run, &gsis->stopped));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StepperFinish(Gsis gsis)
{
  PetscFunctionBeginUser;
  gsis->stopped = PETSC_FALSE;
  while (!StepperIsDone(gsis)) PetscCall(StepperStep(gsis));
  PetscCall(RunFinish(&gsis->run));
  PetscCall(ReportEnd(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}
