/* An implicit step in time: what a volume holds changes at `shift` times its excess over `past`. */
#pragma once
#include "gas/flow.h"

typedef struct {
  PetscReal shift;
  const Flux *past;      /* per owned cell and species */
  const Flux *pastTotal; /* per species, over the whole domain */
  PetscReal waves;       /* from 0 to 1: how far the fluxes are to suit moving waves, and not a slow flow */
} SyntheticStage;
