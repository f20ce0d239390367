#include "cad/metal/rims.h"
#include "cad/tree.h"
#include "cad/tuning.h"

typedef struct {
  const Surface *surface;
  PetscReal tolerance;
  PetscBool bySolid;
  PetscInt *across; /* by 3 f + i: the facet of the same solid beyond that edge, or -1 */
  PetscInt *region; /* by facet: the one from which its region has grown, or -1 */
  PetscInt *member;
  Corner *end;
  PetscInt *beside; /* by node: a facet of the last region that had it on its border */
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
        if (j != k && (!self->bySolid || surface->facet[edge[j].face].group == facet->group)) *across = edge[j].face;
    }
  }
  PetscCall(PetscFree(edges));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool InPlane(const Finder *self, const PetscReal origin[3], const PetscReal normal[3], const PetscReal x[3])
{
  return fabs(VectorDot(x, normal) - VectorDot(origin, normal)) <= self->tolerance;
}

static PetscBool Continues(const Finder *self, PetscBool flat, const Facet *seed, const Facet *own, const Facet *other)
{
  PetscReal normal[2][3];

  FacetNormal(flat ? seed : own, 3, normal[0]), FacetNormal(other, 3, normal[1]);
  if (!flat) return fabs(VectorDot(normal[0], normal[1])) > cos(SHARP_EDGE * PETSC_PI / 180);
  for (int i = 0; i < 3; i++)
    if (!InPlane(self, seed->x[0], normal[0], other->x[i])) return PETSC_FALSE;
  return PETSC_TRUE;
}

/* Gathers the facets that hang together with a seed, in its plane or without a sharp edge. Returns the number of the
 * segments around them. */
