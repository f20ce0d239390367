/* A cap is a thin plug that lies on its rim. United with the metal, the plugs make each compartment a hollow. */
#include "cad/metal/plugs.h"
#include "cad/metal/rims.h"
#include "cad/metal/spaces.h"
#include "cad/repair/shells.h"
#include "cad/tuning.h"

typedef struct {
  const Model *model;
  const Surface *metal;
  Repair repair;
  int firstCap;
  PetscInt rims;
  Rim *rim;
} Plugging;

/* The plug is a prism on the rim, and its corners get new nodes. */
static PetscErrorCode AddPlug(const Rim *rim, PetscReal thickness, int face, Surface *surface)
{
  const PetscInt n = rim->loop.count, first = surface->nodes;
  const Facet like = {.face = face};
  PetscReal normal[3];
  Corner *corner;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(2 * n, &corner));
  for (PetscInt i = 0; i < 2 * n; i++) {
    corner[i] = rim->loop.corner[i < n ? i : 2 * n - 1 - i];
    corner[i].node = first + i;
    if (i < n) VectorAccumulate(thickness, rim->outward, corner[i].x);
  }
  VectorScale(-1, rim->outward, normal);
  PetscCall(PolygonTriangulate(&(Polygon){n, corner}, rim->outward, &like, surface));
  PetscCall(PolygonTriangulate(&(Polygon){n, corner + n}, normal, &like, surface));
  for (PetscInt i = 0; i < n; i++) {
    const PetscInt j = (i + 1) % n;
    Polygon side = {4, (Corner[]){corner[j], corner[i], corner[2 * n - 1 - i], corner[2 * n - 1 - j]}};
    PolygonNormal(&side, normal);
    PetscCall(PolygonTriangulate(&side, normal, &like, surface));
  }
  PetscCall(PetscFree(corner));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With the caps that open onto this space, or with all if `opens` is NULL. A compartment's number is its shell's plus
 * 1, and a body within it counts among its walls. Of two plugs in one plane, each could hide a side of the other. */
static PetscErrorCode Plug(const Plugging *self, const PetscInt opens[], PetscInt space, Spaces *spaces, int **faces)
{
  Surface *walls = &spaces->walls;
  Repair repair = self->repair;
  Shells shells;

  PetscFunctionBeginUser;
  *spaces = (Spaces){.caps = (int)self->rims + 1};
  PetscCall(SurfaceCopy(self->metal, walls));
  for (int k = 0; k < self->rims; k++)
    if (!self->rim[k].covered && (!opens || opens[k + 1] == space))
      PetscCall(AddPlug(&self->rim[k], repair.thickness, self->firstCap + k, walls));
  repair.gap = 0;
  PetscCall(UniteSolids(walls, &repair));
  PetscCall(ShellsFind(walls, &shells));
  spaces->compartments = shells.count + 1;
  PetscCall(PetscCalloc2(spaces->compartments, &spaces->volume, walls->count, faces));
  for (PetscInt k = 0; k < shells.count; k++) {
    const Shell *shell = &shells.shell[k];
    spaces->volume[shell->depth % 2 ? k + 1 : shell->parent + 1] += (shell->depth % 2 ? 1 : -1) * fabs(shell->volume);
  }
  for (PetscInt f = 0; f < walls->count; f++) {
    Facet *facet = &walls->facet[f];
    const Shell *shell = &shells.shell[facet->group];
    facet->group = 1 + (shell->depth % 2 ? facet->group : shell->parent);
    (*faces)[f] = facet->face;
    facet->face = PetscMax(facet->face - self->firstCap + 1, 0);
  }
  PetscCall(SpacesJoin(self->model, spaces));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PlugsListSpaces(const Model *model, const Surface *metal, Repair repair)
{
  Plugging self = {.model = model, .metal = metal, .repair = repair, .firstCap = INT_MAX / 2};
  Spaces spaces;
  int *faces;

  PetscFunctionBeginUser;
  PetscCall(RimsFind(metal, repair.noise, PETSC_FALSE, &self.rims, &self.rim));
  PetscCall(Plug(&self, NULL, 0, &spaces, &faces));
  PetscCall(SpacesList(model, &spaces));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PlugsKeepSpace(const Model *model, Surface *metal, Repair repair, int firstCap)
{
  Plugging self = {.model = model, .metal = metal, .repair = repair, .firstCap = firstCap};
  PetscInt compartment;
  Surface gas = {0};
  Spaces all, own;
  int *faces;

  PetscFunctionBeginUser;
  PetscCall(SurfaceBuildTree(metal));
  PetscCall(RimsFind(metal, repair.noise, PETSC_FALSE, &self.rims, &self.rim));
  PetscCall(Plug(&self, NULL, 0, &all, &faces));
  PetscCall(SpacesLocate(model, &all, metal, &compartment));
  PetscCall(Plug(&self, all.opens, all.space[compartment], &own, &faces));
  PetscCall(SpacesLocate(model, &own, metal, &compartment));
  for (PetscInt f = 0; f < own.walls.count; f++) {
    own.walls.facet[f].face = faces[f];
    if (own.walls.facet[f].group == compartment) PetscCall(SurfaceAppend(&gas, own.walls.facet[f]));
  }
  *metal = gas;
  PetscFunctionReturn(PETSC_SUCCESS);
}
