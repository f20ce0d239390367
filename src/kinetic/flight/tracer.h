/* Straight rays through the mesh's own cells. A ray may end anywhere, so every rank holds the whole mesh, by id.
 *
 * Rays are always three-dimensional. A plane mesh stands for prisms along z, and an axisymmetric one for rings. */
#pragma once
#include "base/simd.h"
#include "base/slab.h"
#include "base/vector.h"
#include "mesh/source.h"

/* Four sides of a cell, side by side. A side is where normal . x = height; one that does not exist has no normal. */
typedef double Quad __attribute__((vector_size(32)));
typedef int64_t QuadMask __attribute__((vector_size(32)));
typedef struct {
  Quad normal[3], height;
  int32_t next[4]; /* the neighbour, or -1 minus the index of a Portal */
  int32_t face[4]; /* twice the face's id, plus 1 if its normal points into the cell */
} Sides;

/* A boundary face, or one side of a periodic join. The boundary faces come first, by id. */
typedef struct {
  PetscReal normal[3], centre[3], area;
  PetscReal shift[3]; /* of a point that crosses a join */
  PetscInt cell, side, boundary;
  PetscInt beyond; /* the cell across a join, or -1 */
} Portal;

typedef struct {
  const MeshOutline *outline;
  int quads; /* per cell */
  Slab sides;
  MeshCell *cell;
  PetscInt portals;
  Portal *portal;
  MeshShape *shape;
  PetscInt *cellStart, *cellVertex;
  PetscReal (*coordinates)[3];
} Tracer;

/* Collective. */
PetscErrorCode TracerCreate(const MeshSource *source, Tracer *self);
PetscErrorCode TracerDestroy(Tracer *self);

/* Collective. Each real becomes the sum of all ranks'. */
PetscErrorCode SumOverRanks(MPI_Comm comm, size_t count, void *reals);

/* It is at origin + distance * direction. */
typedef struct {
  PetscReal origin[3], direction[3], distance;
  PetscReal radial; /* about an axis: the direction's component along the radius, where the ray is */
  PetscInt cell;
} Ray;

/* The passage through one cell. */
typedef struct {
  PetscReal length;
  PetscInt cell, face;
  PetscReal sign;       /* 1 if the ray leaves along the face's normal, else -1 */
  const Portal *portal; /* by which it leaves, or NULL */
} Segment;

/* No ray is followed through more cells than this. Only one that mirrors or periods trap gets so far. */
#define RAY_MOST_SEGMENTS 20000
#define RAY_NEVER 1e300

static inline void RayPosition(const Ray *ray, PetscReal distance, PetscReal x[3])
{
  for (int d = 0; d < 3; d++) x[d] = ray->origin[d] + distance * ray->direction[d];
}

static inline void RayMeasureRadial(Ray *ray)
{
  PetscReal x[3];

  RayPosition(ray, ray->distance, x);
  ray->radial = (x[1] * ray->direction[1] + x[2] * ray->direction[2]) / sqrt(x[1] * x[1] + x[2] * x[2] + 1e-300);
}

static inline Ray RayFrom(PetscInt cell, const PetscReal x[3], const PetscReal direction[3])
{
  Ray ray = {.origin = {x[0], x[1], x[2]}, .direction = {direction[0], direction[1], direction[2]}, .cell = cell};

  RayMeasureRadial(&ray);
  return ray;
}

INLINE Quad QuadSelect(QuadMask mask, Quad yes, Quad no)
{
  return (Quad)((mask & (QuadMask)yes) | (~mask & (QuadMask)no));
}

INLINE Quad QuadDot(const Quad a[3], const PetscReal b[3])
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The distances at which a ray leaves through each of four planes. */
INLINE Quad ExitPlanes(const Sides *sides, const Ray *ray)
{
  const Quad rate = QuadDot(sides->normal, ray->direction);
  return QuadSelect(rate > 0, (sides->height - QuadDot(sides->normal, ray->origin)) / rate, RAY_NEVER - (Quad){0});
}

