/* What one sweep leaves for the next, laid open for saving and restoring. */
#pragma once
#include "kinetic/distribution.h"
#include "kinetic/kinetic.h"

typedef struct {
  PetscBool *started; /* the rest holds nothing before the first sweep */
  Flow *before;       /* the last sweep's source, per owned cell of the home mesh and species */
  Distribution *const *distribution;
} KineticStorage;
KineticStorage KineticGetStorage(Kinetic *self);

/* A grid's distinct nodes, in an order that does not depend on how it is cut into blocks. */
typedef struct {
  PetscInt count;
  Node *node;
  PetscInt *ofLane; /* [block * width + lane] */
} NodeOrder;
PetscErrorCode NodeOrderCreate(const VelocityGrid *grid, NodeOrder *order);
PetscErrorCode NodeOrderDestroy(NodeOrder *order);

/* One of this rank's blocks of f: a row per local cell. */
PetscReal *StorageBlock(const Distribution *self, PetscInt block);
/* Copies a block's arrivals at reflecting faces to `rows`, which has one per boundary face, or if `restore` back. */
PetscErrorCode StorageCopyArrivals(const Distribution *self, PetscInt block, PetscBool restore, PetscReal *rows);
