/* Where lines and points meet a surface's facets. */
#pragma once
#include "cad/surface.h"

PetscErrorCode SurfaceBuildTree(Surface *surface);

typedef struct {
  void (*visit)(const Facet *facet, void *context);
  void *context;
} Visitor;
/* These visit at least the facets that reach into the bounds, and those that the segment meets. */
void SurfaceVisitNear(const Surface *surface, const Bounds *bounds, Visitor visitor);
void SurfaceVisitAlong(const Surface *surface, const PetscReal from[3], const PetscReal to[3], Visitor visitor);
/* The end of a ray that leaves x roughly along `normal`, and passes all facets. */
void SurfaceBeyond(const Surface *surface, const PetscReal x[3], const PetscReal normal[3], PetscReal to[3]);

typedef struct {
  PetscInt count;     /* of the triangles that are crossed */
  const Facet *first; /* or NULL */
  PetscReal share;    /* of the segment, up to the first */
} Crossings;
/* With `group` of 0 or more, only the triangles of that group count. */
Crossings SurfaceCross(const Surface *surface, const PetscReal from[3], const PetscReal to[3], PetscInt group);
/* Whether a point lies within the closed surface of those triangles. It may lie on one of them: then `normal` says on
 * which side of it. */
PetscBool SurfaceEncloses(const Surface *surface, const PetscReal x[3], const PetscReal normal[3], PetscInt group);
/* The first triangle that the edge from a facet's corner i crosses, and the place; NULL if there is none. */
const Facet *SurfaceCrossesEdge(const Surface *surface, const Facet *facet, int i, PetscReal x[3]);
/* The nearest point on the surface. Returns its triangle, which may have collapsed to a segment. */
const Facet *SurfaceNearest(const Surface *surface, const PetscReal x[3], PetscReal nearest[3]);
