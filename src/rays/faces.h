/* The boundary conditions, as the chords see them. States and fluxes are on the mesh's local faces, as an Iterate's. */
#pragma once
#include "rays/state.h"

/* What the faces would emit into the boundaries' first guess of the gas or, in time, into the gas of their past. */
void FacesGuess(const Network *self, BoundaryState state[]);
/* Lets the boundaries that vary in time answer the states' gas anew. */
void FacesRefresh(const Network *self, BoundaryState state[]);
/* Collective. Sets each species' optics, which depend on no flow. */
PetscErrorCode FacesSetOptics(Network *self, const BoundaryState state[]);
/* Collective. Sets the radiators. `slope` has RADIATOR_SLOPES reals for each state, or is NULL. */
PetscErrorCode FacesSetRadiators(Network *self, const BoundaryState state[], const PetscReal slope[]);
/* Collective. Answers the carriers' arrivals: gives the next states and the fluxes, and the largest relative difference
 * between the next emission and the radiators. */
PetscErrorCode FacesAnswer(const Network *self, const Iterate *iterate, Iterate *next, Flux arrivals[], Flux net[],
                           PetscReal *change);
