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

/* The molecules that would leave per area and time if the gas beyond had the composition of that inside. */
static PetscReal Outflow(const Boundary *boundary, const BoundaryPoint *point)
{
  const Gas *gas = boundary->all->gas;
  const Flow *beyond = BoundaryFlowAt(boundary, point->face->id);
  PetscReal arriving = 0, returning = 0, density = 0;

  for (PetscInt s = 0; s < gas->count; s++) {
    const PetscReal mass = gas->species[s].mass;
    arriving += point->out[s].mass / mass;
    returning += point->inside[s].n * HalfRangeFlux(mass, beyond, point->face->normal, -1).mass / mass;
    density += point->inside[s].n;
  }
  return arriving + returning / density;
}

static void Emit(const Boundary *boundary, const BoundaryPoint *point, Emission emission[])
{
  PetscReal density[GAS_MAX_SPECIES];

  BoundaryEmitGiven(boundary, point, emission);
  if (boundary->all->gas->count == 1) return;
  BoundaryBeyond(boundary, point, Outflow(boundary, point), density);
  for (PetscInt s = 0; s < boundary->all->gas->count; s++) emission[s].flow.n = density[s];
}

BOUNDARY_TYPE(reservoir) = {.name = "reservoir", .read = Read, .emit = Emit};
