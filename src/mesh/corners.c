#include "mesh/corners.h"
#include "mesh/distribute.h"

PetscErrorCode MeshCornersCreate(const MeshSource *source, const Mesh *mesh, MeshCorners *self)
{
  PetscInt *id, *vertex;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(mesh->owned, &id));
  for (PetscInt c = 0; c < mesh->owned; c++) id[c] = mesh->cell[c].id;
  PetscCall(MeshPull(source, source->outline.cells, sizeof(MeshShape), source->shape, mesh->owned, id, &self->shape));
  PetscCall(MeshPullRows(source, source->cellStart, sizeof *vertex, source->cellVertex, mesh->owned, id, &self->start,
                         &vertex));
  PetscCall(MeshPull(source, source->vertices, sizeof *self->point, source->coordinates, self->start[mesh->owned],
                     vertex, &self->point));
  PetscCall(PetscFree(vertex));
  PetscCall(PetscFree(id));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshCornersDestroy(MeshCorners *self)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(self->shape));
  PetscCall(PetscFree(self->start));
  PetscCall(PetscFree(self->point));
  PetscFunctionReturn(PETSC_SUCCESS);
}
