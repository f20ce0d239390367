#include "cad/repair/weld.h"
#include "base/forest.h"
#include "cad/repair/polygon.h"
#include "cad/tree.h"
#include "cad/tuning.h"

void ClosedNote(Closed *closed, PetscReal width, const PetscReal x[3])
{
  closed->count++;
  if (width <= closed->widest) return;
  closed->widest = width;
  VectorScale(1, x, closed->x);
}

static void DropCollapsed(Surface *surface)
{
  PetscInt kept = 0;

  for (const Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++)
    if (facet->node[0] != facet->node[1] && facet->node[1] != facet->node[2] && facet->node[2] != facet->node[0])
      surface->facet[kept++] = *facet;
  surface->count = kept;
}

static int ComparePlaces(const void *left, const void *right)
{
  const PetscReal *a = ((const Corner *)left)->x, *b = ((const Corner *)right)->x;

  for (int d = 0; d < 3; d++)
    if (a[d] != b[d]) return a[d] < b[d] ? -1 : 1;
  return 0;
}

PetscErrorCode WeldCorners(Surface *surface)
{
  const PetscInt count = 3 * surface->count;
  Corner *corner;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count, &corner));
  for (PetscInt k = 0; k < count; k++) corner[k].node = k, VectorScale(1, surface->facet[k / 3].x[k % 3], corner[k].x);
  if (count) qsort(corner, (size_t)count, sizeof *corner, ComparePlaces);
  surface->nodes = 1;
  for (PetscInt k = 0; k < count; k++) {
    surface->nodes += !k || ComparePlaces(corner + k - 1, corner + k);
    surface->facet[corner[k].node / 3].node[corner[k].node % 3] = surface->nodes - 1;
  }
  PetscCall(PetscFree(corner));
  DropCollapsed(surface);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives a run of facets nodes that no others have. `copy` holds each old node's last copy. */
static void Isolate(Surface *surface, PetscInt first, PetscInt end, PetscInt copy[])
{
  const PetscInt fresh = surface->nodes;

  for (PetscInt k = 3 * first; k < 3 * end; k++) {
    PetscInt *node = &surface->facet[k / 3].node[k % 3];
    if (copy[*node] < fresh) copy[*node] = surface->nodes++;
    *node = copy[*node];
  }
}

/* A run of facets is a solid once each of its edges has just two of them, unless it is one facet twice. */
PetscErrorCode WeldIsolateSolids(Surface *surface)
{
  const PetscInt corners = 3 * surface->count;
  PetscInt *edgeOf, *uses, *copy, first = 0, odd = 0, crowded = 0;
  FaceEdge *edges;

  PetscFunctionBeginUser;
  PetscCall(SurfaceCountOddEdges(surface, &odd, &crowded));
  if (!crowded) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscCalloc4(corners, &edges, corners, &edgeOf, corners, &uses, surface->nodes, &copy));
  for (PetscInt k = 0; k < corners; k++)
    edges[k] = (FaceEdge){surface->facet[k / 3].node[k % 3], surface->facet[k / 3].node[(k + 1) % 3], k};
  FaceEdgesSort((size_t)corners, edges);
  for (PetscInt k = 0; k < corners; k++)
    edgeOf[edges[k].face] = k && FaceEdgesAlike(edges + k - 1, edges + k + 1) > 1 ? edgeOf[edges[k - 1].face] : k;
  odd = crowded = 0;
  for (PetscInt f = 0; f < surface->count; f++) {
    for (PetscInt k = 3 * f; k < 3 * f + 3; k++) odd += ++uses[edgeOf[k]] % 2 ? 1 : -1, crowded += uses[edgeOf[k]] > 2;
    if (odd) continue;
    if (!crowded && f - first > 1) Isolate(surface, first, f + 1, copy);
    for (PetscInt k = 3 * first; k < 3 * f + 3; k++) uses[edgeOf[k]] = 0;
    first = f + 1, crowded = 0;
  }
  PetscCall(PetscFree4(edges, edgeOf, uses, copy));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A facet's nodes in ascending order, and whether that is their sense. */
typedef struct {
  PetscInt node[3], facet;
  PetscBool even;
} Triple;

