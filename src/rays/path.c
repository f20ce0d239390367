#include "rays/path.h"

/* A path that is on its way. */
typedef struct {
  PetscInt index;
  int steps;
  PetscReal fate, bend; /* the second is the distance to its last reflection or period */
} Runner;

static Leg LegOf(const Tracer *tracer, const Segment *segment, const Ray *ray)
{
  Leg leg = {.length = segment->length, .cell = segment->cell, .face = segment->face, .sign = segment->sign};
  PetscReal x[3];

  RayPosition(ray, ray->distance - segment->length / 2, x);
  TracerOffset(tracer, x, tracer->cell[leg.cell].centre, leg.offset);
  VectorScale(1, ray->direction, leg.way);
  TracerTurn(tracer, x, PETSC_FALSE, leg.way);
  return leg;
}

static void Arrive(const Enclosure *enclosure, const Ray *ray, const Runner *runner, PetscInt face, Path *path)
{
  PathEnd *end = &path->end[1];
  PetscReal normal[3];

  RayPosition(ray, ray->distance, end->x);
  VectorScale(-1, ray->direction, end->way);
  VectorScale(1, enclosure->facet[face].axis[0], normal);
  TracerTurn(&enclosure->tracer, end->x, PETSC_TRUE, normal);
  end->cosine = VectorDot(end->way, normal);
  end->face = end->cosine > 0 && ray->distance > 0 ? face : -1;
  end->straight = ray->distance - runner->bend;
  path->length = ray->distance;
  if (!path->bent) path->end[0].straight = ray->distance;
}

/* Returns whether the ray goes on. Each choice uses up the leading digits of its fate. */
static PetscBool Meet(const Follower *self, const Portal *portal, Ray *ray, Runner *runner, Path *path)
{
  const Enclosure *enclosure = self->enclosure;
  const PetscInt face = portal - enclosure->tracer.portal;

  if (portal->beyond < 0) {
    const Optics *optics = self->optics ? &self->optics[face] : &(const Optics){1, 0};
    const PetscInt twin = enclosure->facet[face].twin;
    if (optics->stops == 1 || (runner->fate < optics->stops && optics->stops > MIRROR_STOPS)) {
      Arrive(enclosure, ray, runner, face, path);
      return PETSC_FALSE;
    }
    const PetscReal met = optics->stops + optics->reflects;
    if (twin >= 0 && runner->fate >= met) {
      runner->fate = (runner->fate - met) / (1 - met);
      ray->cell = enclosure->tracer.portal[twin].cell;
      return PETSC_TRUE;
    }
    runner->fate = fmax(runner->fate - optics->stops, 0) / optics->reflects;
  } else if (!self->optics) return PETSC_FALSE;
  if (!path->bent) path->end[0].straight = ray->distance;
  path->bent = PETSC_TRUE;
  runner->bend = ray->distance;
  RayPass(&enclosure->tracer, portal, ray);
  return PETSC_TRUE;
}

static void Start(PetscInt index, Path *path, Ray *ray, Runner *runner)
{
  *ray = RayFrom(path->cell, path->end[0].x, path->end[0].way);
  *runner = (Runner){.index = index, .fate = path->fate};
  path->end[1].face = -1;
  path->bent = PETSC_FALSE;
}

/* A ray that ends gives its place in the packet to the next. */
void PathsFollow(const Follower *self, PetscInt count, Path path[])
{
  const Tracer *tracer = &self->enclosure->tracer;
  Runner runners[PACKET];
  Packet packet;
  PetscInt next = 0;

  for (packet.count = 0; next < count && next < PACKET; next++) {
    Start(next, &path[next], &packet.ray[next], &runners[next]);
    packet.live[packet.count++] = (int)next;
  }
  while (packet.count) {
    const int live = packet.count;
    PacketAdvance(tracer, &packet);
    packet.count = 0;
    for (int i = 0; i < live; i++) {
      const int k = packet.live[i];
      const Segment *segment = &packet.segment[k];
      Runner *runner = &runners[k];
      Leg *leg = self->visit ? self->legs + (size_t)k * RAY_MOST_SEGMENTS : NULL;
      if (leg) leg[runner->steps] = LegOf(tracer, segment, &packet.ray[k]);
      if (++runner->steps == RAY_MOST_SEGMENTS || segment->face < 0 ||
          (segment->portal && !Meet(self, segment->portal, &packet.ray[k], runner, &path[runner->index]))) {
        if (leg && path[runner->index].end[1].face >= 0)
          self->visit(self->context, runner->index, &path[runner->index], runner->steps, leg);
        if (next == count) continue;
        Start(next, &path[next], &packet.ray[k], runner);
        next++;
      }
      packet.live[packet.count++] = k;
    }
  }
}

int PathImage(const Enclosure *enclosure, const Path *path, int e)
{
  PetscReal seen[3], moved[3];

  if (!path->bent) return 0;
  for (int d = 0; d < 3; d++) seen[d] = path->end[e].x[d] + path->length * path->end[e].way[d];
  for (int image = 1; image < enclosure->images.count; image++) {
    IsometryMove(&enclosure->images.image[image], path->end[!e].x, moved);
    if (VectorDistance(seen, moved) < SAME_PLACE * path->length) return image;
  }
  return -1;
}
