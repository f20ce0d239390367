/* STEP, IGES and BREP files, through OpenCASCADE. */
#pragma once
#include "cad/model.h"

/* Leaves Gmsh with the gas's volumes, glued, and their faces. If the file holds no solid, leaves the model with
 * facets instead. */
PetscErrorCode SolidsImport(Model *model);
