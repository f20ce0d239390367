/* The connected pieces of a surface. */
#pragma once
#include "cad/surface.h"

typedef struct {
  PetscReal area, volume; /* the latter is negative if the facets faced inwards */
  Bounds bounds;
  PetscBool open;
  PetscInt facet;  /* its largest */
  PetscInt depth;  /* how many closed shells enclose all of it */
  PetscInt parent; /* the innermost of those, or -1 */
} Shell;

typedef struct {
  PetscInt count;
  Shell *shell;
} Shells;

/* Gives the solids that only share nodes or edges their own copies of those. */
PetscErrorCode ShellsSeparate(Surface *surface);
/* Makes each facet's group its shell, turns all to face outwards, and builds the tree. */
PetscErrorCode ShellsFind(Surface *surface, Shells *shells);
/* Numbers the smooth faces from 1, in the order of the facets: what hangs together without a sharp edge, within one of
 * the present faces. A facet under `sliver` in height has no direction, and joins one neighbour. */
PetscErrorCode ShellsFindFaces(const Surface *surface, PetscReal sliver, int **number, int *faces);
