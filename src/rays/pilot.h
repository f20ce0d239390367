/* A coarse solution without collisions. It shows what to aim the chords at, and whether collisions count. */
#pragma once
#include "boundary/boundary.h"

typedef struct Network Network;

typedef struct {
  PetscReal depth;    /* the largest chance of a collision on the way across the gas, from wall to wall */
  PetscReal contrast; /* the brightest emission, over the faintest arrivals at a wall */
  PetscReal spread;   /* the greatest arrivals of a species over its least, less 1 */
  PetscBool narrow;   /* the domain is a duct, or has a hole */
  PetscReal density;  /* the mean number density that the depth is for */
} Pilot;

/* Collective. Needs the carriers' optics and radiators, and gives them their leaders and targets. Sets `collisions`.
 * It leaves them out if the depth times the spread is under `neglected`.
 * In time it takes one step with the network's shift, and the depth is for the denser of the gas before and after. */
PetscErrorCode PilotFly(Network *self, PetscReal refinement, PetscReal neglected, Pilot *pilot);
