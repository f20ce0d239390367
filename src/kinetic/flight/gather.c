/* Rays cast backwards from a cell or a wall's face, to the sources. Every site aims at the same points or along the same
 * directions, so what it finds is smooth however small it is. */
#include "kinetic/flight/group.h"

/* Rays from a cell, and from a face. They change the answer within its noise. */
static const PetscReal RAYS[][2] = {
    [SOURCE_FACE] = {32, 512}, [SOURCE_AMBIENT] = {32, 512}, [SOURCE_CELL] = {256, 4096}, [SOURCE_STREAM] = {64, 1024}};
/* A point stands for a part of its source, and is blurred by this share of that part's size. */
#define BLUR 0.3
/* In 2D, each ray in the plane stands for so many that climb out of it. */
#define CLIMBS 6

/* A site, and what it has found so far. A cell's sums are per volume, and a face's flux per area. */
typedef struct {
  const Group *group;
  const Scene *scene;
  Site site;
  PetscReal sums[SUMS];
  Flux flux;
} Receiver;

/* A ray followed backwards. */
typedef struct {
  Ray ray;
  PetscReal depth; /* the collision rate, summed along it */
  PetscReal kept;  /* by the mirrors on its way */
  int image;
  const Portal *end; /* the boundary face that stopped it, or NULL */
} Path;

/* Follows the ray for `distance`, or until it can no longer be one that gathering takes in. */
INLINE Path FollowIn(const PetscBool axisymmetric, const Scene *scene, Ray ray, PetscReal distance, PetscReal deepest)
{
  const Tracer *tracer = &scene->tracer;
  Path path = {.kept = 1};
  Segment segment;

  for (int k = 0; ray.distance < distance && !path.end; k++) {
    const PetscReal left = distance - ray.distance;
    if (k == RAY_MOST_SEGMENTS || path.depth > deepest || !RayAdvance(tracer, axisymmetric, &ray, &segment))
      return (Path){.image = -1};
    path.depth += scene->rate[segment.cell] * PetscMin(segment.length, left);
    if (!segment.portal || ray.distance >= distance) continue;
    const int image = ImageAfter(&scene->images, tracer, path.image, segment.portal);
    if (image < 0) path.end = segment.portal;
    else {
      path.image = image;
      path.kept *= segment.portal->beyond < 0 ? scene->specular[segment.face] : 1;
      RayPass(tracer, segment.portal, &ray);
    }
  }
  path.ray = ray;
  return path;
}

static Path Follow(const Receiver *self, const Emitter *emitter, const PetscReal x[3], const PetscReal backwards[3],
                   PetscReal distance)
{
  const PetscReal deepest = -log(RAY_FAINTEST) * (sqrt(VectorDot(emitter->u, emitter->u)) + 3 * sqrt(emitter->variance));
  const Ray ray = RayFrom(self->site.cell, x, backwards);

  return self->scene->tracer.outline->axisymmetric ? FollowIn(PETSC_TRUE, self->scene, ray, distance, deepest)
                                                   : FollowIn(PETSC_FALSE, self->scene, ray, distance, deepest);
}

/* Takes in what is left of a spectrum, given as mass per time and area across its direction. */
static void Receive(Receiver *self, const Spectrum *spectrum, PetscReal depth, PetscReal factor, const PetscReal way[3])
{
  PetscReal moment[4] = {0};
  Real mass[SPEED_VECTORS];

  for (int v = 0; v < SPEED_VECTORS; v++) {
    const Real slowness = 1 / spectrum->speed[v];
    mass[v] = factor * spectrum->mass[v] * Decay(depth * slowness) * (self->site.portal ? Splat(1) : slowness);
  }
  SpeedMoments(spectrum->speed, mass, moment);
  if (self->site.portal) AddCrossing(moment, way, fmax(VectorDot(way, self->site.portal->normal), 0), &self->flux);
  else AddDirected(moment, way, self->sums);
}

/* About an axis, turns the point x of a ring by an angle from 0 to pi, more often the nearer that leaves it to y.
 * Returns the weight that makes up for it. */
static PetscReal PlaceOnRing(const PetscReal y[3], PetscReal blur, PetscReal unit, PetscReal x[3])
{
  const PetscReal along = PetscSqr(x[0] - y[0]) + blur * blur, radius = x[1];
  const PetscReal nearest = along + PetscSqr(radius - y[1]), furthest = along + PetscSqr(radius + y[1]);
  const PetscReal tangent = sqrt(nearest / furthest) * tan(PETSC_PI / 2 * unit), square = tangent * tangent;

  x[1] = radius * (1 - square) / (1 + square);
  x[2] = radius * 2 * tangent / (1 + square);
  return (nearest + furthest * square) / ((1 + square) * sqrt(nearest * furthest));
}

