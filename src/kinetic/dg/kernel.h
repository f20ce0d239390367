/* Linear discontinuous elements for one block of velocities: the solver's inner loop, on plain arrays.
 *
 * A cell's row holds, for each vector of lanes and each component of f, the mean and then the slope along each axis. A
 * trace is such a row for a side: its mean is that over the side. */
#pragma once
#include "kinetic/dg/schedule.h"
#include "kinetic/lanes.h"

typedef struct {
  const Elements *elements;
  const Distribution *distribution;
  PetscInt sourceSize, species;
  const VelocityBlock *block;
  Nodes nodes[MOST_VECTORS];
  PetscBool tally; /* whether to add to the distribution's sums and fluxes */

  PetscReal *f;            /* a row per local cell */
  PetscReal *turning;      /* about an axis: a row per owned cell, handed from each angle to the next */
  const PetscReal **trace; /* per side of an owned cell: what enters across a cut, or is mirrored; else NULL */
} DgKernel;

static inline PetscInt DgRowSize(const VelocityGrid *grid, PetscInt space)
{
  return grid->width * grid->components * (1 + space);
}

void DgKernelSetBlock(DgKernel *kernel, PetscInt block);
void DgKernelRun(const DgKernel *kernel, const Visit *begin, const Visit *end);
/* The trace of a row at an offset from its cell's centroid. */
void DgTrace(const VelocityGrid *grid, PetscInt space, const PetscReal *row, const PetscReal offset[],
             PetscReal *trace);
/* Floating-point operations per value of f, counted for a quadrilateral or hexahedron. */
PetscReal DgKernelFlops(const VelocityGrid *grid, PetscInt space, PetscInt species);
