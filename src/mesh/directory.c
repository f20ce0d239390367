/* Sums between two layouts of one mesh. Each id has a home rank, where its rows meet. */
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

static PetscErrorCode Sum(PetscSF from, PetscSF to, PetscInt width, const void *in, void *out)
{
  MPI_Datatype row;
  PetscInt homed;
  PetscReal *sum;
  PetscFunctionBegin;
  if (width == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscSFGetGraph(from, &homed, NULL, NULL, NULL));
  PetscCall(PetscCalloc1((size_t)homed * width, &sum));
  PetscCallMPI(MPI_Type_contiguous((PetscMPIInt)width, MPIU_REAL, &row));
  PetscCallMPI(MPI_Type_commit(&row));
  PetscCall(PetscSFReduceBegin(from, row, in, sum, MPI_SUM));
  PetscCall(PetscSFReduceEnd(from, row, in, sum, MPI_SUM));
  PetscCall(PetscSFBcastBegin(to, row, sum, out, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(to, row, sum, out, MPI_REPLACE));
  PetscCallMPI(MPI_Type_free(&row));
  PetscCall(PetscFree(sum));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshSumCells(const Mesh *from, const Mesh *to, PetscInt width, const void *in, void *out)
{
  return Sum(from->ownedDirectory, to->cellDirectory, width, in, out);
}

PetscErrorCode MeshSumFaces(const Mesh *from, const Mesh *to, PetscInt width, const void *in, void *out)
{
  return Sum(from->faceDirectory, to->faceDirectory, width, in, out);
}

PetscErrorCode MeshSumBoundaryFaces(const Mesh *from, const Mesh *to, PetscInt width, const void *in, void *out)
{
  return Sum(from->boundaryDirectory, to->boundaryDirectory, width, in, out);
}
