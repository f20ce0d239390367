/* Long edges are split, short ones collapsed, others flipped, and the vertices evened out, over and over. Each step
 * keeps the vertices on the given surface, and is skipped if the triangles would stray from it. */
#include "cad/remesh.h"
#include "base/forest.h"
#include "cad/halfedges.h"
#include "cad/tree.h"
#include "cad/tuning.h"

/* A face of the given surface, or a line of its sharp edges as collapsed triangles. */
typedef struct {
  Surface surface;
  PetscBool flat;
  PetscReal normal[3]; /* if it is flat. Means of its points then need no search */
} Patch;

typedef struct {
  Patch *face, *line; /* by their numbers */
  HalfEdges *mesh;
  const SizeField *field;
  const PetscBool *exact;
  PetscReal ratio;
} Remesher;

static const PetscReal *Place(const Remesher *self, PetscInt v)
{
  return self->mesh->vertex[v].x;
}

/* Onto the face or the line of a half edge. Returns how far that is. */
static PetscReal Project(const Remesher *self, const Half *half, PetscReal x[3])
{
  const Patch *patch = half->line ? &self->line[half->line] : &self->face[half->face];
  const PetscReal from[] = {x[0], x[1], x[2]};

  if (patch->flat) return 0;
  (void)SurfaceNearest(&patch->surface, from, x);
  return VectorDistance(from, x);
}

static void Middle(const PetscReal a[3], const PetscReal b[3], PetscReal x[3])
{
  for (int d = 0; d < 3; d++) x[d] = (a[d] + b[d]) / 2;
}

/* How far an edge between two vertices, of the face or line of `half`, would stray, over how far it may. */
static PetscReal Straying(const Remesher *self, const Half *half, PetscInt a, PetscInt b)
{
  const PetscReal size = fmin(self->mesh->vertex[a].size, self->mesh->vertex[b].size);
  PetscReal x[3];

  Middle(Place(self, a), Place(self, b), x);
  return Project(self, half, x) /
         fmax(MOST_BULGE * fmin(VectorDistance(Place(self, a), Place(self, b)), size), IDLE_BULGE * size);
}

/* From 0 for a flat triangle to 1 for an equilateral one; negative if it is not aligned with the given face. */
static PetscReal Quality(const Remesher *self, int face, const PetscReal a[3], const PetscReal b[3],
                         const PetscReal c[3])
{
  const Facet facet = FacetOf(a, b, c);
  const Patch *patch = &self->face[face];
  PetscReal normal[3], given[] = {patch->normal[0], patch->normal[1], patch->normal[2]}, centre[3], nearest[3];
  const PetscReal area = FacetNormal(&facet, 3, normal);

  FacetCentre(&facet, centre);
  const PetscBool known = patch->flat || FacetNormal(SurfaceNearest(&patch->surface, centre, nearest), 3, given) > 0;
  if (known && VectorDot(normal, given) < LEAST_ALIGNMENT) return VectorDot(normal, given) - 1;
  return 4 * sqrt(3) * area /
         (PetscSqr(VectorDistance(a, b)) + PetscSqr(VectorDistance(b, c)) + PetscSqr(VectorDistance(c, a)));
}

/* The worst of the triangles of a ring if their common vertex were at x. Those that have the vertex `but` are left out.
 */
static PetscReal RingQuality(const Remesher *self, int count, const PetscInt ring[], const PetscReal x[3], PetscInt but)
{
  PetscReal worst = 1;

  for (const PetscInt *h = ring; h < ring + count; h++) {
    const PetscInt b = HalfTo(self->mesh, *h), c = self->mesh->half[HalfPrevious(*h)].from;
    if (b != but && c != but)
      worst = fmin(worst, Quality(self, self->mesh->half[*h].face, x, Place(self, b), Place(self, c)));
  }
  return worst;
}

/* A step may cost some quality, but not where that is poor already. */
static PetscBool Acceptable(PetscReal after, PetscReal before, PetscReal loss)
{
  return after > POOR_QUALITY ? after >= loss * before : before > 0 && after >= before;
}

