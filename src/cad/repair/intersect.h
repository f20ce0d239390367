/* Cuts the facets of a surface wherever they cross each other. */
#pragma once
#include "cad/surface.h"

/* The surface has its tree, and is in general position: no four of its nodes lie in a plane. The pieces share the nodes
 * along each cut, and a piece's group is its facet. */
PetscErrorCode IntersectFacets(const Surface *surface, Surface *pieces);
/* 1 if the segment passes through the facet along its normal, -1 if against it, and otherwise 0. There is no margin,
 * and two facets agree on the side of their common edge that it passes. */
int IntersectSegment(const Facet *facet, const PetscReal from[3], const PetscReal to[3]);
