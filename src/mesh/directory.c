/* Traffic between two layouts of one mesh. Each id has a rank in a directory, where its rows can meet. */
#include "mesh/distribute.h"

static PetscErrorCode CreateDirectory(MPI_Comm comm, PetscInt total, PetscInt count, const PetscInt id[], PetscSF *sf)
{
  PetscLayout homes;
  PetscFunctionBegin;
  PetscCall(PetscLayoutCreateFromSizes(comm, PETSC_DECIDE, total, 1, &homes));
  PetscCall(PetscSFCreate(comm, sf));
  PetscCall(PetscSFSetGraphLayout(*sf, homes, count, NULL, PETSC_OWN_POINTER, id));
  PetscCall(PetscLayoutDestroy(&homes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshCreateDirectories(const MeshSource *source, Mesh *mesh)
{
  const MeshOutline *outline = mesh->outline;
  PetscInt *cell, *face;
  PetscFunctionBegin;
  PetscCall(PetscMalloc2(mesh->cells, &cell, mesh->faces, &face));
  for (PetscInt c = 0; c < mesh->cells; c++) cell[c] = mesh->cell[c].id;
  for (PetscInt f = 0; f < mesh->faces; f++) face[f] = mesh->face[f].id;
  PetscCall(CreateDirectory(source->comm, outline->cells, mesh->cells, cell, &mesh->cellDirectory));
  PetscCall(CreateDirectory(source->comm, outline->cells, mesh->owned, cell, &mesh->ownedDirectory));
  PetscCall(CreateDirectory(source->comm, outline->faces, mesh->faces, face, &mesh->faceDirectory));
  PetscCall(CreateDirectory(source->comm, outline->boundaryFaces, mesh->boundaryFaces, face, &mesh->boundaryDirectory));
  PetscCall(PetscFree2(cell, face));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshRouteSend(PetscSF route, PetscInt width, const void *roots, void *leaves)
{
  MPI_Datatype row;
  PetscFunctionBegin;
  if (width == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCallMPI(MPI_Type_contiguous((PetscMPIInt)width, MPIU_REAL, &row));
  PetscCallMPI(MPI_Type_commit(&row));
  PetscCall(PetscSFBcastBegin(route, row, roots, leaves, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(route, row, roots, leaves, MPI_REPLACE));
  PetscCallMPI(MPI_Type_free(&row));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshRouteSum(PetscSF route, PetscInt width, const void *leaves, void *roots)
{
  MPI_Datatype row;
  PetscInt count;
  PetscFunctionBegin;
  if (width == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscSFGetGraph(route, &count, NULL, NULL, NULL));
  PetscCall(PetscArrayzero((PetscReal *)roots, (size_t)count * width));
  PetscCallMPI(MPI_Type_contiguous((PetscMPIInt)width, MPIU_REAL, &row));
  PetscCallMPI(MPI_Type_commit(&row));
  PetscCall(PetscSFReduceBegin(route, row, leaves, roots, MPI_SUM));
  PetscCall(PetscSFReduceEnd(route, row, leaves, roots, MPI_SUM));
  PetscCallMPI(MPI_Type_free(&row));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Sum(PetscSF from, PetscSF to, PetscInt width, const void *in, void *out)
{
  PetscInt homed;
  PetscReal *sum;
  PetscFunctionBegin;
  PetscCall(PetscSFGetGraph(from, &homed, NULL, NULL, NULL));
  PetscCall(PetscMalloc1((size_t)homed * width, &sum));
  PetscCall(MeshRouteSum(from, width, in, sum));
  PetscCall(MeshRouteSend(to, width, sum, out));
  PetscCall(PetscFree(sum));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshRouteCreate(const Mesh *home, const Mesh *to, PetscInt count, PetscSF *route)
{
  PetscReal(*mine)[2], (*found)[2];
  PetscSFNode *owner;
  PetscMPIInt rank;
  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(home->comm, &rank));
  PetscCall(PetscMalloc2(home->owned, &mine, to->cells, &found));
  for (PetscInt c = 0; c < home->owned; c++) mine[c][0] = rank, mine[c][1] = c;
  PetscCall(Sum(home->ownedDirectory, to->cellDirectory, 2, mine, found));
  PetscCall(PetscMalloc1(count, &owner));
  for (PetscInt c = 0; c < count; c++)
    owner[c] = (PetscSFNode){.rank = (PetscMPIInt)found[c][0], .index = (PetscInt)found[c][1]};
  PetscCall(PetscFree2(mine, found));
  PetscCall(PetscSFCreate(home->comm, route));
  PetscCall(PetscSFSetGraph(*route, home->owned, count, NULL, PETSC_OWN_POINTER, owner, PETSC_OWN_POINTER));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshSumFaces(const Mesh *from, const Mesh *to, PetscInt width, const void *in, void *out)
{
  return Sum(from->faceDirectory, to->faceDirectory, width, in, out);
}

PetscErrorCode MeshSumBoundaryFaces(const Mesh *from, const Mesh *to, PetscInt width, const void *in, void *out)
{
  return Sum(from->boundaryDirectory, to->boundaryDirectory, width, in, out);
}
