#include "mesh/budget.h"
#include "base/machine.h"

PetscErrorCode MeshBudgetCreate(MPI_Comm comm, PetscInt count, const Constant constants[], MeshBudget *budget)
{
  PetscMPIInt ranks, local;
  PetscFunctionBegin;
  *budget = (MeshBudget){fmin(MachineMemory(), MachineProcessMemory()), SOLVER_CELL_BYTES};
  for (PetscInt i = 0; i < count; i++)
    if (!strcmp(constants[i].name, "gsis_cell_bytes")) budget->cellBytes = constants[i].value;
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  PetscCall(MachineCountRanks(comm, &local));
  budget->cellBytes *= (double)local / ranks;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshBudgetCheck(const MeshBudget *budget, const char *path, const char *how, double cells)
{
  const double bytes = cells * (MESH_CELL_BYTES + budget->cellBytes), most = (double)PETSC_MAX_INT / INDICES_PER_CELL;
  PetscFunctionBegin;
  InputCheck(
      bytes <= budget->memory,
      "%s is too large: it has %s%.3g cells, which need at least %.3g GB of memory, and this machine has %.3g GB. "
      "Use a coarser mesh (-mesh_parameters)",
      path, how, cells, bytes / 1e9, budget->memory / 1e9);
  InputCheck(
      cells <= most,
      "%s is too large: it has %s%.3g cells, and this PETSc's integers allow %.3g. Use a coarser mesh, or a PETSc "
      "with 64-bit indices",
      path, how, cells, most);
  PetscFunctionReturn(PETSC_SUCCESS);
}
