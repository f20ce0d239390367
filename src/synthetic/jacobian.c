/* Each face and cell is differenced on its own, through the functions that the residual calls. So a new flux or
 * boundary type needs no derivatives. Blocks are stored column after column. */
#include "synthetic/jacobian.h"

static const PetscReal STEP = 1e-7;

static void CopyFlat(const Equations *self, PetscInt c, Point copy[])
{
  for (PetscInt s = 0; s < self->species; s++) {
    copy[s] = self->point[c * self->species + s];
    memset(copy[s].gradient, 0, sizeof copy[s].gradient);
  }
}

/* Moves unknown j of cell c by STEP times `own`, and its gradient by STEP times `slope`. Returns the point as it was.
 */
static Point Perturb(const Equations *self, PetscInt c, PetscInt j, PetscReal own, const PetscReal slope[3],
                     Point cell[])
{
  const PetscInt s = j / self->variables, i = self->variable[j % self->variables];
  const Point original = cell[s];

  cell[s].q[i] += STEP * own;
  for (int d = 0; d < 3 && slope; d++) cell[s].gradient[i][d] += STEP * slope[d];
  if (i == LOG_P || i == LOG_T) PointUpdate(self, s, &self->medium[c * self->species + s], &cell[s]);
  else cell[s].flow.u[i - VELOCITY] = cell[s].q[i];
  return original;
}

static void SetColumn(const Equations *self, PetscReal factor, Flux moved[], const Flux base[], PetscReal column[])
{
  for (PetscInt s = 0; s < self->species; s++) FluxAdd(&moved[s], -1, &base[s]);
  memset(column, 0, self->block * sizeof *column);
  EquationsAdd(self, factor / STEP, moved, column);
}

static PetscErrorCode AddInterior(Equations *self, PetscInt f, PetscReal block[], Multigrid *multigrid)
{
  const MeshFace *face = &self->mesh->face[f];
  const PetscInt size = self->block;
  Point cell[2][self->species];
  Flux base[self->species], moved[self->species];

  PetscFunctionBeginUser;
  for (int side = 0; side < 2; side++) CopyFlat(self, face->cell[side], cell[side]);
  InteriorFlux(self, f, cell[0], cell[1], PETSC_TRUE, base);
  for (int side = 0; side < 2; side++) {
    for (PetscInt j = 0; j < size; j++) {
      const Point original = Perturb(self, face->cell[side], j, 1, NULL, cell[side]);
      InteriorFlux(self, f, cell[0], cell[1], PETSC_TRUE, moved);
      cell[side][j / self->variables] = original;
      SetColumn(self, face->area, moved, base, block + j * size);
    }
    PetscCall(MultigridAdd(multigrid, face->cell[0], face->cell[1], face->cell[side], block));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool Touches(const Mesh *mesh, PetscInt c, PetscInt other)
{
  for (PetscInt k = mesh->sideStart[c]; k < mesh->sideStart[c + 1]; k++)
    if (mesh->side[k].neighbour == other) return other != c;
  return PETSC_FALSE;
}

/* A boundary keeps its second-order state. On cells wider than the free path its half-range flux is far stiffer than
 * the viscous one, and pins the value at the face, not in the cell. */
static PetscErrorCode AddBoundary(Equations *self, PetscInt f, PetscReal block[], Multigrid *multigrid)
{
  const Mesh *mesh = self->mesh;
  const PetscInt c = mesh->face[f].cell[0], size = self->block;
  PetscReal ownSlope[3] = {0};
  Point cell[self->species];
  Flux base[self->species], moved[self->species];

  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(cell, self->point + c * self->species, self->species));
  BoundaryFlux(self, f, cell, base, NULL);
  for (PetscInt k = mesh->stencilStart[c]; k <= mesh->stencilStart[c + 1]; k++) {
    const PetscBool own = k == mesh->stencilStart[c + 1];
    if (!own && (!Tune("bslope", 1) || !Touches(mesh, c, mesh->stencil[k].cell))) continue;
    for (int d = 0; d < 3 && !own; d++) ownSlope[d] -= mesh->stencil[k].weight[d];
    for (PetscInt j = 0; j < size; j++) {
      const Point original = Perturb(self, c, j, own, own ? ownSlope : mesh->stencil[k].weight, cell);
      BoundaryFlux(self, f, cell, moved, NULL);
      cell[j / self->variables] = original;
      SetColumn(self, mesh->face[f].area, moved, base, block + j * size);
    }
    PetscCall(MultigridAdd(multigrid, c, -1, own ? c : mesh->stencil[k].cell, block));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddCell(Equations *self, PetscInt c, PetscReal inertia, PetscReal block[], Multigrid *multigrid)
{
  const PetscInt size = self->block;
  PetscReal unit[size];
  Point cell[self->species];
  Flux base[self->species], moved[self->species];

  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(cell, self->point + c * self->species, self->species));
  PetscCall(PetscArrayzero(unit, size));
  CellSource(self, c, cell, base);
  for (PetscInt j = 0; j < size; j++) {
    const Point original = Perturb(self, c, j, 1, NULL, cell);
    CellSource(self, c, cell, moved);
    cell[j / self->variables] = original;
    SetColumn(self, -self->mesh->cell[c].volume, moved, base, block + j * size);
    unit[j] = 1;
    EquationsAddStorage(self, self->unknowns + c * size, unit, inertia, block + j * size);
    unit[j] = 0;
  }
  PetscCall(MultigridAdd(multigrid, c, -1, c, block));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode JacobianAssemble(Equations *self, const PetscReal inertia[], Multigrid *multigrid)
{
  const Mesh *mesh = self->mesh;
  PetscReal *block;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(self->block * self->block, &block));
  PetscCall(MultigridBegin(multigrid));
  /* Holding an amount couples all cells. A slow local decay stands in for that, and keeps the matrix regular. */
  for (PetscInt c = 0; c < mesh->owned; c++)
    PetscCall(AddCell(self, c, inertia[c] + self->restoringRate * mesh->cell[c].volume, block, multigrid));
  for (PetscInt f = 0; f < mesh->boundaryFaces; f++) PetscCall(AddBoundary(self, f, block, multigrid));
  for (PetscInt f = mesh->boundaryFaces; f < mesh->faces; f++) PetscCall(AddInterior(self, f, block, multigrid));
  PetscCall(MultigridEnd(multigrid));
  PetscCall(PetscFree(block));
  PetscFunctionReturn(PETSC_SUCCESS);
}
