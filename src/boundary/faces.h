/* The state that is given at each face of a boundary. */
#pragma once
#include "boundary/boundary.h"
#include "options/field.h"

/* Collective. Fills in the faces' geometry, and leaves their states zero. */
PetscErrorCode BoundaryCreateFaces(Boundary *boundary);
/* Collective. Fills in `place`, once the periodic boundaries have been joined. */
PetscErrorCode BoundariesNumberFaces(Boundaries *all);
/* Collective. An option's values at the faces' centres, in the user's units. */
PetscErrorCode BoundaryReadField(const Boundary *boundary, const FieldOption *option, PetscReal fallback, Field *field);
/* The mean over the faces by area, which is exact if all values are the same. Sets `varies` if they are not. */
PetscReal BoundaryMean(Boundary *boundary, PetscInt stride, const PetscReal *value);
/* Sums up the faces in `nominal`, `meanAmount`, `coldest`, `hottest`, `varies` and `moves`. */
void BoundaryAverage(Boundary *boundary);
