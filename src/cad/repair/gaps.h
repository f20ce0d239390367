/* Hairline gaps between solids. */
#pragma once
#include "cad/surface.h"

/* What lies across from a face. */
typedef struct {
  PetscReal width;     /* the most; 0 if the face is not to be moved */
  PetscReal least;     /* and the least */
  PetscReal x[3];      /* where it is widest */
  PetscReal across[3]; /* the unit vector across it there */
} Gap;

/* By face, of which facet f has number[f], under `faces`. A facet's group is its solid, and the tree is built. Of two
 * faces that are between `noise` and `widest` apart over most of the smaller one, that one gets the gap. */
PetscErrorCode GapsFind(const Surface *surface, const int number[], int faces, PetscReal noise, PetscReal widest,
                        Gap **gaps);
