/* In general position, every new node is where an edge passes through a facet, or where three facets meet. It is known
 * by those numbers, so all facets agree on it without any tolerance. */
#include "cad/repair/intersect.h"
#include "cad/repair/subdivide.h"
#include "cad/tree.h"
#include <search.h>

typedef struct {
  PetscInt key[3]; /* an edge's two nodes and a facet; or three facets, each as -1 - f; or two zeros and an old node */
  Corner corner;
  PetscReal share; /* along the edge, from its lower node */
} Meeting;

/* Where another facet crosses this one. */
typedef struct Cut {
  PetscInt other;
  const Meeting *end[2];
  struct Cut *next;
} Cut;

typedef struct {
  const Surface *surface;
  const Facet *own; /* whose neighbours are being tried */
  void *meetings;   /* a tree of tsearch() */
  PetscInt nodes;
  Cut **cuts; /* by facet */
  PetscErrorCode code;
} Arrangement;

/* Six times the volume of a tetrahedron. */
static long double Volume(const PetscReal a[3], const PetscReal b[3], const PetscReal c[3], const PetscReal apex[3])
{
  long double u[3], v[3], sum = 0;

  for (int d = 0; d < 3; d++) u[d] = (long double)b[d] - a[d], v[d] = (long double)c[d] - a[d];
  for (int d = 0; d < 3; d++)
    sum += (u[(d + 1) % 3] * v[(d + 2) % 3] - u[(d + 2) % 3] * v[(d + 1) % 3]) * ((long double)apex[d] - a[d]);
  return sum;
}

static long double Above(const Facet *facet, const PetscReal x[3])
{
  return Volume(facet->x[0], facet->x[1], facet->x[2], x);
}

int IntersectSegment(const Facet *facet, const PetscReal from[3], const PetscReal to[3])
{
  const PetscBool rising = Above(facet, to) > 0;

  if (rising == (Above(facet, from) > 0)) return 0;
  for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3, ordered = facet->node[i] < facet->node[j];
    const PetscBool left = Volume(from, facet->x[ordered ? i : j], facet->x[ordered ? j : i], to) > 0;
    if ((left == ordered) != rising) return 0;
  }
  return rising ? 1 : -1;
}

static int CompareKeys(const void *a, const void *b)
{
  return memcmp(((const Meeting *)a)->key, ((const Meeting *)b)->key, sizeof((Meeting){0}).key);
}

