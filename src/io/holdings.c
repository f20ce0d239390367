#include "io/holdings.h"
#include "boundary/surface.h"

HoldingKinds HoldingKindsOf(const Boundary *boundary)
{
  const WallSurface *surface = boundary->surface;
  const PetscBool deposit = surface && surface->deposits && boundary->all->deposits;

  return (HoldingKinds){surface && surface->kinds > 0, deposit, deposit && surface->filmDensity > 0};
}

PetscErrorCode HoldingsGet(const Solution *solution, Holding holding[])
{
  const Mesh *mesh = solution->mesh;
  const Units *units = &solution->gas->units;
  const PetscInt count = mesh->outline->boundaryCount;

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(holding, count));
  if (!solution->surfaceState) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt f = 0; f < mesh->boundaryFaces; f++) {
    const Boundary *boundary = &solution->boundaries->boundary[mesh->face[f].boundary];
    const PetscReal *state = solution->surfaceState + (size_t)f * BoundariesStateSize(boundary->all);
    Holding *own = &holding[mesh->face[f].boundary];

    if (!boundary->surface || mesh->face[f].area == 0) continue;
    const PetscReal share = mesh->face[f].area / boundary->where->area;
    for (PetscInt s = 0; s < solution->gas->count; s++) {
      const PetscReal deposit = share * BoundaryDeposit(boundary, state, s) * units->length;
      own->coverage[s] += share * BoundaryCoverage(boundary, state, s);
      own->deposit[s] += deposit * units->mass * units->numberDensity;
      if (HoldingKindsOf(boundary).film) own->thickness += deposit / boundary->surface->filmDensity;
    }
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, holding, (PetscMPIInt)(count * REALS_IN(Holding)), MPIU_REAL, MPI_SUM, mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
