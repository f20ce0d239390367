#include "kinetic/geometry.h"
#include "base/vector.h"
#include "mesh/aggregate.h"

/* A tile has about two to this power cells. */
#define TILE_PASSES 6

/* A cell that a periodic join makes its own neighbour has the same face twice. */
static int Mate(const Mesh *mesh, const MeshSide *side)
{
  const MeshSide *first = mesh->side + mesh->sideStart[side->neighbour], *other = first;

  while (other == side || other->face != side->face) other++;
  return (int)(other - first);
}

static void Fill(const Mesh *mesh, PetscInt c, Record *record)
{
  const size_t space = mesh->outline->dim, bytes = space * sizeof(PetscReal);
  const MeshSide *side = mesh->side + mesh->sideStart[c];
  const MeshWeight *stencil = mesh->stencil + mesh->stencilStart[c];

  record->sides = mesh->sideStart[c + 1] - mesh->sideStart[c];
  record->points = mesh->stencilStart[c + 1] - mesh->stencilStart[c];
  for (int k = 0; k < record->sides; k++) {
    memcpy((PetscReal *)RecordArea(record, space, k), side[k].area, bytes);
    memcpy((PetscReal *)RecordOffset(record, space, k), side[k].offset, bytes);
    if (c >= mesh->owned) continue;
    record->neighbour[k] = (int32_t)side[k].neighbour;
    record->face[k] = (int32_t)side[k].face;
    if (side[k].neighbour == c) record->loops |= 1 << k;
    if (side[k].neighbour >= 0) record->mate[k] = Mate(mesh, &side[k]);
    if (VectorDot(side[k].area, mesh->face[side[k].face].normal) < 0) record->against |= 1 << k;
  }
  for (int k = 0; k < record->points; k++) {
    memcpy((PetscReal *)RecordWeights(record, space) + space * k, stencil[k].weight, bytes);
    ((int32_t *)RecordStencil(record, space))[k] = (int32_t)stencil[k].cell;
  }
}

/* Slopes lag a sweep behind. Where a step to a face grows as s times the cell's own f, as it does when the stencil is
 * one-sided, the sweeps oscillate with the factor -s. Holding back nearly s / (1 + s) of the old f cancels that. A
 * little is held everywhere, to calm the limiter. */
static float Hold(const Mesh *mesh, PetscInt c)
{
  PetscReal own[3] = {0}, s = 0.25;

  for (PetscInt k = mesh->stencilStart[c]; k < mesh->stencilStart[c + 1]; k++)
    VectorAccumulate(-1, mesh->stencil[k].weight, own);
  for (PetscInt k = mesh->sideStart[c]; k < mesh->sideStart[c + 1]; k++)
    s = fmax(s, VectorDot(own, mesh->side[k].offset) - 0.25);
  return (float)(s / (1 + s));
}

static PetscErrorCode CreateTiles(Geometry *self)
{
  const Mesh *mesh = self->mesh;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(mesh->owned, &self->tile));
  for (self->tiles = 0; self->tiles < mesh->owned; self->tiles++) self->tile[self->tiles] = self->tiles;
  for (int pass = 0; pass < TILE_PASSES; pass++) PetscCall(AggregatePairs(mesh, BOND_FACES, &self->tiles, self->tile));

  PetscInt *members;
  PetscCall(PetscCalloc1(self->tiles, &self->tileCentre));
  PetscCall(PetscCalloc1(self->tiles, &members));
  for (PetscInt c = 0; c < mesh->owned; c++) members[self->tile[c]]++;
  for (PetscInt c = 0; c < mesh->owned; c++)
    VectorAccumulate(1.0 / members[self->tile[c]], mesh->cell[c].centre, self->tileCentre[self->tile[c]]);
  PetscCall(PetscFree(members));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GeometryCreate(const Mesh *mesh, Geometry **geometry)
{
  Geometry *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&self));
  *geometry = self;
  self->mesh = mesh;
  PetscCall(PetscCalloc1(mesh->near + 1, &self->start));
  for (PetscInt c = 0; c < mesh->near; c++) {
    const size_t sides = mesh->sideStart[c + 1] - mesh->sideStart[c];
    const size_t points = mesh->stencilStart[c + 1] - mesh->stencilStart[c];
    self->start[c + 1] = self->start[c] + sizeof(Record) / sizeof(PetscReal) +
                         mesh->outline->dim * (2 * sides + points) + (points + 1) / 2;
  }
  PetscCall(PetscCalloc1(self->start[mesh->near], &self->records));
  for (PetscInt c = 0; c < mesh->near; c++) {
    Record *record = (Record *)(self->records + self->start[c]);
    Fill(mesh, c, record);
    record->hold = Hold(mesh, c);
  }
  PetscCall(CreateTiles(self));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GeometryDestroy(Geometry **geometry)
{
  PetscFunctionBeginUser;
  if (!*geometry) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscFree((*geometry)->records));
  PetscCall(PetscFree((*geometry)->start));
  PetscCall(PetscFree((*geometry)->tile));
  PetscCall(PetscFree((*geometry)->tileCentre));
  PetscCall(PetscFree(*geometry));
  PetscFunctionReturn(PETSC_SUCCESS);
}
