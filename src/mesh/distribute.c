/* Gives each rank its part of the DMPlex and of the flat arrays. The overlap is listed here, because
 * DMPlexDistributeOverlap() adds whole rings, where the stencils need a few cells more, and crosses no periodic join.
 */
#include "base/vector.h"
#include "mesh/mesh.h"
#include "mesh/partition.h"

/* Indices of the whole mesh, numbered locally in the order of their first appearance. */
typedef struct {
  PetscInt count, *global, *local; /* `local` counts from 1, and is 0 for those not yet seen */
} Numbering;

static PetscInt Find(const Numbering *numbering, PetscInt global)
{
  return global < 0 ? -1 : numbering->local[global] - 1;
}

static PetscInt Add(Numbering *numbering, PetscInt global)
{
  if (global >= 0 && !numbering->local[global]) {
    numbering->global[numbering->count] = global;
    numbering->local[global] = ++numbering->count;
  }
  return Find(numbering, global);
}

/* `cells` holds the owned cells. Their sides name the near cells, whose stencils name the rest. */
static PetscErrorCode Extract(const MeshSource *source, Numbering *cells, Numbering *faces, Mesh *mesh)
{
  const PetscInt *id = cells->global, *sideStart = source->sideStart, *stencilStart = source->stencilStart;
  PetscFunctionBegin;
  mesh->owned = cells->count;
  for (PetscInt c = 0; c < mesh->owned; c++)
    for (PetscInt s = sideStart[id[c]]; s < sideStart[id[c] + 1]; s++)
      if (Add(cells, source->side[s].neighbour) < 0) Add(faces, source->side[s].face);
  mesh->near = cells->count;
  mesh->boundaryFaces = faces->count;
  PetscCall(PetscCalloc1(mesh->near + 1, &mesh->sideStart));
  PetscCall(PetscCalloc1(mesh->near + 1, &mesh->stencilStart));
  for (PetscInt c = 0; c < mesh->near; c++) {
    mesh->sideStart[c + 1] = mesh->sideStart[c] + sideStart[id[c] + 1] - sideStart[id[c]];
    mesh->stencilStart[c + 1] = mesh->stencilStart[c] + stencilStart[id[c] + 1] - stencilStart[id[c]];
  }
  PetscCall(PetscMalloc1(mesh->stencilStart[mesh->near], &mesh->stencil));
  for (PetscInt c = 0, j = 0; c < mesh->near; c++)
    for (PetscInt k = stencilStart[id[c]]; k < stencilStart[id[c] + 1]; k++, j++) {
      mesh->stencil[j] = source->stencil[k];
      mesh->stencil[j].cell = Add(cells, source->stencil[k].cell);
    }
  PetscCall(PetscMalloc1(mesh->sideStart[mesh->near], &mesh->side));
  for (PetscInt c = 0, j = 0; c < mesh->near; c++)
    for (PetscInt s = sideStart[id[c]]; s < sideStart[id[c] + 1]; s++, j++) {
      mesh->side[j] = source->side[s];
      mesh->side[j].neighbour = Find(cells, source->side[s].neighbour);
      mesh->side[j].face = c < mesh->owned ? Add(faces, source->side[s].face) : Find(faces, source->side[s].face);
    }
  mesh->cells = cells->count;
  PetscCall(PetscMalloc1(mesh->cells, &mesh->cell));
  for (PetscInt c = 0; c < mesh->cells; c++) mesh->cell[c] = source->cell[id[c]];
  mesh->faces = faces->count;
  PetscCall(PetscMalloc1(mesh->faces, &mesh->face));
  for (PetscInt f = 0; f < mesh->faces; f++) {
    mesh->face[f] = source->face[faces->global[f]];
    for (int i = 0; i < 2; i++) mesh->face[f].cell[i] = Find(cells, mesh->face[f].cell[i]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FreeArrays(Mesh *m)
{
  void *arrays[] = {m->cell, m->face, m->sideStart, m->stencilStart, m->side, m->stencil, m->peer};
  PetscFunctionBegin;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(arrays); i++) PetscCall(PetscFree(arrays[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Rank 0 sends the records to rank `to`. That rank gives 0, and receives them. */
static PetscErrorCode Transfer(MPI_Comm comm, PetscMPIInt to, PetscInt count, size_t size, void *records)
{
  MPI_Datatype record;
  PetscFunctionBegin;
  PetscCallMPI(MPI_Type_contiguous((PetscMPIInt)size, MPI_BYTE, &record));
  PetscCallMPI(MPI_Type_commit(&record));
  if (to) PetscCallMPI(MPI_Send(records, (PetscMPIInt)count, record, to, 0, comm));
  else PetscCallMPI(MPI_Recv(records, (PetscMPIInt)count, record, 0, 0, comm, MPI_STATUS_IGNORE));
  PetscCallMPI(MPI_Type_free(&record));
  PetscFunctionReturn(PETSC_SUCCESS);
}

#define TransferArray(array, count)                                \
  do {                                                             \
    if (!to) PetscCall(PetscMalloc1(count, &(array)));             \
    PetscCall(Transfer(comm, to, count, sizeof(array)[0], array)); \
  } while (0)

static PetscErrorCode TransferPart(MPI_Comm comm, PetscMPIInt to, Mesh *mesh, Numbering *points)
{
  PetscFunctionBegin;
  PetscCall(Transfer(comm, to, 1, sizeof *mesh, mesh));
  PetscCall(Transfer(comm, to, 1, sizeof points->count, &points->count));
  TransferArray(points->global, points->count);
  TransferArray(mesh->cell, mesh->cells);
  TransferArray(mesh->face, mesh->faces);
  TransferArray(mesh->sideStart, mesh->near + 1);
  TransferArray(mesh->side, mesh->sideStart[mesh->near]);
  TransferArray(mesh->stencilStart, mesh->near + 1);
  TransferArray(mesh->stencil, mesh->stencilStart[mesh->near]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds the cells' closures, stratum by stratum. A point's `owner` is a part and the point's number there. */
static PetscErrorCode AddClosures(DM dm, PetscInt part, const Mesh *mesh, Numbering *points, PetscInt (*owner)[2])
{
  const PetscInt *cone;
  PetscFunctionBegin;
  for (PetscInt i = 0, size; i < points->count; i++) {
    PetscCall(DMPlexGetConeSize(dm, points->global[i], &size));
    PetscCall(DMPlexGetCone(dm, points->global[i], &cone));
    for (PetscInt j = 0; j < size; j++) Add(points, cone[j]);
  }
  PetscCall(PetscIntSortSemiOrdered(points->count - mesh->cells, points->global + mesh->cells));
  for (PetscInt i = 0; i < points->count; i++)
    if (i < mesh->owned || i >= mesh->cells) owner[points->global[i]][0] = part, owner[points->global[i]][1] = i;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* On rank 0, which holds part 0 and so comes to it last. Rank r gets part partOf[r]. */
static PetscErrorCode SendParts(const MeshSource *source, const PetscInt start[], const PetscInt id[],
                                PetscMPIInt parts, const PetscMPIInt partOf[], Mesh *mesh, Numbering *points,
                                PetscInt (*owner)[2])
{
  Numbering faces = {0};
  PetscMPIInt ranks;
  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_size(source->comm, &ranks));
  PetscCall(PetscCalloc2(source->outline.faces, &faces.global, source->outline.faces, &faces.local));
  for (PetscMPIInt p = parts - 1; p >= 0; p--) {
    while (points->count) points->local[points->global[--points->count]] = 0;
    while (faces.count) faces.local[faces.global[--faces.count]] = 0;
    for (PetscInt i = start[p]; i < start[p + 1]; i++) Add(points, id[i]);
    PetscCall(FreeArrays(mesh));
    PetscCall(Extract(source, points, &faces, mesh));
    if (ranks > 1) PetscCall(AddClosures(source->dm, p, mesh, points, owner));
    for (PetscMPIInt r = 1; r < ranks; r++)
      if (partOf[r] == p) PetscCall(TransferPart(PetscObjectComm((PetscObject)source->dm), r, mesh, points));
  }
  PetscCall(PetscFree2(faces.global, faces.local));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Moves the listed points of the source's DMPlex, of which there are `total`, to the mesh's. */
static PetscErrorCode Migrate(const MeshSource *source, PetscInt total, const Numbering *points, const void *owners,
                              Mesh *mesh)
{
  PetscInt(*owner)[2], *ghost, ghosts = 0;
  PetscSFNode *remote;
  PetscMPIInt part;
  PetscSF sf;
  DM coordinates;
  PetscFunctionBegin;
  PetscCall(PetscMalloc3(points->count, &remote, points->count, &owner, points->count, &ghost));
  for (PetscInt i = 0; i < points->count; i++) remote[i] = (PetscSFNode){.rank = 0, .index = points->global[i]};
  PetscCall(PetscSFCreate(source->comm, &sf));
  PetscCall(PetscSFSetGraph(sf, total, points->count, NULL, PETSC_USE_POINTER, remote, PETSC_USE_POINTER));
  PetscCall(DMPlexCreate(mesh->comm, &mesh->dm));
  PetscCall(DMPlexMigrate(source->dm, sf, mesh->dm));
  PetscCall(PetscSFBcastBegin(sf, MPIU_2INT, owners, owner, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(sf, MPIU_2INT, owners, owner, MPI_REPLACE));
  PetscCall(PetscSFDestroy(&sf));

  PetscCallMPI(MPI_Comm_rank(mesh->comm, &part));
  for (PetscInt i = 0; i < points->count; i++) {
    if (owner[i][0] == part) continue;
    remote[ghosts] = (PetscSFNode){.rank = owner[i][0], .index = owner[i][1]};
    ghost[ghosts++] = i;
  }
  PetscCall(DMGetPointSF(mesh->dm, &sf));
  PetscCall(PetscSFSetGraph(sf, points->count, ghosts, ghost, PETSC_COPY_VALUES, remote, PETSC_COPY_VALUES));
  PetscCall(DMGetCoordinateDM(mesh->dm, &coordinates));
  PetscCall(DMSetPointSF(coordinates, sf));
  PetscCall(PetscFree3(remote, owner, ghost));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Distribute(const MeshSource *source, MPI_Comm comm, Mesh *mesh)
{
  PetscInt *start, *id, (*owner)[2], total;
  PetscMPIInt rank, ranks, part, parts, *partOf;
  Numbering points = {0};
  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(source->comm, &rank));
  PetscCallMPI(MPI_Comm_size(source->comm, &ranks));
  PetscCallMPI(MPI_Comm_rank(comm, &part));
  PetscCallMPI(MPI_Comm_size(comm, &parts));
  PetscCall(DMPlexGetChart(source->dm, NULL, &total));
  PetscCall(PetscCalloc5(parts + 1, &start, ranks, &partOf, rank ? 0 : source->outline.cells, &id, total, &owner, total,
                         &points.local));
  PetscCallMPI(MPI_Gather(&part, 1, MPI_INT, partOf, 1, MPI_INT, 0, source->comm));
  CallOnRoot(source->comm, MeshPartition(source, parts, start, id));
  PetscCall(PetscMalloc1(total, &points.global));
  if (rank) PetscCall(TransferPart(PetscObjectComm((PetscObject)source->dm), 0, mesh, &points));
  else PetscCall(SendParts(source, start, id, parts, partOf, mesh, &points, owner));
  mesh->comm = comm;
  mesh->outline = &source->outline;
  if (ranks > 1) {
    PetscCall(Migrate(source, total, &points, owner, mesh));
    PetscCall(ISCreateStride(PETSC_COMM_SELF, mesh->cells, 0, 1, &mesh->cellPoints));
  } else {
    PetscCall(PetscObjectReference((PetscObject)(mesh->dm = source->dm)));
    PetscCall(ISCreateGeneral(PETSC_COMM_SELF, mesh->cells, points.global, PETSC_COPY_VALUES, &mesh->cellPoints));
  }
  PetscCall(PetscFree(points.global));
  PetscCall(PetscFree5(start, partOf, id, owner, points.local));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The sweeps send their own messages, of the cells that are ready, along the halo's lists. */
static PetscErrorCode CreateHalo(Mesh *mesh)
{
  const PetscInt *owned, *sendStart, *send, *receiveStart, *receive;
  const PetscMPIInt *to, *from;
  RankCount receivers, senders;
  PetscReal(*centre)[3];
  PetscMPIInt parts;
  PetscSF points;
  PetscFunctionBegin;
  PetscCall(DMGetPointSF(mesh->dm, &points));
  PetscCall(ISGetIndices(mesh->cellPoints, &owned));
  PetscCall(PetscSFCreateEmbeddedRootSF(points, mesh->owned, owned, &mesh->halo));
  PetscCall(ISRestoreIndices(mesh->cellPoints, &owned));
  PetscCall(PetscSFSetUp(mesh->halo));
  PetscCall(PetscSFGetLeafRanks(mesh->halo, &receivers, &to, &sendStart, &send));
  PetscCall(PetscSFGetRootRanks(mesh->halo, &senders, &from, &receiveStart, &receive, NULL));
  PetscCallMPI(MPI_Comm_size(mesh->comm, &parts));
  PetscCall(PetscMalloc1(parts, &centre));
  PetscCallMPI(MPI_Allgather(mesh->centre, 3, MPIU_REAL, centre, 3, MPIU_REAL, mesh->comm));
  PetscCall(PetscMalloc1(receivers + senders, &mesh->peer));
  for (PetscMPIInt r = 0; r < parts; r++) {
    MeshPeer peer = {.rank = r, .centre = {centre[r][0], centre[r][1], centre[r][2]}};
    for (RankCount i = 0; i < receivers; i++)
      if (to[i] == r) peer.send = send + sendStart[i], peer.sendCount = sendStart[i + 1] - sendStart[i];
    for (RankCount i = 0; i < senders; i++)
      if (from[i] == r)
        peer.receive = receive + receiveStart[i], peer.receiveCount = receiveStart[i + 1] - receiveStart[i];
    if (peer.sendCount || peer.receiveCount) mesh->peer[mesh->peerCount++] = peer;
  }
  PetscCall(PetscFree(centre));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateFaceSF(MPI_Comm comm, const Mesh *mesh, PetscInt total, PetscInt count, PetscSF *sf)
{
  PetscLayout ids;
  PetscInt *id;
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(count, &id));
  for (PetscInt f = 0; f < count; f++) id[f] = mesh->face[f].id;
  PetscCall(PetscLayoutCreateFromSizes(comm, PETSC_DECIDE, total, 1, &ids));
  PetscCall(PetscSFCreate(comm, sf));
  PetscCall(PetscSFSetGraphLayout(*sf, ids, count, NULL, PETSC_OWN_POINTER, id));
  PetscCall(PetscLayoutDestroy(&ids));
  PetscCall(PetscFree(id));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshCreate(const MeshSource *source, MPI_Comm comm, Mesh **result)
{
  PetscMPIInt parts;
  PetscFunctionBegin;
  PetscCall(PetscNew(result));
  Mesh *mesh = *result;
  PetscCall(Distribute(source, comm, mesh));
  for (PetscInt c = 0; c < mesh->owned; c++) VectorAccumulate(1.0 / mesh->owned, mesh->cell[c].centre, mesh->centre);
  PetscCallMPI(MPI_Comm_size(comm, &parts));
  if (parts > 1) PetscCall(CreateHalo(mesh));
  PetscCall(CreateFaceSF(source->comm, mesh, source->outline.faces, mesh->faces, &mesh->faceSF));
  PetscCall(CreateFaceSF(source->comm, mesh, source->outline.boundaryFaces, mesh->boundaryFaces, &mesh->boundarySF));
  PetscCall(PetscObjectSetName((PetscObject)mesh->dm, "mesh"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshDestroy(Mesh **mesh)
{
  PetscFunctionBegin;
  if (!*mesh) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FreeArrays(*mesh));
  PetscCall(PetscSFDestroy(&(*mesh)->halo));
  PetscCall(PetscSFDestroy(&(*mesh)->faceSF));
  PetscCall(PetscSFDestroy(&(*mesh)->boundarySF));
  PetscCall(ISDestroy(&(*mesh)->cellPoints));
  PetscCall(DMDestroy(&(*mesh)->dm));
  PetscCall(PetscFree(*mesh));
  PetscFunctionReturn(PETSC_SUCCESS);
}
