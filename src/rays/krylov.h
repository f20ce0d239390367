/* GMRES for unknowns on the boundary faces. Every rank holds all of them and takes the same steps; what is shared out
 * is the chords, whose sums the operator adds up. */
#pragma once
#include "base/compat.h"

typedef PetscErrorCode (*Operator)(void *context, const PetscReal x[], PetscReal y[]);

/* Collective. `x` holds the right-hand side, and becomes the solution; its residual falls by `reduction`. Adds to
 * `steps`. */
PetscErrorCode KrylovSolve(PetscInt size, Operator apply, void *context, PetscReal reduction, PetscReal x[],
                           PetscInt *steps);
