/* The order in which a sweep visits the cells, for one block of velocities.
 *
 * A cell goes through three stages, and what they compute lives in a scratch slot only until its last use. So the
 * scratch is as large as the sweep's front, not as the mesh, and stays in cache. */
#pragma once
#include "kinetic/geometry.h"
#include "velocity/grid.h"

typedef enum { STAGE_LOAD, STAGE_SLOPE, STAGE_SOLVE } Stage;

/* What a block's molecules do at a cell. Bit k stands for its side k. */
typedef struct {
  uint8_t in, out; /* some molecules enter, or leave, there */
  uint8_t early;   /* some enter from a neighbour that is not solved yet */
  uint8_t guessed; /* 1 if a neighbour needs this cell before it is solved */
} Flows;

typedef struct {
  PetscInt steps, slots;
  uint32_t *step; /* cell << 2 | stage */
  int32_t *slot;  /* of each local cell */
  Flows *flows;
} Plan;

/* Blocks that cross every face the same way share a plan; on a Cartesian mesh there is one per orthant. */
typedef struct {
  PetscInt count, capacity, slots;
  Plan **plan;
} PlanSet;

PetscErrorCode PlanSetGet(PlanSet *set, const Geometry *geometry, const VelocityBlock *block, PetscInt width,
                          const Plan **plan);
PetscErrorCode PlanSetClear(PlanSet *set);
