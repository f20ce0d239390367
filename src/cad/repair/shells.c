#include "cad/repair/shells.h"
#include "base/forest.h"
#include "cad/tree.h"
#include "cad/tuning.h"

static PetscInt CornerAt(const Surface *surface, PetscInt f, PetscInt node)
{
  const PetscInt *own = surface->facet[f].node;

  return 3 * f + (own[0] == node ? 0 : own[1] == node ? 1 : 2);
}

/* A file lists one solid after the other, so the facets at an edge pair up in their order. */
PetscErrorCode ShellsSeparate(Surface *surface)
{
  const PetscInt corners = 3 * surface->count;
  PetscInt *parent;
  FaceEdge *edges;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(corners, &parent));
  ForestStart(corners, parent);
  PetscCall(SurfaceListEdges(surface, &edges));
  for (const FaceEdge *edge = edges; edge < edges + corners; edge += FaceEdgesAlike(edge, edges + corners)) {
    const int alike = FaceEdgesAlike(edge, edges + corners);
    for (int k = 0; k < alike && alike % 2 == 0; k++) {
      const PetscInt node = k % 2 ? edge->to : edge->from;
      ForestJoin(parent, CornerAt(surface, edge[k].face, node), CornerAt(surface, edge[k ^ 1].face, node));
    }
  }
  surface->nodes = 1;
  for (PetscInt k = 0; k < corners; k++) {
    const PetscInt root = ForestRoot(parent, k);
    surface->facet[k / 3].node[k % 3] = root == k ? surface->nodes++ : surface->facet[root / 3].node[root % 3];
  }
  PetscCall(PetscFree(edges));
  PetscCall(PetscFree(parent));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The outer one must enclose the corners that span the inner one's bounds. */
static PetscBool Encloses(const Surface *surface, const Shells *shells, PetscInt outer, PetscInt inner,
                          const PetscReal extreme[6][3])
{
  PetscBool within = outer != inner && !shells->shell[outer].open &&
                     fabs(shells->shell[outer].volume) > fabs(shells->shell[inner].volume) &&
                     BoundsContain(&shells->shell[outer].bounds, &shells->shell[inner].bounds, 0);

  for (int k = 0; k < 6 && within; k++) {
    PetscReal outwards[3] = {0};
    outwards[k / 2] = k % 2 ? 1 : -1;
    within = SurfaceEncloses(surface, extreme[k], outwards, outer);
  }
  return within;
}

static PetscErrorCode Nest(const Surface *surface, Shells *shells)
{
  PetscReal(*extreme)[6][3];

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(shells->count, &extreme));
  for (PetscInt k = 0; k < 3 * surface->count; k++) {
    const PetscInt own = surface->facet[k / 3].group;
    const PetscReal *x = surface->facet[k / 3].x[k % 3];
    const Bounds *bounds = &shells->shell[own].bounds;
    for (int i = 0; i < 6; i++)
      if (x[i / 2] == (i % 2 ? bounds->upper : bounds->lower)[i / 2]) VectorScale(1, x, extreme[own][i]);
  }
  for (PetscInt inner = 0; inner < shells->count; inner++)
    for (PetscInt outer = 0; outer < shells->count; outer++) {
      Shell *own = &shells->shell[inner];
      if (!Encloses(surface, shells, outer, inner, extreme[inner])) continue;
      if (!own->depth++ || fabs(shells->shell[outer].volume) < fabs(shells->shell[own->parent].volume))
        own->parent = outer;
    }
  PetscCall(PetscFree(extreme));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShellsFind(Surface *surface, Shells *shells)
{
  const PetscInt count = surface->count;
  PetscReal normal[3], offset[3], *largest;
  PetscInt *piece, *sign;
  FaceEdge *edges;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc3(count, &piece, count, &sign, count, &largest));
  PetscCall(SurfaceListEdges(surface, &edges));
  PetscCall(FacesOrient(3 * (size_t)count, edges, count, piece, sign));
  shells->count = 0;
  for (PetscInt f = 0; f < count; f++)
    surface->facet[f].group = piece[f] == f ? shells->count++ : surface->facet[piece[f]].group;
  PetscCall(PetscMalloc1(shells->count, &shells->shell));
  for (PetscInt f = 0; f < count; f++) {
    Facet *facet = &surface->facet[f];
    Shell *shell = &shells->shell[facet->group];
    if (piece[f] == f) *shell = (Shell){.bounds = EMPTY_BOUNDS, .facet = f, .parent = -1};
    if (sign[f] < 0) FacetFlip(facet);
    const PetscReal area = FacetNormal(facet, 3, normal);
    VectorSubtract(facet->x[0], surface->facet[piece[f]].x[0], offset);
    shell->area += area, shell->volume += area * VectorDot(normal, offset) / 3;
    if (area > largest[facet->group]) largest[facet->group] = area, shell->facet = f;
    for (int i = 0; i < 3; i++) BoundsInclude(facet->x[i], &shell->bounds);
  }
  for (Facet *facet = surface->facet; facet < surface->facet + count; facet++)
    if (shells->shell[facet->group].volume < 0) FacetFlip(facet);
  for (const FaceEdge *edge = edges, *end = edges + 3 * count; edge < end; edge += FaceEdgesAlike(edge, end))
    for (int k = 0, alike = FaceEdgesAlike(edge, end); k < alike && alike % 2; k++)
      shells->shell[surface->facet[edge[k].face].group].open = PETSC_TRUE;
  PetscCall(PetscFree(edges));
  PetscCall(PetscFree3(piece, sign, largest));
  PetscCall(SurfaceBuildTree(surface));
  PetscCall(Nest(surface, shells));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShellsFindFaces(const Surface *surface, PetscReal sliver, int **number, int *faces)
{
  PetscInt *parent;
  FaceEdge *edges;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(surface->count, &parent));
  PetscCall(PetscCalloc1(surface->count, number));
  ForestStart(surface->count, parent);
  PetscCall(SurfaceListEdges(surface, &edges));
  for (const FaceEdge *edge = edges, *end = edges + 3 * surface->count; edge < end; edge += FaceEdgesAlike(edge, end)) {
    if (FaceEdgesAlike(edge, end) != 2) continue;
    const Facet *a = &surface->facet[edge[0].face], *b = &surface->facet[edge[1].face];
    const int flat = FacetHeight(a) <= sliver ? 0 : FacetHeight(b) <= sliver ? 1 : -1;
    PetscReal normal[2][3];
    FacetNormal(a, 3, normal[0]), FacetNormal(b, 3, normal[1]);
    if (flat >= 0 ? !(*number)[edge[flat].face]++
                  : a->face == b->face && VectorDot(normal[0], normal[1]) > cos(SHARP_EDGE * PETSC_PI / 180))
      ForestJoin(parent, edge[0].face, edge[1].face);
  }
  *faces = 0;
  for (PetscInt f = 0; f < surface->count; f++)
    (*number)[f] = parent[f] == f ? ++*faces : (*number)[ForestRoot(parent, f)];
  PetscCall(PetscFree(edges));
  PetscCall(PetscFree(parent));
  PetscFunctionReturn(PETSC_SUCCESS);
}
