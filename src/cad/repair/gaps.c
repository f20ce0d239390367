#include "cad/repair/gaps.h"
#include "cad/tree.h"
#include "cad/tuning.h"

/* The nearest parallel facet of another solid, on either side of a point. */
typedef struct {
  const Facet *own, *found;
  PetscReal x[3], normal[3], distance;
} Search;

static void Consider(const Facet *facet, void *context)
{
  Search *search = context;
  PetscReal normal[3], corner[3][3], turn[3];

  if (facet->group == search->own->group || FacetNormal(facet, 3, normal) == 0) return;
  const PetscReal cosine = VectorDot(normal, search->normal);
  for (int i = 0; i < 3; i++) VectorSubtract(facet->x[i], search->x, corner[i]);
  const PetscReal distance = VectorDot(corner[0], normal) / cosine;
  if (fabs(cosine) < HAIRLINE_COSINE || fabs(distance) >= fabs(search->distance)) return;
  for (int i = 0; i < 3; i++) {
    VectorCross(corner[i], corner[(i + 1) % 3], turn);
    if (VectorDot(turn, search->normal) * cosine < 0) return;
  }
  search->found = facet, search->distance = distance;
}

/* Between the two lies neither solid. */
static PetscBool IsGap(const Surface *surface, const Search *search, const PetscReal across[3])
{
  PetscReal middle[3];

  for (int d = 0; d < 3; d++) middle[d] = search->x[d] + search->distance / 2 * search->normal[d];
  return !SurfaceEncloses(surface, search->x, across, search->own->group) &&
         !SurfaceEncloses(surface, middle, (PetscReal[]){-across[0], -across[1], -across[2]}, search->found->group);
}

PetscErrorCode GapsFind(const Surface *surface, const int number[], int faces, PetscReal noise, PetscReal widest,
                        Gap **gaps)
{
  PetscReal *area, *facing, from[3], to[3], across[3];

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(faces, gaps));
  PetscCall(PetscCalloc2(faces, &area, faces, &facing));
  for (PetscInt f = 0; f < surface->count; f++) area[number[f]] += FacetNormal(&surface->facet[f], 3, across);
  for (PetscInt f = 0; f < surface->count && widest > noise; f++) {
    Search search = {.own = &surface->facet[f], .distance = widest};
    const PetscReal own = FacetNormal(search.own, 3, search.normal);
    Gap *gap = &(*gaps)[number[f]];
    FacetCentre(search.own, search.x);
    for (int d = 0; d < 3; d++)
      from[d] = search.x[d] - widest * search.normal[d], to[d] = search.x[d] + widest * search.normal[d];
    if (own > 0) SurfaceVisitAlong(surface, from, to, (Visitor){Consider, &search});
    if (!search.found) continue;
    const int other = number[search.found - surface->facet];
    const PetscReal excess = area[number[f]] / area[other] - 1, width = fabs(search.distance);
    if (fabs(excess) < LIKE_AREAS ? number[f] > other : excess > 0) continue;
    facing[number[f]] += own;
    VectorScale(search.distance < 0 ? -1 : 1, search.normal, across);
    if (width <= noise || !IsGap(surface, &search, across)) continue;
    gap->least = gap->width > 0 ? fmin(gap->least, width) : width;
    if (width > gap->width) gap->width = width, VectorScale(1, search.x, gap->x), VectorScale(1, across, gap->across);
  }
  for (int face = 0; face < faces; face++)
    if (facing[face] < HAIRLINE_SHARE * area[face]) (*gaps)[face].width = 0;
  PetscCall(PetscFree2(area, facing));
  PetscFunctionReturn(PETSC_SUCCESS);
}
