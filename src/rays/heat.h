/* The exchange of energy between walls whose emission is the warmer the more energy arrives. */
#pragma once
#include "rays/state.h"

/* Collective. `state` answers the `arrivals` from the present radiators. It becomes what the faces would answer once
 * they had all taken up each other's new temperatures, by one step of Newton's method. Adds to `steps`. */
PetscErrorCode HeatSolve(Network *network, const Flux arrivals[], BoundaryState state[], PetscInt *steps);
