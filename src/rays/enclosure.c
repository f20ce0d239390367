#include "rays/enclosure.h"
#include "base/scatter.h"
#include "rays/sample.h"

static PetscReal TriangleArea(const PetscReal a[3], const PetscReal b[3], const PetscReal c[3])
{
  PetscReal edge[2][3], normal[3];

  VectorSubtract(b, a, edge[0]);
  VectorSubtract(c, a, edge[1]);
  VectorCross(edge[0], edge[1], normal);
  return VectorNorm(normal) / 2;
}

static Facet FacetOf(const Tracer *tracer, const Portal *portal)
{
  PetscInt vertex[MESH_MAX_SIDE_CORNERS];
  Facet facet = {
      .corners = TracerSideVertices(tracer, portal->cell, (int)portal->side, vertex), .first = 1, .twin = -1};

  VectorScale(-1, portal->normal, facet.axis[0]);
  FrameComplete(facet.axis);
  for (int i = 0; i < facet.corners; i++) {
    VectorScale(1, tracer->coordinates[vertex[i]], facet.corner[i]);
    facet.size = fmax(facet.size, VectorDistance(facet.corner[i], portal->centre));
  }
  if (facet.corners == 4) {
    const PetscReal area = TriangleArea(facet.corner[0], facet.corner[1], facet.corner[2]);
    facet.first = area / (area + TriangleArea(facet.corner[0], facet.corner[2], facet.corner[3]));
  }
  return facet;
}

