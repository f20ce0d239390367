/* The kinetic equations: the distribution functions of all species, and one implicit sweep of them. */
#pragma once
#include "boundary/iterate.h"
#include "velocity/grid.h"

typedef struct Kinetic Kinetic;

typedef struct {
  PetscInt spaceRanks, velocityRanks; /* 0: chosen to suit the grids */
  PetscInt blockWidth;                /* 0: likewise */
  PetscReal smoothness;
} KineticOptions;

PetscErrorCode KineticOptionsRead(MPI_Comm comm, KineticOptions *options);
/* Settles the ranks over space and velocity. */
void KineticChooseLayout(PetscMPIInt ranks, PetscInt species, VelocityGrid *const grid[], KineticOptions *options);

/* `home` is the mesh of the iterates. The distribution functions get their own partition if the layout asks for it. */
PetscErrorCode KineticCreate(const KineticOptions *options, const MeshSource *source, const Mesh *home,
                             const Boundaries *boundaries, VelocityGrid *const grid[], Kinetic **kinetic);
PetscErrorCode KineticDestroy(Kinetic **kinetic);

/* Collective. Moves f's equilibrium part to the iterate, sweeps, and takes moments. The first call starts from the
 * iterate's Maxwellians. `swept` must still hold the last call's result. */
PetscErrorCode KineticSweep(Kinetic *self, const Iterate *iterate, const PetscReal acceleration[3], Swept *swept);
/* Makes the next sweep a first one. */
PetscErrorCode KineticReset(Kinetic *self);
/* Scales this rank's f in place: the memory pass that a sweep is measured against. */
PetscErrorCode KineticScale(Kinetic *self, PetscReal factor);
