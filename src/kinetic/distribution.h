/* One species' distribution function on this rank: its cells, times its share of the velocity blocks. */
#pragma once
#include "base/slab.h"
#include "kinetic/circuit.h"
#include "kinetic/exchange.h"
#include "kinetic/kernel.h"
#include "kinetic/mirror.h"

typedef struct {
  const Mesh *mesh;
  const Geometry *geometry;
  const VelocityGrid *grid;
  PetscInt species, first, last; /* this rank holds blocks first to last - 1 */

  /* f is stored once: a Vec on the DMPlex for each block. In memory each Vec is followed by its ghost cells. */
  DM dm;
  Vec *f;
  Slab storage, scratch, turning;

  PlanSet plans;
  const Plan **plan;
  Mirror *mirror;
  Circuit *circuit;
  Exchange *exchange;

  /* What a sweep reads and writes; see Kernel. A rank without blocks has it for no cells. */
  PetscInt cells, owned;
  PetscReal *collisions, *sums, **trace;
  Inflow *inflow;
  Flux *flux, *unitInflux;
} Distribution;

/* `sharing` joins the ranks that hold the other blocks of the same cells. */
PetscErrorCode DistributionCreate(MPI_Comm sharing, const Geometry *geometry, const Boundaries *boundaries,
                                  const VelocityGrid *grid, PetscInt first, PetscInt last, Distribution **created);
PetscErrorCode DistributionDestroy(Distribution **distribution);
/* Collective on the mesh's communicator. Sweeps every block once. */
PetscErrorCode DistributionSweep(Distribution *self, PetscReal smoothness);
