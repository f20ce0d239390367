/* The macroscopic quantities of one species, in the solver's units. All are plain arrays of reals. */
#pragma once
#include "base/compat.h"

typedef struct {
  PetscReal n, u[3], T;
} Flow;

typedef struct {
  Flow flow;
  PetscReal stress[3][3]; /* pressure tensor about the species' own velocity, less n T I */
  PetscReal heatFlux[3];  /* about the species' own velocity */
} Moments;

/* Mass, momentum and energy: through a face, or gained in a volume. */
typedef struct {
  PetscReal mass, momentum[3], energy;
} Flux;

#define REALS_IN(type) ((PetscInt)(sizeof(type) / sizeof(PetscReal)))
