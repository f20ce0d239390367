/* Fetches records from the arrays that rank 0 holds. */
#include "mesh/distribute.h"

PetscErrorCode MeshPull(const MeshSource *source, PetscInt total, size_t size, const void *records, PetscInt count,
                        const PetscInt index[], void *out)
{
  PetscSF sf;
  PetscSFNode *remote;
  MPI_Datatype unit;
  char *pulled;
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(count * size, &pulled));
  PetscCall(PetscMalloc1(count, &remote));
  for (PetscInt i = 0; i < count; i++) remote[i] = (PetscSFNode){.rank = 0, .index = index[i]};
  PetscCall(PetscSFCreate(source->comm, &sf));
  PetscCall(PetscSFSetGraph(sf, records ? total : 0, count, NULL, PETSC_OWN_POINTER, remote, PETSC_OWN_POINTER));
  PetscCallMPI(MPI_Type_contiguous((PetscMPIInt)(size / sizeof(int)), MPI_INT, &unit));
  PetscCallMPI(MPI_Type_commit(&unit));
  PetscCall(PetscSFBcastBegin(sf, unit, records, pulled, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(sf, unit, records, pulled, MPI_REPLACE));
  PetscCall(PetscSFDestroy(&sf));
  PetscCallMPI(MPI_Type_free(&unit));
  memcpy(out, &pulled, sizeof pulled);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshPullRows(const MeshSource *source, const PetscInt start[], size_t size, const void *records,
                            PetscInt count, const PetscInt id[], PetscInt **outStart, void *out)
{
  const PetscInt cells = source->outline.cells;
  PetscInt *begin, *end, *index, *local;
  PetscFunctionBegin;
  PetscCall(MeshPull(source, cells, sizeof *start, start, count, id, &begin));
  PetscCall(MeshPull(source, cells, sizeof *start, start ? start + 1 : NULL, count, id, &end));
  PetscCall(PetscCalloc1(count + 1, &local));
  for (PetscInt c = 0; c < count; c++) local[c + 1] = local[c] + end[c] - begin[c];
  PetscCall(PetscMalloc1(local[count], &index));
  for (PetscInt c = 0; c < count; c++)
    for (PetscInt i = local[c]; i < local[c + 1]; i++) index[i] = begin[c] + i - local[c];
  PetscCall(MeshPull(source, start ? start[cells] : 0, size, records, local[count], index, out));
  *outStart = local;
  PetscCall(PetscFree(index));
  PetscCall(PetscFree(begin));
  PetscCall(PetscFree(end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshPullIds(const MeshSource *source, const MeshPartition *partition, PetscInt first, PetscInt count,
                           PetscInt **id)
{
  PetscInt *number;
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(count, &number));
  for (PetscInt i = 0; i < count; i++) number[i] = first + i;
  PetscCall(MeshPull(source, source->outline.cells, sizeof(PetscInt), partition->id, count, number, id));
  PetscCall(PetscFree(number));
  PetscFunctionReturn(PETSC_SUCCESS);
}