/* The same for cones about the x axis. With the gap e = height - n_x x and its rate of closing k, the ray meets one
 * where n_r r(t) = e - k t. Of that equation's square, A t^2 + 2 B t + C = 0, it leaves by the root at which A t + B has
 * the sign of n_r. */
INLINE Quad ExitCones(const Sides *sides, const Ray *ray)
{
  const PetscReal *x = ray->origin, *way = ray->direction;
  const PetscReal r2 = x[1] * x[1] + x[2] * x[2], s2 = way[1] * way[1] + way[2] * way[2];
  const PetscReal p = x[1] * way[1] + x[2] * way[2], spin = PetscSqr(x[1] * way[2] - x[2] * way[1]);
  const Quad nr = sides->normal[1], e = sides->height - sides->normal[0] * x[0], k = sides->normal[0] * way[0];
  const Quad a = nr * nr * s2 - k * k, b = nr * nr * p + k * e, c = nr * nr * r2 - e * e;
  const Quad square = s2 * e * e + 2 * p * k * e + k * k * r2 - nr * nr * spin;
  Quad root = QuadSelect(square > 0, square, (Quad){0});

  for (int i = 0; i < 4; i++) root[i] = sqrt(root[i]);
  root *= nr;
  const QuadMask cancels = b * root > 0;
  const Quad t = QuadSelect(cancels, -c, root - b) / QuadSelect(cancels, b + root, a);
  /* A ray leaves towards the axis only while it still closes in on that side. */
  const QuadMask closes = (nr > 0) | ((k + nr * ray->radial > 0) & ((square > 0) | (nr == 0)));
  return QuadSelect(closes & (nr * (e - k * t) >= 0) & (t < RAY_NEVER), t, RAY_NEVER - (Quad){0});
}

/* Moves the ray to where it leaves its cell, and into the next one unless that is by a portal. Returns false if
 * round-off has left it no way out. */
INLINE PetscBool RayAdvance(const Tracer *tracer, const PetscBool axisymmetric, Ray *ray, Segment *segment)
{
  const Sides *sides = (const Sides *)tracer->sides.values + (size_t)ray->cell * tracer->quads;
  union {
    double value;
    int64_t bits;
  } nearest = {RAY_NEVER};

  /* The last bits of each distance carry the number of its side, so that no branch has to guess it. */
  for (int q = 0; q < tracer->quads; q++) {
    const Quad exit = axisymmetric ? ExitCones(&sides[q], ray) : ExitPlanes(&sides[q], ray);
    const Quad t = (Quad)(((QuadMask)exit & ~7L) | ((QuadMask){0, 1, 2, 3} + 4L * q));
    const double least = PetscMin(PetscMin(t[0], t[1]), PetscMin(t[2], t[3]));
    nearest.value = PetscMin(nearest.value, least);
  }
  const int32_t next = sides[nearest.bits >> 2 & 1].next[nearest.bits & 3];
  const int32_t face = sides[nearest.bits >> 2 & 1].face[nearest.bits & 3];
  if (nearest.value > RAY_NEVER / 2) return PETSC_FALSE;
  *segment = (Segment){.length = PetscMax(nearest.value - ray->distance, 0),
                       .cell = ray->cell,
                       .face = face >> 1,
                       .sign = 1 - 2 * (face & 1),
                       .portal = next < 0 ? &tracer->portal[-1 - next] : NULL};
  ray->distance += segment->length;
  if (next >= 0) ray->cell = next;
  if (axisymmetric) RayMeasureRadial(ray);
  return PETSC_TRUE;
}

/* Takes a ray across a join, or reflects it at a boundary. Its distance goes on counting. */
void RayPass(const Tracer *tracer, const Portal *portal, Ray *ray);
/* Turns a vector at x about the axis, into the frame in which the mesh's plane holds x; or if `back`, out of it. */
void TracerTurn(const Tracer *tracer, const PetscReal x[3], PetscBool back, PetscReal vector[3]);
