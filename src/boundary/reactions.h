/* A wall's reactions, as in 2N->N2:0.4,A->B+2C:0.1. */
#pragma once
#include "boundary/surface.h"

/* Fills in the surface's `reaction`, `reacting` and `filming`. */
PetscErrorCode ReactionsRead(const Boundary *boundary, WallSurface *surface);
