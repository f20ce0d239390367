#include "io/ports.h"
#include "base/forest.h"

enum { UNTOUCHED = -1, ON_WALL = -2 };

static PetscErrorCode Join(const Boundaries *all, PetscInt port[])
{
  const MeshSource *source = all->source;
  PetscInt *first, vertex[MESH_MAX_SIDE_CORNERS]; /* by vertex: the first boundary of a port that has it */

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(source->vertices, &first));
  for (PetscInt v = 0; v < source->vertices; v++) first[v] = UNTOUCHED;
  for (int walls = 1; walls >= 0; walls--)
    for (PetscInt s = 0; s < source->sides; s++) {
      const PetscInt b = source->link[s].boundary;
      if (b < 0 || (walls ? !all->boundary[b].type->solid : port[b] < 0)) continue;
      for (int i = MeshSideVertices(source, s, vertex); i--;) {
        PetscInt *own = &first[vertex[i]];
        if (*own >= 0) ForestJoin(port, *own, b);
        else if (*own == UNTOUCHED) *own = walls ? ON_WALL : b;
      }
    }
  for (PetscInt b = 0; b < all->count; b++)
    if (port[b] >= 0) port[b] = ForestRoot(port, b);
  PetscCall(PetscFree(first));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PortsJoin(const Boundaries *all, MPI_Comm comm, PetscInt port[])
{
  PetscFunctionBeginUser;
  CallOnRoot(comm, Join(all, port));
  PetscCallMPI(MPI_Bcast(port, (PetscMPIInt)all->count, MPIU_INT, 0, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
