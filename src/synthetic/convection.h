/* Convective fluxes of one species, chosen by name. */
#pragma once
#include "gas/flow.h"

typedef struct {
  PetscReal mass;
  Flow left, right;
  PetscReal sound;     /* the species' own, tending to the mixture's where friction ties it to the others */
  PetscReal reference; /* the low-Mach scale of the dissipation; at most `sound` */
  PetscReal leak;      /* the normal velocity that a jump in pressure drives */
  PetscReal roughness; /* 0 in smooth flow, 1 in a discontinuity */
} Riemann;

typedef struct {
  const char *name;
  Flux (*flux)(const Riemann *riemann, const PetscReal normal[3]);
} Convection;

PetscErrorCode ConvectionRead(const Convection **convection);
