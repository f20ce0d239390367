/* Specular reflection: the distribution that arrives at reflecting faces, kept until it returns. */
#pragma once
#include "boundary/boundary.h"
#include "mesh/mesh.h"
#include "velocity/grid.h"

typedef struct Mirror Mirror;

/* For one species. This rank sweeps blocks `first` to `last` - 1; `comm` joins the ranks that share its cells. */
PetscErrorCode MirrorCreate(MPI_Comm comm, const Mesh *mesh, const Boundaries *boundaries, const VelocityGrid *grid,
                            PetscInt first, PetscInt last, Mirror **mirror);
PetscErrorCode MirrorDestroy(Mirror **mirror);

/* Collective. Readies the last sweep's arrivals to return; `state` has `stride` entries per boundary face.
 * At the `start` there are none, and a Maxwellian stands in. */
PetscErrorCode MirrorPrepare(Mirror *mirror, const BoundaryState *state, PetscInt stride, PetscBool start);
/* Per boundary face, the row through which a block meets its reflection, or NULL. */
void MirrorRows(const Mirror *mirror, PetscInt block, PetscReal *row[]);
/* Whether two mirrors normal to an axis face each other, or one faces the axis of symmetry. */
PetscBool MirrorTraps(const Mirror *mirror);

/* The rows of one family of blocks, packed into MirrorFamilySize() reals. `first` is the family's first block. */
size_t MirrorFamilySize(const Mirror *mirror);
void MirrorGetFamily(const Mirror *mirror, PetscInt first, PetscReal *packed);
void MirrorAddFamily(Mirror *mirror, PetscInt first, const PetscReal *packed);
/* MirrorRows(), within such a copy. */
void MirrorFamilyRows(const Mirror *mirror, PetscInt block, PetscReal *packed, PetscReal *row[]);

/* Forgets the arrivals. */
PetscErrorCode MirrorReset(Mirror *mirror);
