/* The faces and edges are found here, with the cones that DMPlexInterpolate() would give them. With that function, the
 * whole set-up of a million hexahedra takes twice the CPU time. Points are cells, then vertices, faces and edges. */
#include "mesh/plex.h"

static const DMPolytopeType polytopes[] = {DM_POLYTOPE_SEGMENT,     DM_POLYTOPE_TRIANGLE,   DM_POLYTOPE_QUADRILATERAL,
                                           DM_POLYTOPE_TETRAHEDRON, DM_POLYTOPE_HEXAHEDRON, DM_POLYTOPE_TRI_PRISM,
                                           DM_POLYTOPE_PYRAMID};

/* A side with two or more corners, as a cell of its own. */
static MeshShape ShapeOfSide(int corners)
{
  return (MeshShape)(SHAPE_SEGMENT + corners - 2);
}

/* Each key is a set of vertices, padded to `width` with -1. first[i] becomes the first key that equals key i.
 * Keys are sorted into buckets by their highest vertex, so that only a handful are ever compared. */
static PetscErrorCode MatchKeys(PetscInt vertices, PetscInt count, int width, PetscInt keys[], PetscInt first[])
{
  PetscInt *head, *next;
  PetscFunctionBegin;
  PetscCall(PetscMalloc2(vertices, &head, count, &next));
  for (PetscInt v = 0; v < vertices; v++) head[v] = -1;
  for (PetscInt i = 0; i < count; i++) {
    PetscInt *key = keys + (size_t)i * width;
    PetscCall(PetscSortInt(width, key));
    PetscInt *bucket = &head[key[width - 1]], j = *bucket;
    while (j >= 0 && memcmp(key, keys + (size_t)j * width, width * sizeof *key) != 0) j = next[j];
    first[i] = j < 0 ? i : j;
    if (j >= 0) continue;
    next[i] = *bucket;
    *bucket = i;
  }
  PetscCall(PetscFree2(head, next));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshDropRepeatedCells(MeshFile *file, PetscBool sorted)
{
  const PetscInt cells = file->cells;
  PetscInt(*old)[MESH_MAX_CORNERS], *first;
  MeshShape *shape;
  PetscFunctionBegin;
  PetscCall(PetscMalloc3(cells, &old, cells, &shape, cells, &first));
  PetscCall(PetscArraycpy(old, file->cellVertex, cells));
  PetscCall(PetscArraycpy(shape, file->shape, cells));
  PetscCall(MatchKeys(file->vertices, cells, MESH_MAX_CORNERS, file->cellVertex[0], first));
  file->cells = 0;
  for (MeshShape pass = SHAPE_SEGMENT; pass <= (sorted ? SHAPE_PYRAMID : SHAPE_SEGMENT); pass++)
    for (PetscInt c = 0; c < cells; c++) {
      if (first[c] != c || (sorted && shape[c] != pass)) continue;
      memcpy(file->cellVertex[file->cells], old[c], sizeof old[c]);
      file->shape[file->cells++] = shape[c];
    }
  PetscCall(PetscFree3(old, shape, first));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The points of one dimension, each with `width` places for its vertices. Their cones lie end to end. */
typedef struct {
  PetscInt first, count, width, *vertex, *cone, *orientation;
  MeshShape *shape;
} Stratum;

/* The vertices of entry j of a point's cone. Returns their number. */
static int ConeVertices(const Stratum *stratum, PetscInt p, int j, PetscInt width, PetscInt vertex[])
{
  const MeshShapeTable *shape = &meshShapes[stratum->shape[p]];
  const int corners = shape->side[shape->coneSide[j]].corners, *corner = shape->side[shape->coneSide[j]].corner;
  for (int i = 0, at = shape->coneStart[j]; i < width; i++, at = at + 1 < corners ? at + 1 : 0)
    vertex[i] = i < corners ? stratum->vertex[p * stratum->width + corner[at]] : -1;
  return corners;
}

/* Finds the stratum `below` and the cones into it. PETSc wants triangles before quadrilaterals. `label`, if given,
 * gets the file's groups of faces. */
static PetscErrorCode Interpolate(const MeshFile *file, Stratum *above, Stratum *below, DMLabel label)
{
  const PetscInt width = below->width, listed = label ? file->groupFaces : 0;
  PetscInt sides = 0, *key, *first, vertex[MESH_MAX_SIDE_CORNERS];
  PetscBool matched;
  PetscFunctionBegin;
  for (PetscInt p = 0; p < above->count; p++) sides += meshShapes[above->shape[p]].sides;
  PetscCall(PetscMalloc2((size_t)(sides + listed) * width, &key, sides + listed, &first));
  for (PetscInt p = 0, s = 0; p < above->count; p++)
    for (int j = 0; j < meshShapes[above->shape[p]].sides; j++) ConeVertices(above, p, j, width, key + s++ * width);
  for (PetscInt l = 0; l < listed; l++)
    PetscCall(PetscArraycpy(key + (sides + l) * width, file->groupFace[l].vertex, width));
  PetscCall(MatchKeys(file->vertices, sides + listed, (int)width, key, first));
  PetscCall(PetscCalloc2(sides, &above->cone, sides, &above->orientation));
  PetscCall(PetscMalloc2((size_t)sides * width, &below->vertex, sides, &below->shape));
  for (int corners = width == 2 ? 2 : 3; corners <= width; corners++)
    for (PetscInt p = 0, s = 0; p < above->count; p++)
      for (int j = 0; j < meshShapes[above->shape[p]].sides; j++, s++) {
        if (ConeVertices(above, p, j, width, vertex) != corners) continue;
        above->cone[s] = first[s] == s ? below->first + below->count : above->cone[first[s]];
        PetscInt *known = below->vertex + (above->cone[s] - below->first) * width;
        if (first[s] == s) {
          PetscCall(PetscArraycpy(known, vertex, width));
          below->shape[below->count++] = ShapeOfSide(corners);
        } else
          PetscCall(DMPolytopeMatchVertexOrientation(polytopes[ShapeOfSide(corners)], known, vertex,
                                                     &above->orientation[s], &matched));
      }
  for (PetscInt l = 0; l < listed; l++)
    if (first[sides + l] < sides)
      PetscCall(DMLabelSetValue(label, above->cone[first[sides + l]], file->groupFace[l].group));
  PetscCall(PetscFree2(key, first));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc's own guess would make tensor cells of the prisms, and it fills a label slowly point by point. */
static PetscErrorCode SetTypes(DM dm, const Stratum *stratum, MeshShape shape)
{
  PetscInt *point, count = 0;
  IS points;
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(stratum->count, &point));
  for (PetscInt p = 0; p < stratum->count; p++)
    if (stratum->shape[p] == shape) point[count++] = stratum->first + p;
  PetscCall(ISCreateGeneral(PETSC_COMM_SELF, count, point, PETSC_OWN_POINTER, &points));
  if (count) PetscCall(DMSetStratumIS(dm, "celltype", polytopes[shape], points));
  PetscCall(ISDestroy(&points));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetCones(const MeshFile *file, const Stratum stratum[], DM dm)
{
  const Stratum *edges = &stratum[file->dim - 1];
  IS vertices;
  PetscFunctionBegin;
  PetscCall(DMPlexSetChart(dm, 0, PetscMax(file->cells + file->vertices, edges->first + edges->count)));
  for (const Stratum *at = stratum; at <= edges; at++)
    for (PetscInt p = 0; p < at->count; p++)
      PetscCall(DMPlexSetConeSize(dm, at->first + p, meshShapes[at->shape[p]].sides));
  PetscCall(DMSetUp(dm));
  for (const Stratum *at = stratum; at < edges; at++)
    for (PetscInt p = 0, s = 0; p < at->count; s += meshShapes[at->shape[p++]].sides) {
      PetscCall(DMPlexSetCone(dm, at->first + p, at->cone + s));
      PetscCall(DMPlexSetConeOrientation(dm, at->first + p, at->orientation + s));
    }
  for (PetscInt p = 0; p < edges->count; p++) {
    const PetscInt *end = edges->vertex + p * edges->width;
    PetscCall(DMPlexSetCone(dm, edges->first + p, (PetscInt[]){file->cells + end[0], file->cells + end[1]}));
  }
  PetscCall(DMCreateLabel(dm, "celltype"));
  PetscCall(ISCreateStride(PETSC_COMM_SELF, file->vertices, file->cells, 1, &vertices));
  PetscCall(DMSetStratumIS(dm, "celltype", DM_POLYTOPE_POINT, vertices));
  PetscCall(ISDestroy(&vertices));
  for (MeshShape shape = SHAPE_SEGMENT; shape <= SHAPE_PYRAMID; shape++)
    if (meshShapes[shape].dim <= file->dim) PetscCall(SetTypes(dm, &stratum[file->dim - meshShapes[shape].dim], shape));
  PetscCall(DMPlexSymmetrize(dm));
  PetscCall(DMPlexStratify(dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshPlexCreate(MPI_Comm comm, MeshFile *file, PetscInt levels, DM *dm)
{
  Stratum stratum[3] = {
      {.count = file->cells, .width = MESH_MAX_CORNERS, .vertex = (PetscInt *)file->cellVertex, .shape = file->shape}};
  DMLabel groups;
  PetscFunctionBegin;
  PetscCallMPI(MPI_Bcast(&file->dim, 1, MPIU_INT, 0, comm));
  PetscCall(DMPlexCreate(comm, dm));
  PetscCall(DMSetDimension(*dm, file->dim));
  PetscCall(DMCreateLabel(*dm, MESH_GROUP_LABEL));
  PetscCall(DMGetLabel(*dm, MESH_GROUP_LABEL, &groups));
  for (PetscInt h = 1, first = file->cells + file->vertices; h < file->dim; first += stratum[h++].count) {
    stratum[h] = (Stratum){.first = first, .width = 2 * (file->dim - h)};
    PetscCall(Interpolate(file, &stratum[h - 1], &stratum[h], h == 1 ? groups : NULL));
  }
  for (PetscInt l = 0; l < file->groupFaces && file->dim == 1; l++)
    PetscCall(DMLabelSetValue(groups, file->cells + file->groupFace[l].vertex[0], file->groupFace[l].group));
  PetscCall(SetCones(file, stratum, *dm));
  for (PetscInt h = 1; h < file->dim; h++) {
    PetscCall(PetscFree2(stratum[h - 1].cone, stratum[h - 1].orientation));
    PetscCall(PetscFree2(stratum[h].vertex, stratum[h].shape));
  }
  PetscCall(DMPlexBuildCoordinatesFromCellList(*dm, 3, (PetscReal *)file->coordinates));
  for (PetscInt level = 0; level < levels; level++) {
    DM coarse = *dm;
    PetscCall(DMRefine(coarse, comm, dm));
    PetscCall(DMDestroy(&coarse));
  }
  PetscCall(DMGetCoordinatesLocalSetUp(*dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc's closure would merge the two ends of a collapsed edge. A solid's first two faces hold all its corners. */
static PetscErrorCode GetCorners(DM dm, PetscInt point, MeshShape shape, PetscInt vertex[])
{
  const MeshShapeTable *table = &meshShapes[shape];
  const PetscInt *cone, *orientation;
  PetscInt below[MESH_MAX_SIDE_CORNERS] = {0};
  PetscFunctionBegin;
  PetscCall(DMPlexGetCone(dm, point, &cone));
  if (shape == SHAPE_SEGMENT) PetscFunctionReturn(PetscArraycpy(vertex, cone, 2));
  PetscCall(DMPlexGetConeOrientation(dm, point, &orientation));
  for (int j = 0; j < (table->dim == 3 ? 2 : table->sides - 1); j++) {
    const int corners = table->side[table->coneSide[j]].corners, *corner = table->side[table->coneSide[j]].corner;
    const PetscInt *order = DMPolytopeTypeGetVertexArrangement(polytopes[ShapeOfSide(corners)], orientation[j]);
    PetscCall(GetCorners(dm, cone[j], ShapeOfSide(corners), below));
    for (int i = 0; i < corners; i++) vertex[corner[(i + table->coneStart[j]) % corners]] = below[order[i]];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshPlexGetCell(DM dm, PetscInt cells, PetscInt point, MeshShape *shape, PetscInt vertex[])
{
  DMPolytopeType type;
  PetscFunctionBegin;
  PetscCall(DMPlexGetCellType(dm, point, &type));
  for (*shape = SHAPE_SEGMENT; *shape < SHAPE_PYRAMID && polytopes[*shape] != type;) ++*shape;
  PetscCall(GetCorners(dm, point, *shape, vertex));
  for (int i = 0; i < meshShapes[*shape].corners; i++) vertex[i] -= cells;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of more than two sides on one face, all name the first as their mate. */
static PetscErrorCode LinkSides(MeshSource *source)
{
  PetscInt first, end;
  PetscFunctionBegin;
  PetscCall(DMPlexGetHeightStratum(source->dm, 1, &first, &end));
  PetscCall(PetscMalloc1(end - first, &source->faceSide));
  for (PetscInt f = 0; f < end - first; f++) source->faceSide[f] = -1;
  for (PetscInt c = 0; c < source->outline.cells; c++) {
    const PetscInt *cone;
    PetscCall(DMPlexGetCone(source->dm, c, &cone));
    for (int j = 0; j < meshShapes[source->shape[c]].sides; j++) {
      const PetscInt s = source->sideStart[c] + meshShapes[source->shape[c]].coneSide[j];
      const PetscInt mate = source->faceSide[cone[j] - first];
      source->link[s] = (MeshLink){.cell = c, .mate = mate, .boundary = -1, .leads = (PetscBool)(mate < 0)};
      if (mate < 0) source->faceSide[cone[j] - first] = s;
      else source->link[mate].mate = s;
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshPlexFlatten(MeshSource *source)
{
  PetscInt cells, end;
  Vec coordinates;
  PetscFunctionBegin;
  PetscCall(DMGetDimension(source->dm, &source->outline.dim));
  PetscCall(DMPlexGetDepthStratum(source->dm, 0, &cells, &end));
  source->outline.cells = cells;
  source->vertices = end - cells;
  PetscCall(DMGetCoordinatesLocalNoncollective(source->dm, &coordinates));
  PetscCall(VecGetArray(coordinates, (PetscReal **)&source->coordinates));
  PetscCall(PetscMalloc1(cells, &source->shape));
  PetscCall(PetscMalloc1(cells * MESH_MAX_CORNERS, &source->cellVertex));
  PetscCall(PetscCalloc1(cells + 1, &source->cellStart));
  PetscCall(PetscCalloc1(cells + 1, &source->sideStart));
  for (PetscInt c = 0; c < cells; c++) {
    PetscCall(MeshPlexGetCell(source->dm, cells, c, &source->shape[c], source->cellVertex + source->cellStart[c]));
    source->cellStart[c + 1] = source->cellStart[c] + meshShapes[source->shape[c]].corners;
    source->sideStart[c + 1] = source->sides += meshShapes[source->shape[c]].sides;
  }
  PetscCall(PetscMalloc1(cells, &source->cell));
  PetscCall(PetscMalloc1(source->sides, &source->side));
  PetscCall(PetscMalloc1(source->sides, &source->link));
  PetscCall(LinkSides(source));
  PetscFunctionReturn(PETSC_SUCCESS);
}
