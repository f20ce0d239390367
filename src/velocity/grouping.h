/* Sorts a rule's nodes into groups that point nearly the same way. Each becomes a family of blocks. */
#pragma once
#include "velocity/grid.h"

typedef struct Ray Ray;

/* Holds only the nodes on the forward side of every mirror. No group spans two orthants. */
typedef struct {
  const Rule *rule;
  PetscInt width, ray;     /* lanes in a block; nodes that stay together */
  PetscInt groups, *start; /* group g is entries start[g] to start[g + 1] */
  Ray *entry;
} Grouping;

/* Bit d of `mirrors` is set if the blocks need images along axis d. */
PetscErrorCode GroupingCreate(const Rule *rule, int mirrors, const BlockOptions *options, Grouping *self);
PetscErrorCode GroupingDestroy(Grouping *self);
PetscInt GroupingSize(const Grouping *self, PetscInt g);
Node GroupingNode(const Grouping *self, PetscInt g, PetscInt k);
