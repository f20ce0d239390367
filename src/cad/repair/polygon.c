#include "cad/repair/polygon.h"
#include "cad/tuning.h"

PetscReal PolygonNormal(const Polygon *polygon, PetscReal normal[3])
{
  PetscReal a[3], b[3], twice[3];

  normal[0] = normal[1] = normal[2] = 0;
  for (PetscInt i = 2; i < polygon->count; i++) {
    VectorSubtract(polygon->corner[i - 1].x, polygon->corner[0].x, a);
    VectorSubtract(polygon->corner[i].x, polygon->corner[0].x, b);
    VectorCross(a, b, twice);
    VectorAccumulate(0.5, twice, normal);
  }
  const PetscReal area = VectorNorm(normal);
  if (area > 0) VectorScale(1 / area, normal, normal);
  else normal[2] = 1;
  return area;
}

void PlaneAxes(const PetscReal normal[3], PetscReal axis[2][3])
{
  PetscReal other[3] = {0};

  other[fabs(normal[0]) > 0.5] = 1;
  VectorCross(other, normal, axis[0]);
  VectorScale(1 / VectorNorm(axis[0]), axis[0], axis[0]);
  VectorCross(normal, axis[0], axis[1]);
}

/* A corner that is still to be cut off. */
typedef struct Ear {
  const Corner *corner;
  PetscReal at[2], merit;
  struct Ear *previous, *next;
} Ear;

static PetscReal Distance(const Ear *a, const Ear *b)
{
  return hypot(a->at[0] - b->at[0], a->at[1] - b->at[1]);
}

/* Positive, and larger for a better triangle, if the corner can be cut off. Corners within `noise` of a line count as
 * on it. */
static PetscReal Merit(const Ear *ear, PetscReal noise)
{
  const Ear *end[] = {ear->previous, ear, ear->next};
  const PetscReal side[] = {Distance(end[0], end[1]), Distance(end[1], end[2]), Distance(end[2], end[0])};
  const PetscReal turn = PlaneTurn(end[0]->at, end[1]->at, end[2]->at);
  const PetscReal shape = turn / (VectorDot(side, side) + PETSC_REAL_MIN);

  if (!(turn > noise * side[2])) return shape - (end[0]->corner->node == end[2]->corner->node ? 4 : 2);
  for (const Ear *other = end[2]->next; other != end[0]; other = other->next) {
    PetscBool within = PETSC_TRUE;
    for (int i = 0; i < 3 && within; i++)
      within = other->corner->node != end[i]->corner->node &&
               PlaneTurn(end[i]->at, end[(i + 1) % 3]->at, other->at) > -noise * side[i];
    if (within) return shape - 3;
  }
  return shape;
}

static Ear *Best(Ear *first)
{
  Ear *best = first;

  for (Ear *ear = first->next; ear != first; ear = ear->next)
    if (ear->merit > best->merit) best = ear;
  return best;
}

/* The best ear goes first. If there is none, the least bad corner goes, so the triangles always fit together. */
PetscErrorCode PolygonTriangulate(const Polygon *polygon, const PetscReal normal[3], const Facet *like,
                                  Surface *surface)
{
  const PetscInt n = polygon->count;
  PetscReal axis[2][3], noise = 0;
  Ear *all;

  PetscFunctionBeginUser;
  PlaneAxes(normal, axis);
  PetscCall(PetscMalloc1(n, &all));
  for (PetscInt i = 0; i < n; i++) {
    const Corner *corner = &polygon->corner[i];
    all[i] = (Ear){corner,
                   {VectorDot(corner->x, axis[0]), VectorDot(corner->x, axis[1])},
                   0,
                   all + (i + n - 1) % n,
                   all + (i + 1) % n};
    noise = fmax(noise, ROUND_OFF * VectorNorm(corner->x));
  }
  Ear *ear = all;
  for (PetscInt left = n; left > 2; left--) {
    if ((ear = Best(ear))->merit <= 0) {
      for (PetscInt i = 0; i < left; i++, ear = ear->next) ear->merit = Merit(ear, noise);
      ear = Best(ear);
    }
    const Corner *end[] = {ear->previous->corner, ear->corner, ear->next->corner};
    Facet facet = FacetOf(end[0]->x, end[1]->x, end[2]->x);
    for (int i = 0; i < 3; i++) facet.node[i] = end[i]->node;
    facet.face = like->face, facet.group = like->group;
    PetscCall(SurfaceAppend(surface, facet));
    ear->previous->next = ear->next, ear->next->previous = ear->previous;
    ear = ear->next;
    if (left > 3) ear->merit = Merit(ear, noise), ear->previous->merit = Merit(ear->previous, noise);
  }
  PetscCall(PetscFree(all));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PolygonsFromSegments(PetscInt segments, const Corner end[], PetscInt *count, Polygon **loops)
{
  PetscInt *node, *order, *partner;
  PetscBool *taken;
  Corner *next;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc4(2 * segments, &node, 2 * segments, &order, 2 * segments, &partner, segments, &taken));
  PetscCall(PetscMalloc1(segments, &next));
  PetscCall(PetscMalloc1(segments / 3 + 1, loops));
  for (PetscInt k = 0; k < 2 * segments; k++) node[k] = end[k].node, order[k] = k, partner[k] = -1;
  PetscCall(PetscSortIntWithArray(2 * segments, node, order));
  for (PetscInt k = 1; k < 2 * segments; k++)
    if (node[k] == node[k - 1] && partner[order[k - 1]] < 0)
      partner[order[k]] = order[k - 1], partner[order[k - 1]] = order[k];
  *count = 0;
  for (PetscInt first = 0; first < 2 * segments; first += 2) {
    Polygon loop = {0, next};
    PetscInt at = first;
    for (; at >= 0 && !taken[at / 2]; at = partner[at ^ 1]) taken[at / 2] = PETSC_TRUE, next[loop.count++] = end[at];
    if (at == first && loop.count > 2) (*loops)[(*count)++] = loop, next += loop.count;
  }
  PetscCall(PetscFree4(node, order, partner, taken));
  PetscFunctionReturn(PETSC_SUCCESS);
}
