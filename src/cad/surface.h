/* A list of triangles, or in 2D of segments. */
#pragma once
#include "base/orient.h"
#include "base/vector.h"
#include "mesh/gmsh/session.h"

enum { GMSH_SEGMENT = 1, GMSH_TRIANGLE = 2, GMSH_BENT_SEGMENT = 8, GMSH_BENT_TRIANGLE = 9 };

typedef struct {
  PetscInt node[3]; /* Gmsh's tags */
  PetscReal x[3][3];
  PetscReal bulge[3][3]; /* from the middle of each edge to the geometry; 0 unless the elements are of order 2 */
  int face;              /* the tag of its entity */
  PetscInt group;        /* the caller's own */
} Facet;

typedef struct {
  PetscReal lower[3], upper[3];
} Bounds;
#define EMPTY_BOUNDS ((Bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

typedef struct {
  int corners;
  PetscInt count, nodes /* above every tag */, room;
  Facet *facet;
  /* A tree of boxes. Node k has the children 2 k and 2 k + 1, which take the two halves of its facets. */
  const Facet **sorted;
  Bounds *bounds;
} Surface;

static inline void BoundsInclude(const PetscReal x[3], Bounds *bounds)
{
  for (int d = 0; d < 3; d++) {
    bounds->lower[d] = fmin(bounds->lower[d], x[d]);
    bounds->upper[d] = fmax(bounds->upper[d], x[d]);
  }
}

static inline PetscReal BoundsDistance(const Bounds *bounds, const PetscReal x[3])
{
  PetscReal nearest[3];

  for (int d = 0; d < 3; d++) nearest[d] = PetscClipInterval(x[d], bounds->lower[d], bounds->upper[d]);
  return VectorDistance(nearest, x);
}

static inline PetscReal BoundsDiagonal(const Bounds *bounds)
{
  return VectorDistance(bounds->lower, bounds->upper);
}

static inline PetscBool BoundsOverlap(const Bounds *a, const Bounds *b, PetscReal margin)
{
  for (int d = 0; d < 3; d++)
    if (a->lower[d] > b->upper[d] + margin || b->lower[d] > a->upper[d] + margin) return PETSC_FALSE;
  return PETSC_TRUE;
}

static inline PetscBool BoundsContain(const Bounds *outer, const Bounds *inner, PetscReal margin)
{
  for (int d = 0; d < 3; d++)
    if (inner->lower[d] < outer->lower[d] - margin || inner->upper[d] > outer->upper[d] + margin) return PETSC_FALSE;
  return PETSC_TRUE;
}

/* Returns the area, or a segment's length. */
PetscReal FacetNormal(const Facet *facet, int corners, PetscReal normal[3]);
void FacetCentre(const Facet *facet, PetscReal centre[3]);
/* Over its longest edge. */
PetscReal FacetHeight(const Facet *facet);
Facet FacetOf(const PetscReal a[3], const PetscReal b[3], const PetscReal c[3]);
void FacetFlip(Facet *facet);

PetscErrorCode SurfaceAppend(Surface *surface, Facet facet);
/* The copy has no tree. */
PetscErrorCode SurfaceCopy(const Surface *surface, Surface *copy);
PetscErrorCode SurfaceDestroy(Surface *surface);
Bounds SurfaceBounds(const Surface *surface);

/* The boundary of a geometry of `dim` dimensions, as meshed with elements of this order. */
PetscErrorCode SurfaceFromGmsh(const GmshSession *session, int dim, int order, Surface *surface);
/* Gives Gmsh's nodes the places that they have here. */
PetscErrorCode SurfaceMoveNodes(const GmshSession *session, const Surface *surface);
/* Three for each triangle, sorted. */
PetscErrorCode SurfaceListEdges(const Surface *surface, FaceEdge **edges);
/* Counts the edges with one triangle, and those with more than two. */
PetscErrorCode SurfaceCountOddEdges(const Surface *surface, PetscInt *open, PetscInt *crowded);
/* Refuses an edge with an odd number of triangles, or if `strict` with any but two. */
PetscErrorCode SurfaceCheckClosed(const GmshSession *session, const Surface *surface, PetscBool strict);
