#include "solver/anderson.h"
#include "base/vector.h"
#include "gas/model.h"
#include "solver/tuning.h"
#include <petscblaslapack.h>

struct Anderson {
  const Mesh *mesh;
  const Gas *gas;
  PetscInt feedback, depth, stored, oldest;
  PetscInt perFlow, perCell, perFace, perSeries; /* entries for one species */
  PetscBool primed;
  PetscReal best; /* the smallest residual since the last reset */
  Vec image, residual, weight, lastImage, lastResidual;
  Vec imageSteps[ANDERSON_MAX_DEPTH], residualSteps[ANDERSON_MAX_DEPTH]; /* made as they are needed */
  PetscReal gram[ANDERSON_MAX_DEPTH][ANDERSON_MAX_DEPTH];
};

PetscErrorCode AndersonCreate(const Mesh *mesh, const Boundaries *boundaries, PetscInt feedback, PetscInt depth,
                              Anderson **anderson)
{
  const Gas *gas = boundaries->gas;
  Anderson *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&self));
  *(*anderson = self) = (Anderson){.mesh = mesh, .gas = gas, .feedback = feedback, .depth = depth};
  self->perFlow = 5 + gas->molecular;
  self->perCell = self->perFlow + (gas->molecular ? 6 : 3);
  self->perSeries = boundaries->scatter ? SCATTERED_TERMS : 0;
  self->perFace = 2 * self->perFlow + self->perSeries;
  if (!depth) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscInt size = gas->count * (self->perCell * mesh->owned + self->perFace * mesh->boundaryFaces) + feedback;
  PetscCall(VecCreateMPI(mesh->comm, size, PETSC_DETERMINE, &self->image));
  PetscCall(VecDuplicate(self->image, &self->residual));
  PetscCall(VecDuplicate(self->image, &self->weight));
  PetscCall(VecDuplicate(self->image, &self->lastImage));
  PetscCall(VecDuplicate(self->image, &self->lastResidual));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode AndersonDestroy(Anderson **anderson)
{
  Anderson *self = *anderson;

  PetscFunctionBeginUser;
  if (!self) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecDestroy(&self->image));
  PetscCall(VecDestroy(&self->residual));
  PetscCall(VecDestroy(&self->weight));
  PetscCall(VecDestroy(&self->lastImage));
  PetscCall(VecDestroy(&self->lastResidual));
  for (PetscInt k = 0; k < self->depth; k++) {
    PetscCall(VecDestroy(&self->imageSteps[k]));
    PetscCall(VecDestroy(&self->residualSteps[k]));
  }
  PetscCall(PetscFree(*anderson));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void AndersonReset(Anderson *self)
{
  self->stored = self->oldest = 0;
  AndersonSkip(self);
}

void AndersonSkip(Anderson *self)
{
  self->primed = PETSC_FALSE;
}

/* Logarithms keep every combination of states positive. A wall that emits nothing keeps its zero. */
static void CodeFlow(const Anderson *self, PetscBool pack, Flow *flow, PetscReal x[])
{
  if (pack) x[0] = flow->n > 0 ? log(flow->n) : 0;
  else if (flow->n > 0) flow->n = exp(x[0]);
  if (pack) x[4] = log(flow->T);
  else flow->T = exp(x[4]);
  memcpy(pack ? x + 1 : flow->u, pack ? flow->u : x + 1, sizeof flow->u);
  if (!self->gas->molecular) return;
  if (pack) x[5] = log1p(flow->internalExcess);
  else flow->internalExcess = expm1(x[5]);
}

/* A lagged value of f is relative to the local Maxwellian, which it exceeds by decades in a tail. Its logarithm then
 * takes over, or it would rule the fit. */
static void CodeFeedback(PetscBool pack, PetscReal *value, PetscReal *x)
{
  const PetscReal from = pack ? *value : *x, size = fabs(from) / ANDERSON_LINEAR_F;

  *(pack ? x : value) = size > 1 ? copysign(ANDERSON_LINEAR_F * (pack ? 1 + log(size) : exp(size - 1)), from) : from;
}

