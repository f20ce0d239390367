/* Removes the details of a surface that are too small to mean anything. */
#pragma once
#include "cad/surface.h"

/* The surface is closed and oriented. Its edges and facets that are under `least` in length or height go, as far as it
 * stays closed. */
PetscErrorCode SliversRemove(Surface *surface, PetscReal least);