static PetscReal RelativeLength(const Remesher *self, PetscInt a, PetscInt b)
{
  return 2 * VectorDistance(Place(self, a), Place(self, b)) / (self->mesh->vertex[a].size + self->mesh->vertex[b].size);
}

static PetscReal FanQuality(const Remesher *self, const Quadrilateral *around, const PetscReal x[3])
{
  PetscReal worst = 1;

  for (int k = 0; k < 4; k++)
    worst = fmin(worst, Quality(self, around->side[k].face, Place(self, around->corner[k]),
                                Place(self, around->corner[(k + 1) % 4]), x));
  return worst;
}

/* The middle stays off the surface if it cannot be put there without turning a triangle over. */
static PetscErrorCode Split(Remesher *self, PetscInt h, PetscInt *changes)
{
  const Half edge = self->mesh->half[h];
  const Quadrilateral around = HalfEdgesAround(self->mesh, h);
  Vertex vertex = {.freedom = edge.line ? ON_LINE : ON_FACE};
  PetscReal middle[3];

  PetscFunctionBeginUser;
  Middle(Place(self, around.corner[0]), Place(self, around.corner[2]), middle);
  VectorScale(1, middle, vertex.x);
  if (Project(self, &edge, vertex.x) > FLAT_BULGE * VectorDistance(middle, Place(self, edge.from)) &&
      FanQuality(self, &around, vertex.x) < fmin(FanQuality(self, &around, middle), 0))
    VectorScale(1, middle, vertex.x);
  vertex.size = SizeFieldAt(self->field, vertex.x) / self->ratio;
  PetscCall(HalfEdgesSplit(self->mesh, h, vertex));
  ++*changes;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Merges the vertex that h leaves into the one that it reaches. */
static PetscBool Collapse(Remesher *self, PetscInt h)
{
  const PetscInt a = self->mesh->half[h].from, b = HalfTo(self->mesh, h);
  const Quadrilateral around = HalfEdgesAround(self->mesh, h);
  PetscInt ring[MOST_RING];

  if (self->mesh->vertex[a].freedom != (self->mesh->half[h].line ? ON_LINE : ON_FACE)) return PETSC_FALSE;
  if ((around.side[0].line && around.side[1].line) || (around.side[2].line && around.side[3].line)) return PETSC_FALSE;
  if (!HalfEdgesCanCollapse(self->mesh, h)) return PETSC_FALSE;
  const int count = HalfEdgesRing(self->mesh, h, ring);
  for (int k = 2; k + 1 < count; k++)
    if (RelativeLength(self, b, HalfTo(self->mesh, ring[k])) > LONG_EDGE) return PETSC_FALSE;
  const PetscReal after = RingQuality(self, count, ring, Place(self, b), b);
  if (after < LEAST_QUALITY && !Acceptable(after, RingQuality(self, count, ring, Place(self, a), -1), COLLAPSE_LOSS))
    return PETSC_FALSE;
  for (int k = 1; k < count; k++)
    if (Straying(self, &self->mesh->half[ring[k]], b, HalfTo(self->mesh, ring[k])) > 1) return PETSC_FALSE;
  HalfEdgesCollapse(self->mesh, h);
  return PETSC_TRUE;
}

static void Flip(Remesher *self, PetscInt h)
{
  const Half edge = self->mesh->half[h];
  const Quadrilateral around = HalfEdgesAround(self->mesh, h);
  const PetscInt *v = around.corner;
  const PetscReal *x[] = {Place(self, v[0]), Place(self, v[1]), Place(self, v[2]), Place(self, v[3])};

  if (edge.line || VectorDistance(x[1], x[3]) > LONG_EDGE * VectorDistance(x[0], x[2])) return;
  const PetscReal after = fmin(Quality(self, edge.face, x[1], x[2], x[3]), Quality(self, edge.face, x[3], x[0], x[1]));
  if (!(after > 0 && after > PETSC_SMALL + fmin(Quality(self, edge.face, x[0], x[1], x[2]),
                                                Quality(self, edge.face, x[2], x[3], x[0]))))
    return;
  if (HalfEdgesCanFlip(self->mesh, h) &&
      Straying(self, &edge, v[1], v[3]) <= fmax(1, Straying(self, &edge, v[0], v[2])))
    HalfEdgesFlip(self->mesh, h);
}

static PetscReal RingStraying(const Remesher *self, int count, const PetscInt ring[])
{
  PetscReal worst = 0;

  for (const PetscInt *h = ring; h < ring + count; h++)
    worst = fmax(worst, Straying(self, &self->mesh->half[*h], self->mesh->half[*h].from, HalfTo(self->mesh, *h)));
  return worst;
}

/* Towards the mean of its neighbours on its face or line. */
static void Smooth(Remesher *self, PetscInt v)
{
  PetscInt ring[MOST_RING];
  PetscReal x[3] = {0}, total = 0;
  const Half *on = NULL;

  if (self->mesh->vertex[v].half < 0 || self->mesh->vertex[v].freedom == AT_CORNER) return;
  const int count = HalfEdgesRing(self->mesh, self->mesh->vertex[v].half, ring);
  for (int k = 0; k < count; k++) {
    if (self->mesh->vertex[v].freedom == ON_LINE && !self->mesh->half[ring[k]].line) continue;
    const Vertex *other = &self->mesh->vertex[HalfTo(self->mesh, ring[k])];
    VectorAccumulate(1 / (other->size + self->mesh->vertex[v].size), other->x, x);
    total += 1 / (other->size + self->mesh->vertex[v].size);
    on = &self->mesh->half[ring[k]];
  }
  if (!on) return;
  VectorScale(1 / total, x, x);
  Project(self, on, x);
  if (VectorDistance(x, Place(self, v)) < IDLE_MOVE * self->mesh->vertex[v].size) return;
  const PetscReal before = RingQuality(self, count, ring, Place(self, v), -1);
  if (!Acceptable(RingQuality(self, count, ring, x, -1), before, SMOOTHING_LOSS)) return;
  const Vertex old = self->mesh->vertex[v];
  const PetscReal straying = RingStraying(self, count, ring);
  VectorScale(1, x, self->mesh->vertex[v].x);
  self->mesh->vertex[v].size = SizeFieldAt(self->field, x) / self->ratio;
  if (RingStraying(self, count, ring) > fmax(straying, 1)) self->mesh->vertex[v] = old;
}

static PetscReal EdgeLength(const Remesher *self, PetscInt h)
{
  return RelativeLength(self, self->mesh->half[h].from, HalfTo(self->mesh, h));
}

/* Rivara's path, on to ever longer edges. It ends at one that is the longest of both its triangles, and splitting only
 * such edges keeps the angles from shrinking. */
static PetscInt LongestBeyond(const Remesher *self, PetscInt h)
{
  for (PetscInt last = -1; h != last;) {
    const PetscInt mate = self->mesh->half[h].mate;
    const PetscInt rivals[] = {HalfNext(h), HalfPrevious(h), HalfNext(mate), HalfPrevious(mate)};
    last = h;
    for (int k = 0; k < 4; k++)
      if (EdgeLength(self, rivals[k]) > EdgeLength(self, h)) h = rivals[k];
  }
  return h;
}

static PetscErrorCode Export(const Remesher *self, Surface *surface)
{
  PetscInt *face, *first, count = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(self->mesh->halves / 3, &face, self->mesh->halves / 3, &first));
  for (PetscInt h = 0; h < self->mesh->halves; h += 3)
    if (self->mesh->half[h].from >= 0) face[count] = self->mesh->half[h].face, first[count++] = h;
  PetscCall(PetscSortIntWithArray(count, face, first));
  *surface = (Surface){.corners = 3, .count = count, .nodes = self->mesh->vertices};
  PetscCall(PetscCalloc1(count, &surface->facet));
  for (PetscInt f = 0; f < count; f++)
    for (int i = 0; i < 3; i++) {
      const Half *half = &self->mesh->half[first[f] + i];
      Facet *facet = &surface->facet[f];
      PetscReal middle[3];
      facet->face = half->face, facet->node[i] = half->from;
      VectorScale(1, Place(self, half->from), facet->x[i]);
      Middle(facet->x[i], Place(self, HalfTo(self->mesh, first[f] + i)), middle);
      VectorScale(1, middle, facet->bulge[i]);
      Project(self, half, facet->bulge[i]);
      VectorAccumulate(-1, middle, facet->bulge[i]);
    }
  PetscCall(PetscFree2(face, first));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Improve(Remesher *self)
{
  PetscFunctionBeginUser;
  for (Vertex *vertex = self->mesh->vertex; vertex < self->mesh->vertex + self->mesh->vertices; vertex++)
    if (vertex->half >= 0) vertex->size = SizeFieldAt(self->field, vertex->x) / self->ratio;
  for (int pass = 0, calm = 0; pass < MOST_REMESH_PASSES && calm < FINAL_PASSES; pass++) {
    PetscInt changes = 0, alive = 0;
    for (PetscInt h = 0, halves = self->mesh->halves; h < halves; h++)
      if (self->mesh->half[h].from >= 0 && h < self->mesh->half[h].mate && EdgeLength(self, h) > LONG_EDGE)
        PetscCall(Split(self, LongestBeyond(self, h), &changes));
    for (PetscInt h = 0; h < self->mesh->halves; h++)
      if (self->mesh->half[h].from >= 0 && EdgeLength(self, h) < SHORT_EDGE) changes += Collapse(self, h);
    for (PetscInt h = 0; h < self->mesh->halves; h++) {
      alive += self->mesh->half[h].from >= 0;
      if (self->mesh->half[h].from >= 0 && h < self->mesh->half[h].mate) Flip(self, h);
    }
    for (PetscInt v = 0; v < self->mesh->vertices; v++) Smooth(self, v);
    calm = 3.0 * changes > BUSY_SHARE * alive ? 0 : calm + 1;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A slight bend is kept too if the flat pieces on both sides of it are wide enough for the cells. It is then an edge of
 * the part, and not one of many that stand for a curve. */
static PetscBool Bends(const Remesher *self, const PetscReal x[3], PetscReal cosine, PetscReal width, PetscBool exact)
{
  return cosine < cos((exact ? NO_BEND : SHARP_EDGE) * PETSC_PI / 180) ||
         (cosine < cos(SLIGHT_BEND * PETSC_PI / 180) && width * self->ratio > WIDE_PIECE * SizeFieldAt(self->field, x));
}

static PetscBool IsSharp(const Remesher *self, const Surface *given, PetscInt h)
{
  const Facet *a = &given->facet[h / 3], *b = &given->facet[self->mesh->half[h].mate / 3];
  const PetscReal *from = a->x[h % 3], *to = a->x[(h + 1) % 3];
  PetscReal normal[2][3], middle[3];
  const PetscReal area = fmin(FacetNormal(a, 3, normal[0]), FacetNormal(b, 3, normal[1]));

  Middle(from, to, middle);
  return a->face != b->face ||
         (area > 0 && Bends(self, middle, VectorDot(normal[0], normal[1]),
                            fmin(VectorDistance(from, to), 2 * area / VectorDistance(from, to)), self->exact[a->face]));
}

/* A line goes on through a vertex that has just two sharp edges, if it turns little there. `leaving` counts all half
 * edges, of which a ring misses some where the surface touches itself. */
static PetscErrorCode FindLines(Remesher *self, const PetscInt leaving[])
{
  PetscInt *parent, ring[MOST_RING];
  int *number, lines = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(self->mesh->halves, &parent));
  ForestStart(self->mesh->halves, parent);
  for (PetscInt v = 0; v < self->mesh->vertices; v++) {
    const int count = leaving[v] ? HalfEdgesRing(self->mesh, self->mesh->vertex[v].half, ring) : 0;
    PetscReal along[2][3] = {{0}};
    PetscBool exact = PETSC_FALSE;
    int sharp = 0;
    for (int k = 0; k < count; k++) {
      exact = exact || self->exact[self->mesh->half[ring[k]].face];
      if (!self->mesh->half[ring[k]].line) continue;
      VectorSubtract(Place(self, HalfTo(self->mesh, ring[k])), Place(self, v), along[sharp % 2]);
      ring[sharp++] = ring[k];
    }
    const PetscReal length[] = {VectorNorm(along[0]), VectorNorm(along[1])};
    const PetscBool straight =
        sharp == 2 && !Bends(self, Place(self, v), -VectorDot(along[0], along[1]) / (length[0] * length[1]),
                             fmin(length[0], length[1]), exact);
    self->mesh->vertex[v].freedom = count != leaving[v] || (sharp && !straight) ? AT_CORNER : sharp ? ON_LINE : ON_FACE;
    if (straight) ForestJoin(parent, ring[0], ring[1]);
  }
  for (PetscInt h = 0; h < self->mesh->halves; h++) ForestJoin(parent, h, self->mesh->half[h].mate);
  PetscCall(PetscCalloc2(self->mesh->halves + 1, &self->line, self->mesh->halves, &number));
  for (PetscInt h = 0; h < self->mesh->halves; h++) {
    if (!self->mesh->half[h].line || h > self->mesh->half[h].mate) continue;
    const PetscReal *from = Place(self, self->mesh->half[h].from), *to = Place(self, HalfTo(self->mesh, h));
    int *line = &number[ForestRoot(parent, h)];
    if (!*line) *line = ++lines;
    HalfEdgesPair(self->mesh, h, self->mesh->half[h].mate, *line);
    PetscCall(SurfaceAppend(&self->line[*line].surface, FacetOf(from, to, to)));
  }
  for (int line = 1; line <= lines; line++) PetscCall(SurfaceBuildTree(&self->line[line].surface));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindFaces(Remesher *self, const Surface *given)
{
  int faces = 0;

  PetscFunctionBeginUser;
  for (PetscInt f = 0; f < given->count; f++) faces = PetscMax(faces, given->facet[f].face + 1);
  PetscCall(PetscCalloc1(faces, &self->face));
  for (PetscInt f = 0; f < given->count; f++)
    PetscCall(SurfaceAppend(&self->face[given->facet[f].face].surface, given->facet[f]));
  for (Patch *patch = self->face; patch < self->face + faces; patch++) {
    const Facet *all = patch->surface.facet, *widest = all;
    if (!all) continue;
    PetscCall(SurfaceBuildTree(&patch->surface));
    for (PetscInt f = 0; f < patch->surface.count; f++)
      if (FacetHeight(&all[f]) > FacetHeight(widest)) widest = &all[f];
    patch->flat = FacetNormal(widest, 3, patch->normal) > 0;
    const PetscReal level = VectorDot(widest->x[0], patch->normal), size = BoundsDiagonal(&patch->surface.bounds[1]);
    for (PetscInt k = 0; k < 3 * patch->surface.count; k++)
      patch->flat = patch->flat && fabs(VectorDot(all[k / 3].x[k % 3], patch->normal) - level) < FLAT_BULGE * size;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode Remesh(const Surface *given, const PetscBool exact[], const SizeField *field, PetscReal ratio,
                      Surface *surface)
{
  Remesher *self = &(Remesher){.mesh = &(HalfEdges){0}, .field = field, .exact = exact, .ratio = ratio};
  PetscInt *leaving;

  PetscFunctionBeginUser;
  PetscCall(HalfEdgesCreate(given, self->mesh));
  PetscCall(PetscCalloc1(self->mesh->vertices, &leaving));
  for (PetscInt h = 0; h < self->mesh->halves; h++) {
    leaving[self->mesh->half[h].from]++;
    self->mesh->half[h].line = IsSharp(self, given, h);
  }
  PetscCall(FindFaces(self, given));
  PetscCall(FindLines(self, leaving));
  PetscCall(Improve(self));
  PetscCall(Export(self, surface));
  PetscFunctionReturn(PETSC_SUCCESS);
}