static int CompareTriples(const void *left, const void *right)
{
  const Triple *a = left, *b = right;
  const int order = memcmp(a->node, b->node, sizeof a->node);

  return order ? order : (a->facet > b->facet) - (a->facet < b->facet);
}

typedef enum { SINGLE, REPEAT, FRONT, BACK } Twin;

static PetscErrorCode FindTwins(const Surface *surface, Twin twin[])
{
  Triple *triple;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(surface->count, &triple));
  for (PetscInt f = 0; f < surface->count; f++) {
    const PetscInt *v = surface->facet[f].node;
    triple[f] = (Triple){{v[0], v[1], v[2]}, f, (v[0] < v[1]) + (v[1] < v[2]) + (v[2] < v[0]) == 2};
    PetscCall(PetscSortInt(3, triple[f].node));
  }
  if (surface->count) qsort(triple, (size_t)surface->count, sizeof *triple, CompareTriples);
  for (const Triple *first = triple, *own = triple + 1; own < triple + surface->count; own++)
    if (memcmp(own->node, first->node, sizeof own->node) != 0) first = own;
    else if (own->even == first->even || twin[first->facet] == FRONT) twin[own->facet] = REPEAT;
    else twin[first->facet] = FRONT, twin[own->facet] = BACK;
  PetscCall(PetscFree(triple));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Facets that are there in both senses make patches. One that other facets border all round is where two solids touch,
 * and goes. Any other is a sheet that was drawn from both sides, and keeps its front. */
PetscErrorCode WeldDropTwins(Surface *surface)
{
  enum { BORDERED = 1, FREE = 2 };
  PetscInt *parent, kept = 0;
  FaceEdge *edges;
  Twin *twin;
  int *border;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc3(surface->count, &twin, surface->count, &parent, surface->count, &border));
  PetscCall(FindTwins(surface, twin));
  ForestStart(surface->count, parent);
  PetscCall(SurfaceListEdges(surface, &edges));
  for (const FaceEdge *edge = edges, *end = edges + 3 * surface->count; edge < end; edge += FaceEdgesAlike(edge, end)) {
    const int alike = FaceEdgesAlike(edge, end);
    PetscInt sharing[BACK + 1] = {0}, front = -1;
    for (int k = 0; k < alike; k++) sharing[twin[edge[k].face]]++;
    for (int k = 0; k < alike; k++) {
      if (twin[edge[k].face] != FRONT) continue;
      if (front >= 0 && !sharing[SINGLE]) ForestJoin(parent, front, edge[k].face);
      border[front = edge[k].face] |= sharing[SINGLE] ? BORDERED : sharing[FRONT] == 1 ? FREE : 0;
    }
  }
  for (PetscInt f = 0; f < surface->count; f++) border[ForestRoot(parent, f)] |= border[f];
  for (PetscInt f = 0; f < surface->count; f++)
    if (twin[f] == SINGLE || (twin[f] == FRONT && border[ForestRoot(parent, f)] != BORDERED))
      surface->facet[kept++] = surface->facet[f];
  surface->count = kept;
  PetscCall(PetscFree(edges));
  PetscCall(PetscFree3(twin, parent, border));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The edges that have one facet, as collapsed triangles. Their group is 3 times that facet, plus their first corner. */
