/* The gas in flight, in a slow flow in time. The mass G that heads for a face obeys dG/dt = A - J, where A sets out for
 * it per time, J = G / tau arrives, and tau is the mean time of flight. docs/chords.md has the method. */
#pragma once
#include "rays/state.h"

/* Collective, once the chords of species s are drawn. Sets the faces' volumes. */
PetscErrorCode InventoryMeasure(Network *self, PetscInt s);
/* Collective. Takes the past from the boundaries, and scales it to these masses unless they are NULL. */
PetscErrorCode InventorySetPast(Network *self, PetscInt s, const PetscReal *mass);
/* Collective. Folds the delay into the radiators, so that Clausing's equation keeps its form. */
PetscErrorCode InventoryDelay(Network *self, PetscInt s, const Traffic *traffic);
/* Collective, once that equation is solved. Sets the carrier's `mistiming`. */
PetscErrorCode InventoryCheck(Network *self, PetscInt s, const Traffic *traffic);
/* After that: turns what sets out for each face into what arrives. Returns the factor by which all of
 * it has been scaled to balance. */
PetscReal InventoryDeliver(Network *self, PetscInt s);
/* The mass in flight, and its excess over the past. */
void InventoryTotals(const Network *self, PetscInt s, PetscReal *mass, PetscReal *gain);
/* Gives each local cell a gas at rest like that which heads for its nearest face. The totals of mass and
 * energy are those in flight. */
void InventoryToCells(const Network *self, PetscInt s, Moments moments[]);
