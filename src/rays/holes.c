#include "rays/holes.h"
#include "base/forest.h"
#include "rays/pockets.h"
#include "rays/sample.h"
#include "rays/tuning.h"

/* A mouth is a list of the sides of a pocket's cells, each as MESH_MAX_SIDES times the cell plus the side's number. */
typedef struct {
  const Tracer *tracer;
  PetscInt count;
  const PetscInt *side;
} Mouth;

static TracerSide SideOf(const Tracer *tracer, PetscInt side)
{
  return TracerSideOf(tracer, side / MESH_MAX_SIDES, (int)(side % MESH_MAX_SIDES));
}

static int VerticesOf(const Tracer *tracer, PetscInt side, PetscInt vertex[MESH_MAX_SIDE_CORNERS])
{
  return TracerSideVertices(tracer, side / MESH_MAX_SIDES, (int)(side % MESH_MAX_SIDES), vertex);
}

/* The vertex that lies furthest along `way`. With `rim`, only those that it marks count. */
static const PetscReal *Furthest(const Mouth *mouth, const PetscBool rim[], const PetscReal way[3])
{
  const PetscReal *best = NULL;
  PetscInt vertex[MESH_MAX_SIDE_CORNERS];

  for (PetscInt i = 0; i < mouth->count; i++)
    for (int k = 0, corners = VerticesOf(mouth->tracer, mouth->side[i], vertex); k < corners; k++) {
      const PetscReal *x = mouth->tracer->coordinates[vertex[k]];
      if ((!rim || rim[vertex[k]]) && (!best || VectorDot(x, way) > VectorDot(best, way))) best = x;
    }
  return best;
}

/* The outline of the mouth as seen along the hole's normal, about its own middle. */
static void Outline(const Mouth *mouth, Hole *hole)
{
  const int ways = mouth->tracer->outline->dim == 3 ? HOLE_CORNERS : 2;
  const PetscReal *last = NULL;
  PetscReal middle[2] = {0}, way[3];

  for (int i = 0; i < ways; i++) {
    FrameDirection(hole->axis, 0, (PetscReal)i / ways, way);
    const PetscReal *x = Furthest(mouth, NULL, way);
    if (x == last) continue;
    for (int d = 0; d < 2; d++) middle[d] += hole->corner[hole->corners][d] = VectorDot(x, hole->axis[1 + d]);
    last = x, hole->corners++;
  }
  for (int d = 0; d < 2; d++) {
    VectorAccumulate(middle[d] / hole->corners, hole->axis[1 + d], hole->centre);
    for (int i = 0; i < hole->corners; i++)
      hole->corner[i][d] = (1 + HOLE_MARGIN) * (hole->corner[i][d] - middle[d] / hole->corners);
    hole->corner[hole->corners][d] = hole->corner[0][d];
  }
}

static void Measure(const MeshOutline *outline, Hole *hole)
{
  PetscReal(*corner)[2] = hole->corner;

  if (outline->axisymmetric) { /* its corners become its two radii, the outer one first */
    const PetscReal middle = hole->centre[1], half = fabs(corner[0][0]);
    corner[0][0] = middle + half, corner[1][0] = fmax(middle - half, 0);
    hole->centre[1] = 0;
    hole->area = PETSC_PI * (PetscSqr(corner[0][0]) - PetscSqr(corner[1][0]));
  } else if (outline->dim == 2) hole->area = corner[0][0] - corner[1][0];
  for (int i = 0; i < hole->corners && outline->dim == 3; i++)
    hole->upTo[i] = hole->area += (corner[i][0] * corner[i + 1][1] - corner[i][1] * corner[i + 1][0]) / 2;
  for (int i = 0; i < hole->corners; i++) {
    hole->upTo[i] /= hole->area;
    hole->radius = fmax(hole->radius, hypot(corner[i][0], corner[i][1]));
  }
}

