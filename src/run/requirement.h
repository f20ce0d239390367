/* What the boundaries and the flow ask of each species' velocity grid. */
#pragma once
#include "run/run.h"

/* Collective. What the boundaries ask of a species' grid, and the iterate too if `solved`. */
PetscErrorCode RunRequirement(Run *run, PetscInt s, PetscBool solved, VelocityRequirement *requirement);
/* Whether a species' Maxwellian matters in a cell: it does not where molecules cross the whole domain unscattered. */
PetscBool RunCollisional(const Gas *gas, const Moments *cell, PetscInt s, PetscReal length);
/* Collective. Adds the iterate's Maxwellians of species s, with a margin, to a fast flow's outlook. */
PetscErrorCode RunExpectIterate(Run *run, PetscInt s);
/* A species' free path at the typical density, over the characteristic length. */
PetscReal RunKnudsen(const Run *run, PetscInt s);
