/* Cuts one triangle along a set of segments. */
#pragma once
#include "cad/repair/polygon.h"

/* `border` runs round the facet in its own sense, through every corner that lies on its edges. The segments are pairs
 * of corners, and meet only at those. Appends the pieces, with the facet's face and group. */
PetscErrorCode SubdivideFacet(const Facet *facet, const Polygon *border, PetscInt segments, const Corner end[],
                              Surface *pieces);