/* The nearest of `count` faces to each of `points` points, which are `stride` reals apart. */
static PetscErrorCode FindNearest(PetscInt count, const PetscReal centre[][3], const PetscInt face[], PetscInt points,
                                  PetscInt stride, const PetscReal *x, PetscInt nearest[], PetscReal distance[])
{
  Scatter *scatter;

  PetscFunctionBeginUser;
  PetscCall(ScatterCreate(count, 3, centre[0], NULL, &scatter));
  for (PetscInt i = 0; i < points; i++) {
    distance[i] = ScatterLeast(scatter, 1, x + (size_t)i * stride, &nearest[i]);
    nearest[i] = face[nearest[i]];
  }
  PetscCall(ScatterDestroy(&scatter));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MeasureClearance(Enclosure *self)
{
  PetscReal(*centre)[3];
  PetscInt *face, count = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(self->faces, &centre, self->faces, &face));
  for (PetscInt f = 0; f < self->faces; f++) {
    if (!EnclosureStops(self, f)) continue;
    self->area += EnclosureArea(self, f);
    VectorScale(1, self->tracer.portal[f].centre, centre[count]);
    face[count++] = f;
  }
  PetscCall(FindNearest(count, centre, face, self->outline->cells, REALS_IN(MeshCell), self->tracer.cell->centre,
                        self->nearest, self->clearance));
  PetscCall(PetscFree2(centre, face));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The two sides of a screen's face have the same centre. Each is found a little way along its own normal. */
static PetscErrorCode PairScreens(Enclosure *self)
{
  PetscReal(*front)[3], (*back)[3], *distance;
  PetscInt *face, *twin, count = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc5(self->faces, &front, self->faces, &back, self->faces, &distance, self->faces, &face,
                         self->faces, &twin));
  for (PetscInt f = 0; f < self->faces; f++) {
    if (EnclosureBoundary(self, f)->transparency == 0) continue;
    for (int d = 0; d < 3; d++) {
      const PetscReal step = PETSC_SQRT_MACHINE_EPSILON * (self->facet[f].size + self->clearance[0]);
      front[count][d] = self->tracer.portal[f].centre[d] + step * self->facet[f].axis[0][d];
      back[count][d] = self->tracer.portal[f].centre[d] - step * self->facet[f].axis[0][d];
    }
    face[count++] = f;
  }
  if (count) PetscCall(FindNearest(count, front, face, count, 3, back[0], twin, distance));
  for (PetscInt i = 0; i < count; i++)
    if (twin[i] != face[i]) self->facet[face[i]].twin = twin[i];
  PetscCall(PetscFree5(front, back, distance, face, twin));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Within a chamber, the faces follow Morton's curve. */
static PetscErrorCode OrderFaces(Enclosure *self)
{
  const PetscReal size = (1 + PETSC_SMALL) * VectorDistance(self->outline->lower, self->outline->upper);
  PetscReal *key;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(self->faces, &key));
  for (PetscInt f = 0; f < self->faces; f++) {
    for (int d = 0; d < 3; d++) {
      const int place = (int)(0x1p14 * fmax(self->tracer.portal[f].centre[d] - self->outline->lower[d], 0) / size);
      for (int bit = 0; bit < 14; bit++) key[f] += (PetscReal)((int64_t)(place >> bit & 1) << (3 * bit + d));
    }
    key[f] += 0x1p42 * EnclosureChamber(self, f);
    self->order[f] = f;
  }
  PetscCall(PetscSortRealWithArrayInt(self->faces, key, self->order));
  PetscCall(PetscFree(key));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode EnclosureCreate(const Boundaries *boundaries, Enclosure *self)
{
  const MeshOutline *outline = boundaries->outline;
  PetscReal *wall;

  PetscFunctionBeginUser;
  *self = (Enclosure){
      .comm = boundaries->source->comm, .boundaries = boundaries, .outline = outline, .faces = outline->boundaryFaces};
  self->duct =
      outline->dim > 1 && VectorDistance(outline->lower, outline->upper) > DUCT_ASPECT * BoundariesLength(boundaries);
  PetscCallMPI(MPI_Comm_rank(self->comm, &self->rank));
  PetscCallMPI(MPI_Comm_size(self->comm, &self->ranks));
  PetscCall(TracerCreate(boundaries->source, &self->tracer));
  PetscCall(ImagesCreate(&self->tracer, boundaries, LEAST_IMAGED, MOST_IMAGES, &self->images));
  PetscCall(PetscMalloc4(self->faces, &self->facet, self->faces, &self->order, outline->cells, &self->nearest,
                         outline->cells, &self->clearance));
  for (PetscInt f = 0; f < self->faces; f++) self->facet[f] = FacetOf(&self->tracer, &self->tracer.portal[f]);
  PetscCall(MeasureClearance(self));
  PetscCall(PairScreens(self));
  PetscCall(PetscCalloc1(outline->cells, &wall));
  for (PetscInt f = 0; f < self->faces; f++)
    if (EnclosureStops(self, f)) wall[self->tracer.portal[f].cell] += EnclosureArea(self, f);
  PetscCall(HolesCreate(&self->tracer, wall, self->clearance, &self->holes));
  PetscCall(PetscFree(wall));
  PetscCall(OrderFaces(self));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode EnclosureDestroy(Enclosure *self)
{
  PetscFunctionBeginUser;
  PetscCall(HolesDestroy(&self->holes));
  PetscCall(PetscFree4(self->facet, self->order, self->nearest, self->clearance));
  PetscCall(ImagesDestroy(&self->images));
  PetscCall(TracerDestroy(&self->tracer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void FacetPoint(const Enclosure *self, PetscInt face, const PetscReal unit[2], PetscReal x[3])
{
  const Facet *facet = &self->facet[face];
  const PetscReal(*corner)[3] = facet->corner;

  if (facet->corners > 2) {
    const int second = unit[0] > facet->first;
    TrianglePoint(corner[0], corner[1 + second], corner[2 + second],
                  second ? (unit[0] - facet->first) / (1 - facet->first) : unit[0] / facet->first, unit[1], x);
    return;
  }
  const PetscReal *to = corner[facet->corners - 1];
  const PetscReal share = self->outline->axisymmetric ? RingShare(corner[0][1], to[1], unit[0]) : unit[0];
  for (int d = 0; d < 3; d++) x[d] = corner[0][d] + share * (to[d] - corner[0][d]);
}

void FacetLocate(const Enclosure *self, PetscInt face, const PetscReal x[3], float at[2])
{
  const Facet *facet = &self->facet[face];
  PetscReal offset[3];

  TracerOffset(&self->tracer, x, self->tracer.portal[face].centre, offset);
  for (int k = 0; k < 2; k++)
    at[k] = k + 1 < self->outline->dim ? (float)(VectorDot(offset, facet->axis[1 + k]) / facet->size) : 0;
}

void FacetPlace(const Enclosure *self, PetscInt face, const float at[2], PetscReal x[3])
{
  VectorScale(1, self->tracer.portal[face].centre, x);
  for (int k = 0; k < 2; k++) VectorAccumulate(at[k] * self->facet[face].size, self->facet[face].axis[1 + k], x);
}
