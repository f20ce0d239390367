/* How much of each species a well mixed gas has, once supply, capture and reactions are in balance. */
#pragma once
#include "boundary/boundary.h"

/* Once the boundaries have been read: sets `pool` and `reacts`. */
void AmountsFindPools(Boundaries *all);
/* Each species' density, if the gas has the temperature T. What is closed in starts from the reference state. */
void AmountsBalance(const Boundaries *all, PetscReal T, PetscReal density[]);
/* The molecules of species s that a boundary's reactions make per area and time, in the gas `flow`. */
PetscReal AmountsMade(const Boundary *boundary, const Flow flow[], PetscInt s);
/* Whether species r can turn into species s, in any number of reactions. Each turns into itself. */
PetscBool AmountsLeadsTo(const Boundaries *all, PetscInt r, PetscInt s);
