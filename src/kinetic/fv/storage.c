#include "kinetic/fv/storage.h"

PetscReal *StorageBlock(const Stored *self, PetscInt block)
{
  return self->blocks.storage.values + self->blocks.storage.count / (self->last - self->first) * (block - self->first);
}

PetscErrorCode StorageCopyBlock(const FiniteVolumes *all, PetscInt s, PetscInt block, PetscBool restore,
                                PetscReal *rows)
{
  const Stored *self = all->stored[s];
  const PetscInt row = self->grid->components * self->grid->width;
  PetscReal *f = StorageBlock(self, block);

  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(restore ? f : rows, restore ? rows : f, (size_t)self->mesh->owned * row));
  if (restore) PetscCall(MeshUpdateGhosts(self->mesh, row, f));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StorageCopyArrivals(const FiniteVolumes *all, PetscInt s, PetscInt block, PetscBool restore,
                                   PetscReal *rows)
{
  const Stored *self = all->stored[s];
  const size_t row = (size_t)self->grid->components * self->grid->width;

  PetscFunctionBeginUser;
  MirrorRows(self->mirror, block, self->trace);
  for (PetscInt f = 0; f < self->mesh->boundaryFaces; f++) {
    PetscReal *kept = self->trace[f], *copy = rows + f * row;
    if (kept) PetscCall(PetscArraycpy(restore ? kept : copy, restore ? copy : kept, row));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
