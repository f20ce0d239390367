/* The options of a wall's surface. */
#pragma once
#include "boundary/surface.h"

/* After the sticking. Gives the wall a `surface` if it needs one, and then revises its `capture`. */
PetscErrorCode SurfaceRead(Boundary *boundary);
