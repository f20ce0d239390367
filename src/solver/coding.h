/* An iterate as a Vec, in variables of which any combination is a valid iterate again. */
#pragma once
#include "boundary/boundary.h"

/* The Vec has the owned cells, then the boundary faces, then the feedback. */
typedef struct {
  const Mesh *mesh;
  const Gas *gas;
  PetscInt feedback;
  PetscInt perFlow, perCell, perFace, perSeries; /* entries for one species */
} Coding;

/* `feedback` is the length of that part of an iterate. */
Coding CodingOf(const Mesh *mesh, const Boundaries *boundaries, PetscInt feedback);
PetscErrorCode CodingCreateVector(const Coding *self, Vec *vector);
/* Packs an iterate into a vector, or unpacks it. What the vector does not hold, such as ghost cells, stays. */
PetscErrorCode CodingMove(const Coding *self, PetscBool pack, const Iterate *iterate, Vec vector);
PetscErrorCode CodingCopy(const Coding *self, const Iterate *from, Iterate *to);
