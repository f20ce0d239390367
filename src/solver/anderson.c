#include "solver/anderson.h"
#include "base/vector.h"
#include "gas/model.h"
#include <petscblaslapack.h>

/* The history is dropped when the residual grows by this factor. */
#define SETBACK 5

enum { PER_FLOW = 5, PER_CELL = PER_FLOW + 3, PER_FACE = 2 * PER_FLOW };

struct Anderson {
  const Mesh *mesh;
  const Gas *gas;
  PetscInt depth, stored, oldest;
  PetscBool primed;
  PetscInt pause, rest; /* iterations without extrapolation: in the last such spell, and left of it */
  PetscInt rises;       /* of the residual, in a row and without extrapolation */
  PetscBool needed;
  PetscReal last;  /* residual */
  PetscReal width; /* of the domain */
  PetscReal best;  /* the smallest residual since the last reset */
  Vec image, residual, relevance, lastImage, lastResidual;
  Vec *imageSteps, *residualSteps;
  PetscReal gram[ANDERSON_MAX_DEPTH][ANDERSON_MAX_DEPTH];
};

PetscErrorCode AndersonCreate(const Mesh *mesh, const Gas *gas, PetscReal width, PetscInt depth, Anderson **anderson)
{
  Anderson *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&self));
  *anderson = self;
  self->mesh = mesh;
  self->gas = gas;
  self->width = width;
  self->depth = depth;
  if (!depth) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscInt size = gas->count * (PER_CELL * mesh->owned + PER_FACE * mesh->boundaryFaces);
  PetscCall(VecCreateMPI(mesh->comm, size, PETSC_DETERMINE, &self->image));
  PetscCall(VecDuplicate(self->image, &self->residual));
  PetscCall(VecDuplicate(self->image, &self->relevance));
  PetscCall(VecDuplicate(self->image, &self->lastImage));
  PetscCall(VecDuplicate(self->image, &self->lastResidual));
  PetscCall(VecDuplicateVecs(self->image, depth, &self->imageSteps));
  PetscCall(VecDuplicateVecs(self->image, depth, &self->residualSteps));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode AndersonDestroy(Anderson **anderson)
{
  Anderson *self = *anderson;

  PetscFunctionBeginUser;
  if (!self) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecDestroy(&self->image));
  PetscCall(VecDestroy(&self->residual));
  PetscCall(VecDestroy(&self->relevance));
  PetscCall(VecDestroy(&self->lastImage));
  PetscCall(VecDestroy(&self->lastResidual));
  PetscCall(VecDestroyVecs(self->depth, &self->imageSteps));
  PetscCall(VecDestroyVecs(self->depth, &self->residualSteps));
  PetscCall(PetscFree(*anderson));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode AndersonReset(Anderson *self)
{
  self->stored = self->oldest = 0;
  self->primed = PETSC_FALSE;
  return PETSC_SUCCESS;
}

/* Logarithms keep every combination of states positive. A wall that emits nothing keeps its zero. */
static void CodeFlow(PetscBool pack, Flow *flow, PetscReal x[PER_FLOW])
{
  if (pack) x[0] = flow->n > 0 ? log(flow->n) : 0;
  else if (flow->n > 0) flow->n = exp(x[0]);
  if (pack) x[4] = log(flow->T);
  else flow->T = exp(x[4]);
  memcpy(pack ? x + 1 : flow->u, pack ? flow->u : x + 1, sizeof flow->u);
}

