/* The mirrors' part of an iterate's feedback, laid open for saving and restoring. */
#pragma once
#include "kinetic/transport.h"

/* Copies a block's entries from `feedback` to `rows`, or if `restore` back. A boundary face's row has, for each
 * component of f, the lanes of the mean and then of each slope. `state` is that of TransportDg. */
void DgCopyArrivals(const void *state, PetscInt s, PetscInt block, PetscBool restore, PetscReal feedback[],
                    PetscReal rows[]);
