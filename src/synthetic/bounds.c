/* Where the synthetic equations' safeguards act on the present state. */
#include "synthetic/reconstruction.h"

/* A face's own order counts as far as the sweep's flux does not replace it. */
static void MarkFaces(const Equations *self, unsigned bits[])
{
  FaceStates states[self->species];

  for (PetscInt b = 0; b < self->batches; b++) {
    const Batch *batch = &self->batch[b];
    BatchLoad(self, b, states);
    for (PetscInt lane = 0; lane < batch->count; lane++)
      for (PetscInt s = 0; s < self->species; s++) {
        const PetscReal own = 1 - self->closure[batch->face[lane] * self->species + s].blend;
        for (int side = 0; side < 2; side++)
          bits[batch->cell[side][lane]] |= BoundBit(BOUND_FIRST_ORDER, own * states[s].shockSensor[lane]);
      }
  }
}

PetscErrorCode EquationsCountBounded(const Equations *self, PetscInt cells[BOUNDS])
{
  const Mesh *mesh = self->mesh;
  unsigned *bits;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(mesh->cells, &bits));
  MarkFaces(self, bits);
  for (PetscInt i = 0; i < mesh->owned * self->species; i++) {
    const Point *point = &self->point[i];
    const PetscReal held = PenaltyStrength(&self->penalty[i], self->gas->species[i % self->species].mass, point);
    bits[i / self->species] |= BoundBit(BOUND_PASSIVE_TAIL, point->passive) |
                               BoundBit(BOUND_FADED_CLOSURE, 1 - point->passive - self->trust[i]) |
                               BoundBit(BOUND_HELD_STATE, held);
  }
  PetscCall(BoundsCount(mesh->comm, mesh->owned, bits, cells));
  PetscCall(PetscFree(bits));
  PetscFunctionReturn(PETSC_SUCCESS);
}
