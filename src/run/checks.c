#include "run/checks.h"
#include "run/requirement.h"
#include "run/tuning.h"

/* Tries the grid on the Maxwellians that are hardest for it: the coldest, and those that reach furthest. */
static PetscErrorCode TestGrid(Run *run, PetscInt s, PetscReal worst[2])
{
  enum { TRIALS = 7 };
  const PetscInt species = run->gas->count;
  const PetscReal mass = run->gas->species[s].mass, length = BoundariesLength(run->boundaries);
  PetscReal score[TRIALS] = {0}, densest[GAS_MAX_SPECIES];
  Flow trial[TRIALS] = {{0}};

  PetscFunctionBeginUser;
  worst[0] = worst[1] = 0;
  PetscCall(MeshLargest(run->mesh, species, REALS_IN(Moments), &run->next.moments->flow.n, densest));
  for (PetscInt c = 0; c < run->mesh->owned; c++) {
    const Flow *flow = &run->next.moments[c * species + s].flow;
    if (flow->n < NOTABLE_SHARE * densest[s] || FlightShare(run->flight, run->mesh->cell[c].id, s) > 0.5 ||
        !RunCollisional(run->gas, run->next.moments + c * species, s, length))
      continue;
    for (int k = 0; k < TRIALS; k++) {
      const PetscReal value = k == 6 ? -flow->T : (k % 2 ? 1 : -1) * flow->u[k / 2] + 4 * sqrt(flow->T / mass);
      if (trial[k].n > 0 && value <= score[k]) continue;
      score[k] = value;
      trial[k] = *flow;
    }
  }
  for (int k = 0; k < TRIALS && trial[k].n > 0; k++) {
    PetscReal error;
    PetscBool narrow;
    VelocityGridTest(run->grid[s], &trial[k], &error, &narrow);
    worst[narrow] = fmax(worst[narrow], error);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, worst, 2, MPIU_REAL, MPI_MAX, run->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckGrid(Run *run, PetscInt s)
{
  PetscReal worst[2];

  PetscFunctionBeginUser;
  PetscCall(TestGrid(run, s, worst));
  for (int narrow = 0; narrow < 2; narrow++)
    if (worst[narrow] > NOTABLE_ERROR)
      PetscCall(Warn(run->comm,
                     "the velocity grid of %s is too %s for this flow: it misses a Maxwellian's density or energy by "
                     "%.2g%%. Raise -velocity_%d_%s.",
                     run->gas->species[s].name, narrow ? "narrow" : "coarse", 100 * worst[narrow], (int)s + 1,
                     narrow                 ? "range"
                     : run->rule[s].size[0] ? "size"
                                            : "size or -velocity_refinement"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckTails(Run *run)
{
  PetscInt cells[GAS_MAX_SPECIES];

  PetscFunctionBeginUser;
  PetscCall(SyntheticCountUnresolved(run->synthetic, cells));
  for (PetscInt s = 0; s < run->gas->count; s++)
    if (cells[s])
      PetscCall(Warn(run->comm,
                     "%s falls below %g of its typical pressure in %" PetscInt_FMT
                     " cells. Take its values there as upper bounds.",
                     run->gas->species[s].name, FLOOR_NOTICED * SYNTHETIC_FAINTEST, cells[s]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RunCheckResolution(Run *run)
{
  PetscFunctionBeginUser;
  if (run->molecular) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt s = 0; s < run->gas->count; s++) PetscCall(CheckGrid(run, s));
  PetscCall(CheckTails(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}
