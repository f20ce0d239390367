/* SNES sees the steady residual. The pseudo-time term enters only its Jacobian, whose products are differences of the
 * second-order residual. GMRES is preconditioned from the left, so it measures errors in ln p, u and ln T: residuals
 * would hide the slow modes of a dense gas and the whole of a near vacuum. */
#include "synthetic/newton/newton.h"
#include "synthetic/newton/continuation.h"
#include "synthetic/newton/jacobian.h"
#include "synthetic/newton/tuning.h"
#include <petscsnes.h>

struct Newton {
  Equations *equations;
  Multigrid *multigrid;
  Continuation continuation;
  SNES snes;
  Mat jacobian;
  Vec x, residual, base, baseResidual, assembled /* the state at the last assembly */;
  PetscReal *inertia; /* per owned cell and species: volume over pseudo-time step */

  PetscBool stale;
  PetscReal assembledCfl;
  PetscInt krylovSteps;
};

static PetscLogEvent eventResidual, eventJacobian;

static PetscErrorCode Evaluate(Newton *self, Vec residual)
{
  const Equations *equations = self->equations;
  PetscScalar *values;

  PetscFunctionBeginUser;
  PetscCall(PetscLogEventBegin(eventResidual, 0, 0, 0, 0));
  PetscCall(EquationsUpdate(self->equations));
  PetscCall(VecGetArrayWrite(residual, &values));
  EquationsResidual(self->equations, values);
  PetscCall(VecRestoreArrayWrite(residual, &values));
  PetscCall(PetscLogFlops(equations->species * (260.0 * equations->mesh->owned + 520.0 * equations->mesh->faces)));
  PetscCall(PetscLogEventEnd(eventResidual, 0, 0, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Residual(SNES snes, Vec x, Vec residual, void *context)
{
  Newton *self = context;
  const PetscScalar *values;

  PetscFunctionBeginUser;
  (void)snes;
  PetscCall(VecGetArrayRead(x, &values));
  PetscCall(PetscArraycpy(self->equations->unknowns, values, self->equations->mesh->owned * self->equations->block));
  PetscCall(VecRestoreArrayRead(x, &values));
  PetscCall(Evaluate(self, residual));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Multiply(Mat jacobian, Vec direction, Vec product)
{
  const PetscScalar *base, *along;
  PetscScalar *values;
  PetscReal norm;
  Newton *self;

  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(jacobian, &self));
  Equations *equations = self->equations;
  const PetscInt cells = equations->mesh->owned, block = equations->block;
  PetscCall(VecNorm(direction, NORM_INFINITY, &norm));
  const PetscReal h = DIFFERENCE_STEP / (norm > 0 ? norm : 1);
  PetscCall(VecGetArrayRead(self->base, &base));
  PetscCall(VecGetArrayRead(direction, &along));
  for (PetscInt i = 0; i < cells * block; i++) equations->unknowns[i] = base[i] + h * along[i];
  PetscCall(Evaluate(self, product));
  PetscCall(VecAXPY(product, -1, self->baseResidual));
  PetscCall(VecScale(product, 1 / h));
  PetscCall(VecGetArray(product, &values));
  for (PetscInt c = 0; c < cells && (self->continuation.localSteps || self->continuation.cfl < LARGEST_CFL); c++)
    EquationsAddStorage(equations, base + c * block, along + c * block, self->inertia + c * equations->species,
                        values + c * block);
  PetscCall(VecRestoreArray(product, &values));
  PetscCall(VecRestoreArrayRead(direction, &along));
  PetscCall(VecRestoreArrayRead(self->base, &base));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Jacobian(SNES snes, Vec x, Mat jacobian, Mat preconditioner, void *context)
{
  Newton *self = context;
  const PetscScalar *residual;
  PetscReal drift;

  PetscFunctionBeginUser;
  (void)snes, (void)preconditioner;
  PetscCall(VecWAXPY(self->base, -1, self->assembled, x));
  PetscCall(VecNorm(self->base, NORM_INFINITY, &drift));
  PetscCall(VecCopy(x, self->base));
  PetscCall(VecCopy(self->residual, self->baseResidual));
  PetscCall(VecGetArrayRead(self->residual, &residual));
  const PetscBool localSteps = self->continuation.localSteps;
  PetscCall(ContinuationInertia(&self->continuation, residual, self->inertia));
  self->stale = self->stale || localSteps || self->continuation.localSteps;
  PetscCall(VecRestoreArrayRead(self->residual, &residual));
  PetscCall(MatAssemblyBegin(jacobian, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(jacobian, MAT_FINAL_ASSEMBLY));

  const PetscReal cfl =
      fmin(self->continuation.cfl, self->continuation.dense ? INFINITY : SETTLED_CFL * self->continuation.steadyCfl);
  if (!self->stale && drift < MOST_DRIFT && fabs(log(cfl / self->assembledCfl)) < 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscLogEventBegin(eventJacobian, 0, 0, 0, 0));
  PetscCall(JacobianAssemble(self->equations, self->inertia, self->multigrid));
  PetscCall(PetscLogEventEnd(eventJacobian, 0, 0, 0, 0));
  self->stale = PETSC_FALSE;
  PetscCall(VecCopy(x, self->assembled));
  self->assembledCfl = cfl;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A cold start lets the transport coefficients follow the state. */
static PetscErrorCode Refresh(SNES snes, PetscInt step)
{
  Newton *self;

  PetscFunctionBeginUser;
  (void)step;
  PetscCall(SNESGetApplicationContext(snes, &self));
  if (!self->continuation.cold) PetscFunctionReturn(PETSC_SUCCESS);
  self->stale = self->stale || self->equations->artificialDiffusivity != self->continuation.artificialDiffusivity;
  self->equations->artificialDiffusivity = self->continuation.artificialDiffusivity;
  PetscCall(EquationsFreeze(self->equations, NULL));
  PetscCall(Evaluate(self, self->residual));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LimitStep(SNESLineSearch search, Vec x, Vec step, PetscBool *changed, void *context)
{
  Newton *self = context;
  KSPConvergedReason reason;
  PetscScalar *values;
  PetscInt iterations;
  KSP ksp;

  PetscFunctionBeginUser;
  (void)search, (void)x;
  PetscCall(SNESGetKSP(self->snes, &ksp));
  PetscCall(KSPGetConvergedReason(ksp, &reason));
  PetscCall(KSPGetIterationNumber(ksp, &iterations));
  PetscCall(VecGetArray(step, &values));
  PetscCall(ContinuationStep(&self->continuation, reason, iterations, values));
  PetscCall(VecRestoreArray(step, &values));
  self->krylovSteps += iterations;
  if (reason < 0 || iterations > STALE_KRYLOV_STEPS) self->stale = PETSC_TRUE;
  *changed = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The outer iteration calls again, so a solve is done once a full Newton step is small enough to be nearly linear. */
static PetscErrorCode Converged(SNES snes, PetscInt step, PetscReal xnorm, PetscReal snorm, PetscReal fnorm,
                                SNESConvergedReason *reason, void *context)
{
  const Newton *self = context;
  PetscReal tolerance;

  PetscFunctionBeginUser;
  (void)xnorm, (void)snorm;
  PetscCall(SNESConvergedDefault(snes, step, 0, 1, fnorm, reason, NULL));
  PetscCall(SNESGetTolerances(snes, NULL, NULL, &tolerance, NULL, NULL));
  if (!*reason && step && self->continuation.distance < tolerance * (self->continuation.cold ? COLD_TIGHTENING : 1))
    *reason = SNES_CONVERGED_SNORM_RELATIVE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateSolver(Newton *self)
{
  SNESLineSearch search;
  KSP ksp;
  PC pc;

  PetscFunctionBeginUser;
  PetscCall(SNESCreate(self->equations->mesh->comm, &self->snes));
  PetscCall(SNESSetOptionsPrefix(self->snes, "synthetic_"));
  PetscCall(SNESSetType(self->snes, SNESNEWTONLS));
  PetscCall(SNESSetApplicationContext(self->snes, self));
  PetscCall(SNESSetFunction(self->snes, self->residual, Residual, self));
  PetscCall(SNESSetJacobian(self->snes, self->jacobian, MultigridMatrix(self->multigrid), Jacobian, self));
  PetscCall(SNESSetUpdate(self->snes, Refresh));
  PetscCall(SNESSetConvergenceTest(self->snes, Converged, self, NULL));
  PetscCall(SNESSetTolerances(self->snes, 0, 0, LINEAR_STEP, MOST_NEWTON_STEPS, PETSC_MAX_INT));
  PetscCall(SNESSetDivergenceTolerance(self->snes, -1));
  PetscCall(SNESSetMaxLinearSolveFailures(self->snes, PETSC_MAX_INT));
  PetscCall(SNESGetLineSearch(self->snes, &search));
  PetscCall(SNESLineSearchSetType(search, SNESLINESEARCHNONE));
  PetscCall(SNESLineSearchSetPreCheck(search, LimitStep, self));
  PetscCall(SNESGetKSP(self->snes, &ksp));
  PetscCall(KSPSetType(ksp, KSPGMRES));
  PetscCall(KSPGMRESSetRestart(ksp, KRYLOV_LIMIT));
  PetscCall(KSPSetTolerances(ksp, MultigridIsFactorised(self->multigrid) ? FACTORISED_TOLERANCE : KRYLOV_TOLERANCE,
                             1e-300, PETSC_DEFAULT, KRYLOV_LIMIT));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(MultigridConfigure(self->multigrid, pc));
  PetscCall(SNESSetFromOptions(self->snes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NewtonCreateFromOptions(Equations *equations, Newton **newton)
{
  const PetscInt size = equations->mesh->owned * equations->block;
  Newton *self;

  PetscFunctionBeginUser;
  PetscCall(PetscLogEventRegister("SynthResidual", SNES_CLASSID, &eventResidual));
  PetscCall(PetscLogEventRegister("SynthJacobian", SNES_CLASSID, &eventJacobian));
  PetscCall(PetscNew(&self));
  *(*newton = self) = (Newton){.equations = equations, .stale = PETSC_TRUE};
  PetscCall(ContinuationCreate(equations, &self->continuation));
  PetscCall(PetscCalloc1(equations->mesh->owned * equations->species, &self->inertia));
  PetscCall(MultigridCreate(equations->mesh, equations->species, equations->variables, &self->multigrid));
  PetscCall(MatCreateVecs(MultigridMatrix(self->multigrid), &self->x, &self->residual));
  PetscCall(VecDuplicate(self->x, &self->base));
  PetscCall(VecDuplicate(self->x, &self->assembled));
  PetscCall(VecDuplicate(self->x, &self->baseResidual));
  PetscCall(MatCreateShell(equations->mesh->comm, size, size, PETSC_DETERMINE, PETSC_DETERMINE, self, &self->jacobian));
  PetscCall(MatShellSetOperation(self->jacobian, MATOP_MULT, (void (*)(void))Multiply));
  PetscCall(CreateSolver(self));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NewtonDestroy(Newton **newton)
{
  Newton *self = *newton;

  PetscFunctionBeginUser;
  if (!self) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SNESDestroy(&self->snes));
  PetscCall(MatDestroy(&self->jacobian));
  PetscCall(VecDestroy(&self->x));
  PetscCall(VecDestroy(&self->residual));
  PetscCall(VecDestroy(&self->base));
  PetscCall(VecDestroy(&self->assembled));
  PetscCall(VecDestroy(&self->baseResidual));
  PetscCall(MultigridDestroy(&self->multigrid));
  PetscCall(ContinuationDestroy(&self->continuation));
  PetscCall(PetscFree(self->inertia));
  PetscCall(PetscFree(*newton));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Solve(Newton *self, PetscBool cold, SyntheticReport *report)
{
  SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
  PetscScalar *values;

  PetscFunctionBeginUser;
  *report = (SyntheticReport){0};
  PetscCall(VecGetArrayWrite(self->x, &values));
  PetscCall(PetscArraycpy(values, self->equations->unknowns, self->equations->mesh->owned * self->equations->block));
  PetscCall(VecRestoreArrayWrite(self->x, &values));
  self->stale = self->stale || cold || self->continuation.cold;
  PetscCall(ContinuationStart(&self->continuation, cold));
  self->krylovSteps = 0;
  for (int attempt = 0; attempt < (cold ? COLD_ATTEMPTS : 1) && reason <= 0; attempt++) {
    PetscInt steps;
    PetscCall(SNESSolve(self->snes, NULL, self->x));
    PetscCall(SNESGetConvergedReason(self->snes, &reason));
    PetscCall(SNESGetIterationNumber(self->snes, &steps));
    report->newtonSteps += steps;
    if (reason > 0 || reason == SNES_DIVERGED_MAX_IT) continue;
    ContinuationRetreat(&self->continuation);
    self->stale = PETSC_TRUE;
  }
  if (reason <= 0) PetscCall(Residual(self->snes, self->x, self->residual, self));
  self->equations->artificialDiffusivity = 0;

  report->krylovSteps = self->krylovSteps;
  report->solved = reason > 0 || (reason == SNES_DIVERGED_MAX_IT && self->continuation.distance < LINEAR_STEP);
  if (!report->solved) ContinuationRetreat(&self->continuation);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NewtonSolve(Newton *self, PetscBool cold, PetscReal tightening, SyntheticReport *report)
{
  PetscReal relative, absolute, divergence;
  PetscInt most;
  KSP ksp;

  PetscFunctionBeginUser;
  PetscCall(SNESGetKSP(self->snes, &ksp));
  PetscCall(KSPGetTolerances(ksp, &relative, &absolute, &divergence, &most));
  if (!cold) PetscCall(KSPSetTolerances(ksp, relative / tightening, absolute, divergence, most));
  PetscCall(Solve(self, cold, report));
  PetscCall(KSPSetTolerances(ksp, relative, absolute, divergence, most));
  PetscFunctionReturn(PETSC_SUCCESS);
}