/* A point of a plane mesh is a line along z. `way` and `sent` are in the plane, here and at the source. */
static void ReceiveLine(Receiver *self, const Emitter *emitter, const PetscReal offset[3], const PetscReal sent[3],
                        const PetscReal way[3], PetscReal depth, PetscReal factor)
{
  const PetscReal ratio = VectorDot(emitter->u, emitter->u) / emitter->variance;
  const PetscReal step = PETSC_PI / 2 / sqrt(1 + ratio / 8) / CLIMBS;
  Spectrum spectrum;

  for (int k = 0; k < CLIMBS; k++) {
    const PetscReal cosine = cos((k + 0.5) * step), sine = sqrt(1 - cosine * cosine);
    EmitterSpectrum(emitter, offset, (PetscReal[3]){cosine * sent[0], cosine * sent[1], sine}, 2 * step, &spectrum);
    Receive(self, &spectrum, depth / cosine, factor, (PetscReal[3]){cosine * way[0], cosine * way[1], sine});
  }
}

/* One ray to a point in an image of source i. */
static void AimAt(Receiver *self, PetscInt i, int image, const PetscReal unit[], PetscReal blur, PetscReal weight)
{
  const Tracer *tracer = &self->scene->tracer;
  const Isometry *isometry = &self->scene->images.image[image];
  const Emitter *emitter = GroupEmitter(self->group, i);
  const Site *source = &self->group->site[i];
  const int turned = tracer->outline->axisymmetric;
  PetscReal x[3], seen[3], y[3], offset[3], way[3], backwards[3], sent[3];
  Spectrum spectrum;

  weight *= SitePoint(tracer, source, unit + turned, x);
  VectorSubtract(x, source->centre, offset);
  VectorScale(1, self->site.centre, y);
  if (self->site.portal) weight *= SitePoint(tracer, &self->site, unit + turned + source->dim, y);
  IsometryMove(isometry, x, seen);
  if (turned) {
    weight *= PlaceOnRing(y, blur, unit[0], seen);
    x[1] = seen[1], x[2] = seen[2];
  }
  const PetscReal distance = VectorDistance(y, seen), blurred = distance * distance + blur * blur;
  for (int d = 0; d < 3; d++) backwards[d] = -(way[d] = (y[d] - seen[d]) / distance);
  for (int d = 0; d < 3; d++)
    sent[d] = isometry->matrix[0][d] * way[0] + isometry->matrix[1][d] * way[1] + isometry->matrix[2][d] * way[2];
  TracerTurn(tracer, x, PETSC_FALSE, sent);
  if ((self->site.portal && VectorDot(way, self->site.portal->normal) <= 0) ||
      (source->portal && VectorDot(sent, source->portal->normal) >= 0))
    return;

  const Path path = Follow(self, emitter, y, backwards, (1 - PETSC_SMALL) * distance);
  /* A warped cell's sides are not quite the planes that rays meet, so its own boundary faces hide nothing. */
  if (path.image < 0 || (path.end && path.end->cell != source->cell)) return;
  RayPosition(&path.ray, distance, seen);
  if (VectorDistance(seen, x) > 1e-3 * source->size) return; /* it has come to another image */
  if (tracer->outline->dim == 2 && !turned)
    ReceiveLine(self, emitter, offset, sent, way, path.depth, weight * path.kept / sqrt(blurred));
  else {
    EmitterSpectrum(emitter, offset, sent, 1, &spectrum);
    Receive(self, &spectrum, path.depth, weight * path.kept / blurred, way);
  }
}

/* A guess at how much an image of a source sends here, from the plan alone. */
static PetscReal Importance(const Receiver *self, PetscInt i, int image)
{
  const MeshOutline *outline = self->scene->tracer.outline;
  const Isometry *isometry = &self->scene->images.image[image];
  const Source *source = &self->group->source[i];
  const Site *site = &self->group->site[i];
  PetscReal x[3], drift[3];

  IsometryMove(isometry, site->centre, x);
  IsometryTurn(isometry, source->drift, drift);
  const PetscReal ring = 4 * x[1] * self->site.centre[1];
  VectorSubtract(self->site.centre, x, x);
  const PetscReal square = VectorDot(x, x) + (site->size * site->size + self->site.size * self->site.size) / 4;
  const PetscReal ratio = VectorDot(drift, drift);
  const PetscReal aside = ratio - sqrt(ratio / (VectorDot(x, x) + 1e-300)) * VectorDot(x, drift);
  const PetscReal spread = outline->axisymmetric ? sqrt(square * (square + ring)) : outline->dim == 2 ? sqrt(square) : square;
  return source->importance * (1 + ratio / 2) / (PetscSqr(1 + aside / 4) * spread);
}

/* A source that is due less than one ray gets one with that probability, by a fixed draw. */
static PetscBool Drawn(const Group *group, PetscInt k, PetscReal due)
{
  return fmod(PETSC_PHI * group->source[k % group->count].site + PETSC_SQRT2 * (int)(k / group->count), 1) < due;
}

