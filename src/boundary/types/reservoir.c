/* An opening through which a given Maxwellian enters: a large vessel, or a free stream. */
#include "boundary/type.h"

static PetscErrorCode Read(Boundary *boundary)
{
  PetscFunctionBeginUser;
  PetscCall(BoundaryReadGas(boundary, NULL));
  PetscCall(BoundaryReadVelocity(boundary, PETSC_TRUE));
  PetscCall(BoundaryReadPeaking(boundary));
  boundary->uniform = !boundary->varies;
  PetscFunctionReturn(PETSC_SUCCESS);
}

BOUNDARY_TYPE(reservoir) = {.name = "reservoir", .read = Read, .emit = BoundaryEmitGiven};
