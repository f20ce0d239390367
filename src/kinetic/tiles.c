#include "kinetic/tiles.h"
#include "base/vector.h"
#include "kinetic/tuning.h"
#include "mesh/aggregate.h"

/* Adds the `count` groups that `upper` puts the cells in, above the last `below`, which `lower` puts them in. */
static PetscErrorCode AddLevel(const Mesh *mesh, PetscInt below, const PetscInt lower[], PetscInt count,
                               const PetscInt upper[], Tiles *self)
{
  PetscInt *parent;

  PetscFunctionBeginUser;
  PetscCall(PetscRealloc((self->groups + count) * sizeof(TileGroup), &self->group));
  PetscCall(PetscMalloc1(below, &parent));
  TileGroup *children = self->group + self->groups - below, *parents = children + below;
  for (PetscInt g = 0; g < count; g++) parents[g] = (TileGroup){.child = -1, .sibling = -1};
  for (PetscInt c = 0; c < mesh->owned && below; c++) {
    parent[lower[c]] = upper[c];
    for (const MeshSide *side = mesh->side + mesh->sideStart[c]; side < mesh->side + mesh->sideStart[c + 1]; side++) {
      const PetscInt other = side->neighbour;
      if (other < 0 || other >= mesh->owned || mesh->face[side->face].boundary >= 0) continue;
      if (lower[other] != lower[c] && upper[other] == upper[c])
        VectorAccumulate(1, side->area, children[lower[c]].area);
    }
  }
  for (PetscInt g = below - 1; g >= 0; g--) {
    children[g].sibling = parents[parent[g]].child;
    parents[parent[g]].child = self->groups - below + g;
  }
  self->groups += count;
  PetscCall(PetscFree(parent));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TilesCreate(const Mesh *mesh, Tiles **tiles)
{
  PetscInt *lower, *upper;
  Tiles *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&self));
  *tiles = self;
  PetscCall(PetscMalloc1(mesh->owned, &self->of));
  for (self->count = 0; self->count < mesh->owned; self->count++) self->of[self->count] = self->count;
  for (int pass = 0; pass < TILE_PASSES; pass++) PetscCall(AggregatePairs(mesh, BOND_FACES, &self->count, self->of));
  PetscCall(AddLevel(mesh, 0, NULL, self->count, self->of, self));

  PetscCall(PetscMalloc2(mesh->owned, &lower, mesh->owned, &upper));
  PetscCall(PetscArraycpy(upper, self->of, mesh->owned));
  for (PetscInt count = self->count; count > 1;) {
    const PetscInt below = count;
    PetscCall(PetscArraycpy(lower, upper, mesh->owned));
    PetscCall(AggregatePairs(mesh, BOND_FACES, &count, upper));
    if (count == below) { /* pieces that do not touch */
      count = 1;
      PetscCall(PetscArrayzero(upper, mesh->owned));
    }
    PetscCall(AddLevel(mesh, below, lower, count, upper, self));
  }
  PetscCall(PetscFree2(lower, upper));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TilesDestroy(Tiles **tiles)
{
  PetscFunctionBeginUser;
  if (!*tiles) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscFree((*tiles)->of));
  PetscCall(PetscFree((*tiles)->group));
  PetscCall(PetscFree(*tiles));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Depth first; among siblings, the one that sends the others most comes first. */
PetscErrorCode TilesRank(const Tiles *self, const PetscReal direction[3], PetscInt rank[])
{
  PetscInt *stack, top = 0, ranked = 0;
  PetscReal *outflow;

  PetscFunctionBeginUser;
  if (!self->groups) PetscFunctionReturn(PETSC_SUCCESS); /* a rank without cells */
  PetscCall(PetscMalloc2(self->groups, &stack, self->groups, &outflow));
  for (stack[top++] = self->groups - 1; top;) {
    const PetscInt g = stack[--top], first = top;
    if (g < self->count) rank[g] = ranked++;
    for (PetscInt child = self->group[g].child; child >= 0; child = self->group[child].sibling) {
      outflow[top] = VectorDot(self->group[child].area, direction);
      stack[top++] = child;
    }
    PetscCall(PetscSortRealWithArrayInt(top - first, outflow + first, stack + first));
  }
  PetscCall(PetscFree2(stack, outflow));
  PetscFunctionReturn(PETSC_SUCCESS);
}
