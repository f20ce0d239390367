/* Zeroed memory for vector loads: aligned, and on huge pages where the system has them. */
#pragma once
#include "base/compat.h"

typedef struct {
  PetscReal *values;
  size_t count;
} Slab;

PetscErrorCode SlabCreate(size_t count, Slab *slab);
PetscErrorCode SlabDestroy(Slab *slab);
