/* Vectors of three reals. */
#pragma once
#include "base/compat.h"

static inline PetscReal VectorDot(const PetscReal a[3], const PetscReal b[3])
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline PetscReal VectorNorm(const PetscReal a[3])
{
  return PetscSqrtReal(VectorDot(a, a));
}

static inline void VectorCross(const PetscReal a[3], const PetscReal b[3], PetscReal out[3])
{
  for (int d = 0; d < 3; d++) out[d] = a[(d + 1) % 3] * b[(d + 2) % 3] - a[(d + 2) % 3] * b[(d + 1) % 3];
}

static inline void VectorSubtract(const PetscReal a[3], const PetscReal b[3], PetscReal out[3])
{
  for (int d = 0; d < 3; d++) out[d] = a[d] - b[d];
}

static inline void VectorScale(PetscReal factor, const PetscReal a[3], PetscReal out[3])
{
  for (int d = 0; d < 3; d++) out[d] = factor * a[d];
}

static inline void VectorAccumulate(PetscReal factor, const PetscReal a[3], PetscReal sum[3])
{
  for (int d = 0; d < 3; d++) sum[d] += factor * a[d];
}

static inline PetscReal VectorDistance(const PetscReal a[3], const PetscReal b[3])
{
  PetscReal difference[3];
  VectorSubtract(a, b, difference);
  return VectorNorm(difference);
}

/* 0 up to x = 0 and 1 from x = 1 on, with a continuous slope. */
static inline PetscReal SmoothStep(PetscReal x)
{
  x = PetscClipInterval(x, 0, 1);
  return x * x * (3 - 2 * x);
}
