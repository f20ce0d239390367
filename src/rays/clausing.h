/* Clausing's equation: each face emits its supply, and a share of what the others send it. */
#pragma once
#include "rays/traffic.h"

/* Collective. Solves for the radiators' rates and slopes, starting from their own. Each face also gets the mass `extra`
 * per time, unless that is NULL. Adds to `steps`. */
PetscErrorCode ClausingSolve(const Traffic *traffic, PetscReal extra[], PetscInt *steps);
