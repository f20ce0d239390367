/* The macroscopic quantities of one species, in the solver's units. All are plain arrays of reals. */
#pragma once
#include "base/vector.h"

typedef struct {
  PetscReal n, u[3], T;     /* T is the translational temperature */
  PetscReal internalExcess; /* T_int / T - 1. It is 0 in equilibrium, and for atoms */
} Flow;

static inline PetscReal FlowInternalTemperature(const Flow *flow)
{
  return flow->T * (1 + flow->internalExcess);
}

/* Internal energy is counted as mass times T_int, which has a meaning whatever the heat capacity. GasInternalEnergy()
 * turns it into energy. */
typedef struct {
  Flow flow;
  PetscReal stress[3][3];    /* pressure tensor about the species' own velocity, less n T I */
  PetscReal heatFlux[3];     /* translational, about the species' own velocity */
  PetscReal internalFlux[3]; /* the same for internal energy */
} Moments;

/* Mass, momentum, translational energy and internal energy: through a face, or gained in a volume. */
typedef struct {
  PetscReal mass, momentum[3], energy, internal;
} Flux;

/* Adds so many molecules, in the state `flow`. */
static inline void AddMolecules(PetscReal mass, const Flow *flow, PetscReal count, Flux *gain)
{
  gain->mass += count * mass;
  gain->internal += count * mass * FlowInternalTemperature(flow);
  VectorAccumulate(count * mass, flow->u, gain->momentum);
  gain->energy += count * (1.5 * flow->T + mass * VectorDot(flow->u, flow->u) / 2);
}

#define REALS_IN(type) ((PetscInt)(sizeof(type) / sizeof(PetscReal)))

/* What the heat flux gains when measured in a frame in which the species moves at `drift`. It is odd in `drift`. */
static inline void MomentsHeatFluxChange(const Moments *moments, PetscReal mass, const PetscReal drift[3],
                                         PetscReal change[3])
{
  const PetscReal drift2 = drift[0] * drift[0] + drift[1] * drift[1] + drift[2] * drift[2];
  const PetscReal enthalpy = moments->flow.n * (2.5 * moments->flow.T + 0.5 * mass * drift2);

  for (int i = 0; i < 3; i++) {
    change[i] = enthalpy * drift[i];
    for (int j = 0; j < 3; j++) change[i] += moments->stress[i][j] * drift[j];
  }
}
