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

static PetscBool IsPlane(const Enclosure *enclosure)
{
  return enclosure->outline->dim == 2 && !enclosure->outline->axisymmetric;
}

/* The image in which the path's other end appears from its end e, or -1 if that is not listed. */
static int ImageOf(const Enclosure *enclosure, const Path *path, int e)
{
  PetscReal seen[3], moved[3];

  if (!path->bent) return 0;
  for (int d = 0; d < 3; d++) seen[d] = path->end[e].x[d] + path->length * path->end[e].way[d];
  for (int image = 1; image < enclosure->images.count; image++) {
    IsometryMove(&enclosure->images.image[image], path->end[!e].x, moved);
    if (VectorDistance(seen, moved) < PETSC_SQRT_MACHINE_EPSILON * 100 * path->length) return image;
  }
  return -1;
}

/* Only a ring can be met twice by one line. A warped face is not quite where its points are. */
static PetscBool Meant(const Enclosure *enclosure, const Path *path, const Intent *intent)
{
  if (path->end[1].face < 0) return PETSC_FALSE;
  if (intent->face < 0) return path->length > intent->distance;
  return path->end[1].face == intent->face && ImageOf(enclosure, path, 0) == intent->image &&
         (!enclosure->outline->axisymmetric ||
          fabs(path->length - intent->distance) < PETSC_SQRT_MACHINE_EPSILON * 100 * path->length);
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

/* The direction to an image of a point of the mesh. `unit` turns it about the axis, or moves it along z. Returns the
 * distance. */
static PetscReal AimAt(const Enclosure *enclosure, int image, PetscReal point[3], PetscReal unit, PathEnd *end)
{
  if (enclosure->outline->axisymmetric) RingTurn(unit, point);
  IsometryMove(&enclosure->images.image[image], point, end->way);
  VectorAccumulate(-1, end->x, end->way);
  if (IsPlane(enclosure)) end->way[2] = hypot(end->way[0], end->way[1]) * (unit - 0.5) / sqrt(unit * (1 - unit));
  const PetscReal distance = VectorNorm(end->way);
  VectorScale(1 / distance, end->way, end->way);
  return distance;
}

/* Per solid angle, the density of directions that are aimed evenly at an area. `across` is that area as it would be
 * seen along the path if it were all like the point that is met. */
static PetscReal AimedDensity(const Enclosure *enclosure, const PetscReal way[3], PetscReal distance, PetscReal across)
{
  return distance * (IsPlane(enclosure) ? (1 - way[2] * way[2]) / 2 : distance) / across;
}

/* Returns false if the point faces away. */
static PetscBool AimAtPatch(const Enclosure *enclosure, const Patch *patch, PetscReal unit[2], PathEnd *end,
                            Intent *intent)
{
  PetscReal point[3], normal[3], seen[3];

  intent->face = patch->face[PickShare(patch->count, patch->upTo, unit)];
  FacetPoint(enclosure, intent->face, unit, point);
  intent->distance = AimAt(enclosure, intent->image, point, unit[1], end);
  VectorScale(1, enclosure->facet[intent->face].axis[0], normal);
  TracerTurn(&enclosure->tracer, point, PETSC_TRUE, normal);
  IsometryTurn(&enclosure->images.image[intent->image], normal, seen);
  return VectorDot(seen, end->way) < 0;
}

/* A halo's directions have a density in proportion to 1 / (1 - cosine + narrowest), about that of its centre. */
static PetscReal Halo(const Targets *self, PetscInt k, const PetscReal x[3], PetscReal axis[3])
{
  PetscReal radius;

  VectorSubtract(TargetCentre(self, k, &radius), x, axis);
  const PetscReal distance = VectorNorm(axis);
  VectorScale(1 / distance, axis, axis);
  return 2 * PetscSqr(radius / distance);
}

/* Sets the direction for one of `count` rays. Returns false if that ray is not worth following. */
static PetscBool Aim(const Targets *self, PetscInt strategy, PetscInt count, PetscReal unit[2], PathEnd *end,
                     Intent *intent)
{
  const Enclosure *enclosure = self->enclosure;
  PetscReal axis[3][3], point[3];

  *intent = (Intent){.face = -1};
  if (strategy == SPREAD) FrameDirection(enclosure->facet[end->face].axis, sqrt(unit[0]), unit[1], end->way);
  else if (strategy == TO_WALLS) return AimAtPatch(enclosure, &self->walls, unit, end, intent);
  else if (strategy < self->firstTarget) {
    unit[0] = (floor(unit[0] * count) + 0.5) / count; /* a stream is smooth, so the strata's middles serve best */
    (void)LobeDirection(&self->lobe[strategy - FIRST_LOBE], unit, end->way);
  } else if (strategy < self->firstHalo) {
    const PetscInt k = (strategy - self->firstTarget) % self->count;
    intent->image = (int)((strategy - self->firstTarget) / self->count);
    if (k < self->patches) return AimAtPatch(enclosure, &self->patch[k], unit, end, intent);
    HolePoint(&enclosure->tracer, &enclosure->holes.hole[k - self->patches], unit, point);
    intent->distance = AimAt(enclosure, intent->image, point, unit[1], end);
  } else {
    const PetscReal narrowest = Halo(self, strategy - self->firstHalo, end->x, axis[0]);
    FrameComplete(axis);
    FrameDirection(axis, 1 - narrowest * expm1(unit[0] * log1p(2 / narrowest)), unit[1], end->way);
  }
  return PETSC_TRUE;
}

/* A spiral about the x axis, and its opposite. Together they find no flow in a gas at rest. */
static void SpreadOverSphere(PetscInt i, PetscInt count, Path *path)
{
  static const PetscReal axis[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const PetscInt pair = i / 2;

  FrameDirection(axis, (2.0 * pair + 1) / count, (pair + 0.5) * PETSC_PHI, path->end[0].way);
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
      PetscReal unit[SOBOL_DIMENSIONS];
      SobolNext(&sobol, unit);
      path->cell = cell, path->fate = (float)unit[4], path->half = unit[5] < 0.5, end->face = face;
      if (face < 0) VectorScale(1, enclosure->tracer.cell[cell].centre, end->x);
      else FacetPoint(enclosure, face, unit + 2, end->x);
      if (face < 0 && strategy == SPREAD) {
        SpreadOverSphere(i, rays[strategy], path);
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
    *path = (Path){.end = {back.end[1]}, .cell = enclosure->tracer.portal[back.end[1].face].cell, .fate = back.fate, .half = back.half};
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
    PetscReal unit[SOBOL_DIMENSIONS], point[3];
    SobolNext(&sobol, unit);
    HolePoint(&enclosure->tracer, &hole[first], unit + 2, end->x);
    path->cell = HoleLocate(&enclosure->tracer, &hole[first], end->x), path->fate = (float)unit[4], path->half = unit[5] < 0.5;
    batch.intent[batch.count].distance = 0;
    if (first == second)
      FrameDirection(hole[first].axis, copysign(sqrt(fabs(2 * unit[0] - 1)), unit[0] - 0.5), unit[1], end->way);
    else {
      HolePoint(&enclosure->tracer, &hole[second], unit, point);
      batch.intent[batch.count].distance = AimAt(enclosure, 0, point, unit[1], end);
    }
    VectorScale(-1, end->way, end->way);
    if (path->cell >= 0 && ++batch.count == BATCH) TurnRound(&batch);
  }
  TurnRound(&batch);
}

static PetscReal DensityToHoles(const Targets *self, const uint16_t rays[], const Path *path, const PathEnd *end)
{
  const Enclosure *enclosure = self->enclosure;
  PetscReal density = 0;

  for (int image = 0; image < enclosure->images.count && self->count > self->patches; image++) {
    const Isometry *isometry = &enclosure->images.image[image];
    const uint16_t *count = rays + self->firstTarget + image * self->count + self->patches;
    PetscReal x[3] = {0}, way[3] = {0}; /* as the hole itself sees them */
    for (int d = 0; d < 3; d++) {
      VectorAccumulate(end->x[d] - isometry->shift[d], isometry->matrix[d], x);
      VectorAccumulate(end->way[d], isometry->matrix[d], way);
    }
    for (PetscInt h = 0; h < enclosure->holes.count; h++) {
      const Hole *hole = &enclosure->holes.hole[h];
      const PetscReal distance = count[h] ? HoleCrossing(&enclosure->tracer, hole, x, way, path->length) : 0;
      if (distance > 0)
        density += count[h] * AimedDensity(enclosure, way, distance, hole->area * fabs(VectorDot(way, hole->axis[0])));
    }
  }
  return density;
}

PetscReal DensityFrom(const Targets *self, const uint16_t rays[], const Path *path, int e)
{
  const Enclosure *enclosure = self->enclosure;
  const PathEnd *end = &path->end[e], *far = &path->end[!e];
  const PetscInt k = self->patchOf[far->face];
  const int image = k < 0 ? -1 : ImageOf(enclosure, path, e);
  PetscReal density = rays[SPREAD] * (end->face < 0 ? 0.25 : end->cosine) / PETSC_PI, perArea = 0, axis[3];

  if (!path->bent && EnclosureStops(enclosure, far->face)) perArea += rays[TO_WALLS] / self->walls.area;
  if (image >= 0) perArea += rays[self->firstTarget + image * self->count + k] / self->patch[k].area;
  density += perArea * AimedDensity(enclosure, end->way, path->length, far->cosine);
  for (int i = 0; i < self->lobes; i++)
    if (rays[FIRST_LOBE + i]) density += rays[FIRST_LOBE + i] * LobeDensity(&self->lobe[i], end->way);
  for (PetscInt i = self->firstHalo; i < self->strategies; i++) {
    if (!rays[i]) continue;
    const PetscReal narrowest = Halo(self, i - self->firstHalo, end->x, axis);
    density += rays[i] / (2 * PETSC_PI * log1p(2 / narrowest) * (1 - VectorDot(axis, end->way) + narrowest));
  }
  return density + DensityToHoles(self, rays, path, end);
}

PetscReal DensityThrough(const Targets *self, const Path *path, int e)
{
  const Enclosure *enclosure = self->enclosure;
  const PathEnd *end = &path->end[e];
  PetscReal density = 0, distance[MOST_PAIRED], across[MOST_PAIRED];
  int crossed = 0;

  for (const Hole *hole = enclosure->holes.hole; hole < enclosure->holes.hole + enclosure->holes.count; hole++) {
    const PetscReal at = HoleCrossing(&enclosure->tracer, hole, end->x, end->way, path->length);
    if (at == 0) continue;
    if (at < end->straight) density += self->holeLines / (PETSC_PI * hole->area);
    if (!self->pairLines) continue;
    distance[crossed] = at;
    across[crossed++] = hole->area * fabs(VectorDot(end->way, hole->axis[0]));
  }
  for (int i = 0; i < crossed; i++)
    for (int j = 0; j < crossed && distance[i] < end->straight; j++)
      if (distance[j] > distance[i])
        density += self->pairLines * AimedDensity(enclosure, end->way, distance[j] - distance[i], across[j]) / across[i];
  return density;
}
