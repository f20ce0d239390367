/* The order in which a sweep visits the cells, for one block of velocities. Each cell goes through three stages. */
#pragma once
#include "kinetic/fv/geometry.h"
#include "velocity/grid.h"

typedef enum { STAGE_LOAD, STAGE_SLOPE, STAGE_SOLVE, STAGES } Stage;

/* The kernel may look this far beyond the end of a queue. */
#define PLAN_AHEAD 4

/* What a block's molecules do at a cell. Bit k stands for its side k. */
typedef struct {
  uint8_t in, out; /* some molecules enter, or leave, there */
  uint8_t early;   /* some enter from a neighbour that is not solved yet */
  uint8_t awaited; /* some leave for a neighbour that is solved later */
  uint8_t guessed; /* 1 if a neighbour needs this cell before it is solved */
} Flows;

/* A round takes the next few cells of each stage's queue in turn. */
typedef struct {
  uint16_t count[STAGES];
} Round;

typedef struct {
  int32_t *queue[STAGES];
  PetscInt rounds;
  Round *round;
  Flows *flows;
} Plan;

/* Blocks that cross every face the same way share a plan; on a Cartesian mesh there is one per orthant. */
typedef struct {
  PetscInt count, capacity;
  Plan **plan;
} PlanSet;

PetscErrorCode PlanSetGet(PlanSet *set, const Geometry *geometry, const VelocityBlock *block, PetscInt width,
                          const Plan **plan);
PetscErrorCode PlanSetClear(PlanSet *set);
