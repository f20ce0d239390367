/* A tree of boxes over a surface's facets, and the searches in it. */
#include "cad/tree.h"
#include "cad/tuning.h"

static PetscReal Along(const Facet *facet, int axis)
{
  return facet->x[0][axis] + facet->x[1][axis] + facet->x[2][axis];
}

/* Hoare's selection: puts the half with the lower centres first. */
static void Halve(const Facet **facet, PetscInt count, int axis)
{
  for (PetscInt low = 0, high = count - 1; low < high;) {
    const PetscReal pivot = Along(facet[count / 2], axis);
    PetscInt i = low, j = high;
    while (i <= j) {
      while (Along(facet[i], axis) < pivot) i++;
      while (Along(facet[j], axis) > pivot) j--;
      if (i > j) break;
      const Facet *held = facet[i];
      facet[i++] = facet[j], facet[j--] = held;
    }
    if (j < count / 2) low = i;
    if (count / 2 < i) high = j;
  }
}

static void Build(Surface *surface, size_t node, const Facet **facet, PetscInt count)
{
  Bounds *bounds = &surface->bounds[node], centres = EMPTY_BOUNDS;
  PetscReal x[3];

  *bounds = EMPTY_BOUNDS;
  for (PetscInt f = 0; f < count; f++) {
    for (int i = 0; i < 3; i++) BoundsInclude(facet[f]->x[i], bounds);
    FacetCentre(facet[f], x);
    BoundsInclude(x, &centres);
  }
  if (count <= LEAF_FACETS) return;
  VectorSubtract(centres.upper, centres.lower, x);
  Halve(facet, count, x[0] >= fmax(x[1], x[2]) ? 0 : x[1] >= x[2] ? 1 : 2);
  Build(surface, 2 * node, facet, count / 2);
  Build(surface, 2 * node + 1, facet + count / 2, count - count / 2);
}

PetscErrorCode SurfaceBuildTree(Surface *surface)
{
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc(surface->count * sizeof(const Facet *), &surface->sorted));
  PetscCall(PetscMalloc1(4 * (surface->count / LEAF_FACETS + 1), &surface->bounds));
  for (PetscInt f = 0; f < surface->count; f++) surface->sorted[f] = &surface->facet[f];
  Build(surface, 1, surface->sorted, surface->count);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Near(const Surface *surface, size_t node, const Facet *const *facet, PetscInt count, const Bounds *bounds,
                 Visitor visitor)
{
  if (!count || !BoundsOverlap(&surface->bounds[node], bounds, 0)) return;
  for (PetscInt f = 0; f < count && count <= LEAF_FACETS; f++) visitor.visit(facet[f], visitor.context);
  if (count <= LEAF_FACETS) return;
  Near(surface, 2 * node, facet, count / 2, bounds, visitor);
  Near(surface, 2 * node + 1, facet + count / 2, count - count / 2, bounds, visitor);
}

void SurfaceVisitNear(const Surface *surface, const Bounds *bounds, Visitor visitor)
{
  Near(surface, 1, surface->sorted, surface->count, bounds, visitor);
}

typedef struct {
  const PetscReal *from;
  PetscReal step[3];
  PetscInt group;
  Crossings found;
} Segment;

static PetscBool MeetsBounds(const Segment *segment, const Bounds *bounds)
{
  const PetscReal margin = PETSC_SMALL * VectorDistance(bounds->lower, bounds->upper);
  PetscReal enters = 0, leaves = 1;

  for (int d = 0; d < 3; d++) {
    const PetscReal a = (bounds->lower[d] - margin - segment->from[d]) / segment->step[d];
    const PetscReal b = (bounds->upper[d] + margin - segment->from[d]) / segment->step[d];
    enters = fmax(enters, fmin(a, b)), leaves = fmin(leaves, fmax(a, b));
  }
  return enters <= leaves;
}

/* A segment that lies in a triangle's plane, or ends there, does not cross it. */
static void TryFacet(const Facet *facet, void *context)
{
  Segment *segment = context;
  PetscReal normal[3], corner[3][3], turn[3];

  if ((segment->group >= 0 && facet->group != segment->group) || FacetNormal(facet, 3, normal) == 0) return;
  for (int i = 0; i < 3; i++) VectorSubtract(facet->x[i], segment->from, corner[i]);
  const PetscReal rise = VectorDot(segment->step, normal), share = VectorDot(corner[0], normal) / rise;
  if (!(fmin(share, 1 - share) * fabs(rise) > CROSSING_MARGIN * VectorNorm(segment->step))) return;
  for (int i = 0; i < 3; i++) {
    VectorCross(corner[i], corner[(i + 1) % 3], turn);
    if (VectorDot(turn, segment->step) * rise < 0) return;
  }
  if (!segment->found.count++ || share < segment->found.share)
    segment->found.first = facet, segment->found.share = share;
}

