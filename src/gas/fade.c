#include "base/vector.h"
#include "gas/model.h"

/* Drifts, in thermal speeds, at which the force is down by a factor of about two. */
#define STEEPEST 4
#define WIDEST 3

void ModelFadeThermalDiffusion(const Gas *gas, const Flow flow[], const ThermalForce *thermal, PetscReal width,
                               PetscReal soret[])
{
  const PetscInt count = gas->count;
  Relaxation relaxation[GAS_MAX_SPECIES];
  PetscReal excess[GAS_MAX_SPECIES], density = 0;

  ModelRelaxation(gas, flow, relaxation);
  for (PetscInt s = 0; s < count; s++) density += flow[s].n;
  for (PetscInt s = 0; s < count; s++) {
    const PetscReal path = sqrt(flow[s].T / gas->species[s].mass) / relaxation[s].rate;
    PetscReal drift = 0, strength = 0;
    for (PetscInt r = 0; r < count; r++) {
      const PetscReal factor = path * fabs(soret[s * count + r]) * flow[r].n / density;
      drift += factor * (VectorNorm(thermal->gradLogT[s]) + VectorNorm(thermal->gradLogT[r])) / 2;
      strength += factor / width;
    }
    /* Where molecules cross the domain, the temperature gradient says less still about the force. */
    const PetscReal thin = path * path / (path * path + PetscSqr(0.2 * width));
    excess[s] = PetscSqr(PetscSqr(drift * (1.0 / STEEPEST + 0.75 * thin)) + PetscSqr(strength / WIDEST));
  }
  for (PetscInt s = 0; s < count; s++)
    for (PetscInt r = 0; r < count; r++) soret[s * count + r] /= sqrt(1 + excess[s] + excess[r]);
}
