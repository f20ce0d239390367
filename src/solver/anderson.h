/* Anderson acceleration of the outer iteration.
 *
 * It acts on the macroscopic state alone, since f is stored only once. PETSc's SNESANDERSON cannot serve: it evaluates
 * trial states, and every sweep changes f. */
#pragma once
#include "boundary/iterate.h"

#define ANDERSON_MAX_DEPTH 32

typedef struct Anderson Anderson;

PetscErrorCode AndersonCreate(const Mesh *mesh, const Gas *gas, PetscReal width, PetscInt depth, Anderson **anderson);
PetscErrorCode AndersonDestroy(Anderson **anderson);
PetscErrorCode AndersonReset(Anderson *self);
/* Collective. `image` is what one iteration made of `iterate`, which becomes the start of the next. If the error may
 * be `hidden` in f, the extrapolation rests when it fails. */
PetscErrorCode AndersonAdvance(Anderson *self, PetscBool hidden, const Iterate *image, Iterate *iterate);
