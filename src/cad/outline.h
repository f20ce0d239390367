/* Coarse facets of exact solids, which are quick to make. They serve to list, draw and search, and not as a mesh. */
#pragma once
#include "cad/surface.h"

/* A facet's face is Gmsh's tag, and its group a volume that it bounds, or 0. The surface has nodes and a tree. */
PetscErrorCode OutlineCreate(const GmshSession *session, Surface *outline);
