/* What one sweep leaves for the next, laid open for saving and restoring. */
#pragma once
#include "kinetic/fv/stored.h"

/* The state of TransportFv. */
typedef struct {
  Streaming *streaming;
  Geometry *geometry;
  Stored *stored[GAS_MAX_SPECIES];
  PetscBool started; /* f and `before` hold nothing ahead of the first sweep */
  Flow *before;      /* the last sweep's source, per owned cell of the home mesh and species */
} FiniteVolumes;

/* A grid's distinct nodes, in an order that does not depend on how it is cut into blocks. */
typedef struct {
  PetscInt count;
  Node *node;
  PetscInt *ofLane; /* [block * width + lane] */
} NodeOrder;
PetscErrorCode NodeOrderCreate(const VelocityGrid *grid, NodeOrder *order);
PetscErrorCode NodeOrderDestroy(NodeOrder *order);

/* One of this rank's blocks of f: a row per local cell. */
PetscReal *StorageBlock(const Stored *self, PetscInt block);
/* Copies a block's arrivals at reflecting faces to `rows`, which has one per boundary face, or if `restore` back. */
PetscErrorCode StorageCopyArrivals(const Stored *self, PetscInt block, PetscBool restore, PetscReal *rows);
