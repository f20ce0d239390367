/* The gas at the start of a run in time, as the -initial_ options give it. */
#pragma once
#include "gas/gas.h"
#include "mesh/mesh.h"
#include "options/field.h"

typedef struct {
  const Gas *gas;
  Field pressure, temperature, velocity, fractions; /* by the cells' ids, in the user's units */
  PetscReal vacuum[GAS_MAX_SPECIES];                /* the density that stands for none of a species */
} Initial;

/* Collective. */
PetscErrorCode InitialCreateFromOptions(const Gas *gas, const MeshSource *source, Initial *self);
PetscErrorCode InitialDestroy(Initial *self);
/* The name of an -initial_ option that is set, or NULL. */
const char *InitialGiven(void);
/* Each species' flow in the cell with this id. */
void InitialAt(const Initial *self, PetscInt id, Flow flow[]);
/* Collective. The mean densities, at rest and at the mean temperature. */
PetscErrorCode InitialMean(const Initial *self, const MeshSource *source, Flow mean[]);