/* Packs an iterate into a vector, or unpacks it. */
static PetscErrorCode Code(const Anderson *self, PetscBool pack, const Iterate *iterate, Vec vector)
{
  const PetscInt species = self->gas->count;
  PetscScalar *values, *x;

  PetscFunctionBeginUser;
  PetscCall(VecGetArray(vector, &values));
  x = values;
  for (PetscInt i = 0; i < self->mesh->owned * species; i++, x += self->perCell) {
    Moments *moments = &iterate->moments[i];
    CodeFlow(self, pack, &moments->flow, x);
    const PetscReal unit =
        moments->flow.n * moments->flow.T * sqrt(moments->flow.T / self->gas->species[i % species].mass);
    if (pack) VectorScale(1 / unit, moments->heatFlux, x + self->perFlow);
    else VectorScale(unit, x + self->perFlow, moments->heatFlux);
    if (!self->gas->molecular) continue;
    const PetscReal internalUnit = unit * self->gas->species[i % species].mass * (1 + moments->flow.internalExcess);
    if (pack) VectorScale(1 / internalUnit, moments->internalFlux, x + self->perFlow + 3);
    else VectorScale(internalUnit, x + self->perFlow + 3, moments->internalFlux);
  }
  for (PetscInt i = 0; i < self->mesh->boundaryFaces * species; i++, x += self->perFace) {
    CodeFlow(self, pack, &iterate->boundary[i].emission.flow, x);
    CodeFlow(self, pack, &iterate->boundary[i].corrected, x + self->perFlow);
    if (!self->perSeries) continue;
    PetscReal *term = iterate->scattered[i].term, *entry = x + self->perFace - self->perSeries;
    PetscCall(PetscArraycpy(pack ? entry : term, pack ? term : entry, self->perSeries));
  }
  for (PetscInt i = 0; i < self->feedback; i++) CodeFeedback(pack, &iterate->feedback[i], &x[i]);
  PetscCall(VecRestoreArray(vector, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A cell counts the same whatever its size, so a small tube is not overlooked. */
static PetscErrorCode SetWeights(Anderson *self, const Iterate *iterate)
{
  const PetscInt species = self->gas->count;
  PetscReal densest[GAS_MAX_SPECIES];
  PetscScalar *values, *x;

  PetscFunctionBeginUser;
  PetscCall(MeshLargest(self->mesh, species, REALS_IN(Moments), &iterate->moments->flow.n, densest));
  PetscCall(VecGetArray(self->weight, &values));
  x = values;
  for (PetscInt i = 0; i < self->mesh->owned * species; i++, x += self->perCell) {
    const PetscReal n = iterate->moments[i].flow.n;
    const PetscReal weight = sqrt(n / (n + ANDERSON_FAINT_SHARE * densest[i % species]));
    for (PetscInt k = 0; k < self->perCell; k++) x[k] = weight;
  }
  for (PetscInt i = 0; i < self->mesh->boundaryFaces * species; i++, x += self->perFace) {
    const PetscInt own = self->mesh->face[i / species].cell[0] * species + i % species;
    for (PetscInt k = 0; k < self->perFace; k++) x[k] = values[own * self->perCell];
  }
  for (PetscInt i = 0; i < self->feedback; i++) x[i] = 1 / (1 + PetscSqr(iterate->feedback[i]));
  PetscCall(VecRestoreArray(self->weight, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Remember(Anderson *self)
{
  const PetscInt k = self->stored < self->depth ? self->stored++ : self->oldest++ % self->depth;

  PetscFunctionBeginUser;
  if (!self->imageSteps[k]) PetscCall(VecDuplicate(self->image, &self->imageSteps[k]));
  if (!self->residualSteps[k]) PetscCall(VecDuplicate(self->image, &self->residualSteps[k]));
  PetscCall(VecWAXPY(self->imageSteps[k], -1, self->lastImage, self->image));
  PetscCall(VecWAXPY(self->residualSteps[k], -1, self->lastResidual, self->residual));
  PetscCall(VecMDot(self->residualSteps[k], self->stored, self->residualSteps, self->gram[k]));
  for (PetscInt j = 0; j < self->stored; j++) self->gram[j][k] = self->gram[k][j];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The weights of the stored steps that leave the least residual. */
static PetscErrorCode Weigh(const Anderson *self, PetscReal weight[])
{
  PetscReal matrix[ANDERSON_MAX_DEPTH * ANDERSON_MAX_DEPTH], scale[ANDERSON_MAX_DEPTH], singular[ANDERSON_MAX_DEPTH];
  PetscReal work[10 * ANDERSON_MAX_DEPTH], cutoff = PETSC_MACHINE_EPSILON;
  PetscBLASInt n = (PetscBLASInt)self->stored, one = 1, size = 10 * ANDERSON_MAX_DEPTH, rank, info;

  PetscFunctionBeginUser;
  PetscCall(VecMDot(self->residual, n, self->residualSteps, weight));
  for (int i = 0; i < n; i++) scale[i] = 1 / sqrt(self->gram[i][i] + 1e-300);
  for (int i = 0; i < n; i++) {
    weight[i] *= -scale[i];
    for (int j = 0; j < n; j++) matrix[i + n * j] = self->gram[i][j] * scale[i] * scale[j];
  }
  PetscCallBLAS("LAPACKgelss",
                LAPACKgelss_(&n, &n, &one, matrix, &n, weight, &n, singular, &cutoff, &rank, work, &size, &info));
  for (int i = 0; i < n; i++) weight[i] = info ? 0 : weight[i] * scale[i];
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode AndersonAdvance(Anderson *self, const Iterate *image, Iterate *iterate)
{
  const Mesh *mesh = self->mesh;
  const PetscInt species = self->gas->count;
  PetscReal weight[ANDERSON_MAX_DEPTH], norm, largest;

  PetscFunctionBeginUser;
  if (self->depth) PetscCall(Code(self, PETSC_TRUE, iterate, self->residual));
  PetscCall(PetscArraycpy(iterate->moments, image->moments, mesh->cells * species));
  PetscCall(PetscArraycpy(iterate->boundary, image->boundary, mesh->boundaryFaces * species));
  if (self->perSeries) PetscCall(PetscArraycpy(iterate->scattered, image->scattered, mesh->boundaryFaces * species));
  PetscCall(PetscArraycpy(iterate->feedback, image->feedback, self->feedback));
  if (!self->depth) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Code(self, PETSC_TRUE, iterate, self->image));
  PetscCall(VecAYPX(self->residual, -1, self->image));
  PetscCall(SetWeights(self, iterate));
  PetscCall(VecPointwiseMult(self->residual, self->residual, self->weight));
  PetscCall(VecNorm(self->residual, NORM_2, &norm));

  /* After a setback, the history says nothing about the next step. */
  if (!isfinite(norm) || (self->primed && norm > ANDERSON_SETBACK * self->best)) AndersonReset(self);
  self->best = self->primed ? fmin(self->best, norm) : norm;
  if (self->primed) PetscCall(Remember(self));
  self->primed = isfinite(norm);
  PetscCall(VecCopy(self->image, self->lastImage));
  PetscCall(VecCopy(self->residual, self->lastResidual));
  if (!self->stored) PetscFunctionReturn(PETSC_SUCCESS);

  PetscCall(Weigh(self, weight));
  PetscCall(VecZeroEntries(self->residual));
  PetscCall(VecMAXPY(self->residual, self->stored, weight, self->imageSteps));
  PetscCall(VecNorm(self->residual, NORM_INFINITY, &largest));
  PetscCall(VecAXPY(self->image, 1 / fmax(1, largest / ANDERSON_LONGEST_STEP), self->residual));
  PetscCall(Code(self, PETSC_FALSE, iterate, self->image));
  PetscCall(MeshUpdateGhosts(mesh, species * REALS_IN(Moments), iterate->moments));
  PetscFunctionReturn(PETSC_SUCCESS);
}
