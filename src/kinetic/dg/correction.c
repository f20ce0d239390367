#include "kinetic/dg/correction.h"
#include "kinetic/dg/arguments.h"
#include "kinetic/dg/levels.h"

static void CorrectRow(const VelocityGrid *grid, PetscInt block, PetscInt space, const DgCorrection *correction,
                       Real *row)
{
  const Maxwellian from = MaxwellianOf(grid, &correction->from), to = MaxwellianOf(grid, &correction->to);
  const PetscInt vectors = grid->width / LANES;
  Real change[VELOCITY_MAX_COMPONENTS * MOST_VECTORS];

  memset(change, 0, sizeof(Real) * grid->components * vectors);
  MaxwellianAddTo(grid, &grid->block[block], &to, 1, 1, (PetscReal *)change);
  MaxwellianAddTo(grid, &grid->block[block], &from, 1, -correction->keep, (PetscReal *)change);
  for (PetscInt v = 0; v < vectors; v++)
    for (PetscInt i = 0; i < grid->components; i++, row += 1 + space) {
      for (PetscInt j = 0; j <= space; j++) row[j] *= correction->keep;
      row[0] += change[i * vectors + v];
    }
}

PetscErrorCode DgCorrect(const Streaming *streaming, void *state, PetscInt s, const DgCorrection correction[])
{
  const Distribution *distribution = &streaming->distribution[s];
  const VelocityGrid *grid = distribution->grid;
  const PetscInt space = streaming->mesh->outline->dim;
  PetscReal *values;

  PetscFunctionBeginUser;
  for (PetscInt block = distribution->first; block < distribution->last; block++) {
    PetscCall(VecGetArray(DgPresentBlock(state, s, block), &values));
    for (PetscInt c = 0; c < distribution->owned; c++)
      if (correction[c].keep != 1)
        CorrectRow(grid, block, space, &correction[c], (Real *)(values + (size_t)c * DgRowSize(grid, space)));
    PetscCall(VecRestoreArray(DgPresentBlock(state, s, block), &values));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
