/* Gathers one rank's cells, sides, stencils and faces, and numbers them locally. */
#include "base/vector.h"
#include "mesh/distribute.h"
#include <petsc/private/hashmapi.h>

/* Global ids in the order of their first appearance, which is their local index. */
typedef struct {
  PetscInt count;
  PetscHMapI index;
} IdSet;

static PetscErrorCode IdSetAdd(IdSet *set, PetscInt id)
{
  PetscHashIter slot;
  PetscBool missing;
  PetscFunctionBegin;
  if (id < 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscHMapIPut(set->index, id, &slot, &missing));
  if (missing) PetscCall(PetscHMapIIterSet(set->index, slot, set->count++));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Replaces an id by its local index, or by -1. */
static PetscErrorCode IdSetLocalise(const IdSet *set, PetscInt *id)
{
  return PetscHMapIGet(set->index, *id, id);
}

/* Replaces *id by a list of all the ids. */
static PetscErrorCode IdSetList(const IdSet *set, PetscInt **id)
{
  PetscInt *keys, *places, keyCount = 0, placeCount = 0;
  PetscFunctionBegin;
  PetscCall(PetscFree(*id));
  PetscCall(PetscMalloc1(set->count, id));
  PetscCall(PetscMalloc2(set->count, &keys, set->count, &places));
  PetscCall(PetscHMapIGetKeys(set->index, &keyCount, keys));
  PetscCall(PetscHMapIGetVals(set->index, &placeCount, places));
  for (PetscInt i = 0; i < set->count; i++) (*id)[places[i]] = keys[i];
  PetscCall(PetscFree2(keys, places));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PullSides(const MeshSource *source, PetscInt count, const PetscInt id[], Mesh *mesh)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(mesh->sideStart));
  PetscCall(PetscFree(mesh->side));
  PetscCall(MeshPullRows(source, source->sideStart, sizeof(MeshSide), source->side, count, id, &mesh->sideStart,
                         &mesh->side));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The owned cells' sides name the near cells, whose stencils name the rest. */
static PetscErrorCode PullCells(const MeshSource *source, const MeshPartition *partition, IdSet *cells, Mesh *mesh)
{
  const PetscInt first = partition->start[partition->part], total = source->outline.cells;
  PetscInt *id;
  PetscFunctionBegin;
  mesh->owned = partition->start[partition->part + 1] - first;
  PetscCall(MeshPullIds(source, partition, first, mesh->owned, &id));
  for (PetscInt c = 0; c < mesh->owned; c++) PetscCall(IdSetAdd(cells, id[c]));
  PetscCall(PullSides(source, mesh->owned, id, mesh));
  for (PetscInt s = 0; s < mesh->sideStart[mesh->owned]; s++) PetscCall(IdSetAdd(cells, mesh->side[s].neighbour));

  mesh->near = cells->count;
  PetscCall(IdSetList(cells, &id));
  if (partition->parts > 1) PetscCall(PullSides(source, mesh->near, id, mesh));
  PetscCall(MeshPullRows(source, source->stencilStart, sizeof(MeshWeight), source->stencil, mesh->near, id,
                         &mesh->stencilStart, &mesh->stencil));
  for (PetscInt j = 0; j < mesh->stencilStart[mesh->near]; j++) PetscCall(IdSetAdd(cells, mesh->stencil[j].cell));

  mesh->cells = cells->count;
  PetscCall(IdSetList(cells, &id));
  PetscCall(MeshPull(source, total, sizeof(MeshCell), source->cell, mesh->cells, id, &mesh->cell));
  PetscCall(MeshPull(source, total, sizeof(PetscInt), partition->number, mesh->cells, id, &mesh->number));
  PetscCall(PetscFree(id));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PullFaces(const MeshSource *source, IdSet *faces, Mesh *mesh)
{
  const PetscInt sides = mesh->sideStart[mesh->owned];
  PetscInt *id = NULL;
  PetscFunctionBegin;
  for (PetscInt s = 0; s < sides; s++)
    if (mesh->side[s].neighbour < 0) PetscCall(IdSetAdd(faces, mesh->side[s].face));
  mesh->boundaryFaces = faces->count;
  for (PetscInt s = 0; s < sides; s++) PetscCall(IdSetAdd(faces, mesh->side[s].face));
  mesh->faces = faces->count;
  PetscCall(IdSetList(faces, &id));
  PetscCall(MeshPull(source, source->outline.faces, sizeof(MeshFace), source->face, mesh->faces, id, &mesh->face));
  PetscCall(PetscFree(id));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Flatten(const MeshSource *source, const MeshPartition *partition, Mesh *mesh)
{
  IdSet cells = {0}, faces = {0};
  PetscFunctionBegin;
  PetscCall(PetscHMapICreate(&cells.index));
  PetscCall(PetscHMapICreate(&faces.index));
  PetscCall(PullCells(source, partition, &cells, mesh));
  PetscCall(PullFaces(source, &faces, mesh));
  for (PetscInt s = 0; s < mesh->sideStart[mesh->near]; s++) {
    PetscCall(IdSetLocalise(&cells, &mesh->side[s].neighbour));
    PetscCall(IdSetLocalise(&faces, &mesh->side[s].face));
  }
  for (PetscInt j = 0; j < mesh->stencilStart[mesh->near]; j++)
    PetscCall(IdSetLocalise(&cells, &mesh->stencil[j].cell));
  for (PetscInt f = 0; f < mesh->faces; f++)
    for (int i = 0; i < 2; i++) PetscCall(IdSetLocalise(&cells, &mesh->face[f].cell[i]));
  PetscCall(PetscHMapIDestroy(&cells.index));
  PetscCall(PetscHMapIDestroy(&faces.index));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshCreate(const MeshSource *source, MPI_Comm comm, Mesh **mesh)
{
  MeshPartition partition = {0};
  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_size(comm, &partition.parts));
  PetscCallMPI(MPI_Comm_rank(comm, &partition.part));
  InputCheck(partition.parts <= source->outline.cells,
             "%s has %" PetscInt_FMT " cells, too few to split over %d ranks. Use fewer ranks or a finer mesh",
             source->path, source->outline.cells, partition.parts);
  PetscCall(PetscCalloc1(partition.parts + 1, &partition.start));
  CallOnRoot(source->comm, MeshPartitionCells(source, &partition));
  PetscCallMPI(MPI_Bcast(partition.start, partition.parts + 1, MPIU_INT, 0, source->comm));

  PetscCall(PetscNew(mesh));
  (*mesh)->comm = comm;
  (*mesh)->outline = &source->outline;
  PetscCall(MeshCreatePlex(source, &partition, *mesh));
  PetscCall(Flatten(source, &partition, *mesh));
  PetscCall(MeshCreateHalo(&partition, *mesh));
  PetscCall(MeshCreateDirectories(source, *mesh));
  PetscCall(PetscFree(partition.start));
  PetscCall(PetscFree2(partition.id, partition.number));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshDestroy(Mesh **mesh)
{
  Mesh *m = *mesh;
  PetscFunctionBegin;
  if (!m) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt p = 0; p < m->peerCount; p++) PetscCall(PetscFree2(m->peer[p].send, m->peer[p].receive));
  void *arrays[] = {m->cell, m->face, m->sideStart, m->stencilStart, m->side, m->stencil, m->peer, m->number};
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(arrays); i++) PetscCall(PetscFree(arrays[i]));
  PetscSF forests[] = {m->halo, m->cellDirectory, m->faceDirectory, m->ownedDirectory, m->boundaryDirectory};
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(forests); i++) PetscCall(PetscSFDestroy(&forests[i]));
  PetscCall(DMDestroy(&m->dm));
  PetscCall(PetscFree(*mesh));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscReal MeshEstimateLocalCells(const MeshOutline *outline, PetscInt parts)
{
  const PetscReal owned = (PetscReal)outline->cells / parts;
  return fmin(owned + 4 * outline->dim * pow(owned, 1 - 1.0 / outline->dim), outline->cells);
}

PetscErrorCode MeshLargest(const Mesh *mesh, PetscInt count, PetscInt stride, const PetscReal *values,
                           PetscReal largest[])
{
  PetscFunctionBegin;
  for (PetscInt k = 0; k < count; k++) largest[k] = -PETSC_MAX_REAL;
  for (PetscInt c = 0; c < mesh->owned; c++)
    for (PetscInt k = 0; k < count; k++, values += stride) largest[k] = PetscMax(largest[k], *values);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, largest, (int)count, MPIU_REAL, MPI_MAX, mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscReal MeshCellSurface(const Mesh *mesh, PetscInt c)
{
  PetscReal area = 0;
  for (PetscInt k = mesh->sideStart[c]; k < mesh->sideStart[c + 1]; k++) area += VectorNorm(mesh->side[k].area);
  return area;
}