/* The hole lies just in front of the mouth's rim. There is none for a mouth that is large, or far from flat. */
static PetscErrorCode Span(const Mouth *mouth, const PetscBool rim[], PetscReal largest, Holes *self,
                           PetscBool *spanned)
{
  const Tracer *tracer = mouth->tracer;
  Hole hole = {.cells = mouth->count};
  PetscReal area = 0, *normal = hole.axis[0];

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < mouth->count; i++) {
    const TracerSide side = SideOf(tracer, mouth->side[i]);
    area += tracer->area[side.face];
    VectorAccumulate(tracer->area[side.face], side.normal, normal);
  }
  if (tracer->outline->axisymmetric) normal[1] = 0;
  const PetscReal seen = VectorNorm(normal);
  *spanned = seen > FLATTEST_CUT * area && seen < largest && self->count < MOST_HOLES && Furthest(mouth, rim, normal);
  if (!*spanned) PetscFunctionReturn(PETSC_SUCCESS);
  VectorScale(1 / seen, normal, normal);
  FrameComplete(hole.axis);
  Outline(mouth, &hole);
  Measure(tracer->outline, &hole);
  VectorAccumulate(VectorDot(Furthest(mouth, rim, normal), normal) + PetscSqr(HOLE_MARGIN) * hole.radius, normal,
                   hole.centre);
  PetscCall(PetscMalloc1(hole.cells, &hole.cell));
  for (PetscInt i = 0; i < hole.cells; i++) hole.cell[i] = SideOf(tracer, mouth->side[i]).neighbour;
  PetscCall(PetscRealloc((self->count + 1) * sizeof hole, &self->hole));
  self->hole[self->count++] = hole;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Lists the sides by which pockets open onto their regions, in runs that share vertices. Each run has its own `key`. */
static PetscErrorCode ListMouths(const Tracer *tracer, const PetscInt region[], const PetscInt pocket[],
                                 PetscInt *count, PetscInt side[], PetscInt key[])
{
  PetscInt *parent, vertex[MESH_MAX_SIDE_CORNERS];

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(tracer->vertices, &parent));
  ForestStart(tracer->vertices, parent);
  *count = 0;
  for (PetscInt c = 0; c < tracer->outline->cells; c++)
    for (int k = 0; k < TracerCountSides(tracer, c) && pocket[c] >= 0; k++) {
      const PetscInt beyond = TracerSideOf(tracer, c, k).neighbour;
      if (beyond < 0 || region[beyond] != region[c] || pocket[beyond] >= 0) continue;
      for (int i = 0, corners = TracerSideVertices(tracer, c, k, vertex); i < corners; i++)
        ForestJoin(parent, key[*count] = vertex[0], vertex[i]);
      side[(*count)++] = c * MESH_MAX_SIDES + k;
    }
  for (PetscInt i = 0; i < *count; i++) key[i] = ForestRoot(parent, key[i]);
  PetscCall(PetscSortIntWithArray(*count, key, side));
  PetscCall(PetscFree(parent));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A pocket that has a hole is a new chamber. */
