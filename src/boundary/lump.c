/* The boundaries of a mixture that is taken as one gas. */
#include "boundary/amounts.h"
#include "boundary/type.h"

/* `weight` is each species' effusion over that of the one gas. */
static PetscReal Capture(PetscInt species, const PetscReal weight[], const PetscReal capture[])
{
  PetscReal sum = 0;

  for (PetscInt s = 0; s < species; s++) sum += weight[s] * capture[s];
  return fmin(sum, 1);
}

static PetscErrorCode Lump(const Boundary *from, const PetscReal weight[], Boundary *to)
{
  const PetscInt species = from->all->gas->count, faces = from->where->faces;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(faces, &to->amount));
  to->sticking = NULL, to->surface = NULL, to->curve = NULL, to->responds = PETSC_FALSE;
  if (from->sticking && !from->surface) PetscCall(PetscMalloc1(faces, &to->sticking));
  for (PetscInt i = 0; i < faces * species; i++) to->amount[i / species] += from->amount[i];
  for (PetscInt k = 0; k < faces && to->sticking; k++)
    to->sticking[k] = Capture(species, weight, from->sticking + k * species);
  for (PetscInt s = 1; s < species; s++) to->meanAmount[0] += from->meanAmount[s], to->supply[0] += from->supply[s];
  to->capture[0] = BoundaryIs(from, "vacuum") || from->nominal.n > 0 ? 1 : Capture(species, weight, from->capture);
  if (from->nominal.n > 0) to->supply[0] = from->nominal.n * Effusion(to->all->gas->species->mass, from->nominal.T);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BoundariesLump(const Boundaries *all, const Flow flow[], const Gas *one, Boundaries *lumped)
{
  const PetscReal density = GasMixtureFlow(all->gas, flow).n;
  PetscReal weight[GAS_MAX_SPECIES] = {0};

  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < all->gas->count; s++)
    weight[s] = flow[s].n / density * sqrt(one->species->mass / all->gas->species[s].mass);
  *lumped = *all;
  lumped->gas = one;
  PetscCall(PetscMalloc1(all->count, &lumped->boundary));
  for (PetscInt b = 0; b < all->count; b++) {
    const Boundary *from = &all->boundary[b];
    Boundary *to = &lumped->boundary[b];
    *to = *from;
    to->all = lumped;
    if (from->upstream) to->upstream = lumped->boundary + (from->upstream - all->boundary);
    PetscCall(Lump(from, weight, to));
  }
  AmountsFindPools(lumped);
  lumped->typical[0] = GasMixtureFlow(all->gas, flow);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BoundariesFreeLumped(Boundaries *lumped)
{
  PetscFunctionBeginUser;
  for (PetscInt b = 0; b < lumped->count; b++) {
    PetscCall(PetscFree(lumped->boundary[b].amount));
    PetscCall(PetscFree(lumped->boundary[b].sticking));
  }
  PetscCall(PetscFree(lumped->boundary));
  PetscFunctionReturn(PETSC_SUCCESS);
}
