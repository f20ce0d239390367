/* A cell's moments from the molecules that pass it along rays. */
#pragma once
#include "base/simd.h"
#include "base/vector.h"
#include "gas/flow.h"

/* Of the mass times 1, xi, xi xi and xi |xi|^2 / 2; and of the mass times T_int, times 1 and xi. */
typedef struct {
  PetscReal mass, first[3], second[3][3], third[3], internal, internalFlux[3];
} Sums;

/* The molecules of one direction: their mass times the powers of their speed; and the first two of those times T_int.
 */
typedef struct {
  PetscReal mass[4], internal[2];
} Pencil;

INLINE void SumsAdd(Sums *restrict self, PetscReal factor, const Pencil *pencil, const PetscReal way[3])
{
  self->mass += factor * pencil->mass[0];
  self->internal += factor * pencil->internal[0];
  VectorAccumulate(factor * pencil->mass[1], way, self->first);
  for (int d = 0; d < 3; d++) VectorAccumulate(factor * pencil->mass[2] * way[d], way, self->second[d]);
  VectorAccumulate(factor * pencil->mass[3] / 2, way, self->third);
  VectorAccumulate(factor * pencil->internal[1], way, self->internalFlux);
}

/* `sums` are per volume. On a mesh of fewer than three dimensions they stand for their mirror image in z too. Returns
 * false, and leaves `moments` alone, if they give no positive density and temperature. */
PetscBool SumsToMoments(Sums sums, PetscReal mass, PetscBool molecular, PetscInt dim, Moments *moments);
/* Multiplies the amount of gas. */
void MomentsScale(PetscReal factor, Moments *moments);
