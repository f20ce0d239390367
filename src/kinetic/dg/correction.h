/* Gives a fast flow's f the density, velocity and temperature that the synthetic equations have found. */
#pragma once
#include "kinetic/transport.h"

/* f becomes the Maxwellian of `to`, plus `keep` times its excess over that of `from`. */
typedef struct {
  Flow from, to;
  PetscReal keep;
} DgCorrection;

/* Corrects the present level of species s in each owned cell of the mesh of f. `state` is the transport's. */
PetscErrorCode DgCorrect(const Streaming *streaming, void *state, PetscInt s, const DgCorrection correction[]);
