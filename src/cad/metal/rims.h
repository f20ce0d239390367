/* The rims of the holes in a part's faces, which are where a part opens. */
#pragma once
#include "cad/repair/polygon.h"

typedef struct {
  Polygon loop;         /* anticlockwise about `outward` */
  PetscReal outward[3]; /* the loop's unit normal, out of its solid */
  PetscReal area;
  Bounds bounds;
  int face;               /* one that borders it */
  PetscInt solid;         /* that face's, or -1 */
  PetscBool flat, planar; /* its face is flat; it lies in a plane, as it may on a ball too */
  PetscBool covered;      /* it lies within another rim in the same plane, such as that of a groove */
} Rim;

/* The surface has its nodes and its tree. With `bySolid`, a facet's group is its solid, and those may overlap. */
PetscErrorCode RimsFind(const Surface *surface, PetscReal noise, PetscBool bySolid, PetscInt *count, Rim **rims);
