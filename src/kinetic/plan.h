/* The order in which a sweep visits the cells, for one block of velocities.
 *
 * A cell goes through three stages, and what they compute lives in a scratch slot only until its last use. So the
 * scratch is as large as the sweep's front, not as the mesh, and stays in cache. */
#pragma once
#include "mesh/mesh.h"
#include "velocity/grid.h"

typedef enum { STAGE_LOAD, STAGE_SLOPE, STAGE_SOLVE } Stage;

/* Bit k of a cell's `flows` says that some molecules of the block enter through its side k; bit k + 8, that some leave.
 */
enum { FLOWS_OUT = 8 };

typedef struct {
  PetscInt steps, slots;
  uint32_t *step; /* cell << 2 | stage */
  int32_t *slot;  /* of each local cell */
  uint16_t *flows;
} Plan;

/* Blocks that cross every face the same way share a plan; on a Cartesian mesh there is one per orthant. */
typedef struct {
  PetscInt count, capacity, slots;
  Plan **plan;
} PlanSet;

PetscErrorCode PlanSetGet(PlanSet *set, const Mesh *mesh, const VelocityBlock *block, PetscInt width,
                          const Plan **plan);
PetscErrorCode PlanSetClear(PlanSet *set);
