/* The paper's error measure: the largest volume-weighted relative change of any species' density, velocity or
 * temperature. */
#include "solver/solver.h"

/* Volume integrals. */
typedef struct {
  PetscReal change[3], size[3]; /* squares, for n, u and T */
  PetscReal n, T;
} Norms;

PetscErrorCode SolverChange(Gsis gsis, const Moments *before, const Moments *after, PetscReal *change)
{
  const Mesh *mesh = gsis->mesh;
  const PetscInt species = gsis->gas->count;
  const PetscReal volume = mesh->outline->volume;
  const PetscBool pushed = VectorNorm(SyntheticAcceleration(gsis->synthetic)) > 0;
  Norms norms[GAS_MAX_SPECIES] = {0};

  PetscFunctionBeginUser;
  PetscReal densest[GAS_MAX_SPECIES] = {0};
  for (PetscInt i = 0; i < mesh->owned * species; i++) densest[i % species] = fmax(densest[i % species], before[i].flow.n);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, densest, (int)species, MPIU_REAL, MPI_MAX, gsis->comm));
  for (PetscInt c = 0; c < mesh->owned; c++)
    for (PetscInt s = 0; s < species; s++) {
      const Flow *a = &before[c * species + s].flow, *b = &after[c * species + s].flow;
      const PetscReal share = mesh->cell[c].volume / volume;
      const PetscReal step[] = {b->n - a->n, VectorDistance(a->u, b->u), b->T - a->T},
                      size[] = {a->n, VectorNorm(a->u), a->T};
      for (int k = 0; k < 3; k++) {
        norms[s].change[k] += share * PetscSqr(step[k] * (k ? a->n / (a->n + KNOB("CF", 1e-4) * densest[s]) : 1));
        norms[s].size[k] += share * size[k] * size[k];
      }
      norms[s].n += share * a->n;
      norms[s].T += share * a->T;
    }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, norms, (int)(species * REALS_IN(Norms)), MPIU_REAL, MPI_SUM, gsis->comm));

  *change = 0;
  for (PetscInt s = 0; s < species; s++) {
    /* A gas that only conducts heat has no velocity to compare with. It gets a tenth of the speed that its spread of
     * temperatures, or under a body force of densities, stands for, and a gas at rest gets a speed just above
     * round-off. */
    const PetscReal spread = fmax(norms[s].size[2] / PetscSqr(norms[s].T) - 1, 0) +
                             (pushed ? fmax(norms[s].size[0] / PetscSqr(norms[s].n) - 1, 0) : 0);
    norms[s].size[1] += (1e-2 * spread + 1e-14) * norms[s].T / gsis->gas->species[s].mass;
    for (int k = 0; k < 3; k++) {
      const PetscReal relative = sqrt(norms[s].change[k] / norms[s].size[k]);
      *change = isfinite(relative) ? fmax(*change, relative) : INFINITY;
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
