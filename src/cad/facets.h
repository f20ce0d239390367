/* Geometry that is made of facets, as that of STL and OBJ files is. */
#pragma once
#include "cad/model.h"
#include "cad/triangles.h"

/* Mends the triangles, keeps those about the gas, and splits them into faces. */
PetscErrorCode FacetsImport(Model *model, const Triangles *file);
/* Leaves Gmsh with the gas's volumes, within the final mesh of the surface. */
PetscErrorCode FacetsFill(const Model *model, const Surface *surface);
