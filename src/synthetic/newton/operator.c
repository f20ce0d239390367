/* The Jacobian's products are differences of the second-order residual. The storage term is linear in the step. */
#include "synthetic/newton/operator.h"
#include "synthetic/newton/jacobian.h"

static PetscLogEvent eventResidual, eventJacobian;

PetscErrorCode OperatorLoad(Operator *self, Vec x)
{
  Equations *equations = self->equations;
  const PetscScalar *values;

  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(x, &values));
  PetscCall(PetscArraycpy(equations->unknowns, values, equations->mesh->owned * equations->block));
  PetscCall(VecRestoreArrayRead(x, &values));
  PetscCall(EquationsUpdate(equations));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The steady residual. It may be `x` itself. */
static PetscErrorCode Evaluate(Operator *self, Vec x, Vec residual)
{
  Equations *equations = self->equations;
  PetscScalar *values;

  PetscFunctionBeginUser;
  PetscCall(PetscLogEventBegin(eventResidual, 0, 0, 0, 0));
  PetscCall(OperatorLoad(self, x));
  if (self->refresh) PetscCall(EquationsFreeze(equations, NULL));
  self->refresh = PETSC_FALSE;
  PetscCall(VecGetArrayWrite(residual, &values));
  EquationsResidual(equations, values);
  PetscCall(VecRestoreArrayWrite(residual, &values));
  PetscCall(PetscLogFlops(equations->species * (260.0 * equations->mesh->owned + 520.0 * equations->mesh->faces)));
  PetscCall(PetscLogEventEnd(eventResidual, 0, 0, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds the storage of `factor` times `step`. */
static PetscErrorCode AddStorage(const Operator *self, PetscReal factor, Vec step, Vec sum)
{
  const Equations *equations = self->equations;
  const PetscInt block = equations->block, species = equations->species;
  const PetscScalar *base, *along;
  PetscReal inertia[GAS_MAX_SPECIES];
  PetscScalar *values;

  PetscFunctionBeginUser;
  if (!self->continuation->localSteps && self->continuation->cfl >= LARGEST_CFL) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecGetArrayRead(self->base, &base));
  PetscCall(VecGetArrayRead(step, &along));
  PetscCall(VecGetArray(sum, &values));
  for (PetscInt c = 0; c < equations->mesh->owned; c++) {
    for (PetscInt s = 0; s < species; s++) inertia[s] = factor * self->inertia[c * species + s];
    EquationsAddStorage(equations, base + c * block, along + c * block, inertia, values + c * block);
  }
  PetscCall(VecRestoreArray(sum, &values));
  PetscCall(VecRestoreArrayRead(step, &along));
  PetscCall(VecRestoreArrayRead(self->base, &base));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Residual(TS ts, PetscReal time, Vec x, Vec rate, Vec residual, void *context)
{
  Operator *self = context;

  PetscFunctionBeginUser;
  (void)ts, (void)time;
  PetscCall(Evaluate(self, x, residual));
  self->strayed = self->linearised;
  if (self->linearised) PetscCall(AddStorage(self, self->continuation->cfl, rate, residual));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Multiply(Mat jacobian, Vec direction, Vec product)
{
  PetscReal norm;
  Operator *self;

  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(jacobian, &self));
  PetscCall(VecNorm(direction, NORM_INFINITY, &norm));
  const PetscReal h = DIFFERENCE_STEP / (norm > 0 ? norm : 1);
  PetscCall(VecWAXPY(product, h, direction, self->base));
  PetscCall(Evaluate(self, product, product));
  PetscCall(VecAXPY(product, -1, self->baseResidual));
  PetscCall(VecScale(product, 1 / h));
  PetscCall(AddStorage(self, 1, direction, product));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A trust region asks for this once in each step. It needs the whole second-order Jacobian, by coloured differences. */
static PetscErrorCode MultiplyTransposed(Mat jacobian, Vec direction, Vec product)
{
  Operator *self;
  SNES snes;

  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(jacobian, &self));
  if (!self->exact) PetscCall(JacobianCreateExact(self->equations, &self->exact));
  PetscCall(TSGetSNES(self->ts, &snes));
  PetscCall(VecCopy(self->base, product));
  PetscCall(SNESComputeJacobianDefaultColor(snes, product, self->exact, self->exact, NULL));
  PetscCall(MatMultTranspose(self->exact, direction, product));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Linearise(Operator *self, Vec x)
{
  const PetscBool localSteps = self->continuation->localSteps;
  const PetscScalar *values;
  Vec residual;
  SNES snes;

  PetscFunctionBeginUser;
  PetscCall(TSGetSNES(self->ts, &snes));
  PetscCall(SNESGetFunction(snes, &residual, NULL, NULL));
  PetscCall(VecCopy(x, self->base));
  PetscCall(VecCopy(residual, self->baseResidual));
  PetscCall(VecGetArrayRead(residual, &values));
  PetscCall(ContinuationInertia(self->continuation, values, self->inertia));
  PetscCall(VecRestoreArrayRead(residual, &values));
  self->stale = self->stale || localSteps || self->continuation->localSteps;
  self->linearised = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Jacobian(TS ts, PetscReal time, Vec x, Vec rate, PetscReal shift, Mat jacobian,
                               Mat preconditioner, void *context)
{
  Operator *self = context;
  const Continuation *continuation = self->continuation;
  const PetscReal cfl = fmin(1 / shift, continuation->dense ? INFINITY : SETTLED_CFL * continuation->steadyCfl);
  PetscReal drift;

  PetscFunctionBeginUser;
  (void)ts, (void)time, (void)rate, (void)preconditioner;
  PetscCall(VecWAXPY(self->base, -1, self->assembled, x));
  PetscCall(VecNorm(self->base, NORM_INFINITY, &drift));
  PetscCall(Linearise(self, x));
  PetscCall(MatAssemblyBegin(jacobian, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(jacobian, MAT_FINAL_ASSEMBLY));
  if (!self->stale && drift < MOST_DRIFT && fabs(log(cfl / self->assembledCfl)) < 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscLogEventBegin(eventJacobian, 0, 0, 0, 0));
  PetscCall(JacobianAssemble(self->equations, self->inertia, self->multigrid));
  PetscCall(PetscLogEventEnd(eventJacobian, 0, 0, 0, 0));
  self->stale = PETSC_FALSE;
  PetscCall(VecCopy(x, self->assembled));
  self->assembledCfl = cfl;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OperatorCreate(Continuation *continuation, TS ts, Operator *self)
{
  Equations *equations = continuation->equations;
  const PetscInt size = equations->mesh->owned * equations->block;

  PetscFunctionBeginUser;
  PetscCall(PetscLogEventRegister("SynthResidual", SNES_CLASSID, &eventResidual));
  PetscCall(PetscLogEventRegister("SynthJacobian", SNES_CLASSID, &eventJacobian));
  *self = (Operator){.equations = equations, .continuation = continuation, .ts = ts, .stale = PETSC_TRUE};
  PetscCall(PetscCalloc1(equations->mesh->owned * equations->species, &self->inertia));
  PetscCall(
      MultigridCreate(equations->mesh, equations->species, equations->variables, equations->trace, &self->multigrid));
  PetscCall(MatCreateVecs(MultigridMatrix(self->multigrid), &self->base, &self->baseResidual));
  PetscCall(VecDuplicate(self->base, &self->assembled));
  PetscCall(MatCreateShell(equations->mesh->comm, size, size, PETSC_DETERMINE, PETSC_DETERMINE, self, &self->jacobian));
  PetscCall(MatShellSetOperation(self->jacobian, MATOP_MULT, (void (*)(void))Multiply));
  PetscCall(MatShellSetOperation(self->jacobian, MATOP_MULT_TRANSPOSE, (void (*)(void))MultiplyTransposed));
  PetscCall(TSSetIFunction(ts, NULL, Residual, self));
  PetscCall(TSSetIJacobian(ts, self->jacobian, MultigridMatrix(self->multigrid), Jacobian, self));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OperatorDestroy(Operator *self)
{
  PetscFunctionBeginUser;
  PetscCall(MatDestroy(&self->jacobian));
  PetscCall(MatDestroy(&self->exact));
  PetscCall(VecDestroy(&self->base));
  PetscCall(VecDestroy(&self->baseResidual));
  PetscCall(VecDestroy(&self->assembled));
  PetscCall(MultigridDestroy(&self->multigrid));
  PetscCall(PetscFree(self->inertia));
  PetscFunctionReturn(PETSC_SUCCESS);
}