static PetscErrorCode SpanMouths(const Tracer *tracer, const PetscBool rim[], PetscReal largest,
                                 const PetscInt region[], const PetscInt pocket[], Holes *self)
{
  const PetscInt cells = tracer->outline->cells;
  PetscInt *side, *key, *number, count = 0;
  PetscBool spanned;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc3(tracer->outline->faces, &side, tracer->outline->faces, &key, cells, &number));
  PetscCall(ListMouths(tracer, region, pocket, &count, side, key));
  for (PetscInt first = 0, last = 0; first < count; first = last) {
    while (last < count && key[last] == key[first]) last++;
    PetscCall(Span(&(Mouth){tracer, last - first, side + first}, rim, largest, self, &spanned));
    if (spanned) number[pocket[side[first] / MESH_MAX_SIDES]] = self->count;
  }
  for (PetscInt c = 0; c < cells; c++)
    if (pocket[c] >= 0 && number[pocket[c]]) self->chamber[c] = number[pocket[c]];
  PetscCall(PetscFree3(side, key, number));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode HolesCreate(const Tracer *tracer, const PetscReal wall[], const PetscReal clearance[], Holes *self)
{
  const PetscInt cells = tracer->outline->cells;
  PetscInt *region, *pocket, vertex[MESH_MAX_SIDE_CORNERS];
  PetscReal area = 0;
  PetscBool *rim, more = tracer->outline->dim > 1;

  PetscFunctionBeginUser;
  *self = (Holes){0};
  PetscCall(PetscCalloc1(cells, &self->chamber));
  PetscCall(PetscCalloc3(cells, &region, cells, &pocket, tracer->vertices, &rim));
  for (PetscInt c = 0; c < cells; c++) area += wall[c];
  for (const Portal *portal = tracer->portal; portal < tracer->portal + tracer->outline->boundaryFaces; portal++)
    for (int i = 0, corners = TracerSideVertices(tracer, portal->cell, (int)portal->side, vertex); i < corners; i++)
      if (portal->area > 0 && wall[portal->cell] > 0) rim[vertex[i]] = PETSC_TRUE;
  for (int level = 0; level < CHAMBER_LEVELS && more; level++) {
    PetscCall(PocketsFind(tracer, wall, clearance, region, pocket));
    PetscCall(SpanMouths(tracer, rim, LARGEST_HOLE * area, region, pocket, self));
    more = PETSC_FALSE;
    for (PetscInt c = 0; c < cells; c++) more = (region[c] = pocket[c]) >= 0 || more;
  }
  PetscCall(PetscFree3(region, pocket, rim));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode HolesDestroy(Holes *self)
{
  PetscFunctionBeginUser;
  for (PetscInt h = 0; h < self->count; h++) PetscCall(PetscFree(self->hole[h].cell));
  PetscCall(PetscFree(self->hole));
  PetscCall(PetscFree(self->chamber));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void HolePoint(const Tracer *tracer, const Hole *hole, const PetscReal unit[2], PetscReal x[3])
{
  const PetscReal(*corner)[2] = hole->corner;
  PetscReal across = unit[0];

  VectorScale(1, hole->centre, x);
  if (tracer->outline->axisymmetric)
    x[1] = corner[1][0] + RingShare(corner[1][0], corner[0][0], across) * (corner[0][0] - corner[1][0]);
  else {
    const PetscInt i = tracer->outline->dim == 3 ? PickShare(hole->corners, hole->upTo, &across) : 0;
    const PetscReal reach = tracer->outline->dim == 3 ? sqrt(unit[1]) : 1;
    for (int d = 0; d < 2; d++)
      VectorAccumulate(reach * (corner[i][d] + across * (corner[i + 1][d] - corner[i][d])), hole->axis[1 + d], x);
  }
}

PetscReal HoleCrossing(const Tracer *tracer, const Hole *hole, const PetscReal x[3], const PetscReal way[3],
                       PetscReal length)
{
  const PetscReal(*corner)[2] = hole->corner;
  PetscReal offset[3];

  VectorSubtract(x, hole->centre, offset);
  const PetscReal distance = -VectorDot(offset, hole->axis[0]) / VectorDot(way, hole->axis[0]);
  if (!(distance > 0 && distance < length)) return 0;
  VectorAccumulate(distance, way, offset);
  const PetscReal a = VectorDot(offset, hole->axis[1]), b = VectorDot(offset, hole->axis[2]);
  if (tracer->outline->dim == 2 && !tracer->outline->axisymmetric) return fabs(a) < hole->radius ? distance : 0;
  if (a * a + b * b > PetscSqr(hole->radius)) return 0;
  if (tracer->outline->axisymmetric) return a * a + b * b > PetscSqr(corner[1][0]) ? distance : 0;
  for (int i = 0; i < hole->corners; i++)
    if ((corner[i + 1][0] - corner[i][0]) * (b - corner[i][1]) < (corner[i + 1][1] - corner[i][1]) * (a - corner[i][0]))
      return 0;
  return distance;
}

PetscInt HoleLocate(const Tracer *tracer, const Hole *hole, const PetscReal x[3])
{
  PetscReal least = INFINITY;
  PetscInt nearest = 0;

  for (PetscInt i = 0; i < hole->cells; i++) {
    const PetscReal distance = VectorDistance(x, tracer->cell[hole->cell[i]].centre);
    if (distance < least) least = distance, nearest = i;
  }
  for (PetscInt i = 0; i < hole->cells; i++) {
    const PetscInt cell = TracerLocate(tracer, hole->cell[(nearest + i) % hole->cells], x);
    if (cell >= 0) return cell;
  }
  return -1;
}