/* `due` has room for each image of each source. */
static void GatherSources(Receiver *self, PetscReal due[])
{
  const Group *group = self->group;
  const PetscInt count = group->count * self->scene->images.count;
  PetscReal total = 0, owed = 0, drawn = 0;

  for (PetscInt k = 0; k < count; k++) total += due[k] = Importance(self, k % group->count, (int)(k / group->count));
  for (PetscInt k = 0; k < count; k++) {
    due[k] *= RAYS[group->kind][self->site.portal != NULL] / total;
    if (due[k] < 1) owed += due[k], drawn += Drawn(group, k, due[k]);
  }
  for (PetscInt k = 0; k < count; k++) {
    if (due[k] < 1 && !Drawn(group, k, due[k])) continue;
    const PetscInt i = k % group->count, rays = due[k] < 1 ? 1 : 1 << (int)round(log2(due[k]));
    const PetscReal weight = due[k] < 1 ? owed / (drawn * due[k]) : 1.0 / rays;
    const PetscReal blur = BLUR * group->site[i].size / pow(rays, 1.0 / group->site[i].dim);
    Sobol sobol = SobolStart((uint64_t)group->source[i].site * MOST_IMAGES + k / group->count, 0);
    for (PetscInt ray = 0; ray < rays; ray++) {
      PetscReal unit[SOBOL_DIMENSIONS];
      SobolNext(&sobol, unit);
      AimAt(self, i, (int)(k / group->count), unit, blur, weight);
    }
  }
}

/* Fills the receiver with what it would find in the undisturbed stream. */
static void ExactStream(const Emitter *stream, Receiver *self)
{
  const PetscReal *u = stream->u, variance = stream->variance;
  const Flow flow = {stream->term[0].base[0] * pow(2 * PETSC_PI * variance, 1.5), {u[0], u[1], u[2]}, variance};
  const PetscReal speed = VectorNorm(u), way[] = {u[0] / speed, u[1] / speed, u[2] / speed};

  if (self->site.portal) self->flux = HalfRangeFlux(1, &flow, self->site.portal->normal, 1);
  AddDirected((PetscReal[4]){flow.n, flow.n * speed, flow.n * speed * speed, flow.n * speed * (speed * speed + 5 * variance)},
              way, self->sums);
  self->sums[SUM_XX] += flow.n * variance, self->sums[SUM_YY] += flow.n * variance, self->sums[SUM_ZZ] += flow.n * variance;
}

/* The rays' error on the undisturbed stream is taken off in proportion, so that a site in full light is exact. */
static void GatherStream(Receiver *self)
{
  const Tracer *tracer = &self->scene->tracer;
  const Emitter *stream = GroupEmitter(self->group, 0);
  const PetscInt boundary = self->group->site[0].portal->boundary;
  const PetscInt rays = (PetscInt)RAYS[SOURCE_STREAM][self->site.portal != NULL];
  Receiver open = *self, exact = *self;
  Sobol sobol = SobolStart(0, 0);
  PetscReal drift[3];

  VectorScale(1 / sqrt(stream->variance), stream->u, drift);
  const Lobe lobe = LobeOf(drift);
  for (PetscInt k = 0; k < rays; k++) {
    PetscReal unit[SOBOL_DIMENSIONS], way[3], backwards[3], y[3];
    Spectrum spectrum;
    SobolNext(&sobol, unit);
    const PetscReal weight = LobeDirection(&lobe, unit, way) * SitePoint(tracer, &self->site, unit + 2, y) / rays;
    if (self->site.portal && VectorDot(way, self->site.portal->normal) <= 0) continue;
    EmitterTerms(stream, way, 3, weight, &spectrum);
    Receive(&open, &spectrum, 0, 1, way);
    VectorScale(-1, way, backwards);
    const Path path = Follow(self, stream, y, backwards, RAY_NEVER);
    if (path.end && path.end->boundary == boundary && self->group->seen[path.image])
      Receive(self, &spectrum, path.depth, path.kept, way);
  }
  const PetscReal lit = (self->sums[SUM_1] + self->flux.mass) / (open.sums[SUM_1] + open.flux.mass + 1e-300);
  ExactStream(stream, &exact);
  for (int k = 0; k < SUMS; k++) self->sums[k] += lit * (exact.sums[k] - open.sums[k]);
  FluxAdd(&exact.flux, -1, &open.flux);
  FluxAdd(&self->flux, lit, &exact.flux);
}

PetscErrorCode GroupGather(const Group *group, const Scene *scene, const Reception *seen)
{
  const MeshOutline *outline = scene->tracer.outline;
  PetscReal *due;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(group->count * scene->images.count, &due));
  for (PetscInt index = 0, turn = 0; index < outline->cells + outline->boundaryFaces; index++) {
    if (!group->gathers[index]) continue;
    Receiver receiver = {.group = group, .scene = scene};
    if (turn++ % scene->ranks == scene->rank) {
      receiver.site = SiteAt(&scene->tracer, index);
      if (group->kind == SOURCE_STREAM) GatherStream(&receiver);
      else GatherSources(&receiver, due);
    }
    for (int k = 0; k < SUMS && index < outline->cells; k++)
      seen->sums[(size_t)index * SUMS + k] = receiver.site.measure * receiver.sums[k];
    if (index < outline->cells) continue;
    seen->arrivals[index - outline->cells] = (Flux){0};
    FluxAdd(&seen->arrivals[index - outline->cells], receiver.site.measure, &receiver.flux);
  }
  PetscCall(PetscFree(due));
  PetscFunctionReturn(PETSC_SUCCESS);
}
