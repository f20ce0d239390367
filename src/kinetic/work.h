/* What the kernel's stages share. They are compiled once per Form, so that their loops over directions, sides and
 * components unroll. */
#pragma once
#include "base/simd.h"
#include "kinetic/kernel.h"

typedef struct {
  int space, dim, components, axisymmetric;
} Form;

/* A vector of nodes. */
typedef struct {
  Real xi[3], square, turn;
  Real energy, weight[SUMS]; /* the weight times |xi|^2 / 2, and times what each sum takes of f */
} Nodes;

/* The rows of scratch that a cell holds. Each is handed back after its last use and taken again while still in cache,
 * so the scratch in use is only as large as the sweep's front. */
typedef struct {
  int32_t old, readers; /* f for the slopes, and how many have yet to read it */
  int32_t target, guess;
  int32_t side[MESH_MAX_SIDES]; /* where molecules leave: first the step to the face, then the flux */
} Held;

/* The kernel's arguments, in the terms of its loops. */
typedef struct {
  const Kernel *kernel;
  const Nodes *nodes;
  const Flows *flows;
  const size_t *recordStart;
  const PetscReal *records, *collisions;
  Real *f, *rows;
  Held *held;
  int32_t *spare, spares, used;
  ptrdiff_t vectors, row, collision;
} Work;

INLINE Real *Row(const Work *work, int32_t number)
{
  return work->rows + number * work->row;
}

INLINE int32_t Take(Work *work)
{
  return work->spares ? work->spare[--work->spares] : work->used++;
}

INLINE void ReleaseIf(Work *work, int done, int32_t number)
{
  work->spare[work->spares] = number;
  work->spares += done;
}

/* Asks for the k-th cache line from `start`. A long burst of these would stall, so the stages spread them out. */
INLINE void Prefetch(const void *start, ptrdiff_t k)
{
  __builtin_prefetch((const char *)start + 64 * k, 0, 2);
}

INLINE void PrefetchAll(const void *start, size_t bytes)
{
  for (ptrdiff_t k = 0; 64 * k < (ptrdiff_t)bytes + 56; k++) Prefetch(start, k);
}

INLINE const Record *RecordAt(const Work *work, PetscInt c)
{
  return (const Record *)(work->records + work->recordStart[c]);
}

INLINE const Collision *CollisionAt(const Work *work, PetscInt c)
{
  return (const Collision *)(work->collisions + c * work->collision);
}

/* start + a . b */
INLINE Real Affine(const int dim, Real start, const Real a[], const PetscReal b[])
{
  UNROLL
  for (int d = 0; d < dim; d++) start += a[d] * b[d];
  return start;
}

INLINE Real Project(const int dim, const Real a[], const PetscReal b[])
{
  return Affine(dim - 1, a[0] * b[0], a + 1, b + 1);
}

INLINE Real Evaluate(const Form form, const Nodes *nodes, const Linear linear)
{
  return Affine(form.dim, Splat(linear[0]), nodes->xi, linear + 1);
}

INLINE Real Exponent(const Form form, const Nodes *nodes, PetscReal steepness, const Linear rest)
{
  return Affine(form.dim, steepness * nodes->square + rest[0], nodes->xi, rest + 1);
}

/* Lists the sides in a mask. */
INLINE void ListSides(unsigned mask, const int count, int side[])
{
  for (int k = 0; k < count; k++, mask &= mask - 1) side[k] = __builtin_ctz(mask);
}
