/* How the kinetic equations are solved, and what that takes. */
#pragma once
#include "base/compat.h"

typedef struct Transport Transport;

typedef struct {
  const Transport *transport;
  PetscInt spaceRanks, velocityRanks; /* 0: chosen to suit the grids */
  PetscInt blockWidth;                /* 0: likewise */
  PetscReal smoothness;               /* of the finite volumes' limiter */
  PetscBool keep;                     /* every block of f outlasts the sweep */
  PetscBool alone;                    /* no synthetic equations will restore the balances */
  PetscInt levels;                    /* copies of f that a fast flow keeps, each of one moment; else 0 */
} KineticOptions;

#define KINETIC_MOST_LEVELS 7

/* An implicit step in time: df/dt = shift (f - the weighted sum of the levels). A sweep leaves f in level `present`. */
typedef struct {
  PetscReal shift, weight[KINETIC_MOST_LEVELS];
  PetscInt present;
  PetscReal waves; /* from 0 to 1: how far fronts are to be expected */
} KineticStage;

/* The reals that each rank needs: for the sweep, and for its share of an Iterate's `feedback`. */
typedef struct {
  PetscReal sweep, feedback;
} KineticMemory;
