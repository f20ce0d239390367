/* Groups of neighbouring cells, grown by joining pairs. */
#pragma once
#include "mesh/mesh.h"

/* What binds two groups: the area over the distance of their faces, or the number of those faces. */
typedef enum { BOND_CONDUCTANCE, BOND_FACES } Bond;

/* Joins each of the `count` groups of owned cells to the free neighbour that it is most bound to. */
PetscErrorCode AggregatePairs(const Mesh *mesh, Bond bond, PetscInt *count, PetscInt group[]);
/* Collective. Numbers all ranks' groups in the order of the ranks, and gives each local cell's. This rank has `count`,
 * and without `group` each owned cell is one. The caller frees the numbers. */
PetscErrorCode MeshNumberGroups(const Mesh *mesh, PetscInt count, const PetscInt group[], PetscInt **number);
