/* Where a mesh needs smaller cells. */
#pragma once
#include "cad/request.h"
#include "io/readings.h"
#include "run/run.h"

typedef struct {
  PetscReal gain;        /* by which the mesh's error is to fall */
  PetscBool atWalls;     /* all faces of walls are to shrink as that asks, and the cells by less */
  const Reading *chosen; /* see ChosenCreate(); or NULL */
} SizesGoal;

/* Collective. Adds the points whose sizes should reach the goal with the fewest cells. The caller frees the new array
 * of points. */
PetscErrorCode SizesFromFlow(const Run *run, const SizesGoal *goal, Refinement *refinement);
