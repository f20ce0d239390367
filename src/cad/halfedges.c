#include "cad/halfedges.h"

int HalfEdgesRing(const HalfEdges *self, PetscInt h, PetscInt ring[MOST_RING])
{
  int count = 0;

  for (PetscInt at = h; !count || at != h; at = self->half[HalfPrevious(at)].mate) {
    if (count == MOST_RING) return 0;
    ring[count++] = at;
  }
  return count;
}

Quadrilateral HalfEdgesAround(const HalfEdges *self, PetscInt h)
{
  const PetscInt mate = self->half[h].mate, at[] = {HalfNext(mate), HalfPrevious(mate), HalfNext(h), HalfPrevious(h)};
  Quadrilateral around = {.triangle = {mate / 3, h / 3}};

  for (int k = 0; k < 4; k++) around.side[k] = self->half[at[k]], around.corner[k] = around.side[k].from;
  return around;
}

void HalfEdgesPair(HalfEdges *self, PetscInt h, PetscInt mate, int line)
{
  self->half[h].mate = mate, self->half[mate].mate = h;
  self->half[h].line = self->half[mate].line = line;
}

/* Makes triangle t. Returns its first half edge. */
static PetscInt SetTriangle(HalfEdges *self, PetscInt t, int face, const PetscInt corner[3])
{
  for (int i = 0; i < 3; i++) {
    self->half[3 * t + i] = (Half){.from = corner[i], .face = face};
    self->vertex[corner[i]].half = 3 * t + i;
  }
  return 3 * t;
}

PetscErrorCode HalfEdgesCreate(const Surface *surface, HalfEdges *self)
{
  FaceEdge *edges;

  PetscFunctionBeginUser;
  *self = (HalfEdges){.vertices = surface->nodes, .halves = 3 * surface->count, .room = 3 * surface->count};
  PetscCall(PetscMalloc1(self->room, &self->half));
  PetscCall(PetscCalloc1(self->vertices, &self->vertex));
  for (PetscInt v = 0; v < self->vertices; v++) self->vertex[v].half = -1;
  for (PetscInt f = 0; f < surface->count; f++) {
    const Facet *facet = &surface->facet[f];
    SetTriangle(self, f, facet->face, facet->node);
    for (int i = 0; i < 3; i++) VectorScale(1, facet->x[i], self->vertex[facet->node[i]].x);
  }
  PetscCall(SurfaceListEdges(surface, &edges));
  for (const FaceEdge *edge = edges; edge < edges + self->halves; edge += 2) {
    PetscInt h[] = {3 * edge[0].face, 3 * edge[1].face};
    for (int k = 0; k < 2; k++)
      while (self->half[h[k]].from != edge[k].from) h[k]++;
    HalfEdgesPair(self, h[0], h[1], 0);
  }
  PetscCall(PetscFree(edges));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode HalfEdgesSplit(HalfEdges *self, PetscInt h, Vertex middle)
{
  const Quadrilateral around = HalfEdgesAround(self, h);
  const PetscInt v = self->vertices,
                 triangle[] = {around.triangle[0], self->halves / 3, around.triangle[1], self->halves / 3 + 1};
  const int line = self->half[h].line;

  PetscFunctionBeginUser;
  if ((self->halves += 6) > self->room) {
    self->room = 2 * self->halves;
    PetscCall(PetscRealloc(self->room * sizeof(Half), &self->half));
    PetscCall(PetscRealloc((self->vertices + self->room) * sizeof(Vertex), &self->vertex));
  }
  self->vertex[self->vertices++] = middle;
  for (int k = 0; k < 4; k++)
    SetTriangle(self, triangle[k], around.side[k].face, (PetscInt[]){around.corner[k], around.corner[(k + 1) % 4], v});
  for (int k = 0; k < 4; k++) {
    HalfEdgesPair(self, 3 * triangle[k], around.side[k].mate, around.side[k].line);
    HalfEdgesPair(self, 3 * triangle[k] + 1, 3 * triangle[(k + 1) % 4] + 2, k % 2 ? line : 0);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool Reaches(const HalfEdges *self, int count, const PetscInt ring[], PetscInt v)
{
  for (int k = 0; k < count; k++)
    if (HalfTo(self, ring[k]) == v) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* The two ends may share no neighbours but the two beside the edge. */
PetscBool HalfEdgesCanCollapse(const HalfEdges *self, PetscInt h)
{
  PetscInt ring[MOST_RING], other[MOST_RING];
  const int count = HalfEdgesRing(self, h, ring), others = HalfEdgesRing(self, self->half[h].mate, other);

  if (!count || !others || count + others < 7) return PETSC_FALSE;
  for (int k = 2; k + 1 < count; k++)
    if (Reaches(self, others, other, HalfTo(self, ring[k]))) return PETSC_FALSE;
  return PETSC_TRUE;
}

void HalfEdgesCollapse(HalfEdges *self, PetscInt h)
{
  const Quadrilateral around = HalfEdgesAround(self, h);
  PetscInt ring[MOST_RING];
  const int count = HalfEdgesRing(self, h, ring);

  for (int k = 0; k < count; k++) self->half[ring[k]].from = around.corner[2];
  for (int k = 0; k < 4; k += 2) {
    HalfEdgesPair(self, around.side[k].mate, around.side[k + 1].mate, around.side[k].line + around.side[k + 1].line);
    for (int i = 0; i < 3; i++) self->half[3 * around.triangle[k / 2] + i].from = -1;
  }
  for (int k = 0; k < 4; k++) self->vertex[self->half[around.side[k].mate].from].half = around.side[k].mate;
  self->vertex[around.corner[0]].half = -1;
}

PetscBool HalfEdgesCanFlip(const HalfEdges *self, PetscInt h)
{
  PetscInt ring[MOST_RING];
  const int count = HalfEdgesRing(self, HalfPrevious(h), ring);

  return count && !Reaches(self, count, ring, HalfEdgesAround(self, h).corner[1]);
}

void HalfEdgesFlip(HalfEdges *self, PetscInt h)
{
  const Quadrilateral around = HalfEdgesAround(self, h);
  const PetscInt *v = around.corner;
  const int face = self->half[h].face;
  PetscInt first[2];

  for (int t = 0; t < 2; t++)
    first[t] =
        SetTriangle(self, around.triangle[t], face, (PetscInt[]){v[2 * t + 1], v[(2 * t + 2) % 4], v[(2 * t + 3) % 4]});
  for (int k = 1; k < 5; k++)
    HalfEdgesPair(self, first[(k - 1) / 2] + (k - 1) % 2, around.side[k % 4].mate, around.side[k % 4].line);
  HalfEdgesPair(self, first[0] + 2, first[1] + 2, 0);
}
