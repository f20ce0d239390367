/* The safeguards that can change a converged answer, and so are counted in the results. docs/safeguards.md has each. */
#pragma once
#include "base/compat.h"

typedef enum {
  BOUND_THERMAL_FORCE,
  BOUND_COLLISION_RATE,
  BOUND_TARGET_SHAPE,
  BOUND_TARGET_SLOPE,
  BOUND_INEXACT_MOMENTS,
  BOUND_FIRST_ORDER,
  BOUND_PASSIVE_TAIL,
  BOUND_FADED_CLOSURE,
  BOUND_HELD_STATE,
  BOUNDS
} Bound;
extern const char *const BoundNames[BOUNDS];

/* A bound counts as acting where it changes its term by this share. */
#define BOUND_NOTICED 0.01

/* The bit of a bound that changes its term by `share`, or 0 if that is too little. */
static inline unsigned BoundBit(Bound bound, PetscReal share)
{
  return (unsigned)(share > BOUND_NOTICED) << bound;
}

/* Collective. Adds the number of cells in which each bound has its bit set. */
PetscErrorCode BoundsCount(MPI_Comm comm, PetscInt cells, const unsigned bits[], PetscInt count[BOUNDS]);
