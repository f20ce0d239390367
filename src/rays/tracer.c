#include "rays/tracer.h"
#include "mesh/shape.h"

/* About an axis, a side whose normal has less of a radial component than this is a plane. */
#define FLAT_CONE 1e-9

static Portal PortalOf(const MeshSource *source, PetscInt c, PetscInt s)
{
  const MeshSide *side = &source->side[s];
  const MeshFace *face = &source->face[side->face];
  Portal portal = {.area = face->area,
                   .cell = c,
                   .side = s - source->sideStart[c],
                   .boundary = source->link[s].boundary,
                   .beyond = side->neighbour};

  for (int d = 0; d < 3; d++) {
    portal.normal[d] = source->link[s].leads ? face->normal[d] : -face->normal[d];
    portal.centre[d] = source->cell[c].centre[d] + side->offset[d];
    if (side->neighbour >= 0)
      portal.shift[d] = source->cell[side->neighbour].centre[d] + side->farOffset[d] - portal.centre[d];
  }
  return portal;
}

/* Both cells of a face take its plane from the same numbers, so that no ray slips between them. */
static void FillSides(const MeshSource *source, Tracer *self)
{
  PetscInt joins = source->outline.boundaryFaces;

  for (PetscInt c = 0; c < source->outline.cells; c++)
    for (PetscInt s = source->sideStart[c], k = 0; s < source->sideStart[c + 1]; s++, k++) {
      Sides *sides = (Sides *)self->records.values + (size_t)c * self->quads + k / 4;
      const MeshFace *face = &source->face[source->side[s].face];
      Portal portal = PortalOf(source, c, s);
      sides->next[k % 4] = (int32_t)portal.beyond;
      sides->face[k % 4] = (int32_t)(2 * face->id + !source->link[s].leads);
      if (portal.boundary >= 0) {
        const PetscInt index = portal.beyond < 0 ? face->id : joins++;
        self->portal[index] = portal;
        sides->next[k % 4] = (int32_t)(-1 - index);
      }
      self->area[face->id] = face->area;
      if (face->area == 0) continue;
      if (source->outline.axisymmetric && fabs(portal.normal[1]) < FLAT_CONE) portal.normal[1] = 0;
      for (int d = 0; d < 3; d++) sides->normal[d][k % 4] = portal.normal[d];
      sides->height[k % 4] = VectorDot(portal.normal, portal.boundary >= 0 ? portal.centre : face->centre);
    }
}

