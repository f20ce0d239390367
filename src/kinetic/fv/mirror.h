/* Specular reflection: the distribution that arrives at reflecting faces, kept until it returns. */
#pragma once
#include "boundary/boundary.h"
#include "mesh/mesh.h"
#include "velocity/grid.h"

typedef struct Mirror Mirror;

/* For one species. This rank sweeps blocks `first` to `last` - 1; `comm` joins the ranks that share its cells. */
PetscErrorCode MirrorCreate(MPI_Comm comm, const Mesh *mesh, const Boundaries *boundaries, const VelocityGrid *grid,
                            PetscInt first, PetscInt last, Mirror **created);
PetscErrorCode MirrorDestroy(Mirror **mirror);

/* Collective. Readies the last sweep's arrivals to return; `state` has `stride` entries per boundary face.
 * At the `start` there are none, and a Maxwellian stands in. */
PetscErrorCode MirrorPrepare(Mirror *mirror, const BoundaryState *state, PetscInt stride, PetscBool start);
/* Per boundary face, the row through which a block meets its reflection, or NULL. */
void MirrorRows(const Mirror *mirror, PetscInt block, PetscReal *row[]);

/* Whether molecules bounce to and fro between mirrors that face each other. */
PetscBool MirrorTraps(const Mirror *mirror);
/* A group is the blocks that hand such molecules to each other: a family or, if a trap is oblique, all. */
PetscInt MirrorGroupBlocks(const Mirror *mirror);
PetscInt MirrorGroupStart(const Mirror *mirror, PetscInt block);

/* The rows of a block's group, packed into MirrorPackedSize() reals. */
size_t MirrorPackedSize(const Mirror *mirror);
void MirrorPack(const Mirror *mirror, PetscInt block, PetscReal *packed);
void MirrorAddPacked(Mirror *mirror, PetscInt block, const PetscReal *packed);
/* MirrorRows(), within such a copy. */
void MirrorPackedRows(const Mirror *mirror, PetscInt block, PetscReal *packed, PetscReal *row[]);
/* Collective on the group's ranks. Readies a packed change in the arrivals to return, and adds up `sum` (or NULL). */
PetscErrorCode MirrorReflectPacked(const Mirror *mirror, PetscReal *packed, PetscReal *sum);

/* Forgets the arrivals. */
PetscErrorCode MirrorReset(Mirror *mirror);
