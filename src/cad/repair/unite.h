/* The surface of the union of solids that overlap, touch or nearly touch. */
#pragma once
#include "cad/repair/weld.h"

typedef struct {
  const char *path;
  PetscReal noise;     /* of the file's coordinates; the solids grow by about this much */
  PetscReal gap;       /* the widest to close between two solids */
  PetscReal thickness; /* that an open surface gets */

  /* What has been done. */
  Closed closed;
  PetscInt sheets;
} Repair;

/* Leaves a closed surface that does not cross or touch itself. One that is so already is not moved. Facets keep their
 * faces. */
PetscErrorCode UniteSolids(Surface *surface, Repair *repair);