/* Packs an iterate into a vector, or unpacks it. */
static PetscErrorCode Code(const Anderson *self, PetscBool pack, const Iterate *iterate, Vec vector)
{
  const PetscInt species = self->gas->count;
  PetscScalar *values, *x;

  PetscFunctionBeginUser;
  PetscCall(VecGetArray(vector, &values));
  x = values;
  for (PetscInt i = 0; i < self->mesh->owned * species; i++, x += PER_CELL) {
    Moments *moments = &iterate->moments[i];
    CodeFlow(pack, &moments->flow, x);
    const PetscReal unit =
        moments->flow.n * moments->flow.T * sqrt(moments->flow.T / self->gas->species[i % species].mass);
    if (pack) VectorScale(1 / unit, moments->heatFlux, x + PER_FLOW);
    else VectorScale(unit, x + PER_FLOW, moments->heatFlux);
  }
  for (PetscInt i = 0; i < self->mesh->boundaryFaces * species; i++, x += PER_FACE) {
    CodeFlow(pack, &iterate->boundary[i].emission.flow, x);
    CodeFlow(pack, &iterate->boundary[i].corrected, x + PER_FLOW);
  }
  PetscCall(VecRestoreArray(vector, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where molecules fly freely, the next sweep depends on the last one's f and hardly on the iterate. Those cells would
 * only add noise to the fit. */
static PetscErrorCode SetRelevance(Anderson *self, const Iterate *iterate)
{
  const PetscInt species = self->gas->count;
  Relaxation relaxation[species];
  Flow flow[species];
  PetscScalar *values, *x;

  PetscFunctionBeginUser;
  PetscCall(VecGetArray(self->relevance, &values));
  x = values;
  for (PetscInt c = 0; c < self->mesh->owned; c++) {
    for (PetscInt s = 0; s < species; s++) flow[s] = iterate->moments[c * species + s].flow;
    ModelRelaxation(self->gas, flow, relaxation);
    for (PetscInt s = 0; s < species; s++) {
      const PetscReal speed = sqrt(flow[s].T / self->gas->species[s].mass) + VectorNorm(flow[s].u);
      for (int k = 0; k < PER_CELL; k++) *x++ = 1 / (1 + speed / (relaxation[s].rate * self->width));
    }
  }
  for (PetscInt i = 0; i < self->mesh->boundaryFaces * species; i++, x += PER_FACE) {
    const PetscReal own = values[(self->mesh->face[i / species].cell[0] * species + i % species) * PER_CELL];
    for (int k = 0; k < PER_FACE; k++) x[k] = own;
  }
  PetscCall(VecRestoreArray(self->relevance, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Remember(Anderson *self)
{
  const PetscInt k = self->stored < self->depth ? self->stored++ : self->oldest++ % self->depth;

  PetscFunctionBeginUser;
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
  PetscReal work[10 * ANDERSON_MAX_DEPTH], cutoff = 1e-8;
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

PetscErrorCode AndersonAdvance(Anderson *self, PetscBool hidden, const Iterate *image, Iterate *iterate)
{
  const Mesh *mesh = self->mesh;
  const PetscInt species = self->gas->count;
  PetscReal weight[ANDERSON_MAX_DEPTH], norm, largest;

  PetscFunctionBeginUser;
  if (self->depth) PetscCall(Code(self, PETSC_TRUE, iterate, self->residual));
  PetscCall(PetscArraycpy(iterate->moments, image->moments, mesh->cells * species));
  PetscCall(PetscArraycpy(iterate->boundary, image->boundary, mesh->boundaryFaces * species));
  if (!self->depth) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Code(self, PETSC_TRUE, iterate, self->image));
  PetscCall(VecAYPX(self->residual, -1, self->image));
  PetscCall(SetRelevance(self, iterate));
  PetscCall(VecPointwiseMult(self->residual, self->residual, self->relevance));
  PetscCall(VecNorm(self->residual, NORM_2, &norm));
  PetscCall(VecNorm(self->residual, NORM_INFINITY, &largest));

  /* Far from the solution, or after a setback, the history says nothing about the next step. */
  if (!(largest < 1) || (self->primed && norm > SETBACK * self->best)) PetscCall(AndersonReset(self));
  /* Extrapolation only stirs up an error that the fit cannot see. Each failure earns a longer rest. */
  self->rises = !self->stored && norm > 1.15 * self->last ? self->rises + 1 : 0;
  if (self->rest && self->rises >= 2) { /* the plain iteration is unstable */
    self->rest = 0;
    self->needed = PETSC_TRUE;
  }
  if (self->stored && hidden && !self->needed && norm > 0.85 * self->last)
    self->rest = self->pause = PetscClipInterval(4 * self->pause, 4, 32);
  if (self->rest && self->rest--) PetscCall(AndersonReset(self));
  self->last = norm;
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
  PetscCall(VecAXPY(self->image, 1 / fmax(1, 2 * largest), self->residual));
  PetscCall(Code(self, PETSC_FALSE, iterate, self->image));
  PetscCall(MeshUpdateGhosts(mesh, species * REALS_IN(Moments), iterate->moments));
  PetscFunctionReturn(PETSC_SUCCESS);
}
