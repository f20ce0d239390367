/* Coarse facets of exact solids, which are quick to make. They serve to list, draw and search, and not as a mesh. */
#pragma once
#include "cad/triangles.h"

/* Facets that turn by at most `angle`. Each face is a part, with its tag for a name. */
PetscErrorCode OutlineTriangles(const GmshSession *session, PetscReal angle, Triangles *triangles);
/* A facet's face is Gmsh's tag, and its group a volume that it bounds, or 0. The surface has nodes and a tree. */
PetscErrorCode OutlineCreate(const GmshSession *session, Surface *outline);
