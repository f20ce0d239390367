#include "cad/surface.h"
#include "cad/tuning.h"

PetscReal FacetNormal(const Facet *facet, int corners, PetscReal normal[3])
{
  PetscReal a[3], b[3] = {0, 0, 2};

  VectorSubtract(facet->x[1], facet->x[0], a);
  if (corners == 3) VectorSubtract(facet->x[2], facet->x[0], b);
  VectorCross(a, b, normal);
  const PetscReal twice = VectorNorm(normal);
  if (twice > 0) VectorScale(1 / twice, normal, normal);
  return twice / 2;
}

void FacetCentre(const Facet *facet, PetscReal centre[3])
{
  for (int d = 0; d < 3; d++) centre[d] = (facet->x[0][d] + facet->x[1][d] + facet->x[2][d]) / 3;
}

PetscReal FacetHeight(const Facet *facet)
{
  PetscReal normal[3], longest = 0;

  for (int i = 0; i < 3; i++) longest = fmax(longest, VectorDistance(facet->x[i], facet->x[(i + 1) % 3]));
  return longest > 0 ? 2 * FacetNormal(facet, 3, normal) / longest : 0;
}

Facet FacetOf(const PetscReal a[3], const PetscReal b[3], const PetscReal c[3])
{
  return (Facet){.x = {{a[0], a[1], a[2]}, {b[0], b[1], b[2]}, {c[0], c[1], c[2]}}};
}

void FacetFlip(Facet *facet)
{
  const Facet old = *facet;

  for (int i = 1; i < 3; i++) {
    facet->node[i] = old.node[3 - i];
    VectorScale(1, old.x[3 - i], facet->x[i]);
  }
}

