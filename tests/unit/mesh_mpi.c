/* A mesh split over the ranks, against the whole of it on each rank. */
#include "mesh/budget.h"
#include "mesh_from.h"

#define WIDTH 3

typedef PetscReal Row[WIDTH];

static PetscInt IdOf(const Mesh *mesh, PetscInt c)
{
  return c < 0 ? -1 : mesh->cell[c].id;
}

static PetscErrorCode CheckCell(const Mesh *part, PetscInt c, const Mesh *whole, PetscInt w)
{
  const PetscInt sides = part->sideStart[c + 1] - part->sideStart[c];
  const PetscInt entries = part->stencilStart[c + 1] - part->stencilStart[c];
  PetscFunctionBeginUser;
  CheckTrue(sides == whole->sideStart[w + 1] - whole->sideStart[w]);
  CheckTrue(entries == whole->stencilStart[w + 1] - whole->stencilStart[w]);
  for (PetscInt k = 0; k < sides; k++) {
    const MeshSide *side = &part->side[part->sideStart[c] + k], *twin = &whole->side[whole->sideStart[w] + k];
    CheckTrue(IdOf(part, side->neighbour) == IdOf(whole, twin->neighbour));
    CheckTrue(VectorDistance(side->area, twin->area) == 0 && VectorDistance(side->farOffset, twin->farOffset) == 0);
    CheckTrue((side->face >= 0) == (c < part->owned || (side->neighbour >= 0 && side->neighbour < part->owned)));
    if (side->face < 0) continue;
    const MeshFace *face = &part->face[side->face];
    CheckTrue(face->id == whole->face[twin->face].id && side->neighbour < part->near);
    CheckTrue((side->face < part->boundaryFaces) == (side->neighbour < 0));
    const int own = VectorDot(face->normal, side->area) > 0 ? 0 : 1;
    CheckTrue(face->cell[own] == c && face->cell[1 - own] == side->neighbour);
  }
  for (PetscInt j = 0; j < entries; j++) {
    const MeshWeight *entry = &part->stencil[part->stencilStart[c] + j],
                     *twin = &whole->stencil[whole->stencilStart[w] + j];
    CheckTrue(IdOf(part, entry->cell) == IdOf(whole, twin->cell) && VectorDistance(entry->weight, twin->weight) == 0);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckCells(const Mesh *part, const Mesh *whole)
{
  PetscInt *place;
  PetscFunctionBeginUser;
  CheckTrue(part->owned > 0 && whole->owned == whole->outline->cells && whole->cells == whole->owned);
  PetscCall(PetscMalloc1(whole->cells, &place));
  for (PetscInt w = 0; w < whole->cells; w++) place[whole->cell[w].id] = w;
  for (PetscInt c = 0; c < part->near; c++) PetscCall(CheckCell(part, c, whole, place[part->cell[c].id]));
  PetscCall(PetscFree(place));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc finds the DMPlex sound. Each of its cells surrounds the local cell, and those of other ranks are its overlap.
 */
static PetscErrorCode CheckPlex(const Mesh *mesh)
{
  const PetscInt *point, *number;
  PetscInt start, end;
  PetscSection section;
  Vec coordinates;
  IS numbers;
  PetscFunctionBeginUser;
  PetscCall(DMPlexCheckSymmetry(mesh->dm));
  PetscCall(DMPlexCheckSkeleton(mesh->dm, 0));
  PetscCall(DMPlexCheckFaces(mesh->dm, 0));
  if (mesh->halo) PetscCall(DMPlexCheckInterfaceCones(mesh->dm));
  PetscCall(DMPlexGetHeightStratum(mesh->dm, 0, &start, &end));
  CheckTrue(start == 0 && end == mesh->cells);
  PetscCall(DMGetCoordinateSection(mesh->dm, &section));
  PetscCall(DMGetCoordinatesLocal(mesh->dm, &coordinates));
  PetscCall(DMPlexCreatePointNumbering(mesh->dm, &numbers));
  PetscCall(ISGetIndices(numbers, &number));
  PetscCall(ISGetIndices(mesh->cellPoints, &point));
  for (PetscInt c = 0; c < end; c++) {
    PetscReal mean[3] = {0}, *x = NULL;
    PetscInt length, order[MESH_MAX_CORNERS] = {0, 1, 2, 3, 4, 5, 6, 7};
    DMPolytopeType type;
    MeshCorners corners;
    CheckTrue((number[point[c]] >= 0) == (c < mesh->owned));
    PetscCall(DMPlexGetCellType(mesh->dm, point[c], &type));
    PetscCall(DMPlexInvertCell(type, order));
    PetscCall(MeshGetCorners(mesh, c, &corners));
    PetscCall(DMPlexVecGetClosure(mesh->dm, section, coordinates, point[c], &length, &x));
    CheckTrue(length == 3 * meshShapes[corners.shape].corners && type != DM_POLYTOPE_TRI_PRISM_TENSOR);
    for (PetscInt i = 0; i < length; i++) {
      mean[i % 3] += x[i] * 3 / length;
      CheckTrue(x[i] == corners.point[order[i / 3]][i % 3]);
    }
    PetscCall(DMPlexVecRestoreClosure(mesh->dm, section, coordinates, point[c], &length, &x));
    CheckNear(VectorDistance(mean, mesh->cell[c].centre), 0, type == DM_POLYTOPE_PYRAMID ? 0.02 : 1e-12);
  }
  PetscCall(ISRestoreIndices(mesh->cellPoints, &point));
  PetscCall(ISRestoreIndices(numbers, &number));
  PetscCall(ISDestroy(&numbers));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSharedVertices(const Mesh *mesh, const MeshSource *source)
{
  PetscInt vertices = source->vertices, count;
  Vec coordinates;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Bcast(&vertices, 1, MPIU_INT, 0, source->comm));
  PetscCall(DMGetCoordinates(mesh->dm, &coordinates));
  PetscCall(VecGetSize(coordinates, &count));
  CheckTrue(count == 3 * vertices);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckHalo(const Mesh *mesh)
{
  Row *row;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(mesh->cells, &row));
  for (PetscInt c = 0; c < mesh->owned; c++) {
    row[c][0] = mesh->cell[c].id;
    row[c][1] = mesh->cell[c].centre[0];
    row[c][2] = mesh->cell[c].volume;
  }
  PetscCall(MeshUpdateGhosts(mesh, WIDTH, row));
  for (PetscInt c = 0; c < mesh->cells; c++)
    CheckTrue(row[c][0] == mesh->cell[c].id && row[c][1] == mesh->cell[c].centre[0] &&
              row[c][2] == mesh->cell[c].volume);
  PetscCall(PetscFree(row));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Peers come in the order of their ranks, so that pairwise exchanges cannot deadlock. */
static PetscErrorCode CheckPeers(const Mesh *mesh)
{
  PetscInt received = 0;
  PetscFunctionBeginUser;
  for (const MeshPeer *peer = mesh->peer; peer < mesh->peer + mesh->peerCount; peer++) {
    PetscReal *out, *in;
    PetscCall(PetscCalloc2(3 + peer->sendCount, &out, 3 + peer->receiveCount, &in));
    PetscCall(PetscArraycpy(out, mesh->centre, 3));
    for (PetscInt i = 0; i < peer->sendCount; i++) out[3 + i] = mesh->cell[peer->send[i]].id;
    PetscCallMPI(MPI_Sendrecv(out, 3 + peer->sendCount, MPIU_REAL, peer->rank, 0, in, 3 + peer->receiveCount, MPIU_REAL,
                              peer->rank, 0, mesh->comm, MPI_STATUS_IGNORE));
    CheckTrue(VectorDistance(in, peer->centre) == 0);
    for (PetscInt i = 0; i < peer->receiveCount; i++) CheckTrue(in[3 + i] == mesh->cell[peer->receive[i]].id);
    received += peer->receiveCount;
    PetscCall(PetscFree2(out, in));
  }
  CheckTrue(received == mesh->cells - mesh->owned);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each cell gets its owner's row, and the owner the sum of all copies. The first rank takes no part. */
static PetscErrorCode CheckCellSF(const Mesh *part, const Mesh *whole)
{
  PetscMPIInt rank, ranks;
  PetscSF sf;
  Row *all, *mine;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(part->comm, &rank));
  PetscCallMPI(MPI_Comm_size(part->comm, &ranks));
  const PetscInt count = rank ? whole->cells : 0;
  PetscCall(MeshCreateCellSF(part, whole, count, &sf));
  PetscCall(PetscCalloc2(count, &all, part->owned, &mine));
  for (PetscInt c = 0; c < part->owned; c++) mine[c][2] = part->cell[c].id + 1;
  PetscCall(MeshBcast(sf, WIDTH, mine, all));
  for (PetscInt c = 0; c < count; c++) CheckTrue(all[c][2] == whole->cell[c].id + 1);
  PetscCall(MeshReduce(sf, WIDTH, all, mine));
  for (PetscInt c = 0; c < part->owned; c++) CheckTrue(mine[c][2] == (ranks - 1) * (part->cell[c].id + 1));
  PetscCall(PetscFree2(all, mine));
  PetscCall(PetscSFDestroy(&sf));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Every rank holds the whole mesh, so each row arrives once from each. */
static PetscErrorCode CheckSums(const Mesh *part, const Mesh *whole)
{
  PetscMPIInt ranks;
  Row *all, *mine;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(part->comm, &ranks));
  PetscCall(PetscCalloc2(whole->faces, &all, part->faces, &mine));
  for (PetscInt f = 0; f < whole->faces; f++) all[f][1] = whole->face[f].id + 1;
  PetscCall(MeshSumFaces(whole, part, WIDTH, all, mine));
  for (PetscInt f = 0; f < part->faces; f++) CheckTrue(mine[f][1] == ranks * (part->face[f].id + 1));
  PetscCall(MeshSumBoundaryFaces(part, whole, WIDTH, mine, all));
  for (PetscInt f = 0; f < whole->faces; f++)
    CheckTrue(all[f][1] == (f < whole->boundaryFaces ? ranks : 1) * (whole->face[f].id + 1));
  PetscCall(PetscFree2(all, mine));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckLayouts(const char *options, PetscBool periodic)
{
  MeshSource *source;
  Mesh *part, *whole;
  PetscFunctionBeginUser;
  PetscCall(SourceFrom(options, &source));
  if (periodic) PetscCall(JoinNamed(source, "inlet", "outlet"));
  PetscCall(MeshCreate(source, PETSC_COMM_WORLD, &part));
  PetscCall(MeshCreate(source, PETSC_COMM_SELF, &whole));
  PetscCall(CheckCells(part, whole));
  PetscCall(CheckPlex(part));
  PetscCall(CheckPlex(whole));
  PetscCall(CheckSharedVertices(part, source));
  PetscCall(CheckHalo(part));
  PetscCall(CheckPeers(part));
  PetscCall(CheckCellSF(part, whole));
  PetscCall(CheckSums(part, whole));
  PetscCall(MeshDestroy(&part));
  PetscCall(MeshDestroy(&whole));
  PetscCall(MeshSourceDestroy(&source));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* No test machine has the memory to meet this limit through a real mesh. */
static PetscErrorCode CheckIndexLimit(void)
{
  const MeshBudget boundless = {.memory = INFINITY};
  PetscFunctionBeginUser;
  PetscCall(MeshBudgetCheck(&boundless, "big.geo", "", 8e7));
  CheckTrue(MeshBudgetCheck(&boundless, "big.geo", "", 0.2 * (double)PETSC_MAX_INT) == PETSC_ERR_USER_INPUT);
  CheckTrue(strstr(ErrorMessage(), "64-bit indices"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Body(int *status)
{
  PetscFunctionBeginUser;
  PetscCall(CheckLayouts("-mesh meshes/plates.geo -mesh_parameters nx=3", PETSC_FALSE));
  PetscCall(CheckLayouts("-mesh meshes/channel.geo -mesh_parameters nx=1,ny=30", PETSC_TRUE));
  PetscCall(CheckLayouts("-mesh meshes/channel.geo -mesh_parameters nx=12,ny=5,triangles=1", PETSC_TRUE));
  PetscCall(CheckLayouts("-mesh tests/meshes/mixed.geo", PETSC_FALSE));
  PetscCall(CheckLayouts(
      "-mesh meshes/channel.geo -mesh_parameters nx=3,ny=2 -dm_refine 1 -petscpartitioner_type simple", PETSC_TRUE));
  PetscCall(CheckIndexLimit());
  *status = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return ProgramRun(argc, argv, "", Body);
}
