/* SNES sees the steady residual. The pseudo-time term enters only its Jacobian, whose products are differences of the
 * second-order residual. GMRES is preconditioned from the left, so it measures errors in ln p, u and ln T: residuals
 * would hide the slow modes of a dense gas and the whole of a near vacuum. */
#include "synthetic/newton.h"
#include "synthetic/jacobian.h"
#include <petscsnes.h>

#define FIRST_CFL Tune("cfl", 100)
#define LARGEST_CFL 1e12

struct Newton {
  Equations *equations;
  Multigrid *multigrid;
  SNES snes;
  Mat jacobian;
  Vec x, residual, base, baseResidual;
  PetscReal *inertia, *crossing; /* per owned cell: volume over pseudo-time step, and the same at a CFL number of 1 */
  PetscReal size;                /* of the domain */

  PetscBool cold, stale, smeared;
 PetscReal nextSmearing, leastSmearing;
  PetscReal cfl, steadyCfl, step; /* step: the largest relative change that the last Newton step asked for */
  PetscReal drift, assembledCfl;  /* since, and at, the last assembly */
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
  const PetscReal h = Tune("h", 1e-7) / (norm > 0 ? norm : 1);
  PetscCall(VecGetArrayRead(self->base, &base));
  PetscCall(VecGetArrayRead(direction, &along));
  for (PetscInt i = 0; i < cells * block; i++) equations->unknowns[i] = base[i] + h * along[i];
  PetscCall(Evaluate(self, product));
  PetscCall(VecAXPY(product, -1, self->baseResidual));
  PetscCall(VecScale(product, 1 / h));
  PetscCall(VecGetArray(product, &values));
  for (PetscInt c = 0; c < cells && self->cfl < LARGEST_CFL; c++)
    EquationsAddStorage(equations, base + c * block, along + c * block, self->inertia[c], values + c * block);
  PetscCall(VecRestoreArray(product, &values));
  PetscCall(VecRestoreArrayRead(direction, &along));
  PetscCall(VecRestoreArrayRead(self->base, &base));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal SoundSpeed(const Equations *equations, PetscInt c, PetscReal *speed)
{
  Flow flow[equations->species];
  PetscReal density = 0;

  for (PetscInt s = 0; s < equations->species; s++) {
    flow[s] = equations->point[c * equations->species + s].flow;
    density += equations->gas->species[s].mass * flow[s].n;
  }
  const Flow mixture = GasMixtureFlow(equations->gas, flow);
  *speed = sqrt(VectorDot(mixture.u, mixture.u));
  return sqrt(5 * mixture.n * mixture.T / (3 * density));
}

static PetscErrorCode Jacobian(SNES snes, Vec x, Mat jacobian, Mat preconditioner, void *context)
{
  Newton *self = context;
  const Mesh *mesh = self->equations->mesh;

  PetscFunctionBeginUser;
  (void)snes, (void)preconditioner;
  PetscCall(VecCopy(x, self->base));
  PetscCall(VecCopy(self->residual, self->baseResidual));
  for (PetscInt c = 0; c < mesh->owned; c++) {
    PetscReal speed;
    const PetscReal sound = SoundSpeed(self->equations, c, &speed);
    self->inertia[c] = self->crossing[c] * (sound + speed) / self->cfl;
  }
  PetscCall(MatAssemblyBegin(jacobian, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(jacobian, MAT_FINAL_ASSEMBLY));

  const PetscReal cfl = fmin(self->cfl, 100 * self->steadyCfl);
  if (!self->stale && self->drift < Tune("drift", 0.2) && fabs(log(cfl / self->assembledCfl)) < 1)
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscLogEventBegin(eventJacobian, 0, 0, 0, 0));
  PetscCall(JacobianAssemble(self->equations, self->inertia, self->multigrid));
  PetscCall(PetscLogEventEnd(eventJacobian, 0, 0, 0, 0));
  self->stale = PETSC_FALSE;
  self->drift = 0;
  self->assembledCfl = cfl;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Refresh(SNES snes, PetscInt step)
{
  Newton *self;

  PetscFunctionBeginUser;
  PetscCall(SNESGetApplicationContext(snes, &self));
  if (!self->cold || !step) PetscFunctionReturn(PETSC_SUCCESS);
  self->stale = self->stale || self->equations->smearing != self->nextSmearing;
 self->equations->smearing = self->nextSmearing;
 PetscCall(EquationsFreeze(self->equations));
  PetscCall(Evaluate(self, self->residual));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The logarithm of 1 + x, levelling off before 1 + x can reach zero. */
static PetscReal BoundedLog(PetscReal x, PetscReal bound)
{
  return PetscClipInterval(x > -0.5 ? log1p(x) : log(0.5) + 2 * (x + 0.5), -bound, bound);
}

/* Turns one species' Newton step, which SNES subtracts, into a bounded one. Returns its relative size. The partial
 * pressure moves linearly, since the total pressure and a dilute species' balance are both linear in it. */
static PetscReal Bound(PetscInt variables, PetscReal sound, PetscReal share, PetscScalar step[])
{
  const PetscInt last = variables - 1;
  PetscReal speed = 0;

  for (PetscInt d = 1; d < last; d++) speed += PetscSqr(step[d] / sound);
  speed = sqrt(speed);
  const PetscReal dilution = fmax(-step[0], 1);
  const PetscReal size = fmax(fmax(speed, fabs(step[last])) / dilution, share * (step[0] > 0 ? step[0] : Tune("up", 0.5) * log1p(-step[0])));
  const PetscReal damping = 1 / fmax(1, size / Tune("clip", 0.7));
  step[0] = -BoundedLog(-damping * step[0], 2);
  for (PetscInt k = 1; k <= last; k++) step[k] *= damping / fmax(damping * dilution, 1);
  return size;
}

static PetscErrorCode Smearings(const Newton *self, PetscReal *most, PetscReal *least)
{
  const Equations *equations = self->equations;
  const Mesh *mesh = equations->mesh;
  PetscReal bound[2] = {0, -INFINITY};

  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < mesh->owned; c++) {
    PetscReal speed, density = 0, viscosity = 0;
    const PetscReal fastest = SoundSpeed(equations, c, &speed) + speed;
    for (PetscInt s = 0; s < equations->species; s++) {
      density += equations->gas->species[s].mass * equations->point[c * equations->species + s].flow.n;
      viscosity += equations->point[c * equations->species + s].viscosity;
    }
    bound[0] = fmax(bound[0], Tune("smost", 0.3) * fastest * equations->width);
    bound[1] = fmax(bound[1], -fmax(Tune("scell", 0.05) * fastest * mesh->cell[c].volume / self->crossing[c], Tune("svisc", 0.3) * viscosity / density));
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bound, 2, MPIU_REAL, MPI_MAX, mesh->comm));
  *most = bound[0];
  *least = fmin(-bound[1], bound[0]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LimitStep(SNESLineSearch search, Vec x, Vec step, PetscBool *changed, void *context)
{
  Newton *self = context;
  const Equations *equations = self->equations;
  KSPConvergedReason reason;
  PetscScalar *values;
  PetscReal largest[2] = {0, 0};
  PetscInt iterations;
 KSP ksp;
 char where[200] = "";

  PetscFunctionBeginUser;
  (void)search, (void)x;
  PetscCall(SNESGetKSP(self->snes, &ksp));
  PetscCall(KSPGetConvergedReason(ksp, &reason));
  PetscCall(KSPGetIterationNumber(ksp, &iterations));
  self->krylovSteps += iterations;
  PetscCall(VecGetArray(step, &values));
  for (PetscInt c = 0; c < equations->mesh->owned; c++) {
    PetscReal speed, pressure = 0;
    const PetscReal sound = SoundSpeed(equations, c, &speed);
    const Point *point = equations->point + c * equations->species;
    for (PetscInt s = 0; s < equations->species; s++) pressure += point[s].flow.n * point[s].flow.T;
    for (PetscInt s = 0; s < equations->species; s++) {
      PetscScalar *own = values + (c * equations->species + s) * equations->variables;
      const PetscReal scale = fmax(sound + speed / 2, sqrt(point[s].flow.T / equations->gas->species[s].mass));
      largest[1] = fmax(largest[1], fmin(fabs(own[0]), 2));
      const PetscReal size = Bound(equations->variables, scale, Tune("share", 0.5), own);
      if (Tune("verbose", 0) && size > largest[0]) snprintf(where, 200, "s%d (%.2f %.2f) n %.1e u %.2f %.2f T %.2f d %.2f %.2f %.2f", s, equations->mesh->cell[c].centre[0], equations->mesh->cell[c].centre[1], point[s].flow.n, point[s].flow.u[0], point[s].flow.u[1], point[s].flow.T, -own[0], -own[1], -own[equations->variables-1]);
 largest[0] = isfinite(size + own[0]) ? fmax(largest[0], size) : INFINITY;
    }
  }
  PetscCall(VecRestoreArray(step, &values));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPIU_REAL, MPI_MAX, equations->mesh->comm));

  const PetscReal cfl = fmin(self->cfl, 10 * self->steadyCfl);
  const PetscBool rejected = largest[0] > Tune("reject", 10) || (reason < 0 && reason != KSP_DIVERGED_ITS);
  if (Tune("verbose", 0))
    PetscCall(PetscPrintf(equations->mesh->comm, "    cfl %.2e step %.2e %.2e its %d reason %d %s\n", self->cfl, largest[0], largest[1], (int)iterations, (int)reason, where));
  self->step = self->cfl < self->steadyCfl || rejected ? INFINITY : fmax(largest[0], largest[1]);
  if (rejected) PetscCall(VecZeroEntries(step));
  else self->drift += fmax(largest[0], largest[1]);
  if (reason < 0 || iterations > Tune("staleits", 15)) self->stale = PETSC_TRUE;
  if (self->cold && !self->smeared && largest[0] > Tune("engage", 3)) {
    PetscCall(VecZeroEntries(step));
    self->smeared = PETSC_TRUE;
    self->step = INFINITY;
    PetscCall(Smearings(self, &self->nextSmearing, &self->leastSmearing));
    self->cfl = Tune("scfl", 1) * self->steadyCfl;
    *changed = PETSC_TRUE;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  if (self->smeared && self->cold) {
    if (Tune("verbose", 0)) printf("      smear %g\n", equations->smearing);
    if (equations->smearing > 0) self->step = INFINITY;
    if (!rejected && largest[0] < Tune("sgo", 1))
      self->nextSmearing = equations->smearing > self->leastSmearing ? equations->smearing / PetscClipInterval(1 / largest[0], 1.5, 4) : 0;
}
  if (rejected) self->cfl = fmin(cfl / 10, sqrt(cfl * FIRST_CFL));
  else if (reason < 0) self->cfl = cfl / 3;
  else if (largest[0] > 1) self->cfl = cfl / largest[0];
  else
    self->cfl =
        fmin(self->cfl * fmin(Tune("grow", 1.5) / fmax(largest[0], 1e-9), self->cfl < self->steadyCfl ? 30 : 1000),
             LARGEST_CFL);
  self->cfl = fmax(self->cfl, 0.1);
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
  if (!*reason && step && self->step < tolerance * (self->cold ? Tune("coldtol", 0.2) : 1))
    *reason = SNES_CONVERGED_SNORM_RELATIVE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The CFL number above which a pseudo-time step outlasts the flow's passage through the domain. */
static PetscErrorCode MeasureCells(Newton *self)
{
  const Mesh *mesh = self->equations->mesh;
  PetscReal size[3], area = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(mesh->owned, &self->inertia, mesh->owned, &self->crossing));
  for (PetscInt c = 0; c < mesh->owned; c++) {
    for (PetscInt k = mesh->sideStart[c]; k < mesh->sideStart[c + 1]; k++)
      self->crossing[c] += mesh->face[mesh->side[k].face].area / 2;
    area += self->crossing[c];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &area, 1, MPIU_REAL, MPI_SUM, mesh->comm));
  for (int d = 0; d < 3; d++) size[d] = mesh->outline->upper[d] - mesh->outline->lower[d];
  self->steadyCfl = Tune("steady", 100) * sqrt(VectorDot(size, size)) * area / mesh->outline->volume;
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
  PetscCall(SNESSetTolerances(self->snes, 0, 0, 0.1, 20, PETSC_MAX_INT));
  PetscCall(SNESSetDivergenceTolerance(self->snes, -1));
  PetscCall(SNESSetMaxLinearSolveFailures(self->snes, PETSC_MAX_INT));
  PetscCall(SNESGetLineSearch(self->snes, &search));
  PetscCall(SNESLineSearchSetType(search, SNESLINESEARCHBASIC));
  PetscCall(SNESLineSearchSetPreCheck(search, LimitStep, self));
  PetscCall(SNESGetKSP(self->snes, &ksp));
  PetscCall(KSPSetType(ksp, KSPGMRES));
  PetscCall(KSPGMRESSetRestart(ksp, 40));
  PetscCall(KSPSetTolerances(ksp, self->equations->mesh->outline->dim == 1 ? 1e-3 : 0.05, 1e-300, PETSC_DEFAULT, 40));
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
  *(*newton = self) = (Newton){.equations = equations, .stale = PETSC_TRUE, .cfl = LARGEST_CFL};
  PetscCall(MeasureCells(self));
  PetscCall(MultigridCreate(equations->mesh, equations->species, equations->variables, &self->multigrid));
  PetscCall(MatCreateVecs(MultigridMatrix(self->multigrid), &self->x, &self->residual));
  PetscCall(VecDuplicate(self->x, &self->base));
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
  PetscCall(VecDestroy(&self->baseResidual));
  PetscCall(MultigridDestroy(&self->multigrid));
  PetscCall(PetscFree2(self->inertia, self->crossing));
  PetscCall(PetscFree(*newton));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NewtonSolve(Newton *self, PetscBool cold, SyntheticReport *report)
{
  SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
  PetscScalar *values;

  PetscFunctionBeginUser;
  *report = (SyntheticReport){0};
  PetscCall(VecGetArrayWrite(self->x, &values));
  PetscCall(PetscArraycpy(values, self->equations->unknowns, self->equations->mesh->owned * self->equations->block));
  PetscCall(VecRestoreArrayWrite(self->x, &values));
  if (cold) self->cfl = FIRST_CFL;
 self->smeared = PETSC_FALSE;
 self->nextSmearing = 0;
  self->stale = self->stale || cold || self->cold;
  self->cold = cold;
  self->krylovSteps = 0;
  for (int attempt = 0; attempt < (cold ? 5 : 3) && reason <= 0; attempt++) {
    PetscInt steps;
    PetscCall(SNESSolve(self->snes, NULL, self->x));
    PetscCall(SNESGetConvergedReason(self->snes, &reason));
    PetscCall(SNESGetIterationNumber(self->snes, &steps));
    report->newtonSteps += steps;
    if (reason == SNES_DIVERGED_MAX_IT && !cold) break;
    if (reason > 0 || reason == SNES_DIVERGED_MAX_IT) continue;
    self->cfl = fmin(self->cfl / 10, FIRST_CFL);
    self->stale = PETSC_TRUE;
  }
  if (reason <= 0) PetscCall(Residual(self->snes, self->x, self->residual, self));
  self->equations->smearing = 0;
 if (reason <= 0) self->cfl = FIRST_CFL;
 report->krylovSteps = self->krylovSteps;
  report->solved = reason > 0 || (reason == SNES_DIVERGED_MAX_IT && self->step < 0.1);
  PetscFunctionReturn(PETSC_SUCCESS);
}
