/* Polygons: from loose edges, and into triangles. */
#pragma once
#include "cad/surface.h"

typedef struct {
  PetscInt node;
  PetscReal x[3];
} Corner;

typedef struct {
  PetscInt count;
  Corner *corner;
} Polygon;

/* Returns the area. The corners run anticlockwise about the unit normal. */
PetscReal PolygonNormal(const Polygon *polygon, PetscReal normal[3]);
/* Appends its triangles, with the face and the group of `like`. It may be concave, and touch itself at nodes. */
PetscErrorCode PolygonTriangulate(const Polygon *polygon, const PetscReal normal[3], const Facet *like,
                                  Surface *surface);
/* Chains segments, which are pairs of corners in any order and sense, into loops. Chains that do not close are left
 * out. */
PetscErrorCode PolygonsFromSegments(PetscInt segments, const Corner end[], PetscInt *count, Polygon **loops);
/* Two unit vectors that make a right-handed frame with the normal. */
void PlaneAxes(const PetscReal normal[3], PetscReal axis[2][3]);

/* Twice the signed area of a triangle in a plane. */
static inline PetscReal PlaneTurn(const PetscReal a[2], const PetscReal b[2], const PetscReal c[2])
{
  return (PetscReal)(((long double)b[0] - a[0]) * ((long double)c[1] - a[1]) -
                     ((long double)b[1] - a[1]) * ((long double)c[0] - a[0]));
}
