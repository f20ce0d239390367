/* Ghost cells: who owns them, and how they are refreshed. */
#include "base/vector.h"
#include "mesh/distribute.h"

static PetscErrorCode CreateForest(const MeshPartition *partition, Mesh *mesh)
{
  const PetscInt ghosts = mesh->cells - mesh->owned;
  PetscInt *local;
  PetscSFNode *remote;
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(ghosts, &local));
  PetscCall(PetscMalloc1(ghosts, &remote));
  for (PetscInt g = 0; g < ghosts; g++) {
    const PetscInt number = mesh->number[local[g] = mesh->owned + g];
    PetscInt owner;
    PetscCall(PetscFindInt(number, partition->parts + 1, partition->start, &owner));
    if (owner < 0) owner = -owner - 2;
    remote[g] = (PetscSFNode){.rank = owner, .index = number - partition->start[owner]};
  }
  PetscCall(PetscSFCreate(mesh->comm, &mesh->halo));
  PetscCall(PetscSFSetGraph(mesh->halo, mesh->owned, ghosts, local, PETSC_OWN_POINTER, remote, PETSC_OWN_POINTER));
  PetscCall(PetscSFSetUp(mesh->halo));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Lists of cells for every rank, end to end, as MPI_Alltoallv() takes them. */
typedef struct {
  PetscMPIInt *count, *start;
  PetscInt *cell;
} Lists;

static PetscErrorCode ListsAllocate(PetscMPIInt ranks, Lists *lists)
{
  PetscFunctionBegin;
  for (PetscMPIInt r = 0; r < ranks; r++) lists->start[r + 1] = lists->start[r] + lists->count[r];
  PetscCall(PetscMalloc1(lists->start[ranks] + 1, &lists->cell));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each rank tells the owners which of their cells it wants, in the order of its ghosts. */
static PetscErrorCode ExchangeLists(const Mesh *mesh, PetscMPIInt ranks, Lists *send, Lists *receive)
{
  const PetscSFNode *remote;
  PetscInt ghosts, *wanted, *filled;
  PetscFunctionBegin;
  PetscCall(PetscSFGetGraph(mesh->halo, NULL, &ghosts, NULL, &remote));
  for (PetscInt g = 0; g < ghosts; g++) receive->count[remote[g].rank]++;
  PetscCallMPI(MPI_Alltoall(receive->count, 1, MPI_INT, send->count, 1, MPI_INT, mesh->comm));
  PetscCall(ListsAllocate(ranks, send));
  PetscCall(ListsAllocate(ranks, receive));
  PetscCall(PetscCalloc2(ghosts + 1, &wanted, ranks, &filled));
  for (PetscInt g = 0; g < ghosts; g++) {
    const PetscInt slot = receive->start[remote[g].rank] + filled[remote[g].rank]++;
    receive->cell[slot] = mesh->owned + g;
    wanted[slot] = remote[g].index;
  }
  PetscCallMPI(MPI_Alltoallv(wanted, receive->count, receive->start, MPIU_INT, send->cell, send->count, send->start,
                             MPIU_INT, mesh->comm));
  PetscCall(PetscFree2(wanted, filled));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreatePeers(PetscMPIInt ranks, Mesh *mesh)
{
  Lists send = {0}, receive = {0};
  PetscReal(*centre)[3];
  PetscInt peers = 0;
  PetscFunctionBegin;
  PetscCall(PetscCalloc5(ranks, &send.count, ranks + 1, &send.start, ranks, &receive.count, ranks + 1, &receive.start,
                         ranks, &centre));
  PetscCall(ExchangeLists(mesh, ranks, &send, &receive));
  PetscCallMPI(MPI_Allgather(mesh->centre, 3, MPIU_REAL, centre, 3, MPIU_REAL, mesh->comm));
  for (PetscMPIInt r = 0; r < ranks; r++) peers += send.count[r] || receive.count[r];
  PetscCall(PetscMalloc1(peers, &mesh->peer));
  for (PetscMPIInt r = 0; r < ranks; r++) {
    if (!send.count[r] && !receive.count[r]) continue;
    MeshPeer *peer = &mesh->peer[mesh->peerCount++];
    *peer = (MeshPeer){.rank = r, .sendCount = send.count[r], .receiveCount = receive.count[r]};
    PetscCall(PetscArraycpy(peer->centre, centre[r], 3));
    PetscCall(PetscMalloc2(peer->sendCount, &peer->send, peer->receiveCount, &peer->receive));
    PetscCall(PetscArraycpy(peer->send, send.cell + send.start[r], peer->sendCount));
    PetscCall(PetscArraycpy(peer->receive, receive.cell + receive.start[r], peer->receiveCount));
  }
  PetscCall(PetscFree(send.cell));
  PetscCall(PetscFree(receive.cell));
  PetscCall(PetscFree5(send.count, send.start, receive.count, receive.start, centre));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshCreateHalo(const MeshPartition *partition, Mesh *mesh)
{
  PetscFunctionBegin;
  for (PetscInt c = 0; c < mesh->owned; c++) VectorAccumulate(1.0 / mesh->owned, mesh->cell[c].centre, mesh->centre);
  PetscCall(CreateForest(partition, mesh));
  PetscCall(CreatePeers(partition->parts, mesh));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshUpdateGhosts(const Mesh *mesh, PetscInt width, void *values)
{
  PetscFunctionBegin;
  if (mesh->owned < mesh->outline->cells) PetscCall(MeshRouteSend(mesh->halo, width, values, values));
  PetscFunctionReturn(PETSC_SUCCESS);
}