static PetscInt Grow(Finder *self, PetscInt seed, PetscBool flat)
{
  const Facet *all = self->surface->facet;
  PetscInt members = 0, ends = 0;

  self->region[self->member[members++] = seed] = seed;
  for (PetscInt k = 0; k < 3 * members; k++) {
    const PetscInt own = self->member[k / 3], other = self->across[3 * own + k % 3];
    if (other >= 0 && self->region[other] < 0 && Continues(self, flat, &all[seed], &all[own], &all[other]))
      self->region[self->member[members++] = other] = seed;
  }
  for (PetscInt k = 0; k < 3 * members; k++) {
    const PetscInt own = self->member[k / 3], other = self->across[3 * own + k % 3];
    for (int i = 0; i < 2 && (other < 0 || self->region[other] != seed); i++) {
      self->beside[self->end[ends].node = all[own].node[(k + i) % 3]] = own;
      VectorScale(1, all[own].x[(k + i) % 3], self->end[ends++].x);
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

/* On a curved face, a loop is about a hole if the face lies outside it and roughly across it. It counts only if the
 * face looks out into the open, since caps within a tee would be of no use. */
static PetscBool IsInOuterWall(const Finder *self, const Rim *rim, const Facet *facet, const PetscReal normal[3])
{
  PetscReal centre[3], middle[3], away[3], to[3];

  FacetCentre(facet, centre);
  for (int d = 0; d < 3; d++) middle[d] = (rim->bounds.lower[d] + rim->bounds.upper[d]) / 2;
  VectorSubtract(rim->loop.corner->x, middle, away);
  VectorSubtract(centre, rim->loop.corner->x, to);
  if (VectorDot(normal, rim->outward) < GAP_COSINE || VectorDot(away, to) <= 0) return PETSC_FALSE;
  SurfaceBeyond(self->surface, centre, normal, to);
  return !SurfaceCross(self->surface, centre, to, -1).count;
}

static PetscErrorCode AddRim(Finder *self, const Facet *facet, Polygon loop, PetscBool flat)
{
  const PetscInt solid = self->bySolid ? facet->group : -1;
  Rim rim = {.loop = loop, .bounds = EMPTY_BOUNDS, .face = facet->face, .solid = solid, .planar = PETSC_TRUE};
  PetscReal centre[3], normal[3];

  PetscFunctionBeginUser;
  FacetCentre(facet, centre), FacetNormal(facet, 3, normal);
  if (SurfaceEncloses(self->surface, centre, normal, solid)) VectorScale(-1, normal, normal);
  rim.area = PolygonNormal(&loop, rim.outward);
  for (PetscInt i = 0, j = loop.count - 1; i < j && VectorDot(normal, rim.outward) < 0; i++, j--) {
    const Corner held = loop.corner[i];
    loop.corner[i] = loop.corner[j], loop.corner[j] = held;
  }
  PolygonNormal(&loop, rim.outward);
  for (PetscInt i = 0; i < loop.count; i++) {
    BoundsInclude(loop.corner[i].x, &rim.bounds);
    rim.planar = rim.planar && (flat || InPlane(self, loop.corner->x, rim.outward, loop.corner[i].x));
  }
  for (const Rim *known = self->rim; known < self->rim + self->count && !flat; known++)
    if (BoundsContain(&known->bounds, &rim.bounds, 0) && BoundsContain(&rim.bounds, &known->bounds, 0))
      PetscFunctionReturn(PETSC_SUCCESS);
  if (rim.area < self->tolerance * BoundsDiagonal(&rim.bounds) || !IsHole(self, &rim, solid) ||
      !(flat || IsInOuterWall(self, &rim, facet, normal)))
    PetscFunctionReturn(PETSC_SUCCESS);
  rim.flat = flat;
  PetscCall(PetscRealloc((self->count + 1) * sizeof rim, &self->rim));
  self->rim[self->count++] = rim;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The largest loop about a flat region is its outer edge. */
static PetscErrorCode AddRegion(Finder *self, PetscInt seed, PetscBool flat)
{
  const PetscInt segments = Grow(self, seed, flat);
  PetscReal normal[3], largest = 0;
  PetscInt count = 0, outer = -1;
  Polygon *loops = NULL;

  PetscFunctionBeginUser;
  if (segments >= (flat ? 6 : 3)) PetscCall(PolygonsFromSegments(segments, self->end, &count, &loops));
  for (PetscInt k = 0; k < count && flat; k++)
    if (PolygonNormal(&loops[k], normal) > largest) largest = PolygonNormal(&loops[outer = k], normal);
  for (PetscInt k = 0; k < count; k++)
    if (k != outer)
      PetscCall(AddRim(self, &self->surface->facet[flat ? seed : self->beside[loops[k].corner->node]], loops[k], flat));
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
    VectorSubtract(outer->loop.corner[i].x, x, a),
        VectorSubtract(outer->loop.corner[(i + 1) % outer->loop.count].x, x, b);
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
  PetscCall(PetscMalloc7(surface->nodes, &self.beside, 3 * facets, &self.across, facets, &self.region, facets,
                         &self.member, 6 * facets, &self.end, facets, &height, facets, &order));
  PetscCall(FindNeighbours(&self));
  for (PetscInt f = 0; f < facets; f++) height[f] = -FacetHeight(&surface->facet[f]), order[f] = f;
  PetscCall(PetscSortRealWithArrayInt(facets, height, order));
  for (int flat = 1; flat >= 0; flat--) {
    for (PetscInt f = 0; f < facets; f++) self.region[f] = -1;
    for (PetscInt k = 0; k < facets && -height[k] > self.tolerance; k++)
      if (self.region[order[k]] < 0) PetscCall(AddRegion(&self, order[k], (PetscBool)flat));
  }
  for (Rim *inner = self.rim; inner < self.rim + self.count; inner++)
    for (PetscInt k = 0; k < self.count && !inner->covered; k++) inner->covered = Covers(&self, &self.rim[k], inner);
  *count = self.count, *rims = self.rim;
  PetscCall(PetscFree7(self.beside, self.across, self.region, self.member, self.end, height, order));
  PetscFunctionReturn(PETSC_SUCCESS);
}
