/* The gas in metal that is made of exact solids. */
#pragma once
#include "cad/model.h"

/* Both change Gmsh's model, and end with the solids gone. `metal` is their outline. */
PetscErrorCode CapsListSpaces(Model *model, const Surface *metal);
/* Leaves Gmsh with the space about -mesh_inside, and adds its caps to the model's faces. */
PetscErrorCode CapsKeepSpace(Model *model, const Surface *metal);