static PetscErrorCode ListOpenEdges(const Surface *surface, Surface *open)
{
  FaceEdge *edges;

  PetscFunctionBeginUser;
  PetscCall(SurfaceDestroy(open));
  PetscCall(SurfaceListEdges(surface, &edges));
  for (const FaceEdge *edge = edges, *end = edges + 3 * surface->count; edge < end; edge += FaceEdgesAlike(edge, end)) {
    const Facet *facet = &surface->facet[edge->face];
    if (FaceEdgesAlike(edge, end) > 1) continue;
    const int i = facet->node[0] == edge->from ? 0 : facet->node[1] == edge->from ? 1 : 2;
    Facet segment = FacetOf(facet->x[i], facet->x[(i + 1) % 3], facet->x[(i + 1) % 3]);
    segment.node[0] = edge->from, segment.node[1] = segment.node[2] = edge->to;
    segment.group = 3 * edge->face + i;
    PetscCall(SurfaceAppend(open, segment));
  }
  PetscCall(PetscFree(edges));
  PetscCall(SurfaceBuildTree(open));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A node on an open edge, and what lies nearest to it across a slit. */
typedef struct {
  const Surface *surface;
  Corner own;
  PetscReal reach;   /* the longer of its open edges allows this much */
  Corner other;      /* a node, or 0 */
  PetscInt edge;     /* or else an open edge's group, or -1 */
  PetscReal share;   /* along that edge */
  PetscReal away[2]; /* the distances to these two */
  PetscInt facets;
} Loose;

static void Consider(const Facet *segment, void *context)
{
  Loose *loose = context;
  const Facet *facet = &loose->surface->facet[segment->group / 3];
  PetscReal along[3], offset[3];

  for (int i = 0; i < 3; i++)
    if (facet->node[i] == loose->own.node) return;
  for (int i = 0; i < 2; i++) {
    if (VectorDistance(segment->x[i], loose->own.x) >= loose->away[0]) continue;
    loose->away[0] = VectorDistance(segment->x[i], loose->own.x), loose->other.node = segment->node[i];
    VectorScale(1, segment->x[i], loose->other.x);
  }
  VectorSubtract(segment->x[1], segment->x[0], along);
  VectorSubtract(loose->own.x, segment->x[0], offset);
  const PetscReal share = VectorDot(offset, along) / VectorDot(along, along);
  VectorAccumulate(-share, along, offset);
  if (share > 0 && share < 1 && VectorNorm(offset) < loose->away[1])
    loose->away[1] = VectorNorm(offset), loose->edge = segment->group, loose->share = share;
}

/* By node. */
static void FindLoose(const Surface *surface, const Surface *open, PetscReal gap, Loose loose[])
{
  for (PetscInt v = 0; v < surface->nodes; v++) loose[v] = (Loose){.surface = surface, .edge = -1};
  for (PetscInt k = 0; k < 3 * surface->count; k++) loose[surface->facet[k / 3].node[k % 3]].facets++;
  for (const Facet *segment = open->facet; segment < open->facet + open->count; segment++)
    for (int i = 0; i < 2; i++) {
      Loose *end = &loose[segment->node[i]];
      end->own.node = segment->node[i], VectorScale(1, segment->x[i], end->own.x);
      end->reach = fmax(end->reach, fmin(gap, SLIT_ASPECT * VectorDistance(segment->x[0], segment->x[1])));
    }
  for (Loose *end = loose; end < loose + surface->nodes; end++) {
    Bounds near;
    if (!end->own.node) continue;
    end->away[0] = end->away[1] = end->reach;
    for (int d = 0; d < 3; d++) near.lower[d] = end->own.x[d] - end->reach, near.upper[d] = end->own.x[d] + end->reach;
    SurfaceVisitNear(open, &near, (Visitor){Consider, end});
  }
}

/* Of two nodes, the one with fewer facets moves. */
static PetscErrorCode JoinNodes(Surface *surface, const Loose loose[], PetscReal noise, Closed *closed, PetscInt *moves)
{
  PetscInt *target; /* 0 for a node that is free, and itself for one that another has joined */

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(surface->nodes, &target));
  for (PetscInt v = 1; v < surface->nodes; v++) {
    const PetscInt w = loose[v].other.node;
    if (!w) continue;
    const PetscInt from = loose[v].facets <= loose[w].facets ? v : w, to = v + w - from;
    if (target[from] || (target[to] && target[to] != to)) continue;
    target[from] = target[to] = to, ++*moves;
    if (loose[v].away[0] > noise) ClosedNote(closed, loose[v].away[0], loose[to].own.x);
  }
  for (PetscInt k = 0; k < 3 * surface->count; k++) {
    Facet *facet = &surface->facet[k / 3];
    const PetscInt to = target[facet->node[k % 3]];
    if (to) facet->node[k % 3] = to, VectorScale(1, loose[to].own.x, facet->x[k % 3]);
  }
  PetscCall(PetscFree(target));
  DropCollapsed(surface);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int CompareAlongEdges(const void *left, const void *right)
{
  const Loose *a = left, *b = right;

  return a->edge != b->edge ? (a->edge < b->edge) - (a->edge > b->edge) : (a->share > b->share) - (a->share < b->share);
}

/* Each facet is split along one of its edges, at all the nodes that lie beside it. */
static PetscErrorCode SplitEdges(Surface *surface, Loose loose[], PetscReal noise, Closed *closed, PetscInt *moves)
{
  const PetscInt nodes = surface->nodes;
  PetscInt edge = -3;

  PetscFunctionBeginUser;
  qsort(loose, (size_t)nodes, sizeof *loose, CompareAlongEdges);
  for (const Loose *end = loose; end < loose + nodes && end->edge >= 0; end++) {
    if (end->edge != edge && end->edge / 3 == edge / 3) continue;
    edge = end->edge, ++*moves;
    Facet *rest = &surface->facet[edge / 3], first = *rest;
    rest->node[edge % 3] = first.node[(edge + 1) % 3] = end->own.node;
    VectorScale(1, end->own.x, rest->x[edge % 3]), VectorScale(1, end->own.x, first.x[(edge + 1) % 3]);
    PetscCall(SurfaceAppend(surface, first));
    if (end->away[1] > noise) ClosedNote(closed, end->away[1], end->own.x);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A round hole's width is four times its area over its perimeter. */
static PetscErrorCode FillHoles(Surface *surface, const Surface *open, PetscReal gap, Closed *closed)
{
  PetscReal normal[3];
  PetscInt count, *facet;
  Polygon *loops;
  Corner *end;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(2 * open->count, &end, surface->nodes, &facet));
  for (PetscInt k = 0; k < 2 * open->count; k++) {
    end[k].node = open->facet[k / 2].node[k % 2], VectorScale(1, open->facet[k / 2].x[k % 2], end[k].x);
    facet[end[k].node] = open->facet[k / 2].group / 3;
  }
  PetscCall(PolygonsFromSegments(open->count, end, &count, &loops));
  for (const Polygon *loop = loops; loop < loops + count; loop++) {
    const Facet like = surface->facet[facet[loop->corner->node]];
    PetscReal perimeter = 0, reach = 0;
    for (PetscInt i = 0; i < loop->count; i++) {
      perimeter += VectorDistance(loop->corner[i].x, loop->corner[(i + 1) % loop->count].x);
      reach = fmax(reach, VectorDistance(loop->corner[i].x, loop->corner->x));
    }
    const PetscReal width = 4 * PolygonNormal(loop, normal) / perimeter;
    if (width > gap || SLIT_ASPECT * reach > gap) continue;
    PetscCall(PolygonTriangulate(loop, normal, &like, surface));
    ClosedNote(closed, width, loop->corner->x);
  }
  PetscCall(PetscFree2(end, facet));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The narrowest slits go first, or a node might join a neighbour of its true partner. */
PetscErrorCode WeldSlits(Surface *surface, PetscReal gap, PetscReal noise, Closed *closed)
{
  Surface open = {0};
  Loose *loose;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(surface->nodes, &loose));
  PetscCall(ListOpenEdges(surface, &open));
  for (PetscReal width = 0; width < fmax(gap, noise) && open.count;) {
    width = fmin(fmax(gap, noise), fmax(noise, SLIT_WIDENING * width));
    for (PetscInt round = 0, moves = 1; round < MOST_SLIT_ROUNDS && moves; round++) {
      moves = 0;
      FindLoose(surface, &open, width, loose);
      PetscCall(JoinNodes(surface, loose, noise, closed, &moves));
      if (!moves) PetscCall(SplitEdges(surface, loose, noise, closed, &moves));
      if (moves) PetscCall(WeldDropTwins(surface));
      if (moves) PetscCall(ListOpenEdges(surface, &open));
    }
  }
  if (open.count) PetscCall(FillHoles(surface, &open, gap, closed));
  PetscCall(SurfaceDestroy(&open));
  PetscCall(PetscFree(loose));
  PetscFunctionReturn(PETSC_SUCCESS);
}
