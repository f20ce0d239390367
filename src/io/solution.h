/* What a solver hands over for writing. */
#pragma once
#include "gas/gas.h"
#include "mesh/mesh.h"

/* One outer iteration. */
typedef struct {
  PetscInt iteration, sweeps, newtonSteps, krylovSteps; /* running totals */
  PetscReal change, massImbalance, seconds;
} Progress;

typedef struct {
  const char *type;      /* as in -bc_NAME_type */
  PetscReal velocity[3]; /* of the boundary itself, the frame in which heat is reported */
  PetscBool solid;       /* gets a table of loads */
} BoundaryReport;

/* What a solver has to show, in its own units. */
typedef struct {
  const Gas *gas;
  const MeshSource *source;
  const Mesh *mesh;
  const Moments *moments; /* [local cell * species + s], ghost cells included */
  const Flux *flux;       /* [local face * species + s], per unit area along the face's normal */
  const BoundaryReport *boundary;

  const char *scheme;
  PetscBool converged;
  PetscInt historyLength;
  const Progress *history;
  PetscInt64 unknowns;
  PetscInt velocities[GAS_MAX_SPECIES];
  PetscInt spaceRanks, velocityRanks;
  PetscReal totalSeconds, kineticSeconds, syntheticSeconds;
} Solution;