/* Finds the meeting with this key, or keeps this one. */
static PetscErrorCode Register(Arrangement *self, Meeting meeting, const Meeting **kept)
{
  Meeting *const *found = tfind(&meeting, &self->meetings, CompareKeys), *fresh;

  PetscFunctionBeginUser;
  if (!found) {
    PetscCall(PetscNew(&fresh));
    *fresh = meeting;
    if (!fresh->corner.node) fresh->corner.node = self->nodes++;
    found = tsearch(fresh, &self->meetings, CompareKeys);
    PetscCheck(found, PETSC_COMM_SELF, PETSC_ERR_MEM, "Out of memory");
  }
  *kept = *found;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where a segment meets a facet's plane. */
static Meeting Pierce(const Facet *facet, const PetscReal from[3], const PetscReal to[3])
{
  const long double start = Above(facet, from), share = start / (start - Above(facet, to));
  Meeting meeting = {.share = (PetscReal)share};

  for (int d = 0; d < 3; d++) meeting.corner.x[d] = (PetscReal)(from[d] + share * ((long double)to[d] - from[d]));
  return meeting;
}

static PetscBool HasNode(const Facet *facet, PetscInt node)
{
  return facet->node[0] == node || facet->node[1] == node || facet->node[2] == node;
}

/* Appends the places where the edges of one facet pass through another. */
static PetscErrorCode AddPassages(Arrangement *self, const Facet *facet, const Facet *through, const Meeting *end[],
                                  int *count)
{
  PetscFunctionBeginUser;
  for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3, low = facet->node[i] < facet->node[j] ? i : j, high = i + j - low;
    if (HasNode(through, facet->node[i]) || HasNode(through, facet->node[j]) ||
        !IntersectSegment(through, facet->x[low], facet->x[high]))
      continue;
    Meeting meeting = Pierce(through, facet->x[low], facet->x[high]);
    meeting.key[0] = facet->node[low], meeting.key[1] = facet->node[high];
    meeting.key[2] = (PetscInt)(through - self->surface->facet);
    PetscCall(Register(self, meeting, &end[(*count)++]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CutPair(Arrangement *self, const Facet *a, const Facet *b)
{
  const PetscInt index[] = {(PetscInt)(a - self->surface->facet), (PetscInt)(b - self->surface->facet)};
  const Meeting *end[9];
  int count = 0;

  PetscFunctionBeginUser;
  PetscCall(AddPassages(self, a, b, end, &count));
  PetscCall(AddPassages(self, b, a, end, &count));
  for (int i = 0; i < 3 && count == 1; i++) {
    const Meeting shared = {.key = {0, 0, a->node[i]}, .corner = {a->node[i], {a->x[i][0], a->x[i][1], a->x[i][2]}}};
    if (HasNode(b, a->node[i])) PetscCall(Register(self, shared, &end[count++]));
  }
  for (int k = 0; k < 2 && count == 2; k++) {
    Cut *cut;
    PetscCall(PetscNew(&cut));
    *cut = (Cut){index[!k], {end[0], end[1]}, self->cuts[index[k]]};
    self->cuts[index[k]] = cut;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void TryPair(const Facet *facet, void *context)
{
  Arrangement *self = context;

  if (facet > self->own && !self->code) self->code = CutPair(self, self->own, facet);
}

static int CompareShares(const void *left, const void *right)
{
  const PetscReal a = ((const Meeting *)left)->share, b = ((const Meeting *)right)->share;

  return (a > b) - (a < b);
}

/* Sorts points along a line, and appends each of them once. */
static void AppendInTurn(Meeting point[], PetscInt count, Polygon *chain)
{
  qsort(point, (size_t)count, sizeof *point, CompareShares);
  for (PetscInt k = 0; k < count; k++)
    if (!k || point[k].corner.node != point[k - 1].corner.node) chain->corner[chain->count++] = point[k].corner;
}

static void TraceBorder(const Facet *facet, const Cut *cuts, Meeting point[], Polygon *border)
{
  for (int i = 0; i < 3; i++) {
    const PetscInt from = facet->node[i], to = facet->node[(i + 1) % 3];
    PetscInt count = 0;
    border->corner[border->count++] = (Corner){from, {facet->x[i][0], facet->x[i][1], facet->x[i][2]}};
    for (const Cut *cut = cuts; cut; cut = cut->next)
      for (int k = 0; k < 2; k++) {
        if (cut->end[k]->key[0] != PetscMin(from, to) || cut->end[k]->key[1] != PetscMax(from, to)) continue;
        point[count] = *cut->end[k];
        point[count++].share *= from < to ? 1 : -1;
      }
    AppendInTurn(point, count, border);
  }
}

static PetscBool Straddles(const Facet *facet, const Cut *cut)
{
  return (Above(facet, cut->end[0]->corner.x) > 0) != (Above(facet, cut->end[1]->corner.x) > 0);
}

/* A cut of facet f, from end to end, through the points where others cross it. */
static PetscErrorCode TraceCut(Arrangement *self, PetscInt f, const Cut *cut, Meeting point[], Polygon *chain)
{
  const Facet *all = self->surface->facet;
  PetscInt count = 0;

  PetscFunctionBeginUser;
  for (const Cut *rival = self->cuts[f]; rival; rival = rival->next) {
    const Meeting *kept;
    PetscBool touches = PETSC_FALSE;
    for (int k = 0; k < 4; k++) touches = touches || cut->end[k / 2] == rival->end[k % 2];
    if (touches || !Straddles(&all[rival->other], cut) || !Straddles(&all[cut->other], rival)) continue;
    Meeting meeting = Pierce(&all[rival->other], cut->end[0]->corner.x, cut->end[1]->corner.x);
    meeting.key[0] = -1 - f, meeting.key[1] = -1 - cut->other, meeting.key[2] = -1 - rival->other;
    PetscCall(PetscSortInt(3, meeting.key));
    PetscCall(Register(self, meeting, &kept));
    point[count++] = (Meeting){.corner = kept->corner, .share = meeting.share};
  }
  chain->count = 0;
  chain->corner[chain->count++] = cut->end[0]->corner;
  AppendInTurn(point, count, chain);
  chain->corner[chain->count++] = cut->end[1]->corner;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CutFacet(Arrangement *self, PetscInt f, Surface *pieces)
{
  Facet facet = self->surface->facet[f];
  Polygon border = {0}, chain = {0};
  PetscInt cuts = 0, ends = 0;
  Corner *end = NULL;
  Meeting *point;

  PetscFunctionBeginUser;
  facet.group = f;
  if (!self->cuts[f]) PetscFunctionReturn(SurfaceAppend(pieces, facet));
  for (const Cut *cut = self->cuts[f]; cut; cut = cut->next) cuts++;
  PetscCall(PetscMalloc3(2 * cuts, &point, 2 * cuts + 3, &border.corner, cuts + 2, &chain.corner));
  TraceBorder(&facet, self->cuts[f], point, &border);
  for (const Cut *cut = self->cuts[f]; cut; cut = cut->next) {
    PetscCall(TraceCut(self, f, cut, point, &chain));
    PetscCall(PetscRealloc((ends + 2 * chain.count) * sizeof(Corner), &end));
    for (PetscInt k = 1; k < 2 * chain.count - 1; k++) end[ends++] = chain.corner[k / 2];
  }
  PetscCall(SubdivideFacet(&facet, &border, ends / 2, end, pieces));
  PetscCall(PetscFree3(point, border.corner, chain.corner));
  PetscCall(PetscFree(end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode IntersectFacets(const Surface *surface, Surface *pieces)
{
  Arrangement self = {.surface = surface, .nodes = surface->nodes};

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(surface->count, &self.cuts));
  for (self.own = surface->facet; self.own < surface->facet + surface->count; self.own++) {
    Bounds bounds = EMPTY_BOUNDS;
    for (int i = 0; i < 3; i++) BoundsInclude(self.own->x[i], &bounds);
    SurfaceVisitNear(surface, &bounds, (Visitor){TryPair, &self});
  }
  PetscCall(self.code);
  *pieces = (Surface){0};
  for (PetscInt f = 0; f < surface->count; f++) PetscCall(CutFacet(&self, f, pieces));
  PetscCall(PetscFree(self.cuts));
  PetscFunctionReturn(PETSC_SUCCESS);
}
