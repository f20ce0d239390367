#include "cad/metal/rims.h"
#include "cad/tree.h"
#include "cad/tuning.h"

typedef struct {
  const Surface *surface;
  PetscReal tolerance;
  PetscBool bySolid;
  PetscInt *across; /* by 3 f + i: the facet of the same face beyond that edge, or -1 */
  PetscInt *region; /* by facet: the one from which its flat region has grown, or -1 */
  PetscInt *member;
  Corner *end;
  PetscInt count;
  Rim *rim;
} Finder;

static PetscErrorCode FindNeighbours(Finder *self)
{
  const Surface *surface = self->surface;
  FaceEdge *edges;

  PetscFunctionBeginUser;
  PetscCall(SurfaceListEdges(surface, &edges));
  for (const FaceEdge *edge = edges, *end = edges + 3 * surface->count; edge < end; edge += FaceEdgesAlike(edge, end)) {
    const int alike = FaceEdgesAlike(edge, end);
    for (int k = 0; k < alike; k++) {
      const Facet *facet = &surface->facet[edge[k].face];
      PetscInt *across = &self->across[3 * edge[k].face];
      while (facet->node[(across - self->across) % 3] != edge[k].from) across++;
      *across = -1;
      for (int j = 0; j < alike; j++)
        if (j != k && surface->facet[edge[j].face].face == facet->face) *across = edge[j].face;
    }
  }
  PetscCall(PetscFree(edges));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool InPlane(const Finder *self, const PetscReal origin[3], const PetscReal normal[3], const PetscReal x[3])
{
  return fabs(VectorDot(x, normal) - VectorDot(origin, normal)) <= self->tolerance;
}

/* Gathers the facets that hang together in the plane of a seed. Returns the number of the segments around them. */
static PetscInt Grow(Finder *self, PetscInt seed, const PetscReal normal[3])
{
  const Facet *all = self->surface->facet;
  PetscInt members = 0, ends = 0;

  self->region[self->member[members++] = seed] = seed;
  for (PetscInt k = 0; k < 3 * members; k++) {
    const Facet *facet = &all[self->member[k / 3]];
    const PetscInt other = self->across[3 * self->member[k / 3] + k % 3];
    PetscBool joins = other >= 0 && self->region[other] < 0;
    for (int i = 0; i < 3 && joins; i++) joins = InPlane(self, all[seed].x[0], normal, all[other].x[i]);
    if (joins) self->region[self->member[members++] = other] = seed;
    for (int i = 0; i < 2 && (other < 0 || self->region[other] != seed); i++) {
      self->end[ends].node = facet->node[(k + i) % 3];
      VectorScale(1, facet->x[(k + i) % 3], self->end[ends++].x);
    }
  }
  return ends / 2;
}

/* The other kind of inner loop is the foot of a boss. */
static PetscBool IsHole(const Finder *self, const Rim *rim, PetscInt solid)
{
  const Corner *corner = rim->loop.corner;
  PetscReal along[3] = {0}, step[3], inward[3], x[3] = {0};

  for (PetscInt i = 0; i < rim->loop.count; i++) {
    VectorSubtract(corner[(i + 1) % rim->loop.count].x, corner[i].x, step);
    if (VectorNorm(step) <= VectorNorm(along)) continue;
    for (int d = 0; d < 3; d++) along[d] = step[d], x[d] = corner[i].x[d] + step[d] / 2;
  }
  VectorCross(rim->outward, along, inward);
  VectorAccumulate(fmax(RIM_INSET * sqrt(rim->area / PETSC_PI), self->tolerance) / VectorNorm(along), inward, x);
  return !SurfaceEncloses(self->surface, x, rim->outward, solid);
}

static PetscErrorCode AddRim(Finder *self, const Facet *seed, Polygon loop)
{
  const PetscInt solid = self->bySolid ? seed->group : -1;
  Rim rim = {.loop = loop, .bounds = EMPTY_BOUNDS, .face = seed->face};
  PetscReal centre[3], normal[3];

  PetscFunctionBeginUser;
  FacetCentre(seed, centre), FacetNormal(seed, 3, rim.outward);
  if (SurfaceEncloses(self->surface, centre, rim.outward, solid)) VectorScale(-1, rim.outward, rim.outward);
  rim.area = PolygonNormal(&loop, normal);
  for (PetscInt i = 0, j = loop.count - 1; i < j && VectorDot(normal, rim.outward) < 0; i++, j--) {
    const Corner held = loop.corner[i];
    loop.corner[i] = loop.corner[j], loop.corner[j] = held;
  }
  for (PetscInt i = 0; i < loop.count; i++) BoundsInclude(loop.corner[i].x, &rim.bounds);
  if (rim.area < self->tolerance * BoundsDiagonal(&rim.bounds) || !IsHole(self, &rim, solid))
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscRealloc((self->count + 1) * sizeof rim, &self->rim));
  self->rim[self->count++] = rim;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* All loops about a region but the largest. */
static PetscErrorCode AddRegion(Finder *self, PetscInt seed)
{
  PetscReal normal[3], largest = 0;
  PetscInt count = 0, outer = 0;
  Polygon *loops = NULL;

  PetscFunctionBeginUser;
  FacetNormal(&self->surface->facet[seed], 3, normal);
  const PetscInt segments = Grow(self, seed, normal);
  if (segments >= 6) PetscCall(PolygonsFromSegments(segments, self->end, &count, &loops));
  for (PetscInt k = 0; k < count; k++)
    if (PolygonNormal(&loops[k], normal) > largest) largest = PolygonNormal(&loops[outer = k], normal);
  for (PetscInt k = 0; k < count; k++)
    if (k != outer) PetscCall(AddRim(self, &self->surface->facet[seed], loops[k]));
  PetscCall(PetscFree(loops));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* By the angle that the outer loop turns through, as seen from a corner of the inner one. */
static PetscBool Covers(const Finder *self, const Rim *outer, const Rim *inner)
{
  const PetscReal *x = inner->loop.corner->x;
  PetscReal a[3], b[3], turn[3], angle = 0;

  if (outer->area <= (1 + LIKE_AREAS) * inner->area || VectorDot(outer->outward, inner->outward) < HAIRLINE_COSINE ||
      !BoundsContain(&outer->bounds, &inner->bounds, self->tolerance) ||
      !InPlane(self, outer->loop.corner->x, outer->outward, x))
    return PETSC_FALSE;
  for (PetscInt i = 0; i < outer->loop.count; i++) {
    VectorSubtract(outer->loop.corner[i].x, x, a), VectorSubtract(outer->loop.corner[(i + 1) % outer->loop.count].x, x, b);
    VectorCross(a, b, turn);
    angle += atan2(VectorDot(turn, outer->outward), VectorDot(a, b));
  }
  return angle > PETSC_PI;
}

PetscErrorCode RimsFind(const Surface *surface, PetscReal noise, PetscBool bySolid, PetscInt *count, Rim **rims)
{
  Finder self = {.surface = surface, .tolerance = FLAT_NOISES * noise, .bySolid = bySolid};
  const PetscInt facets = surface->count;
  PetscReal *height;
  PetscInt *order;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc6(3 * facets, &self.across, facets, &self.region, facets, &self.member, 6 * facets, &self.end,
                         facets, &height, facets, &order));
  PetscCall(FindNeighbours(&self));
  for (PetscInt f = 0; f < facets; f++) height[f] = -FacetHeight(&surface->facet[f]), order[f] = f, self.region[f] = -1;
  PetscCall(PetscSortRealWithArrayInt(facets, height, order));
  for (PetscInt k = 0; k < facets && -height[k] > self.tolerance; k++)
    if (self.region[order[k]] < 0) PetscCall(AddRegion(&self, order[k]));
  PetscCall(PetscMalloc1(self.count, rims));
  *count = 0;
  for (const Rim *inner = self.rim; inner < self.rim + self.count; inner++) {
    PetscBool covered = PETSC_FALSE;
    for (PetscInt k = 0; k < self.count && !covered; k++) covered = Covers(&self, &self.rim[k], inner);
    if (!covered) (*rims)[(*count)++] = *inner;
  }
  PetscCall(PetscFree6(self.across, self.region, self.member, self.end, height, order));
  PetscFunctionReturn(PETSC_SUCCESS);
}
