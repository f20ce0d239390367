/* The linear equation of drift and diffusion for a species' share of a given flow. */
#pragma once
#include "synthetic/equations.h"

/* Collective. `one` holds the state and the fluxes of the mixture as one gas, and `typical` the species' typical
 * states. Fills each owned cell's `share` of every species of `mixture`. */
PetscErrorCode SharesSolve(const Equations *mixture, const Equations *one, const Flow typical[], PetscReal share[]);
