/* Moves a surface along its normals. */
#pragma once
#include "cad/repair/shells.h"

/* Moves each node so that facet f rises by about rise[f], and then at random by up to `jitter` along each axis. */
PetscErrorCode OffsetNodes(Surface *surface, const PetscReal rise[], PetscReal jitter, unsigned seed);
/* Turns each open shell into a plate of this thickness. */
PetscErrorCode OffsetThicken(Surface *surface, const Shells *shells, PetscReal thickness);
