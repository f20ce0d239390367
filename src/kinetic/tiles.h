/* Compact groups of owned cells, nested by halves. A sweep that finishes each group before the next has a small front
 * at every scale, whatever the size of the caches. */
#pragma once
#include "mesh/mesh.h"

typedef struct {
  PetscInt child, sibling; /* the first and the next; or -1 */
  PetscReal area[3];       /* of its faces with its siblings, pointing at them */
} TileGroup;

typedef struct {
  PetscInt count, *of; /* the tiles, which are the smallest groups; and each cell's */
  PetscInt groups;
  TileGroup *group; /* the tiles first, and the whole last */
} Tiles;

PetscErrorCode TilesCreate(const Mesh *mesh, Tiles **tiles);
PetscErrorCode TilesDestroy(Tiles **tiles);
/* Each tile's place in a sweep along `direction`. */
PetscErrorCode TilesRank(const Tiles *self, const PetscReal direction[3], PetscInt rank[]);
