#include "gas/transport.h"
#include "gas/power.h"

PetscReal VssViscosity(Vss vss, PetscReal mass)
{
  return 5 * (vss.alpha + 1) * (vss.alpha + 2) * sqrt(mass / PETSC_PI) /
         (4 * vss.alpha * (5 - 2 * vss.omega) * (7 - 2 * vss.omega) * vss.diameter * vss.diameter);
}

PetscReal VssDiffusion(Vss vss, PetscReal mass1, PetscReal mass2)
{
  return 3 * (vss.alpha + 1) * sqrt(2 * (1 / mass1 + 1 / mass2) / PETSC_PI) /
         (8 * (5 - 2 * vss.omega) * vss.diameter * vss.diameter);
}

PetscReal VssAStar(Vss vss)
{
  return vss.alpha * (7 - 2 * vss.omega) / (2 * (vss.alpha + 2));
}

PetscReal TransportPure(const Gas *gas, Transport kind, PetscInt s)
{
  const Species *species = &gas->species[s];
  return kind == TRANSPORT_VISCOSITY ? species->viscosity : 3.75 * species->viscosity / species->mass;
}

Bracket TransportBracket(const Gas *gas, Transport kind, PetscInt s, PetscInt r)
{
  const Pair *pair = &gas->pair[s][r];
  const PetscReal ms = gas->species[s].mass, mr = gas->species[r].mass;
  const PetscReal A = pair->aStar, B = (7 - 2 * pair->omega) * (1 + 2 * pair->omega) / 12;

  if (kind == TRANSPORT_VISCOSITY) {
    const PetscReal scale = 2 / (pair->diffusion * (ms + mr));
    return (Bracket){scale * (1 + 0.6 * A * mr / ms), scale * (1 - 0.6 * A)};
  }
  const PetscReal scale = 0.16 / (pair->diffusion * PetscSqr(ms + mr));
  return (Bracket){scale * (7.5 * ms * ms + (6.25 - 3 * B) * mr * mr + 4 * A * ms * mr),
                   scale * ms * mr * (13.75 - 3 * B - 4 * A)};
}

/* The matrix is positive definite but for a scaling of its rows, so it needs no pivoting. This runs once per cell
 * on a few unknowns, where a call to LAPACK would cost more than the work. */
static void Eliminate(PetscInt count, PetscReal matrix[], PetscReal a[])
{
  for (PetscInt k = 0; k < count; k++) {
    for (PetscInt i = k + 1; i < count; i++) {
      const PetscReal factor = matrix[i * count + k] / matrix[k * count + k];
      for (PetscInt j = k + 1; j < count; j++) matrix[i * count + j] -= factor * matrix[k * count + j];
      a[i] -= factor * a[k];
    }
  }
  for (PetscInt i = count; i-- > 0;) {
    for (PetscInt j = i + 1; j < count; j++) a[i] -= matrix[i * count + j] * a[j];
    a[i] /= matrix[i * count + i];
  }
}

/* Solves for the a_s of transport.h. warming[s * count + r] is the factor by which that pair's collisions have become
 * more resistive since T = 1, or NULL. */
static void SolveShares(const Gas *gas, Transport kind, const PetscReal x[], const PetscReal warming[], PetscReal a[])
{
  const PetscInt count = gas->count;
  PetscReal matrix[GAS_MAX_SPECIES * GAS_MAX_SPECIES];

  for (PetscInt s = 0; s < count; s++) {
    PetscReal diagonal = 0;
    for (PetscInt r = 0; r < count; r++) {
      const PetscReal weight = x[r] * (warming ? warming[s * count + r] : 1);
      const Bracket bracket =
          r == s ? (Bracket){1 / TransportPure(gas, kind, s), 0} : TransportBracket(gas, kind, s, r);
      diagonal += weight * bracket.loss;
      matrix[s * count + r] = -weight * bracket.gain;
    }
    matrix[s * count + s] = diagonal;
    a[s] = 1;
  }
  Eliminate(count, matrix, a);
}

PetscReal TransportMixture(const Gas *gas, Transport kind, const PetscReal x[])
{
  PetscReal a[GAS_MAX_SPECIES], sum = 0;

  SolveShares(gas, kind, x, NULL, a);
  for (PetscInt s = 0; s < gas->count; s++) sum += x[s] * a[s];
  return sum;
}

/* soret_sr = (6 C* - 5) / 5 * (m_s a_r - m_r a_s) / ((m_s + m_r) n D_sr), where 6 C* - 5 = 2 (1 - omega). */
void TransportThermalDiffusion(const Gas *gas, const PetscReal x[], PetscReal T, PetscReal soret[])
{
  const PetscInt count = gas->count;
  PetscReal warming[GAS_MAX_SPECIES * GAS_MAX_SPECIES], a[GAS_MAX_SPECIES];

  /* A power of T that is common to all pairs cancels. */
  warming[0] = 1;
  for (PetscInt s = 1; s < count; s++)
    for (PetscInt r = 0; r <= s; r++)
      warming[s * count + r] = warming[r * count + s] = Power(T, gas->pair[0][0].omega - gas->pair[s][r].omega);
  SolveShares(gas, TRANSPORT_CONDUCTIVITY, x, warming, a);
  for (PetscInt s = 0; s < count; s++) {
    soret[s * count + s] = 0;
    for (PetscInt r = s + 1; r < count; r++) {
      const Pair *pair = &gas->pair[s][r];
      const PetscReal ms = gas->species[s].mass, mr = gas->species[r].mass;
      soret[s * count + r] =
          0.4 * (1 - pair->omega) * warming[s * count + r] * (ms * a[r] - mr * a[s]) / ((ms + mr) * pair->diffusion);
      soret[r * count + s] = -soret[s * count + r];
    }
  }
}

PetscReal TransportDufourLoss(const Gas *gas, const PetscReal x[])
{
  PetscReal soret[GAS_MAX_SPECIES * GAS_MAX_SPECIES], loss = 0;

  TransportThermalDiffusion(gas, x, 1, soret);
  for (PetscInt s = 0; s < gas->count; s++)
    for (PetscInt r = s + 1; r < gas->count; r++)
      loss += x[s] * x[r] * gas->pair[s][r].diffusion * PetscSqr(soret[s * gas->count + r]);
  return loss;
}
