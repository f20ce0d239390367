/* A list of numbers that grows. It starts as {0}. */
#pragma once
#include "base/error.h"

typedef struct {
  PetscInt count, room;
  PetscReal *at;
} Series;

PetscErrorCode SeriesAppend(Series *series, PetscReal number);
PetscErrorCode SeriesDestroy(Series *series);
/* Collective. Replaces it by that of rank 0. */
PetscErrorCode SeriesBroadcast(Series *series, MPI_Comm comm);
/* Sorts it. Of numbers that differ by no more than `share` of their size, the least stays. */
PetscErrorCode SeriesSort(Series *series, PetscReal share);
/* In a sorted series, the index of the first number above this one; the count if there is none. */
PetscInt SeriesAbove(const Series *series, PetscReal number);
