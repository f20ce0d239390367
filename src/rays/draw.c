#include "rays/draw.h"

/* What a path must do to count for its strategy. */
typedef struct {
  PetscInt face;      /* that it is to end on, or -1 */
  PetscReal distance; /* at which it ends there, or that it is to pass */
  int image;
} Intent;

typedef struct {
  const Drawer *drawer;
  PetscInt count;
  Path path[BATCH];
  Intent intent[BATCH];
} Batch;

/* Only a ring can be met twice by one line. A warped face is not quite where its points are. */
static PetscBool Meant(const Enclosure *enclosure, const Path *path, const Intent *intent)
{
  if (path->end[1].face < 0) return PETSC_FALSE;
  if (intent->face < 0) return path->length > intent->distance;
  return path->end[1].face == intent->face && PathImage(enclosure, path, 0) == intent->image &&
         (!enclosure->outline->axisymmetric || fabs(path->length - intent->distance) < SAME_PLACE * path->length);
}

static void Flush(Batch *self)
{
  const Drawer *drawer = self->drawer;
  const Enclosure *enclosure = drawer->targets->enclosure;
  PetscInt kept = 0;

  PathsFollow(&(Follower){.enclosure = enclosure, .optics = drawer->optics}, self->count, self->path);
  for (PetscInt i = 0; i < self->count; i++)
    if (Meant(enclosure, &self->path[i], &self->intent[i]) && kept++ < i) self->path[kept - 1] = self->path[i];
  drawer->take(drawer->context, kept, self->path);
  self->count = 0;
}

/* Three numbers from 0 to 1 for one direction. */
typedef PetscReal Draw[3];

/* In a plane mesh, a direction's z component has the law that it has in a face's diffuse emission. Then nothing in a
 * chord's weight depends on it. */
static PetscReal Climb(const Draw unit)
{
  return sqrt(unit[1]) * cos(2 * PETSC_PI * unit[2]);
}

/* The direction to an image of a point of the mesh, which is first turned about the axis or moved along z. Returns the
 * distance. */
static PetscReal AimAt(const Enclosure *enclosure, int image, PetscReal point[3], const Draw unit, PathEnd *end)
{
  if (enclosure->outline->axisymmetric) RingTurn(unit[1], point);
  IsometryMove(&enclosure->images.image[image], point, end->way);
  VectorAccumulate(-1, end->x, end->way);
  if (EnclosureIsPlane(enclosure)) end->way[2] = hypot(end->way[0], end->way[1]) * tan(asin(Climb(unit)));
  const PetscReal distance = VectorNorm(end->way);
  VectorScale(1 / distance, end->way, end->way);
  return distance;
}

static void SpreadFromFace(const Enclosure *enclosure, const Draw unit, PathEnd *end)
{
  const PetscReal(*axis)[3] = enclosure->facet[end->face].axis;

  if (!EnclosureIsPlane(enclosure)) {
    FrameDirection(axis, sqrt(unit[0]), unit[1], end->way);
    return;
  }
  const PetscReal climb = Climb(unit), flat = sqrt(1 - climb * climb), sine = 2 * unit[0] - 1;
  for (int d = 0; d < 2; d++) end->way[d] = flat * (sqrt(1 - sine * sine) * axis[0][d] + sine * axis[1][d]);
  end->way[2] = climb;
}

/* Returns false if the point faces away. */
static PetscBool AimAtPatch(const Enclosure *enclosure, const Patch *patch, Draw unit, PathEnd *end, Intent *intent)
{
  PetscReal point[3], normal[3], seen[3];

  intent->face = patch->face[PickShare(patch->count, patch->upTo, unit)];
  FacetPoint(enclosure, intent->face, unit, point);
  intent->distance = AimAt(enclosure, intent->image, point, unit, end);
  VectorScale(1, enclosure->facet[intent->face].axis[0], normal);
  TracerTurn(&enclosure->tracer, point, PETSC_TRUE, normal);
  IsometryTurn(&enclosure->images.image[intent->image], normal, seen);
  return VectorDot(seen, end->way) < 0;
}

