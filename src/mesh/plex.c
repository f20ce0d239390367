/* The DMPlex of cells and vertices: built on the first rank of the mesh's communicator, then distributed. */
#include "mesh/distribute.h"

static const DMPolytopeType polytopes[] = {[SHAPE_SEGMENT] = DM_POLYTOPE_SEGMENT,
                                           [SHAPE_TRIANGLE] = DM_POLYTOPE_TRIANGLE,
                                           [SHAPE_QUADRILATERAL] = DM_POLYTOPE_QUADRILATERAL,
                                           [SHAPE_TETRAHEDRON] = DM_POLYTOPE_TETRAHEDRON,
                                           [SHAPE_HEXAHEDRON] = DM_POLYTOPE_HEXAHEDRON,
                                           [SHAPE_PRISM] = DM_POLYTOPE_TRI_PRISM,
                                           [SHAPE_PYRAMID] = DM_POLYTOPE_PYRAMID};

static PetscErrorCode SetCones(const MeshSource *source, PetscInt cells, PetscInt vertices, const PetscInt id[], DM dm)
{
  PetscInt *start, *cone;
  MeshShape *shape;
  DMLabel types;
  PetscFunctionBegin;
  PetscCall(MeshPull(source, source->outline.cells, sizeof *shape, source->shape, cells, id, &shape));
  PetscCall(MeshPullRows(source, source->cellStart, sizeof *cone, source->cellVertex, cells, id, &start, &cone));
  PetscCall(DMPlexSetChart(dm, 0, cells + vertices));
  for (PetscInt c = 0; c < cells; c++) PetscCall(DMPlexSetConeSize(dm, c, start[c + 1] - start[c]));
  PetscCall(DMSetUp(dm));
  for (PetscInt c = 0; c < cells; c++) {
    for (PetscInt i = start[c]; i < start[c + 1]; i++) cone[i] += cells;
    PetscCall(DMPlexInvertCell(polytopes[shape[c]], cone + start[c]));
    PetscCall(DMPlexSetCone(dm, c, cone + start[c]));
  }
  /* PETSc's own guess would make tensor cells of the prisms. */
  PetscCall(DMCreateLabel(dm, "celltype"));
  PetscCall(DMPlexGetCellTypeLabel(dm, &types));
  for (PetscInt p = 0; p < cells + vertices; p++)
    PetscCall(DMLabelSetValue(types, p, p < cells ? polytopes[shape[p]] : DM_POLYTOPE_POINT));
  PetscCall(DMPlexSymmetrize(dm));
  PetscCall(DMPlexStratify(dm));
  PetscCall(PetscFree(shape));
  PetscCall(PetscFree(start));
  PetscCall(PetscFree(cone));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetCoordinates(const MeshSource *source, PetscInt vertices, DM dm)
{
  const PetscInt dim = source->outline.dim;
  PetscInt *index;
  PetscReal *packed;
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(vertices * dim, &index));
  for (PetscInt i = 0; i < vertices * dim; i++) index[i] = 3 * (i / dim) + i % dim;
  PetscCall(
      MeshPull(source, 3 * source->vertices, sizeof *packed, source->coordinates, vertices * dim, index, &packed));
  PetscCall(DMPlexBuildCoordinatesFromCellList(dm, dim, packed));
  PetscCall(PetscFree(index));
  PetscCall(PetscFree(packed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Distribution groups the cells by shape. `migration` tells each one's number, and so its place. */
static PetscErrorCode RestoreOrder(const MeshPartition *partition, PetscSF migration, DM grouped, DM *dm)
{
  const PetscInt first = partition->start[partition->part], *local;
  const PetscSFNode *origin;
  PetscInt points, *place;
  IS permutation;
  PetscSF shared;
  DM coordinates;
  PetscFunctionBegin;
  PetscCall(PetscSFGetGraph(migration, NULL, &points, &local, &origin));
  PetscCall(PetscMalloc1(points, &place));
  for (PetscInt i = 0; i < points; i++) {
    const PetscInt point = local ? local[i] : i;
    place[point] = origin[i].index < partition->start[partition->parts] ? origin[i].index - first : point;
  }
  PetscCall(ISCreateGeneral(PETSC_COMM_SELF, points, place, PETSC_OWN_POINTER, &permutation));
  PetscCall(DMPlexPermute(grouped, permutation, dm));
  PetscCall(ISDestroy(&permutation));
  /* Ranks share only vertices, and those have not moved. */
  PetscCall(DMGetPointSF(grouped, &shared));
  PetscCall(DMSetPointSF(*dm, shared));
  PetscCall(DMGetCoordinateDM(*dm, &coordinates));
  PetscCall(DMSetPointSF(coordinates, shared));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The cells are already numbered part after part. */
static PetscErrorCode Distribute(const MeshPartition *partition, PetscInt cells, DM *dm)
{
  PetscPartitioner partitioner;
  PetscInt *sizes, *points;
  PetscSF migration;
  DM distributed;
  PetscFunctionBegin;
  PetscCall(PetscCalloc2(partition->parts, &sizes, cells, &points));
  for (PetscInt p = 0; p < partition->parts && cells; p++) sizes[p] = partition->start[p + 1] - partition->start[p];
  for (PetscInt c = 0; c < cells; c++) points[c] = c;
  PetscCall(DMPlexGetPartitioner(*dm, &partitioner));
  PetscCall(PetscPartitionerSetType(partitioner, PETSCPARTITIONERSHELL));
  PetscCall(PetscPartitionerShellSetPartition(partitioner, partition->parts, sizes, points));
  PetscCall(PetscFree2(sizes, points));
  PetscCall(DMPlexDistribute(*dm, 0, &migration, &distributed));
  PetscCall(DMDestroy(dm));
  PetscCall(RestoreOrder(partition, migration, distributed, dm));
  PetscCall(PetscSFDestroy(&migration));
  PetscCall(DMDestroy(&distributed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshCreatePlex(const MeshSource *source, const MeshPartition *partition, Mesh *mesh)
{
  const PetscInt cells = partition->part == 0 ? source->outline.cells : 0;
  PetscInt vertices = source->vertices, *id;
  PetscFunctionBegin;
  PetscCallMPI(MPI_Bcast(&vertices, 1, MPIU_INT, 0, source->comm));
  if (partition->part != 0) vertices = 0;
  PetscCall(DMPlexCreate(mesh->comm, &mesh->dm));
  PetscCall(DMSetDimension(mesh->dm, source->outline.dim));
  PetscCall(MeshPullIds(source, partition, 0, cells, &id));
  PetscCall(SetCones(source, cells, vertices, id, mesh->dm));
  PetscCall(PetscFree(id));
  PetscCall(SetCoordinates(source, vertices, mesh->dm));
  if (partition->parts > 1) PetscCall(Distribute(partition, cells, &mesh->dm));
  PetscCall(PetscObjectSetName((PetscObject)mesh->dm, "mesh"));
  PetscFunctionReturn(PETSC_SUCCESS);
}