PetscErrorCode SurfaceAppend(Surface *surface, Facet facet)
{
  PetscFunctionBeginUser;
  if (surface->count >= surface->room) {
    surface->room = 2 * surface->count + 16;
    PetscCall(PetscRealloc(surface->room * sizeof(Facet), &surface->facet));
  }
  surface->corners = 3;
  surface->facet[surface->count++] = facet;
  for (int i = 0; i < 3; i++) surface->nodes = PetscMax(surface->nodes, facet.node[i] + 1);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SurfaceCopy(const Surface *surface, Surface *copy)
{
  PetscFunctionBeginUser;
  *copy = (Surface){.corners = surface->corners, .count = surface->count, .nodes = surface->nodes};
  PetscCall(PetscMalloc1(surface->count, &copy->facet));
  PetscCall(PetscArraycpy(copy->facet, surface->facet, surface->count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SurfaceDestroy(Surface *surface)
{
  PetscFunctionBeginUser;
  PetscCall(PetscFree(surface->facet));
  PetscCall(PetscFree(surface->sorted));
  PetscCall(PetscFree(surface->bounds));
  *surface = (Surface){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

Bounds SurfaceBounds(const Surface *surface)
{
  Bounds bounds = EMPTY_BOUNDS;

  for (PetscInt k = 0; k < 3 * surface->count; k++) BoundsInclude(surface->facet[k / 3].x[k % 3], &bounds);
  return bounds;
}

static PetscErrorCode AddFace(const GmshSession *session, int face, int order, Surface *surface)
{
  const int corners = surface->corners, edges = corners == 3 ? 3 : 1, nodes = corners + (order - 1) * edges;
  const int type = corners == 3 ? (order > 1 ? GMSH_BENT_TRIANGLE : GMSH_TRIANGLE)
                   : order > 1  ? GMSH_BENT_SEGMENT
                                : GMSH_SEGMENT;
  size_t *tag, count, length, unusedLength;
  double *x, *unused;

  PetscFunctionBeginUser;
  GmshCall(gmshModelMeshGetNodesByElementType, type, &tag, &count, &x, &length, &unused, &unusedLength, face, 0);
  if (count) PetscCall(PetscRealloc((surface->count + count / nodes) * sizeof(Facet), &surface->facet));
  for (size_t first = 0; first < count; first += nodes) {
    Facet *facet = &surface->facet[surface->count++];
    *facet = (Facet){.face = face};
    memcpy(facet->x, x + 3 * first, corners * sizeof facet->x[0]);
    for (int i = 0; i < corners; i++) {
      facet->node[i] = (PetscInt)tag[first + i];
      surface->nodes = PetscMax(surface->nodes, facet->node[i] + 1);
      for (int d = 0; d < 3 && i < nodes - corners; d++)
        facet->bulge[i][d] = x[3 * (first + corners + i) + d] - (facet->x[i][d] + facet->x[(i + 1) % corners][d]) / 2;
    }
  }
  gmshFree(tag), gmshFree(x), gmshFree(unused);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SurfaceFromGmsh(const GmshSession *session, int dim, int order, Surface *surface)
{
  size_t length;
  int *pair;

  PetscFunctionBeginUser;
  *surface = (Surface){.corners = dim};
  GmshCall(gmshOptionSetNumber, "Mesh.Renumber", 0); /* the tags must last */
  if (order > 1) GmshChecked(gmshModelMeshSetOrder, order);
  GmshCall(gmshModelGetEntities, &pair, &length, dim - 1);
  for (size_t i = 1; i < length; i += 2) PetscCall(AddFace(session, pair[i], order, surface));
  if (order > 1) GmshChecked(gmshModelMeshSetOrder, 1);
  GmshCall(gmshModelMeshRebuildNodeCache, 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SurfaceMoveNodes(const GmshSession *session, const Surface *surface)
{
  PetscFunctionBeginUser;
  for (Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++)
    for (int i = 0; i < surface->corners; i++)
      GmshCall(gmshModelMeshSetNode, (size_t)facet->node[i], facet->x[i], 3, NULL, 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SurfaceListEdges(const Surface *surface, FaceEdge **edges)
{
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(3 * surface->count, edges));
  for (PetscInt f = 0; f < surface->count; f++)
    for (int i = 0; i < 3; i++)
      (*edges)[3 * f + i] = (FaceEdge){surface->facet[f].node[i], surface->facet[f].node[(i + 1) % 3], f};
  FaceEdgesSort(3 * (size_t)surface->count, *edges);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SurfaceCountOddEdges(const Surface *surface, PetscInt *open, PetscInt *crowded)
{
  FaceEdge *edges;

  PetscFunctionBeginUser;
  *open = *crowded = 0;
  PetscCall(SurfaceListEdges(surface, &edges));
  for (const FaceEdge *edge = edges, *end = edges + 3 * surface->count; edge < end; edge += FaceEdgesAlike(edge, end))
    *open += FaceEdgesAlike(edge, end) == 1, *crowded += FaceEdgesAlike(edge, end) > 2;
  PetscCall(PetscFree(edges));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SurfaceCheckClosed(const GmshSession *session, const Surface *surface, PetscBool strict)
{
  const FaceEdge *example[2] = {NULL};
  int faults[2] = {0}; /* open edges, and crowded ones */
  FaceEdge *edges;

  PetscFunctionBeginUser;
  PetscCall(SurfaceListEdges(surface, &edges));
  for (const FaceEdge *edge = edges, *end = edges + 3 * surface->count; edge < end; edge += FaceEdgesAlike(edge, end)) {
    const int sharing = FaceEdgesAlike(edge, end);
    if ((strict ? sharing != 2 : sharing % 2) && !faults[sharing > 1]++) example[sharing > 1] = edge;
  }
  for (int crowded = 0; crowded < 2; crowded++) {
    PetscReal x[3] = {0};
    if (!example[crowded]) continue;
    const Facet *facet = &surface->facet[example[crowded]->face];
    for (int i = 0; i < 3; i++)
      if (facet->node[i] == example[crowded]->from || facet->node[i] == example[crowded]->to)
        VectorAccumulate(0.5, facet->x[i], x);
    InputError("%s: the surface %s %d edge%s, one at (%.6g, %.6g, %.6g). It must enclose a solid%s", session->path,
               crowded ? "branches, with more than two facets, along" : "is open along", faults[crowded],
               faults[crowded] > 1 ? "s" : "", x[0], x[1], x[2],
               crowded ? "" : ". Cap each opening with a face, or close a slit with a larger -mesh_gap");
  }
  PetscCall(PetscFree(edges));
  PetscFunctionReturn(PETSC_SUCCESS);
}
