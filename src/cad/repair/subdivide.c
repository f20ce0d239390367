/* The border and the segments make a plane graph. Each of its islands is tied to the rest, so that every face of the
 * graph has a single outline, which is then cut into triangles. */
#include "cad/repair/subdivide.h"
#include "base/forest.h"

typedef struct {
  Corner corner;
  PetscReal at[2];
} Point;

/* Edge k is there as the arcs 2 k and 2 k + 1. */
typedef struct {
  PetscInt from, arc;
  PetscReal angle;
} Arc;

typedef struct {
  PetscInt points, arcs;
  Point *point; /* in the order of their nodes */
  PetscInt *from;
} Graph;

static int CompareNodes(const void *left, const void *right)
{
  const PetscInt a = ((const Point *)left)->corner.node, b = ((const Point *)right)->corner.node;

  return (a > b) - (a < b);
}

static void AddEnd(Graph *graph, const Corner *corner)
{
  const Point *point = bsearch(&(Point){.corner = *corner}, graph->point, graph->points, sizeof(Point), CompareNodes);

  graph->from[graph->arcs++] = (PetscInt)(point - graph->point);
}

static PetscBool Sees(const Graph *graph, PetscInt i, PetscInt j)
{
  const PetscReal *a = graph->point[i].at, *b = graph->point[j].at;

  for (const PetscInt *end = graph->from; end < graph->from + graph->arcs; end += 2) {
    const PetscReal *c = graph->point[end[0]].at, *d = graph->point[end[1]].at;
    if (end[0] == i || end[0] == j || end[1] == i || end[1] == j) continue;
    if ((PlaneTurn(a, b, c) > 0) != (PlaneTurn(a, b, d) > 0) && (PlaneTurn(c, d, a) > 0) != (PlaneTurn(c, d, b) > 0))
      return PETSC_FALSE;
  }
  return PETSC_TRUE;
}

/* The island that reaches furthest along the first axis sees some point of the rest from there. */
static PetscErrorCode TieIslands(Graph *graph)
{
  PetscInt *parent;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(graph->points, &parent));
  ForestStart(graph->points, parent);
  for (PetscInt k = 0; k < graph->arcs; k += 2) ForestJoin(parent, graph->from[k], graph->from[k + 1]);
  for (;;) {
    const PetscInt rest = ForestRoot(parent, graph->from[0]);
    PetscInt tip = -1, nearest = -1;
    PetscReal least = INFINITY;
    for (PetscInt i = 0; i < graph->points; i++)
      if (ForestRoot(parent, i) != rest && (tip < 0 || graph->point[i].at[0] > graph->point[tip].at[0])) tip = i;
    for (PetscInt i = 0; i < graph->points && tip >= 0; i++) {
      const PetscReal distance = VectorDistance(graph->point[i].corner.x, graph->point[tip].corner.x);
      if (distance < least && ForestRoot(parent, i) == rest && Sees(graph, tip, i)) least = distance, nearest = i;
    }
    if (nearest < 0) break;
    graph->from[graph->arcs++] = tip, graph->from[graph->arcs++] = nearest;
    ForestJoin(parent, tip, nearest);
  }
  PetscCall(PetscFree(parent));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int CompareArcs(const void *left, const void *right)
{
  const Arc *a = left, *b = right;

  return a->from != b->from ? (a->from > b->from) - (a->from < b->from) : (a->angle > b->angle) - (a->angle < b->angle);
}

/* The face to the left of an arc goes on with the arc that comes clockwise after its reverse. */
static PetscErrorCode LinkArcs(const Graph *graph, PetscInt next[])
{
  Arc *arc;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(graph->arcs, &arc));
  for (PetscInt k = 0; k < graph->arcs; k++) {
    const PetscReal *a = graph->point[graph->from[k]].at, *b = graph->point[graph->from[k ^ 1]].at;
    arc[k] = (Arc){graph->from[k], k, atan2(b[1] - a[1], b[0] - a[0])};
  }
  qsort(arc, (size_t)graph->arcs, sizeof *arc, CompareArcs);
  for (PetscInt first = 0, k = 0; k < graph->arcs; k++) {
    if (arc[k].from != arc[first].from) first = k;
    next[arc[first].arc ^ 1] = arc[k].arc;
    if (k > first) next[arc[k].arc ^ 1] = arc[k - 1].arc;
  }
  PetscCall(PetscFree(arc));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SubdivideFacet(const Facet *facet, const Polygon *border, PetscInt segments, const Corner end[],
                              Surface *pieces)
{
  const PetscInt given = border->count + 2 * segments, room = 4 * given;
  PetscReal normal[3], axis[2][3];
  Graph graph = {0};
  Polygon outline;
  PetscInt *next;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc4(given, &graph.point, room, &graph.from, room, &next, room, &outline.corner));
  FacetNormal(facet, 3, normal);
  PlaneAxes(normal, axis);
  for (PetscInt k = 0; k < given; k++) {
    const Corner *corner = k < border->count ? &border->corner[k] : &end[k - border->count];
    graph.point[k] = (Point){*corner, {VectorDot(corner->x, axis[0]), VectorDot(corner->x, axis[1])}};
  }
  qsort(graph.point, (size_t)given, sizeof(Point), CompareNodes);
  for (PetscInt k = 0; k < given; k++)
    if (!k || CompareNodes(graph.point + k, graph.point + graph.points - 1))
      graph.point[graph.points++] = graph.point[k];
  for (PetscInt k = 0; k < 2 * border->count; k++) AddEnd(&graph, &border->corner[(k + 1) / 2 % border->count]);
  for (PetscInt k = 0; k < 2 * segments; k++) AddEnd(&graph, &end[k]);
  PetscCall(TieIslands(&graph));
  PetscCall(LinkArcs(&graph, next));
  for (PetscInt k = 0; k < border->count; k++) next[2 * k + 1] = -1; /* these run round the outside */
  for (PetscInt first = 0; first < graph.arcs; first++) {
    outline.count = 0;
    for (PetscInt k = first, after; (after = next[k]) >= 0; next[k] = -1, k = after)
      outline.corner[outline.count++] = graph.point[graph.from[k]].corner;
    if (outline.count > 2) PetscCall(PolygonTriangulate(&outline, normal, facet, pieces));
  }
  PetscCall(PetscFree4(graph.point, graph.from, next, outline.corner));
  PetscFunctionReturn(PETSC_SUCCESS);
}
