/* Each solid is first grown by its own, tiny amount, and its nodes are shaken. Solids that touched then overlap, and no
 * two facets lie in one plane, so every crossing is a plain one. The facets are cut along those, and the pieces with
 * nothing in front of them are kept. The minute steps that the growth leaves between flush faces go last. */
#include "cad/repair/unite.h"
#include "base/forest.h"
#include "cad/repair/gaps.h"
#include "cad/repair/intersect.h"
#include "cad/repair/offset.h"
#include "cad/repair/slivers.h"
#include "cad/tree.h"
#include "cad/tuning.h"

/* Turns the hollows to face inwards. If the file has told them from the solids by their sense, that counts. Otherwise a
 * shell within an odd number of others is one. */
static void TurnHollows(Surface *surface, const Shells *shells)
{
  PetscBool told = PETSC_FALSE;

  for (const Shell *shell = shells->shell; shell < shells->shell + shells->count; shell++)
    told = told || (!shell->open && shell->depth == 1 && shell->volume < 0 && shells->shell[shell->parent].volume > 0);
  for (Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++) {
    const Shell *shell = &shells->shell[facet->group];
    if (!shell->open && (told ? shell->depth && shell->volume < 0 : shell->depth % 2)) FacetFlip(facet);
  }
}

/* Makes closed solids of all, and finds how far each facet must rise to close a gap. */
static PetscErrorCode Prepare(Surface *surface, Repair *repair, PetscReal **push)
{
  PetscInt plates = 0;
  int *number, faces;
  Shells shells;
  Gap *gaps;

  PetscFunctionBeginUser;
  PetscCall(ShellsSeparate(surface));
  PetscCall(ShellsFind(surface, &shells));
  for (PetscInt k = 0; k < shells.count; k++) plates += shells.shell[k].open;
  if (plates) PetscCall(OffsetThicken(surface, &shells, repair->thickness));
  if (plates) PetscCall(SurfaceBuildTree(surface));
  repair->sheets += plates;
  TurnHollows(surface, &shells);
  PetscCall(PetscCalloc1(surface->count, push));
  if (shells.count == 1 || repair->gap == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShellsFindFaces(surface, 0, &number, &faces));
  PetscCall(GapsFind(surface, number, faces + 1, repair->noise, repair->gap, &gaps));
  for (PetscInt f = 0; f < surface->count; f++) (*push)[f] = GAP_OVERLAP * gaps[number[f]].width;
  for (const Gap *gap = gaps; gap <= gaps + faces; gap++)
    if (gap->width > 0) ClosedNote(&repair->closed, gap->width, gap->x);
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  const Facet *own;
  PetscReal from[3], to[3];
  int winding;
} Ray;

static void CountPassage(const Facet *facet, void *context)
{
  Ray *ray = context;

  if (facet != ray->own) ray->winding += IntersectSegment(facet, ray->from, ray->to);
}

/* How many solids hold the space in front of a piece. */
static int Winding(const Surface *solids, const Facet *piece)
{
  Ray ray = {.own = &solids->facet[piece->group]};
  PetscReal normal[3];

  FacetCentre(piece, ray.from);
  FacetNormal(ray.own, 3, normal);
  SurfaceBeyond(solids, ray.from, normal, ray.to);
  SurfaceVisitAlong(solids, ray.from, ray.to, (Visitor){CountPassage, &ray});
  return ray.winding;
}

/* The pieces between the cuts make patches, and the widest piece of each speaks for it. */
static PetscErrorCode KeepOuterPieces(const Surface *solids, Surface *pieces)
{
  PetscInt *parent, *widest, kept = 0;
  PetscBool *outer;
  FaceEdge *edges;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(pieces->count, &parent, pieces->count, &widest, pieces->count, &outer));
  ForestStart(pieces->count, parent);
  PetscCall(SurfaceListEdges(pieces, &edges));
  for (const FaceEdge *edge = edges, *end = edges + 3 * pieces->count; edge < end; edge += FaceEdgesAlike(edge, end))
    if (FaceEdgesAlike(edge, end) == 2) ForestJoin(parent, edge[0].face, edge[1].face);
  for (PetscInt f = 0; f < pieces->count; f++) {
    const PetscInt root = ForestRoot(parent, f);
    if (root == f || FacetHeight(&pieces->facet[f]) > FacetHeight(&pieces->facet[widest[root]])) widest[root] = f;
  }
  for (PetscInt f = 0; f < pieces->count; f++)
    outer[f] = parent[f] == f ? !Winding(solids, &pieces->facet[widest[f]]) : outer[parent[f]];
  for (PetscInt f = 0; f < pieces->count; f++)
    if (outer[f]) pieces->facet[kept++] = pieces->facet[f];
  pieces->count = kept;
  PetscCall(PetscFree3(parent, widest, outer));
  PetscCall(PetscFree(edges));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The golden ratio spreads the solids' growths evenly. */
static PetscErrorCode Attempt(const Surface *surface, const PetscReal push[], PetscReal noise, unsigned seed,
                              Surface *united, PetscBool *crossed)
{
  Surface solids;
  PetscReal *rise;

  PetscFunctionBeginUser;
  PetscCall(SurfaceCopy(surface, &solids));
  PetscCall(PetscMalloc1(solids.count, &rise));
  for (PetscInt f = 0; f < solids.count; f++)
    rise[f] = push[f] + noise * (1 + fmod((solids.facet[f].group + seed) * (sqrt(5) - 1) / 2, 1));
  PetscCall(OffsetNodes(&solids, rise, JITTER * noise, seed));
  PetscCall(SurfaceBuildTree(&solids));
  PetscCall(IntersectFacets(&solids, united));
  *crossed = united->count > solids.count;
  PetscCall(KeepOuterPieces(&solids, united));
  PetscCall(SurfaceDestroy(&solids));
  PetscCall(PetscFree(rise));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Pockets and specks that are no thicker than this are left where faces nearly coincide. */
static PetscErrorCode DropFlatShells(Surface *surface, PetscReal thickness)
{
  PetscInt kept = 0;
  Shells shells;

  PetscFunctionBeginUser;
  PetscCall(ShellsFind(surface, &shells));
  for (const Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++)
    if (2 * fabs(shells.shell[facet->group].volume) > thickness * shells.shell[facet->group].area)
      surface->facet[kept++] = *facet;
  surface->count = kept;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode UniteSolids(Surface *surface, Repair *repair)
{
  PetscInt open = 1, crowded = 0;
  PetscBool crossed = PETSC_FALSE;
  Surface united = {0};
  PetscReal *push;

  PetscFunctionBeginUser;
  PetscCall(Prepare(surface, repair, &push));
  for (unsigned seed = 0; open || crowded; seed++) {
    InputCheck(seed < UNION_ATTEMPTS,
               "%s: its solids cross in a way that cannot be resolved. Unite them in the CAD program", repair->path);
    PetscCall(SurfaceDestroy(&united));
    PetscCall(Attempt(surface, push, repair->noise, seed, &united, &crossed));
    PetscCall(SurfaceCountOddEdges(&united, &open, &crowded));
  }
  if (!crossed && united.count == surface->count) PetscFunctionReturn(SurfaceDestroy(&united));
  PetscCall(SurfaceDestroy(surface));
  *surface = united;
  PetscCall(SliversRemove(surface, SLIVER_SIZE * repair->noise));
  PetscCall(DropFlatShells(surface, SLIVER_SIZE * repair->noise));
  PetscFunctionReturn(PETSC_SUCCESS);
}