static PetscErrorCode Broadcast(MPI_Comm comm, PetscInt count, size_t size, void *records)
{
  MPI_Datatype record;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Type_contiguous((PetscMPIInt)size, MPI_BYTE, &record));
  PetscCallMPI(MPI_Type_commit(&record));
  PetscCallMPI(MPI_Bcast(records, (PetscMPIInt)count, record, 0, comm));
  PetscCallMPI(MPI_Type_free(&record));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SumOverRanks(MPI_Comm comm, size_t count, void *reals)
{
  const size_t most = 1 << 24;

  PetscFunctionBeginUser;
  for (size_t done = 0; done < count; done += most)
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, (PetscReal *)reals + done, (int)PetscMin(count - done, most), MPIU_REAL,
                               MPI_SUM, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Allocates *copy on every rank, and fills it with rank 0's `records`. */
static PetscErrorCode Replicate(MPI_Comm comm, PetscInt count, size_t size, const void *records, void *copy)
{
  char *bytes;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count * size, &bytes));
  if (records) memcpy(bytes, records, count * size);
  PetscCall(Broadcast(comm, count, size, bytes));
  memcpy(copy, &bytes, sizeof bytes);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TracerCreate(const MeshSource *source, Tracer *self)
{
  const MeshOutline *outline = &source->outline;
  const PetscInt cells = outline->cells;
  PetscInt sizes[] = {0, source->vertices}; /* the most sides of a cell, and the vertices */
  MPI_Comm comm = source->comm;

  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < cells && source->cell; c++)
    sizes[0] = PetscMax(sizes[0], source->sideStart[c + 1] - source->sideStart[c]);
  PetscCallMPI(MPI_Bcast(sizes, 2, MPIU_INT, 0, comm));
  *self = (Tracer){.outline = outline, .vertices = sizes[1], .sides = (int)sizes[0], .quads = ((int)sizes[0] + 3) / 4};
  for (PetscInt b = 0; b < outline->boundaryCount; b++) self->portals += outline->boundary[b].faces;
  PetscCall(AlignedCreate((size_t)cells * self->quads * sizeof(Sides) / sizeof(PetscReal), &self->records));
  PetscCall(PetscCalloc1(self->portals, &self->portal));
  PetscCall(PetscMalloc1(outline->faces, &self->area));
  if (source->cell) FillSides(source, self);
  PetscCall(Broadcast(comm, outline->faces, sizeof(PetscReal), self->area));
  PetscCall(Broadcast(comm, cells, self->quads * sizeof(Sides), self->records.values));
  PetscCall(Broadcast(comm, self->portals, sizeof(Portal), self->portal));
  PetscCall(Replicate(comm, cells, sizeof(MeshCell), source->cell, &self->cell));
  PetscCall(Replicate(comm, cells, sizeof(MeshShape), source->shape, &self->shape));
  PetscCall(Replicate(comm, cells + 1, sizeof(PetscInt), source->cellStart, &self->cellStart));
  PetscCall(Replicate(comm, self->cellStart[cells], sizeof(PetscInt), source->cellVertex, &self->cellVertex));
  PetscCall(Replicate(comm, sizes[1], sizeof *self->coordinates, source->coordinates, &self->coordinates));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TracerDestroy(Tracer *self)
{
  void *arrays[] = {self->cell,      self->area,       self->portal,     self->shape,
                    self->cellStart, self->cellVertex, self->coordinates};

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(arrays); i++) PetscCall(PetscFree(arrays[i]));
  PetscCall(AlignedDestroy(&self->records));
  *self = (Tracer){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

int TracerCountSides(const Tracer *self, PetscInt c)
{
  return meshShapes[self->shape[c]].sides;
}

TracerSide TracerSideOf(const Tracer *self, PetscInt c, int k)
{
  const Sides *sides = (const Sides *)self->records.values + (size_t)c * self->quads + k / 4;
  const int32_t next = sides->next[k % 4], face = sides->face[k % 4];

  return (TracerSide){.face = face >> 1,
                      .neighbour = next < 0 ? self->portal[-1 - next].beyond : next,
                      .sign = 1 - 2 * (face & 1),
                      .normal = {sides->normal[0][k % 4], sides->normal[1][k % 4], sides->normal[2][k % 4]}};
}

int TracerSideVertices(const Tracer *self, PetscInt c, int k, PetscInt vertex[MESH_MAX_SIDE_CORNERS])
{
  const MeshShapeTable *shape = &meshShapes[self->shape[c]];

  for (int i = 0; i < shape->side[k].corners; i++)
    vertex[i] = self->cellVertex[self->cellStart[c] + shape->side[k].corner[i]];
  return shape->side[k].corners;
}

void TracerTurn(const Tracer *tracer, const PetscReal x[3], PetscBool back, PetscReal vector[3])
{
  const PetscReal radius = tracer->outline->axisymmetric ? sqrt(x[1] * x[1] + x[2] * x[2]) : 0;

  if (radius == 0) return;
  const PetscReal cosine = x[1] / radius, sine = (back ? -x[2] : x[2]) / radius, y = vector[1];
  vector[1] = cosine * y + sine * vector[2];
  vector[2] = cosine * vector[2] - sine * y;
}

void RayPass(const Tracer *tracer, const Portal *portal, Ray *ray)
{
  PetscReal x[3], normal[3] = {portal->normal[0], portal->normal[1], portal->normal[2]};

  if (portal->beyond >= 0) {
    ray->cell = portal->beyond;
    VectorAccumulate(1, portal->shift, ray->origin);
    return;
  }
  RayPosition(ray, ray->distance, x);
  TracerTurn(tracer, x, PETSC_TRUE, normal);
  VectorAccumulate(-2 * VectorDot(ray->direction, normal), normal, ray->direction);
  for (int d = 0; d < 3; d++) ray->origin[d] = x[d] - ray->distance * ray->direction[d];
  RayMeasureRadial(ray);
}
