#include "options/series.h"

PetscErrorCode SeriesAppend(Series *series, PetscReal number)
{
  PetscFunctionBeginUser;
  if (series->count == series->room) {
    series->room = 2 * series->room + 16;
    PetscCall(PetscRealloc((size_t)series->room * sizeof *series->at, &series->at));
  }
  series->at[series->count++] = number;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SeriesDestroy(Series *series)
{
  series->count = series->room = 0;
  return PetscFree(series->at);
}

PetscErrorCode SeriesBroadcast(Series *series, MPI_Comm comm)
{
  PetscInt count = series->count;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Bcast(&count, 1, MPIU_INT, 0, comm));
  while (series->count < count) PetscCall(SeriesAppend(series, 0));
  series->count = count;
  PetscCallMPI(MPI_Bcast(series->at, (PetscMPIInt)count, MPIU_REAL, 0, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int Compare(const void *a, const void *b)
{
  const PetscReal x = *(const PetscReal *)a, y = *(const PetscReal *)b;

  return (x > y) - (x < y);
}

PetscErrorCode SeriesSort(Series *series, PetscReal share)
{
  PetscReal *at = series->at;
  PetscInt kept = 1;

  PetscFunctionBeginUser;
  if (!series->count) PetscFunctionReturn(PETSC_SUCCESS);
  qsort(at, (size_t)series->count, sizeof *at, Compare);
  for (PetscInt i = 1; i < series->count; i++)
    if (at[i] - at[kept - 1] > share * fabs(at[i])) at[kept++] = at[i];
  series->count = kept;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscInt SeriesAbove(const Series *series, PetscReal number)
{
  PetscInt low = 0, high = series->count;

  while (low < high) {
    const PetscInt middle = low + (high - low) / 2;

    if (series->at[middle] > number) high = middle;
    else low = middle + 1;
  }
  return low;
}
