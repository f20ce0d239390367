/* The step of a vector of rays from one side of their cells to the next. */
#include "rays/tracer.h"

/* Further than any ray goes. */
#define NEVER 1e300

/* The reals of a Ray, and of Sides, with a ray in each lane. */
typedef struct {
  Real origin[3], direction[3], distance, radial;
} Rays;
typedef struct {
  Real normal[3][4], height[4];
} Planes;

/* The distances at which the rays leave through side k. */
INLINE Real ExitPlane(const Planes *sides, int k, const Rays *rays)
{
  const Real normal[] = {sides->normal[0][k], sides->normal[1][k], sides->normal[2][k]},
             rate = Dot(normal, rays->direction);
  return Select(rate > 0, (sides->height[k] - Dot(normal, rays->origin)) / rate, Splat(NEVER));
}

/* The same for a cone about the x axis. With the gap e = height - n_x x and its rate of closing k, a ray meets it
 * where n_r r(t) = e - k t. Of that equation's square, A t^2 + 2 B t + C = 0, it leaves by the root at which A t + B
 * has the sign of n_r. */
INLINE Real ExitCone(const Planes *sides, int side, const Rays *rays)
{
  const Real *x = rays->origin, *way = rays->direction, nx = sides->normal[0][side], nr = sides->normal[1][side];
  const Real r2 = x[1] * x[1] + x[2] * x[2], s2 = way[1] * way[1] + way[2] * way[2];
  const Real p = x[1] * way[1] + x[2] * way[2], spin = nr * (x[1] * way[2] - x[2] * way[1]);
  const Real e = sides->height[side] - nx * x[0], k = nx * way[0];
  const Real a = nr * nr * s2 - k * k, b = nr * nr * p + k * e, c = nr * nr * r2 - e * e;
  const Real square = s2 * e * e + 2 * p * k * e + k * k * r2 - spin * spin, root = nr * Sqrt(Max(square, Splat(0)));
  const Mask cancels = b * root > 0;
  const Real t = Select(cancels, -c, root - b) / Select(cancels, b + root, a);
  /* A ray leaves towards the axis only while it still closes in on that side. */
  const Mask closes = (nr > 0) | ((k + nr * rays->radial > 0) & ((square > 0) | (nr == 0)));
  return Select(closes & (nr * (e - k * t) >= 0) & (t < NEVER), t, Splat(NEVER));
}

INLINE Real Radial(const Rays *rays, Real distance)
{
  const Real y = rays->origin[1] + distance * rays->direction[1], z = rays->origin[2] + distance * rays->direction[2];
  return (y * rays->direction[1] + z * rays->direction[2]) / Sqrt(y * y + z * z + 1e-300);
}

/* The last bits of each exit's distance carry the number of its side, so that no branch has to guess it. */
INLINE Real NearestExit(const PetscBool axisymmetric, const int sides, const Sides *const own[LANES], const Rays *rays)
{
  Real nearest = Splat(NEVER);
  Planes planes;

  UNROLL
  for (int k = 0; k < sides; k++) {
    const void *from[LANES];
    for (int lane = 0; lane < LANES && k % 4 == 0; lane++) from[lane] = own[lane] + k / 4;
    if (k % 4 == 0) GatherLanes(sizeof planes / sizeof(Real), from, (Real *)&planes);
    const Real exit = axisymmetric ? ExitCone(&planes, k % 4, rays) : ExitPlane(&planes, k % 4, rays);
    nearest = Min(nearest, (Real)(((Bits)exit & ~(uint64_t)7) | (uint64_t)k));
  }
  return nearest;
}

INLINE void Advance(const Tracer *tracer, const PetscBool axisymmetric, const int sides, Packet *packet, int first)
{
  const int count = PetscMin(packet->count - first, LANES);
  const Sides *own[LANES];
  const void *from[LANES];
  Rays rays;

  for (int lane = 0; lane < LANES; lane++) {
    const Ray *ray = from[lane] = &packet->ray[packet->live[first + PetscMin(lane, count - 1)]];
    own[lane] = (const Sides *)tracer->records.values + (size_t)ray->cell * ((sides + 3) / 4);
  }
  GatherLanes(sizeof rays / sizeof(Real), from, (Real *)&rays);
  const Real nearest = NearestExit(axisymmetric, sides, own, &rays);
  const Real distance = Select(nearest < NEVER / 2, Max(nearest, rays.distance), rays.distance);
  const Real radial = axisymmetric ? Radial(&rays, distance) : rays.radial;
  for (int lane = 0; lane < count; lane++) {
    const int k = packet->live[first + lane], side = (int)(((Bits)nearest)[lane] & 7);
    const int32_t next = own[lane][side / 4].next[side % 4], face = own[lane][side / 4].face[side % 4];
    Ray *ray = &packet->ray[k];
    Segment *segment = &packet->segment[k];
    *segment =
        (Segment){.length = distance[lane] - ray->distance, .radial = ray->radial, .cell = ray->cell, .face = -1};
    if (__builtin_expect(!(nearest[lane] < NEVER / 2), 0)) continue;
    segment->face = face >> 1;
    segment->sign = 1 - 2 * (face & 1);
    ray->distance = distance[lane];
    ray->radial = radial[lane];
    if (next < 0) segment->portal = &tracer->portal[-1 - next];
    else ray->cell = next;
  }
}

void PacketAdvance(const Tracer *tracer, Packet *packet)
{
  const PetscBool axisymmetric = tracer->outline->axisymmetric;

  for (int first = 0; first < packet->count; first += LANES)
    if (axisymmetric && tracer->sides == 3) Advance(tracer, PETSC_TRUE, 3, packet, first);
    else if (axisymmetric) Advance(tracer, PETSC_TRUE, 4, packet, first);
    else if (tracer->sides <= 4) Advance(tracer, PETSC_FALSE, 4, packet, first);
    else Advance(tracer, PETSC_FALSE, MESH_MAX_SIDES, packet, first);
}

PetscInt TracerLocate(const Tracer *tracer, PetscInt cell, const PetscReal x[3])
{
  const PetscReal *centre = tracer->cell[cell].centre, distance = VectorDistance(x, centre);
  PetscReal way[3];
  Packet packet;

  for (int d = 0; d < 3; d++) way[d] = (x[d] - centre[d]) / distance;
  packet.count = 0;
  PacketAdd(&packet, RayFrom(cell, centre, way));
  for (int step = 0; step < RAY_MOST_SEGMENTS; step++) {
    PacketAdvance(tracer, &packet);
    if (packet.ray->distance >= distance) return packet.segment->cell;
    if (packet.segment->face < 0 || packet.segment->portal) break;
  }
  return -1;
}