/* Sets the direction for one of `count` rays. Returns false if that ray is not worth following. */
static PetscBool Aim(const Targets *self, PetscInt strategy, PetscInt count, Draw unit, PathEnd *end, Intent *intent)
{
  const Enclosure *enclosure = self->enclosure;
  PetscReal axis[3][3], point[3];

  *intent = (Intent){.face = -1};
  if (strategy == SPREAD) SpreadFromFace(enclosure, unit, end);
  else if (strategy == TO_WALLS) return AimAtPatch(enclosure, &self->walls, unit, end, intent);
  else if (strategy < self->firstTarget) {
    unit[0] = (floor(unit[0] * count) + 0.5) / count; /* a stream is smooth, so the strata's middles serve best */
    (void)LobeDirection(&self->lobe[strategy - FIRST_LOBE], unit, end->way);
  } else if (strategy < self->firstHalo) {
    const PetscInt k = (strategy - self->firstTarget) % self->count;
    intent->image = (int)((strategy - self->firstTarget) / self->count);
    if (k < self->patches) return AimAtPatch(enclosure, &self->patch[k], unit, end, intent);
    HolePoint(&enclosure->tracer, &enclosure->holes.hole[k - self->patches], unit, point);
    intent->distance = AimAt(enclosure, intent->image, point, unit, end);
  } else {
    const PetscReal narrowest = TargetHalo(self, strategy - self->firstHalo, end->x, axis[0]);
    FrameComplete(axis);
    FrameDirection(axis, 1 - narrowest * expm1(unit[0] * log1p(2 / narrowest)), unit[1], end->way);
  }
  return PETSC_TRUE;
}

/* The numbers that one ray needs: a Draw, two for its start, and two for its Path. */
enum { START = 3, FATE = START + 2, HALF, UNITS };

/* Sobol's first coordinates are the most evenly spread, so they go to what matters most. The last one
 * follows the first closely, which would bias a half. */
static void NextPoint(const Enclosure *enclosure, Sobol *sobol, PetscReal unit[UNITS])
{
  static const int order[][UNITS] = {{0, 1, 3, 2, 3, 5, 4}, {0, 3, 4, 1, 1, 2, 5}};
  PetscReal point[SOBOL_DIMENSIONS];

  SobolNext(sobol, point);
  for (int k = 0; k < UNITS; k++) unit[k] = point[order[EnclosureIsPlane(enclosure)][k]];
}

/* In a plane, a ray's end depends on two numbers alone. Fibonacci's lattice, folded once, spreads those three times as
 * evenly as Sobol's points. */
static void PlaceOnLattice(PetscInt face, PetscInt i, PetscInt count, PetscReal unit[UNITS])
{
  unit[0] = (i + 0.5) / count;
  unit[START] = 1 - fabs(2 * fmod(i * PETSC_PHI + (face + PETSC_PI) * PETSC_SQRT2, 1) - 1);
}

/* A spiral about the x axis, and its opposite. Together they find no flow in a gas at rest. In a plane, only the angle
 * about z decides where a ray ends, so that is evenly spaced. */
