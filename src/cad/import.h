/* Reads a STEP, IGES or BREP file, through OpenCASCADE. */
#pragma once
#include "cad/model.h"

/* Leaves Gmsh with the file's solids and loose faces, in the file's units, and the model with its faces and their
 * names.
 */
PetscErrorCode ImportSolids(Model *model);
