/* Bounds on the thermal force, from the state at one point alone. */
#include "base/vector.h"
#include "gas/model.h"
#include "gas/tuning.h"

/* How far the force shifts g_sr, in thermal speeds, for `push` = |alpha_sr grad ln T|. Few of a heavy molecule's
 * collisions count as being with a light one, so that target goes far. Together with the slip it can then land several
 * thermal speeds away, where a ripple in the temperature feeds itself. */
static PetscReal Shift(const Gas *gas, const Flow flow[], PetscReal rate, PetscInt s, PetscInt r, PetscReal push)
{
  PetscReal weighted = 0, density = 0;

  for (PetscInt k = 0; k < gas->count; k++) {
    weighted += flow[k].n * gas->pair[s][k].phi;
    density += flow[k].n;
  }
  const PetscReal speed = sqrt(flow[s].T / gas->species[s].mass) + VectorDistance(flow[s].u, flow[r].u);
  return push * speed / rate * flow[r].n / density * weighted / (density * gas->pair[s][r].phi);
}

void ModelBoundThermalForce(const Gas *gas, const Moments moments[], const ThermalForce *thermal, PetscReal soret[])
{
  const PetscInt count = gas->count;
  Flow flow[GAS_MAX_SPECIES] = {0};
  Relaxation relaxation[GAS_MAX_SPECIES];
  PetscReal gradient[GAS_MAX_SPECIES];
  PetscReal fourier[GAS_MAX_SPECIES], carried[GAS_MAX_SPECIES]; /* heat fluxes, in units of p sqrt(T/m) */

  for (PetscInt s = 0; s < count; s++) flow[s] = moments[s].flow;
  ModelRelaxation(gas, flow, relaxation);
  for (PetscInt s = 0; s < count; s++) {
    const PetscReal speed = sqrt(flow[s].T / gas->species[s].mass);
    gradient[s] = VectorNorm(thermal->gradLogT[s]);
    fourier[s] = 2.5 * speed * gradient[s] / relaxation[s].heatRate;
    carried[s] = VectorNorm(moments[s].heatFlux) / (flow[s].n * flow[s].T * speed) + ROUND_OFF_HEAT_FLUX;
  }
  for (PetscInt s = 0; s < count; s++)
    for (PetscInt r = s + 1; r < count; r++) {
      const PetscReal both = carried[s] + carried[r];
      const PetscReal excess = (fourier[s] + fourier[r]) *
                               (1 + PetscSqr(LARGE_HEAT_STEEPNESS * fmax(both - LARGE_HEAT_FLUX, 0))) /
                               (FOURIER_EXCESS * both);
      const PetscReal push = fabs(soret[s * count + r]) * (gradient[s] + gradient[r]) / 2;
      const PetscReal shifts = PetscPowRealInt(Shift(gas, flow, relaxation[s].rate, s, r, push) / MOST_SHIFT, 8) +
                               PetscPowRealInt(Shift(gas, flow, relaxation[r].rate, r, s, push) / MOST_SHIFT, 8);
      const PetscReal kept = 1 / sqrt((1 + PetscPowRealInt(excess, 4)) * sqrt(sqrt(1 + shifts)));
      soret[s * count + r] *= kept;
      soret[r * count + s] *= kept;
    }
}
