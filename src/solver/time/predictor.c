#include "solver/time/predictor.h"
#include "solver/time/tuning.h"

PetscErrorCode PredictorStart(Coding coding, PetscReal time, const Iterate *iterate, Predictor *self)
{
  const size_t species = coding.gas->count, boundary = coding.mesh->boundaryFaces * species;

  PetscFunctionBeginUser;
  PetscCall(PredictorDestroy(self));
  *self = (Predictor){.coding = coding};
  PetscCall(PetscMalloc4(coding.mesh->cells * species + 1, &self->latest.moments, boundary, &self->latest.boundary,
                         coding.perSeries ? boundary : 0, &self->latest.scattered, coding.feedback,
                         &self->latest.feedback));
  PetscCall(CodingCreateVector(&coding, &self->work));
  for (int k = 0; k < PREDICTOR_POINTS; k++) PetscCall(VecDuplicate(self->work, &self->point[k]));
  PetscCall(PredictorAdd(self, time, iterate));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PredictorDestroy(Predictor *self)
{
  PetscFunctionBeginUser;
  PetscCall(PetscFree4(self->latest.moments, self->latest.boundary, self->latest.scattered, self->latest.feedback));
  PetscCall(VecDestroy(&self->work));
  for (int k = 0; k < PREDICTOR_POINTS; k++) PetscCall(VecDestroy(&self->point[k]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PredictorAdd(Predictor *self, PetscReal time, const Iterate *iterate)
{
  Vec oldest = self->point[PREDICTOR_POINTS - 1];

  PetscFunctionBeginUser;
  for (int k = PREDICTOR_POINTS - 1; k > 0; k--) self->point[k] = self->point[k - 1], self->time[k] = self->time[k - 1];
  self->point[0] = oldest;
  self->time[0] = time;
  self->points = PetscMin(self->points + 1, PREDICTOR_POINTS);
  PetscCall(CodingCopy(&self->coding, iterate, &self->latest));
  PetscCall(CodingMove(&self->coding, PETSC_TRUE, iterate, oldest));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where the polynomial leaps, as at a front that enters a vacuum, it knows nothing, and the guess falls back. */
static PetscErrorCode BoundGuess(Predictor *self)
{
  const PetscScalar *latest;
  PetscScalar *guess;
  PetscInt size;

  PetscFunctionBeginUser;
  PetscCall(VecGetLocalSize(self->work, &size));
  PetscCall(VecGetArrayRead(self->point[0], &latest));
  PetscCall(VecGetArray(self->work, &guess));
  for (PetscInt i = 0; i < size; i++) {
    const PetscReal step = guess[i] - latest[i];
    guess[i] = latest[i] + step / (1 + PetscSqr(PetscSqr(step / MOST_PREDICTED)));
  }
  PetscCall(VecRestoreArray(self->work, &guess));
  PetscCall(VecRestoreArrayRead(self->point[0], &latest));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PredictorGuess(Predictor *self, PetscReal time, Iterate *iterate)
{
  const Coding *coding = &self->coding;
  PetscScalar weight[PREDICTOR_POINTS];

  PetscFunctionBeginUser;
  PetscCall(CodingCopy(coding, &self->latest, iterate));
  if (self->points == 1) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt k = 0; k < self->points; k++) {
    weight[k] = 1;
    for (PetscInt j = 0; j < self->points; j++)
      if (j != k) weight[k] *= (time - self->time[j]) / (self->time[k] - self->time[j]);
  }
  PetscCall(VecZeroEntries(self->work));
  PetscCall(VecMAXPY(self->work, self->points, weight, self->point));
  PetscCall(BoundGuess(self));
  PetscCall(CodingMove(coding, PETSC_FALSE, iterate, self->work));
  PetscCall(MeshUpdateGhosts(coding->mesh, coding->gas->count * REALS_IN(Moments), iterate->moments));
  PetscFunctionReturn(PETSC_SUCCESS);
}
