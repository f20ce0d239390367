/* The rims of the holes in flat faces, which are where a part opens. */
#pragma once
#include "cad/repair/polygon.h"

typedef struct {
  Polygon loop;         /* anticlockwise about `outward` */
  PetscReal outward[3]; /* the unit normal of the flat face, out of its solid */
  PetscReal area;
  Bounds bounds;
  int face;
} Rim;

/* The surface has its nodes and its tree. With `bySolid`, a facet's group is its solid, and those may overlap. Of rims
 * that lie within each other in a plane, only the outermost is listed. */
PetscErrorCode RimsFind(const Surface *surface, PetscReal noise, PetscBool bySolid, PetscInt *count, Rim **rims);
