#include "stability/streaming.h"

static const PetscBool ODD[MODE_MOMENTS] = {[MODE_UX] = PETSC_TRUE, [MODE_QX] = PETSC_TRUE, [MODE_SXY] = PETSC_TRUE};
/* The target's shape for a unit of moment a is SHAPE[a] times that moment's weight function. */
static const PetscReal SHAPE[MODE_UNKNOWNS] = {1, 1, 1.5, 0.4, 1, 0.4};

/* Adds the share of velocity c in h - g, which keeps its digits at a short path. */
static void AddVelocity(PetscReal path, const PetscReal c[3], PetscReal weight,
                        PetscReal response[MODE_MOMENTS][MODE_UNKNOWNS])
{
  const PetscReal c2 = c[0] * c[0] + c[1] * c[1] + c[2] * c[2], heat = (c2 - 5) / 2;
  const PetscReal moment[MODE_MOMENTS] = {[MODE_N] = 1,
                                          [MODE_UX] = c[0],
                                          [MODE_T] = c2 / 3 - 1,
                                          [MODE_QX] = c[0] * heat,
                                          [MODE_UY] = c[1],
                                          [MODE_QY] = c[1] * heat,
                                          [MODE_SXX] = c[0] * c[0] - c2 / 3,
                                          [MODE_SXY] = c[0] * c[1]};
  const PetscReal phase = path * c[0], lag = weight * phase / (1 + phase * phase);

  for (int a = 0; a < MODE_MOMENTS; a++)
    for (int b = 0; b < MODE_UNKNOWNS; b++)
      response[a][b] += moment[a] * SHAPE[b] * moment[b] * lag * (ODD[a] == ODD[b] ? -phase : ODD[a] ? 1 : -1);
}

/* Along the wave, the trapezoidal rule in asinh(c_x path) resolves the poles at c_x = +-i/path and converges
 * exponentially. Across it the integrand is a polynomial, for which four Gauss-Hermite points are exact. */
void StreamingResponse(PetscReal path, PetscReal response[MODE_MOMENTS][MODE_UNKNOWNS])
{
  const PetscReal inner = sqrt(3 - sqrt(6)), outer = sqrt(3 + sqrt(6)), across[4] = {-outer, -inner, inner, outer};
  const PetscReal fastest = 10, spacing = 0.1, width = 1 / PetscMax(path, 1);
  const int last = (int)ceil(asinh(fastest / width) / spacing);
  PetscReal share[4];

  for (int j = 0; j < 4; j++) share[j] = 1 / (4 * across[j] * across[j]);
  for (int a = 0; a < MODE_MOMENTS; a++)
    for (int b = 0; b < MODE_UNKNOWNS; b++) response[a][b] = 0;
  for (int i = -last; i <= last; i++) {
    const PetscReal cx = width * sinh(i * spacing);
    const PetscReal weight = width * cosh(i * spacing) * spacing * exp(-cx * cx / 2) / sqrt(2 * PETSC_PI);
    for (int j = 0; j < 4; j++)
      for (int k = 0; k < 4; k++)
        AddVelocity(path, (PetscReal[]){cx, across[j], across[k]}, weight * share[j] * share[k], response);
  }
  for (int a = 0; a < MODE_UNKNOWNS; a++) response[a][a] += 1;
}
