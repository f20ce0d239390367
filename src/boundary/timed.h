/* Boundary values that vary in time. A type reads its options anew at each moment. */
#pragma once
#include "boundary/boundary.h"

/* Frees all that a type's `read` has made. */
PetscErrorCode BoundaryFreeValues(Boundary *boundary);
/* Collective. Reads the values at moments all through the run, which finds bad ones early, and shows each boundary's
 * role. It ends at the present moment. */
PetscErrorCode BoundariesTryTimes(Boundaries *all);
