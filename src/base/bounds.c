#include "base/bounds.h"

const char *const BoundNames[BOUNDS] = {"thermal_force", "collision_rate",  "target_shape",
                                        "target_slope",  "inexact_moments", "first_order",
                                        "passive_tail",  "faded_closure",   "held_state"};

PetscErrorCode BoundsCount(MPI_Comm comm, PetscInt cells, const unsigned bits[], PetscInt count[BOUNDS])
{
  PetscInt found[BOUNDS] = {0};

  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < cells; c++)
    for (int k = 0; k < BOUNDS; k++) found[k] += bits[c] >> k & 1;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, found, BOUNDS, MPIU_INT, MPI_SUM, comm));
  for (int k = 0; k < BOUNDS; k++) count[k] += found[k];
  PetscFunctionReturn(PETSC_SUCCESS);
}
