/* What a solver hands over for writing. */
#pragma once
#include "boundary/boundary.h"
#include "gas/model.h"
#include "mesh/mesh.h"
#include "velocity/grid.h"

/* One outer iteration. */
typedef struct {
  PetscInt iteration, sweeps, newtonSteps, krylovSteps; /* running totals */
  PetscReal change, massImbalance, seconds;
} Progress;

typedef struct {
  const char *type;    /* as in -bc_NAME_type */
  PetscReal centre[3]; /* that its torque is about */
  PetscBool solid;     /* gets a table of loads */
  PetscBool flown;     /* rays leave from it */
} BoundaryReport;

enum { OF_MESH, OF_VELOCITIES, OF_DOMAIN, ERROR_PARTS };

/* The discretisation error. A share is the largest of the errors, each over the size that it is judged against. */
typedef struct {
  struct Reading *error;              /* shaped as the readings; NULL if it could not be estimated */
  PetscReal share, part[ERROR_PARTS]; /* of the figures that `target` holds */
  PetscReal ofTotals;                 /* the share of the totals, whichever figures those are */
  PetscReal ofAreas;                  /* the largest relative error in a boundary's area */
  PetscReal ofLayers;                 /* the share that comes from Knudsen layers within the cells at the walls */
  PetscBool faceted;                  /* the other mesh had the same facets, so their own error is left out */
  PetscBool resizable;                /* the mesh can be refined in places */
  PetscBool ofDomain;                 /* a larger domain has been compared */
  PetscInt comparedCells;             /* of the other mesh */
  PetscReal target;                   /* for `share`, or 0 */
  PetscInt refinements;
  PetscInt iterations; /* of all runs but the answer's own */
  PetscReal seconds;   /* likewise */
} Estimate;

/* Where a run in time stands. All is 0 in a steady run. */
typedef struct {
  PetscBool runs, fast;
  PetscReal now; /* in the user's units */
  PetscInt steps;
} ClockReading;

/* What a solver has to show, in its own units. */
typedef struct {
  const Gas *gas;
  const MeshSource *source;
  const Mesh *mesh;
  const Moments *moments; /* [local cell * species + s], ghost cells included */
  const Flux *flux;       /* [local face * species + s], per unit area along the face's normal */
  const BoundaryReport *boundary;
  const Flux *arrivals; /* [local boundary face * species + s]: the part of `flux` that moves towards the face */
  const Flow *surface;  /* per local boundary face: a wall's own velocity and temperature; otherwise zero */
  /* Per local boundary face, or NULL if no wall has a surface: BoundariesStateSize() reals; and the mass per area and
   * time that stays for good. */
  const PetscReal *surfaceState, *growth;
  const Boundaries *boundaries; /* their conditions; without them there are no figures of merit */

  VelocityGrid *const *grid;
  /* NULL unless f was kept. It takes the arguments of KineticSample(), with `context` first. */
  PetscErrorCode (*sample)(const void *context, PetscInt s, PetscInt count, const PetscInt id[],
                           const PetscReal offset[][3], PetscReal values[]);
  const void *context;

  PetscInt bounded[BOUNDS];             /* cells in which each safeguard acts */
  PetscInt unresolved[GAS_MAX_SPECIES]; /* cells in which each species is too faint to be resolved */
  PetscReal rays[GAS_MAX_SPECIES], flownCells[GAS_MAX_SPECIES]; /* of each species' first flight */
  const Estimate *estimate;                                     /* NULL unless it was asked for */
  const char *scheme, *transport;
  PetscBool converged;
  ClockReading clock;
  PetscInt historyLength;
  const Progress *history;
  PetscInt64 unknowns;
  PetscInt velocities[GAS_MAX_SPECIES];
  PetscInt spaceRanks, velocityRanks;
  PetscReal totalSeconds, kineticSeconds, syntheticSeconds;
} Solution;
