/* A closed, oriented surface of triangles whose edges can be split, collapsed and flipped. */
#pragma once
#include "cad/surface.h"

#define MOST_RING 1024 /* a vertex with more triangles is left until flips have taken some away */

typedef enum { ON_FACE, ON_LINE, AT_CORNER } Freedom;

typedef struct {
  PetscReal x[3], size;
  Freedom freedom;
  PetscInt half; /* one that leaves it, or -1 */
} Vertex;

/* Triangle t has the half edges 3 t to 3 t + 2, in turn. */
typedef struct {
  PetscInt from; /* -1 if its triangle is gone */
  PetscInt mate; /* the one that runs the other way */
  int face;
  int line; /* if the edge is sharp, the number of the line that it is part of; otherwise 0 */
} Half;

typedef struct {
  PetscInt vertices, halves, room;
  Vertex *vertex;
  Half *half;
} HalfEdges;

/* The two triangles at a half edge: it runs from corner 0 to 2, and has corner 3 in its own triangle. side[k] is what
 * leads from corner k to the next. */
typedef struct {
  PetscInt corner[4], triangle[2];
  Half side[4];
} Quadrilateral;

static inline PetscInt HalfNext(PetscInt h)
{
  return h % 3 == 2 ? h - 2 : h + 1;
}

static inline PetscInt HalfPrevious(PetscInt h)
{
  return HalfNext(HalfNext(h));
}

static inline PetscInt HalfTo(const HalfEdges *self, PetscInt h)
{
  return self->half[HalfNext(h)].from;
}

/* Facet f becomes triangle f. */
PetscErrorCode HalfEdgesCreate(const Surface *surface, HalfEdges *self);
/* The half edges that leave the vertex of h, beginning with h. Returns their number, or 0 if they are too many. */
int HalfEdgesRing(const HalfEdges *self, PetscInt h, PetscInt ring[MOST_RING]);
Quadrilateral HalfEdgesAround(const HalfEdges *self, PetscInt h);
void HalfEdgesPair(HalfEdges *self, PetscInt h, PetscInt mate, int line);

PetscErrorCode HalfEdgesSplit(HalfEdges *self, PetscInt h, Vertex middle);
/* Whether every edge would keep just two triangles. */
PetscBool HalfEdgesCanCollapse(const HalfEdges *self, PetscInt h);
PetscBool HalfEdgesCanFlip(const HalfEdges *self, PetscInt h);
/* Merges the vertex that h leaves into the one that it reaches. */
void HalfEdgesCollapse(HalfEdges *self, PetscInt h);
/* Both new triangles are of the face of h. */
void HalfEdgesFlip(HalfEdges *self, PetscInt h);
