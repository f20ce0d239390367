#pragma once
#include "gas/gas.h"

/* The gas that these options, and no others, describe. */
static inline PetscErrorCode GasFrom(const char *options, Gas **gas)
{
  PetscFunctionBeginUser;
  PetscCall(PetscOptionsClear(NULL));
  PetscCall(PetscOptionsInsertString(NULL, options));
  PetscCall(GasCreateFromOptions(PETSC_COMM_WORLD, gas));
  PetscFunctionReturn(PETSC_SUCCESS);
}