static void Descend(const Surface *surface, size_t node, const Facet *const *facet, PetscInt count,
                    const Segment *segment, Visitor visitor)
{
  if (!count || !MeetsBounds(segment, &surface->bounds[node])) return;
  for (PetscInt f = 0; f < count && count <= LEAF_FACETS; f++) visitor.visit(facet[f], visitor.context);
  if (count <= LEAF_FACETS) return;
  Descend(surface, 2 * node, facet, count / 2, segment, visitor);
  Descend(surface, 2 * node + 1, facet + count / 2, count - count / 2, segment, visitor);
}

void SurfaceVisitAlong(const Surface *surface, const PetscReal from[3], const PetscReal to[3], Visitor visitor)
{
  Segment segment = {.from = from};

  VectorSubtract(to, from, segment.step);
  Descend(surface, 1, surface->sorted, surface->count, &segment, visitor);
}

Crossings SurfaceCross(const Surface *surface, const PetscReal from[3], const PetscReal to[3], PetscInt group)
{
  Segment segment = {.from = from, .group = group};

  VectorSubtract(to, from, segment.step);
  SurfaceVisitAlong(surface, from, to, (Visitor){TryFacet, &segment});
  return segment.found;
}

/* The ray is tilted by amounts that no drawing is likely to line up with. */
void SurfaceBeyond(const Surface *surface, const PetscReal x[3], const PetscReal normal[3], PetscReal to[3])
{
  const PetscReal tilt[3] = {0.1371, -0.2213, 0.1759};
  const PetscReal length = 2 * (BoundsDiagonal(&surface->bounds[1]) + BoundsDistance(&surface->bounds[1], x));

  for (int d = 0; d < 3; d++) to[d] = x[d] + length * (normal[d] + tilt[d]);
}

PetscBool SurfaceEncloses(const Surface *surface, const PetscReal x[3], const PetscReal normal[3], PetscInt group)
{
  PetscReal to[3];

  SurfaceBeyond(surface, x, normal, to);
  return SurfaceCross(surface, x, to, group).count % 2;
}

const Facet *SurfaceCrossesEdge(const Surface *surface, const Facet *facet, int i, PetscReal x[3])
{
  const PetscReal *from = facet->x[i], *to = facet->x[(i + 1) % 3];
  const Crossings found = SurfaceCross(surface, from, to, -1);

  for (int d = 0; d < 3; d++) x[d] = from[d] + found.share * (to[d] - from[d]);
  return found.first;
}

typedef struct {
  const PetscReal *x;
  const Facet *facet;
  PetscReal nearest[3], distance;
} Search;

static void Offer(const Facet *facet, const PetscReal place[3], Search *search)
{
  const PetscReal distance = VectorDistance(place, search->x);

  if (!(distance < search->distance)) return;
  search->facet = facet, search->distance = distance;
  VectorScale(1, place, search->nearest);
}

static void SearchFacet(const Facet *facet, Search *search)
{
  PetscReal normal[3], along[3], offset[3], turn[3], place[3];
  PetscBool within = FacetNormal(facet, 3, normal) > 0;

  for (int i = 0; i < 3; i++) {
    VectorSubtract(facet->x[(i + 1) % 3], facet->x[i], along);
    VectorSubtract(search->x, facet->x[i], offset);
    VectorCross(along, offset, turn);
    if (VectorDot(turn, normal) > 0) continue;
    const PetscReal share = fmin(fmax(VectorDot(offset, along) / VectorDot(along, along), 0), 1);
    for (int d = 0; d < 3; d++) place[d] = facet->x[i][d] + share * along[d];
    Offer(facet, place, search);
    within = PETSC_FALSE;
  }
  for (int d = 0; d < 3; d++) place[d] = search->x[d] - VectorDot(offset, normal) * normal[d];
  if (within) Offer(facet, place, search);
}

static void SearchNode(const Surface *surface, size_t node, const Facet *const *facet, PetscInt count, Search *search)
{
  for (PetscInt f = 0; f < count && count <= LEAF_FACETS; f++) SearchFacet(facet[f], search);
  if (count <= LEAF_FACETS) return;
  const PetscReal distance[] = {BoundsDistance(&surface->bounds[2 * node], search->x),
                                BoundsDistance(&surface->bounds[2 * node + 1], search->x)};
  for (int i = 0, k = distance[1] < distance[0]; i < 2; i++, k = !k)
    if (distance[k] < search->distance)
      SearchNode(surface, 2 * node + k, facet + k * (count / 2), k ? count - count / 2 : count / 2, search);
}

const Facet *SurfaceNearest(const Surface *surface, const PetscReal x[3], PetscReal nearest[3])
{
  Search search = {.x = x, .distance = INFINITY};

  SearchNode(surface, 1, surface->sorted, surface->count, &search);
  VectorScale(1, search.nearest, nearest);
  return search.facet;
}
