#include "cad/repair/slivers.h"
#include "cad/halfedges.h"
#include "cad/tuning.h"

static Facet Triangle(const HalfEdges *mesh, PetscInt a, PetscInt b, PetscInt c)
{
  Facet facet = FacetOf(mesh->vertex[a].x, mesh->vertex[b].x, mesh->vertex[c].x);

  facet.node[0] = a, facet.node[1] = b, facet.node[2] = c;
  return facet;
}

static PetscReal Length(const HalfEdges *mesh, PetscInt h)
{
  return VectorDistance(mesh->vertex[mesh->half[h].from].x, mesh->vertex[HalfTo(mesh, h)].x);
}

/* If the triangle across from h is a sliver on that edge, flipping the edge splits the triangle of h at the sliver's
 * tip. */
static PetscBool Absorb(HalfEdges *mesh, PetscInt h, PetscReal least)
{
  const PetscInt mate = mesh->half[h].mate;
  const Quadrilateral around = HalfEdgesAround(mesh, h);
  const PetscInt *v = around.corner;
  const Facet sliver = Triangle(mesh, v[0], v[1], v[2]), own = Triangle(mesh, v[2], v[3], v[0]);
  const Facet after[] = {Triangle(mesh, v[1], v[2], v[3]), Triangle(mesh, v[3], v[0], v[1])};
  PetscReal normal[2][3];

  if (FacetHeight(&sliver) >= least ||
      Length(mesh, h) < fmax(Length(mesh, HalfNext(mate)), Length(mesh, HalfPrevious(mate))))
    return PETSC_FALSE;
  FacetNormal(&own, 3, normal[0]);
  for (int k = 0; k < 2; k++) {
    FacetNormal(&after[k], 3, normal[1]);
    if (FacetHeight(&after[k]) <= fmin(FacetHeight(&sliver), FacetHeight(&own)) &&
        VectorDistance(mesh->vertex[v[1]].x, mesh->vertex[v[3]].x) >= Length(mesh, h))
      return PETSC_FALSE;
    if (FacetHeight(&after[k]) > least && VectorDot(normal[0], normal[1]) < 0 && FacetHeight(&own) > least)
      return PETSC_FALSE;
  }
  if (!HalfEdgesCanFlip(mesh, h)) return PETSC_FALSE;
  HalfEdgesFlip(mesh, h);
  return PETSC_TRUE;
}

/* Whether h leaves the tip of a sliver that flips do not remove. A tip with only three triangles can go at no cost. */
static PetscBool IsStubborn(const HalfEdges *mesh, PetscInt h, PetscReal least, PetscBool late)
{
  const Facet own = Triangle(mesh, mesh->half[h].from, HalfTo(mesh, h), mesh->half[HalfPrevious(h)].from);
  PetscInt ring[MOST_RING];

  if (FacetHeight(&own) >= least) return PETSC_FALSE;
  if (late && Length(mesh, h) < STUBBORN_EDGE * least) return PETSC_TRUE;
  return Length(mesh, HalfNext(h)) > fmax(Length(mesh, h), Length(mesh, HalfPrevious(h))) &&
         HalfEdgesRing(mesh, h, ring) == 3;
}

PetscErrorCode SliversRemove(Surface *surface, PetscReal least)
{
  HalfEdges mesh;

  PetscFunctionBeginUser;
  PetscCall(HalfEdgesCreate(surface, &mesh));
  for (PetscInt pass = 0, changes = 1, late = 0; pass < MOST_SLIVER_PASSES && (changes || !late); pass++) {
    late = late || !changes || 2 * pass > MOST_SLIVER_PASSES, changes = 0;
    for (PetscInt h = 0; h < mesh.halves; h++) {
      if (mesh.half[h].from < 0) continue;
      /* The file's own nodes have the lower numbers, and stay. */
      const PetscBool tiny = mesh.half[h].from > HalfTo(&mesh, h) && Length(&mesh, h) < 2 * least;
      if ((tiny || IsStubborn(&mesh, h, least, (PetscBool)late)) && HalfEdgesCanCollapse(&mesh, h))
        HalfEdgesCollapse(&mesh, h), changes++;
    }
    for (PetscInt h = 0; h < mesh.halves; h++) changes += mesh.half[h].from >= 0 && Absorb(&mesh, h, least);
  }
  surface->count = 0;
  for (const Half *half = mesh.half; half < mesh.half + mesh.halves; half += 3) {
    if (half->from < 0) continue;
    surface->facet[surface->count] = Triangle(&mesh, half[0].from, half[1].from, half[2].from);
    surface->facet[surface->count++].face = half->face;
  }
  PetscCall(PetscFree(mesh.half));
  PetscCall(PetscFree(mesh.vertex));
  PetscFunctionReturn(PETSC_SUCCESS);
}
