/* STL and OBJ files. */
#pragma once
#include "cad/model.h"

/* Mends the triangles, keeps those about the gas, and splits them into faces. */
PetscErrorCode FacetsImport(Model *model);
/* Leaves Gmsh with the gas's volumes, within the final mesh of the surface. */
PetscErrorCode FacetsFill(const Model *model, const Surface *surface);
