/* TS takes linearly implicit steps in pseudo-time, each of which is one inexact Newton step of its SNES. GMRES is
 * preconditioned from the left, so it measures errors in ln p, u and ln T: residuals would hide the slow modes of a
 * dense gas and the whole of a near vacuum. */
#include "synthetic/newton/newton.h"
#include "base/signals.h"
#include "synthetic/newton/operator.h"

struct Newton {
  Continuation continuation;
  Operator system;
  TS ts;
  SNES snes;
  KSP ksp;
  Vec x;
  PetscReal proposed; /* the largest entry of the last linear solution, before SNES may have shortened it */
  PetscInt krylovSteps;
};

static PetscErrorCode NoteLinearSolve(KSP ksp, Vec right, Vec solution, void *context)
{
  Newton *self = context;

  (void)ksp, (void)right;
  return VecNorm(solution, NORM_INFINITY, &self->proposed);
}

/* A preconditioner that is nearly singular inflates the first residual, and GMRES would stop after that one mode. So
 * the residual must also be small beside the solution. */
static PetscErrorCode TestKrylov(KSP ksp, PetscInt step, PetscReal norm, KSPConvergedReason *reason, void *context)
{
  PetscReal tolerance, size;
  Vec solution;

  PetscFunctionBeginUser;
  PetscCall(KSPConvergedDefault(ksp, step, norm, reason, context));
  if (*reason != KSP_CONVERGED_RTOL || !step) PetscFunctionReturn(PETSC_SUCCESS);
  *reason = KSP_CONVERGED_ITERATING; /* or KSP would take its solution as built already */
  PetscCall(KSPGetTolerances(ksp, &tolerance, NULL, NULL, NULL));
  PetscCall(KSPBuildSolution(ksp, NULL, &solution));
  PetscCall(VecNorm(solution, NORM_2, &size));
  if (norm <= KRYLOV_SLACK * tolerance * size) *reason = KSP_CONVERGED_RTOL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode EndAfterOneStep(SNES snes, PetscInt step, PetscReal xnorm, PetscReal snorm, PetscReal fnorm,
                                      SNESConvergedReason *reason, void *context)
{
  (void)snes, (void)xnorm, (void)snorm, (void)fnorm, (void)context;
  *reason = step ? SNES_CONVERGED_ITS : SNES_CONVERGED_ITERATING;
  return PETSC_SUCCESS;
}

/* Bounds the step that SNES has found, or drops it. So no step is left for TS to reject. */
static PetscErrorCode LimitStep(TS ts, PetscReal time, PetscInt stage, Vec *state)
{
  Newton *self;
  LinearSolve linear;
  PetscScalar *step;
  PetscReal taken;

  PetscFunctionBeginUser;
  (void)time;
  PetscCall(TSGetApplicationContext(ts, &self));
  Operator *system = &self->system;
  PetscCall(SNESSetConvergedReason(self->snes, SNES_CONVERGED_ITS));
  PetscCall(KSPGetConvergedReason(self->ksp, &linear.reason));
  PetscCall(KSPGetIterationNumber(self->ksp, &linear.steps));
  if (!system->linearised) linear = (LinearSolve){.reason = KSP_DIVERGED_NANORINF};
  if (system->strayed) PetscCall(OperatorLoad(system, self->x));
  PetscCall(VecAXPBY(state[stage], -1, 1, self->x));
  PetscCall(VecNorm(state[stage], NORM_INFINITY, &taken));
  linear.shortened = self->proposed - taken > fmax(LEAST_SHORTENING * self->proposed, DIFFERENCE_STEP);
  PetscCall(VecGetArray(state[stage], &step));
  PetscCall(ContinuationStep(&self->continuation, &linear, step));
  PetscCall(VecRestoreArray(state[stage], &step));
  PetscCall(VecAXPY(state[stage], 1, self->x));

  self->krylovSteps += linear.steps;
  system->stale = system->stale || linear.reason < 0 || linear.steps > STALE_KRYLOV_STEPS ||
                  system->equations->artificialDiffusivity != self->continuation.artificialDiffusivity;
  system->equations->artificialDiffusivity = self->continuation.artificialDiffusivity;
  system->refresh = self->continuation.cold;
  system->linearised = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode NextTimeStep(TS ts, PetscReal *step, void *context)
{
  (void)ts;
  *step = ((const Continuation *)context)->cfl;
  return PETSC_SUCCESS;
}

/* A line search or a trust region judges a step by the residual, which only an accurate linear solve is sure to lower.
 */
static PetscErrorCode ConfigureNewton(Newton *self)
{
  const char *type = OptionsPeek("-synthetic_snes_type");
  const PetscBool judged =
      type ? strcmp(type, SNESKSPONLY) != 0 : OptionsPeek("-synthetic_snes_linesearch_type") != NULL;
  const PetscReal tolerance = MultigridIsFactorised(self->system.multigrid) ? FACTORISED_TOLERANCE : KRYLOV_TOLERANCE;
  const PetscInt most = judged ? JUDGED_KRYLOV_LIMIT : KRYLOV_LIMIT;
  void *test;
  PC pc;

  PetscFunctionBeginUser;
  PetscCall(TSGetSNES(self->ts, &self->snes));
  PetscCall(SNESSetType(self->snes, judged ? SNESNEWTONLS : SNESKSPONLY));
  PetscCall(SNESSetConvergenceTest(self->snes, EndAfterOneStep, NULL, NULL));
  PetscCall(SNESSetTolerances(self->snes, 0, 0, LINEAR_STEP, MOST_NEWTON_STEPS, PETSC_MAX_INT));
  PetscCall(SNESSetMaxLinearSolveFailures(self->snes, PETSC_MAX_INT));
  if (type && !strcmp(type, SNESNEWTONTR))
    PetscCall(OptionsSetDefault("-synthetic_snes_tr_delta0", FIRST_TRUST_RADIUS));
  PetscCall(SNESGetKSP(self->snes, &self->ksp));
  PetscCall(KSPSetType(self->ksp, KSPGMRES));
  PetscCall(KSPGMRESSetRestart(self->ksp, most));
  PetscCall(KSPSetTolerances(self->ksp, judged ? JUDGED_TOLERANCE : tolerance, 1e-300, PETSC_DEFAULT, most));
  PetscCall(KSPConvergedDefaultCreate(&test));
  PetscCall(KSPSetConvergenceTest(self->ksp, TestKrylov, test, KSPConvergedDefaultDestroy));
  PetscCall(KSPSetPostSolve(self->ksp, NoteLinearSolve, self));
  PetscCall(KSPGetPC(self->ksp, &pc));
  PetscCall(PCSetDM(pc, NULL)); /* that of TS is an empty shell, which a multigrid would try to coarsen */
  PetscCall(MultigridConfigure(self->system.multigrid, pc));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NewtonCreateFromOptions(Equations *equations, Newton **newton)
{
  Newton *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(newton));
  self = *newton;
  PetscCall(ContinuationCreate(equations, &self->continuation));
  PetscCall(TSCreate(equations->mesh->comm, &self->ts));
  PetscCall(TSSetOptionsPrefix(self->ts, "synthetic_"));
  PetscCall(TSSetType(self->ts, TSPSEUDO));
  PetscCall(TSSetApplicationContext(self->ts, self));
  PetscCall(OperatorCreate(&self->continuation, self->ts, &self->system));
  PetscCall(VecDuplicate(self->system.base, &self->x));
  PetscCall(TSSetSolution(self->ts, self->x));
  PetscCall(TSSetPostStage(self->ts, LimitStep));
  PetscCall(TSPseudoSetTimeStep(self->ts, NextTimeStep, &self->continuation));
  PetscCall(TSSetMaxSteps(self->ts, PETSC_MAX_INT - 1));
  PetscCall(TSSetExactFinalTime(self->ts, TS_EXACTFINALTIME_STEPOVER));
  PetscCall(ConfigureNewton(self));
  PetscCall(TSSetFromOptions(self->ts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NewtonDestroy(Newton **newton)
{
  Newton *self = *newton;

  PetscFunctionBeginUser;
  if (!self) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TSDestroy(&self->ts));
  PetscCall(VecDestroy(&self->x));
  PetscCall(OperatorDestroy(&self->system));
  PetscCall(ContinuationDestroy(&self->continuation));
  PetscCall(PetscFree(*newton));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void NewtonForgetJacobian(Newton *self)
{
  self->system.stale = PETSC_TRUE;
}

static PetscErrorCode Begin(Newton *self, PetscBool cold)
{
  const Equations *equations = self->system.equations;
  PetscScalar *values;

  PetscFunctionBeginUser;
  PetscCall(VecGetArrayWrite(self->x, &values));
  PetscCall(PetscArraycpy(values, equations->unknowns, equations->mesh->owned * equations->block));
  PetscCall(VecRestoreArrayWrite(self->x, &values));
  self->system.stale = self->system.stale || cold || self->continuation.cold;
  self->krylovSteps = 0;
  PetscCall(ContinuationStart(&self->continuation, cold));
  PetscCall(TSSetStepNumber(self->ts, 0));
  PetscCall(TSSetTime(self->ts, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Every so many steps of a cold start, or sooner if they are slow. */
static PetscErrorCode ShowProgress(const Newton *self, PetscInt steps, PetscReal *shown)
{
  const Equations *equations = self->system.equations;

  PetscFunctionBeginUser;
  if (steps % PROGRESS_STEPS && MPI_Wtime() - *shown < PROGRESS_SECONDS) PetscFunctionReturn(PETSC_SUCCESS);
  *shown = MPI_Wtime();
  PetscCall(PetscPrintf(equations->mesh->comm, "Starting: Newton step %" PetscInt_FMT " changes the state by %.2g%s\n",
                        steps, self->continuation.moved,
                        equations->artificialDiffusivity > 0 ? ", with artificial diffusion" : ""));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The outer iteration calls again, so a solve is done once a full Newton step is small enough to be nearly linear. */
static PetscErrorCode Solve(Newton *self, PetscBool cold, SyntheticReport *report)
{
  Equations *equations = self->system.equations;
  PetscReal tolerance, time, shown = MPI_Wtime();
  PetscInt most, steps = 0;
  int stopped = 0;

  PetscFunctionBeginUser;
  PetscCall(SNESGetTolerances(self->snes, NULL, NULL, &tolerance, &most, NULL));
  PetscCall(Begin(self, cold));
  while (self->continuation.distance >= tolerance * (cold ? COLD_TIGHTENING : 1) &&
         steps < most * (cold ? COLD_STEPS : 1) && self->continuation.cfl > LEAST_CFL && !stopped) {
    PetscCall(TSSetTimeStep(self->ts, self->continuation.cfl));
    PetscCall(TSStep(self->ts));
    PetscCall(TSGetTime(self->ts, &time));
    PetscCall(TSMonitor(self->ts, ++steps, time, self->x));
    if (cold) PetscCall(ShowProgress(self, report->newtonSteps + steps, &shown));
    stopped = SignalsNoted();
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &stopped, 1, MPI_INT, MPI_MAX, equations->mesh->comm));
  }
  equations->artificialDiffusivity = 0;
  report->newtonSteps += steps;
  report->krylovSteps += self->krylovSteps;
  report->solved = self->continuation.distance < fmax(tolerance, LINEAR_STEP);
  report->stalled = self->continuation.cfl <= LEAST_CFL;
  if (!report->solved) ContinuationRetreat(&self->continuation);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NewtonSolve(Newton *self, PetscBool cold, PetscReal tightening, SyntheticReport *report)
{
  PetscReal relative, absolute, divergence;
  PetscInt most;

  PetscFunctionBeginUser;
  PetscCall(KSPGetTolerances(self->ksp, &relative, &absolute, &divergence, &most));
  if (!cold) PetscCall(KSPSetTolerances(self->ksp, relative / tightening, absolute, divergence, most));
  PetscCall(Solve(self, cold, report));
  PetscCall(KSPSetTolerances(self->ksp, relative, absolute, divergence, most));
  PetscFunctionReturn(PETSC_SUCCESS);
}