static void SpreadOverSphere(const Enclosure *enclosure, PetscInt i, PetscInt count, Path *path)
{
  static const PetscReal axis[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  static const PetscReal upright[3][3] = {{0, 0, 1}, {1, 0, 0}, {0, 1, 0}};
  const PetscInt pair = i / 2;

  if (EnclosureIsPlane(enclosure))
    FrameDirection(upright, fabs(2 * fmod((pair + 0.5) * PETSC_PHI, 1) - 1), (pair + 0.5) / count, path->end[0].way);
  else FrameDirection(axis, (2.0 * pair + 1) / count, (pair + 0.5) * PETSC_PHI, path->end[0].way);
  if (i % 2) VectorScale(-1, path->end[0].way, path->end[0].way);
  path->fate = (float)fmod((pair + 0.5) * PETSC_SQRT2, 1);
}

/* All cells take the same points, which keeps the fields smooth. Each face has its own, which keeps totals unbiased. */
void DrawFrom(const Drawer *drawer, PetscInt face, PetscInt cell, const uint16_t rays[])
{
  const Targets *targets = drawer->targets;
  const Enclosure *enclosure = targets->enclosure;
  Batch batch;

  batch.drawer = drawer, batch.count = 0;
  for (PetscInt strategy = 0; strategy < targets->strategies; strategy++) {
    if (!rays[strategy]) continue;
    Sobol sobol = SobolStart(((uint64_t)(face + 1) << 24) + strategy, 0);
    for (PetscInt i = 0; i < rays[strategy]; i++) {
      Path *path = &batch.path[batch.count];
      PathEnd *end = &path->end[0];
      PetscReal unit[UNITS];
      NextPoint(enclosure, &sobol, unit);
      if (strategy == SPREAD && EnclosureIsPlane(enclosure)) PlaceOnLattice(face, i, rays[SPREAD], unit);
      path->strategy = strategy, path->cell = cell, path->fate = (float)unit[FATE], path->half = unit[HALF] < 0.5,
      end->face = face;
      if (face < 0) VectorScale(1, enclosure->tracer.cell[cell].centre, end->x);
      else FacetPoint(enclosure, face, unit + START, end->x);
      if (face < 0 && strategy == SPREAD) {
        SpreadOverSphere(enclosure, i, rays[strategy], path);
        batch.intent[batch.count] = (Intent){.face = -1};
      } else if (!Aim(targets, strategy, rays[strategy], unit, end, &batch.intent[batch.count])) continue;
      end->cosine = face < 0 ? 1 : VectorDot(end->way, enclosure->facet[face].axis[0]);
      if (end->cosine > PETSC_SMALL && ++batch.count == BATCH) Flush(&batch);
    }
  }
  Flush(&batch);
}

/* The batch holds rays that go backwards from a hole. Each becomes a path from the face that it meets. */
static void TurnRound(Batch *self)
{
  const Enclosure *enclosure = self->drawer->targets->enclosure;
  const PetscInt count = self->count;

  PathsFollow(&(Follower){.enclosure = enclosure}, count, self->path);
  self->count = 0;
  for (PetscInt i = 0; i < count; i++) {
    const Path back = self->path[i];
    if (back.end[1].face < 0) continue;
    Path *path = &self->path[self->count];
    *path = (Path){.end = {back.end[1]},
                   .cell = enclosure->tracer.portal[back.end[1].face].cell,
                   .fate = back.fate,
                   .half = back.half,
                   .strategy = back.strategy};
    self->intent[self->count++] = (Intent){.face = -1, .distance = back.length + self->intent[i].distance};
  }
  Flush(self);
}

void DrawThrough(const Drawer *drawer, PetscInt first, PetscInt second)
{
  const Enclosure *enclosure = drawer->targets->enclosure;
  const Hole *hole = enclosure->holes.hole;
  const PetscInt count = first == second ? 2 * drawer->targets->holeLines : drawer->targets->pairLines;
  Sobol sobol = SobolStart(~(((uint64_t)first << 24) + second), 0);
  Batch batch;

  batch.drawer = drawer, batch.count = 0;
  for (PetscInt i = 0; i < count; i++) {
    Path *path = &batch.path[batch.count];
    PathEnd *end = &path->end[0];
    PetscReal unit[UNITS], point[3];
    NextPoint(enclosure, &sobol, unit);
    HolePoint(&enclosure->tracer, &hole[first], unit + START, end->x);
    path->cell = HoleLocate(&enclosure->tracer, &hole[first], end->x), path->fate = (float)unit[FATE],
    path->half = unit[HALF] < 0.5;
    path->strategy = StrategyThrough(drawer->targets, first, second);
    batch.intent[batch.count].distance = 0;
    if (first == second)
      FrameDirection(hole[first].axis, copysign(sqrt(fabs(2 * unit[0] - 1)), unit[0] - 0.5), unit[1], end->way);
    else {
      HolePoint(&enclosure->tracer, &hole[second], unit, point);
      batch.intent[batch.count].distance = AimAt(enclosure, 0, point, unit, end);
    }
    VectorScale(-1, end->way, end->way);
    if (path->cell >= 0 && ++batch.count == BATCH) TurnRound(&batch);
  }
  TurnRound(&batch);
}
