/* The kinetic equations: the distribution functions of all species, and one sweep of them. */
#pragma once
#include "boundary/iterate.h"
#include "gas/model.h"
#include "velocity/grid.h"

typedef struct Kinetic Kinetic;
typedef struct Transport Transport;
typedef struct FirstFlight FirstFlight;

typedef struct {
  const Transport *transport;
  PetscInt spaceRanks, velocityRanks; /* 0: chosen to suit the grids */
  PetscInt blockWidth;                /* 0: likewise */
  PetscReal smoothness;               /* of the finite volumes' limiter */
  PetscBool keep;                     /* every block of f outlasts the sweep */
  PetscBool alone;                    /* no synthetic equations will restore the balances */
} KineticOptions;

PetscErrorCode KineticOptionsRead(MPI_Comm comm, KineticOptions *options);
const char *KineticTransportName(const KineticOptions *options);
/* Whether a sweep is a function of the iterate alone. If not, it needs the last sweep's f, on the same grids. */
PetscBool KineticIsStateless(const KineticOptions *options);
/* Settles the ranks over space and velocity. */
void KineticChooseLayout(PetscMPIInt ranks, PetscInt species, VelocityGrid *const grid[], KineticOptions *options);

/* The reals that each rank needs with these grids: for the sweep, and for its share of an Iterate's `feedback`. */
typedef struct {
  PetscReal sweep, feedback;
} KineticMemory;
KineticMemory KineticEstimateMemory(const KineticOptions *options, const Boundaries *boundaries,
                                    VelocityGrid *const grid[]);

/* `home` is the mesh of the iterates. The distribution functions get their own partition if the layout asks for it. */
PetscErrorCode KineticCreate(const KineticOptions *options, const MeshSource *source, const Mesh *home,
                             const Boundaries *boundaries, VelocityGrid *const grid[], Kinetic **kinetic);
PetscErrorCode KineticDestroy(Kinetic **kinetic);
/* The length of an Iterate's `feedback` on this rank. */
PetscInt KineticFeedbackSize(const Kinetic *self);

/* Collective. Solves the kinetic equations with the iterate's targets and emission, and takes moments. Unless the
 * transport is stateless, `swept` must still hold the last call's result. What `flight` carries is left out of the
 * sweep, and added to its result. */
PetscErrorCode KineticSweep(Kinetic *self, FirstFlight *flight, const Iterate *iterate, const PetscReal acceleration[3],
                            Swept *swept);
/* Collective. The cells in which each bound on the model acted in the last sweep. */
PetscErrorCode KineticCountBounded(const Kinetic *self, PetscInt cells[BOUNDS]);
/* Wipes f, after a sweep that was not finite. */
PetscErrorCode KineticReset(Kinetic *self);

/* Collective; needs the option `keep`. Gives rank 0 the last sweep's f of species s in `count` cells, which all ranks
 * name by id, each at an offset from its centre. `values` has a row for each, of the grid's components times lanes. */
PetscErrorCode KineticSample(const Kinetic *self, PetscInt s, PetscInt count, const PetscInt id[],
                             const PetscReal offset[][3], PetscReal values[]);
