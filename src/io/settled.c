#include "io/settled.h"
#include "io/state.h"
#include "io/tuning.h"

/* The sum of the sizes of the cells' gains. A wave moves gas within the domain while the boundaries' flows balance. */
static PetscErrorCode StorageInCells(const Solution *solution, PetscReal storage[])
{
  const Mesh *mesh = solution->mesh;
  const PetscInt species = solution->gas->count;
  const Scales scales = ScalesOf(solution->gas, mesh->outline);
  PetscReal *gain;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1((size_t)mesh->cells * species, &gain));
  for (PetscInt i = 0; i < mesh->faces * species; i++) {
    const MeshFace *face = &mesh->face[i / species];
    gain[face->cell[0] * species + i % species] -= face->area * solution->flux[i].mass;
    if (face->cell[1] >= 0) gain[face->cell[1] * species + i % species] += face->area * solution->flux[i].mass;
  }
  PetscCall(PetscArrayzero(storage, species));
  for (PetscInt i = 0; i < mesh->owned * species; i++)
    storage[i % species] += fabs(gain[i]) * scales.area * scales.massFlux;
  PetscCall(PetscFree(gain));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, storage, (PetscMPIInt)species, MPIU_REAL, MPI_SUM, mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolutionHasSettled(const Solution *solution, const BoundaryTotals totals[], PetscBool *settled)
{
  const PetscInt species = solution->gas->count;
  PetscReal storage[GAS_MAX_SPECIES] = {0}, throughput[GAS_MAX_SPECIES] = {0}, whole = 0;

  PetscFunctionBeginUser;
  *settled = PETSC_TRUE;
  if (!solution->clock.runs) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt b = 0; b < solution->source->outline.boundaryCount; b++)
    for (PetscInt s = 0; s < species; s++) {
      storage[s] -= totals[b].massFlow[s];
      throughput[s] += fabs(totals[b].massFlow[s]) / 2;
      whole += fabs(totals[b].massFlow[s]) / 2;
    }
  if (solution->clock.fast) PetscCall(StorageInCells(solution, storage));
  for (PetscInt s = 0; s < species; s++)
    *settled = *settled && fabs(storage[s]) < SETTLED_STORAGE * throughput[s] + NEGLIGIBLE_STORAGE * whole;
  PetscFunctionReturn(PETSC_SUCCESS);
}
