/* Volumes, centroids and area vectors. Differences of coordinates come first, to keep the digits of thin cells. */
#include "base/vector.h"
#include "mesh/build.h"

/* A side splits into simplices: itself in 1D and 2D, and a fan of triangles about its mean vertex in 3D. Both of its
 * cells see the same fan, so that cells with warped sides still fill space. */
typedef struct {
  PetscReal area[3], centre[3];
} Facet;

static int SplitSide(const MeshSource *source, PetscInt cell, int k, const PetscReal origin[3], Facet facet[])
{
  PetscInt vertex[MESH_MAX_SIDE_CORNERS];
  PetscReal x[MESH_MAX_SIDE_CORNERS][3] = {{0}}, mean[3] = {0}, shift[3];
  const int corners = MeshSideVertices(source, cell, k, vertex);
  for (int i = 0; i < corners; i++) {
    VectorSubtract(source->coordinates[vertex[i]], source->coordinates[vertex[0]], x[i]);
    VectorAccumulate(1.0 / corners, x[i], mean);
  }
  VectorSubtract(source->coordinates[vertex[0]], origin, shift);
  VectorAccumulate(1, mean, shift);
  if (corners < 3) {
    facet[0] = (Facet){{corners == 1 ? 2 * k - 1 : x[1][1], -x[1][0], 0}, {shift[0], shift[1], 0}};
    return 1;
  }
  for (int i = 0; i < corners; i++) VectorAccumulate(-1, mean, x[i]);
  for (int i = 0; i < corners; i++) {
    const PetscReal *a = x[i], *b = x[(i + 1) % corners];
    VectorCross(a, b, facet[i].area);
    VectorScale(0.5, facet[i].area, facet[i].area);
    for (int d = 0; d < 3; d++) facet[i].centre[d] = shift[d] + (a[d] + b[d]) / 3;
  }
  return corners;
}

static void SumFacets(int count, const Facet facet[], MeshSide *side)
{
  PetscReal shift[3];
  *side = (MeshSide){.neighbour = -1, .face = -1};
  for (int i = 0; i < count; i++) VectorAccumulate(1, facet[i].area, side->area);
  const PetscReal square = VectorDot(side->area, side->area);
  VectorScale(1, facet[0].centre, side->offset);
  for (int i = 1; i < count && square > 0; i++) {
    VectorSubtract(facet[i].centre, facet[0].centre, shift);
    VectorAccumulate(VectorDot(facet[i].area, side->area) / square, shift, side->offset);
  }
}

/* Sums the cones from the first vertex over all facets. The volume is negative if the cell is inside out. */
static void MeasureCell(const MeshSource *source, PetscInt c, MeshCell *cell, MeshSide side[])
{
  const MeshShapeTable *shape = &meshShapes[source->shape[c]];
  const PetscReal *origin = source->coordinates[source->cellVertex[source->cellStart[c]]];
  PetscReal centroid[3] = {0};
  *cell = (MeshCell){.id = c};
  for (int k = 0; k < shape->sides; k++) {
    Facet facet[MESH_MAX_SIDE_CORNERS];
    const int count = SplitSide(source, c, k, origin, facet);
    SumFacets(count, facet, &side[k]);
    for (int i = 0; i < count; i++) {
      const PetscReal cone = VectorDot(facet[i].area, facet[i].centre) / shape->dim;
      cell->volume += cone;
      VectorAccumulate(cone * shape->dim / (shape->dim + 1), facet[i].centre, centroid);
    }
  }
  if (cell->volume != 0) VectorScale(1 / cell->volume, centroid, centroid);
  for (int k = 0; k < shape->sides; k++) VectorAccumulate(-1, centroid, side[k].offset);
  for (int d = 0; d < 3; d++) cell->centre[d] = origin[d] + centroid[d];
}

PetscErrorCode MeshOrient(MeshSource *source)
{
  PetscFunctionBegin;
  for (PetscInt c = 0; c < source->outline.cells; c++) {
    const MeshShapeTable *shape = &meshShapes[source->shape[c]];
    PetscInt *vertex = source->cellVertex + source->cellStart[c], old[MESH_MAX_CORNERS];
    MeshCell cell;
    MeshSide side[MESH_MAX_SIDES];
    MeasureCell(source, c, &cell, side);
    if (cell.volume >= 0) continue;
    PetscCall(PetscArraycpy(old, vertex, shape->corners));
    for (int i = 0; i < shape->corners; i++) vertex[i] = old[shape->mirror[i]];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsFlat(const MeshSource *source, PetscInt c)
{
  PetscReal reach = 0;
  const PetscInt *vertex = source->cellVertex + source->cellStart[c];
  for (int i = 1; i < meshShapes[source->shape[c]].corners; i++)
    reach = PetscMax(reach, VectorDistance(source->coordinates[vertex[i]], source->coordinates[vertex[0]]));
  for (PetscInt s = source->sideStart[c]; s < source->sideStart[c + 1]; s++) {
    const PetscReal area = VectorNorm(source->side[s].area);
    if (area == 0 || source->cell[c].volume <= 1e-11 * reach * area) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* A twisted cell has a side that faces its centroid. A cell folded over a neighbour looks sound by itself once it is
 * oriented, but then both lie on the same side of their face. */
static PetscBool IsFolded(const MeshSource *source, PetscInt c)
{
  for (PetscInt s = source->sideStart[c]; s < source->sideStart[c + 1]; s++) {
    const PetscInt mate = source->link[s].mate;
    if (VectorDot(source->side[s].area, source->side[s].offset) <= 0) return PETSC_TRUE;
    if (mate >= 0 && VectorDot(source->side[s].area, source->side[mate].area) > 0) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

PetscErrorCode MeshMeasure(MeshSource *source)
{
  const PetscInt cells = source->outline.cells;
  MeshDefect flat = {0}, folded = {0};
  PetscFunctionBegin;
  if (!source->cell) PetscCall(PetscMalloc1(cells, &source->cell));
  if (!source->side) PetscCall(PetscMalloc1(source->sideStart[cells], &source->side));
  for (PetscInt c = 0; c < cells; c++) MeasureCell(source, c, &source->cell[c], source->side + source->sideStart[c]);
  for (PetscInt c = 0; c < cells; c++) {
    if (IsFlat(source, c)) MeshDefectAddCell(&flat, source, c);
    else if (IsFolded(source, c)) MeshDefectAddCell(&folded, source, c);
  }
  PetscCall(MeshDefectCheck(&flat, source, "cell", "of zero volume or collapsed", "Mesh that region again."));
  PetscCall(
      MeshDefectCheck(&folded, source, "cell", "folded or overlapped by a folded cell", "Mesh that region again."));
  PetscFunctionReturn(PETSC_SUCCESS);
}
