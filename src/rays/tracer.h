/* Straight rays through the mesh's own cells. A ray may end anywhere, so every rank holds the whole mesh, by id.
 *
 * Rays are always three-dimensional. A plane mesh stands for prisms along z, and an axisymmetric one for rings. */
#pragma once
#include "base/aligned.h"
#include "base/simd.h"
#include "base/vector.h"
#include "gas/flow.h"
#include "mesh/source.h"

/* Four sides of a cell, side by side. A side is where normal . x = height; one that does not exist has no normal. */
typedef struct {
  PetscReal normal[3][4], height[4];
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
  int sides, quads; /* the most that a cell has, and the Sides that hold so many */
  AlignedArray records;
  MeshCell *cell;
  PetscReal *area; /* per face */
  PetscInt portals, vertices;
  Portal *portal;
  MeshShape *shape;
  PetscInt *cellStart, *cellVertex;
  PetscReal (*coordinates)[3];
} Tracer;

/* One side of a cell. */
typedef struct {
  PetscInt face, neighbour; /* the neighbour is -1 on a boundary */
  PetscReal sign;           /* 1 if the face's normal points out of the cell, else -1 */
  PetscReal normal[3];      /* outward */
} TracerSide;
int TracerCountSides(const Tracer *self, PetscInt c);
TracerSide TracerSideOf(const Tracer *self, PetscInt c, int k);
/* Returns their number. */
int TracerSideVertices(const Tracer *self, PetscInt c, int k, PetscInt vertex[MESH_MAX_SIDE_CORNERS]);

/* From a point of the mesh to the one that x stands for there. */
static inline void TracerOffset(const Tracer *self, const PetscReal x[3], const PetscReal from[3], PetscReal offset[3])
{
  VectorSubtract(x, from, offset);
  if (self->outline->axisymmetric) offset[1] = sqrt(x[1] * x[1] + x[2] * x[2]) - from[1];
  for (PetscInt d = self->outline->dim; d < 3; d++) offset[d] = 0;
}

/* About how many reals it has for each cell. */
static inline PetscReal TracerReals(const MeshOutline *outline)
{
  return REALS_IN(Sides) * (outline->faces > 2.2 * outline->cells ? 2 : 1) + REALS_IN(MeshCell) + 6;
}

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
  PetscReal radial;     /* the ray's, where it came in */
  PetscInt cell, face;  /* the face is -1 if round-off has left the ray no way out */
  PetscReal sign;       /* 1 if the ray leaves along the face's normal, else -1 */
  const Portal *portal; /* by which it leaves, or NULL */
} Segment;

/* Each step of a ray waits for the one before. So rays go in packets, and step side by side. */
#define PACKET 32
typedef struct {
  int count, live[PACKET]; /* the rays that go on */
  Ray ray[PACKET];
  Segment segment[PACKET];
} Packet;

/* No ray is followed through more cells than this. Only one that mirrors or periods trap gets so far. */
#define RAY_MOST_SEGMENTS 20000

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

/* Returns the new ray's place. */
static inline int PacketAdd(Packet *packet, Ray ray)
{
  packet->ray[packet->count] = ray;
  packet->live[packet->count] = packet->count;
  return packet->count++;
}

/* Moves each live ray to where it leaves its cell, and into the next one unless that is by a portal. */
void PacketAdvance(const Tracer *tracer, Packet *packet);
/* Takes a ray across a join, or reflects it at a boundary. Its distance goes on counting. */
void RayPass(const Tracer *tracer, const Portal *portal, Ray *ray);
/* Turns a vector at x about the axis, into the frame in which the mesh's plane holds x; or if `back`, out of it. */
void TracerTurn(const Tracer *tracer, const PetscReal x[3], PetscBool back, PetscReal vector[3]);
/* The cell that holds x, which is reached in a straight line from the centre of `cell`; or -1 if a face is in the way.
 */
PetscInt TracerLocate(const Tracer *tracer, PetscInt cell, const PetscReal x[3]);
