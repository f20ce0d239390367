/* A grid's distinct nodes, in an order that does not depend on how it is cut into blocks. */
#pragma once
#include "velocity/grid.h"

typedef struct {
  PetscInt count;
  Node *node;
  PetscInt *ofLane; /* [block * width + lane] */
} NodeOrder;
PetscErrorCode NodeOrderCreate(const VelocityGrid *grid, NodeOrder *order);
PetscErrorCode NodeOrderDestroy(NodeOrder *order);
