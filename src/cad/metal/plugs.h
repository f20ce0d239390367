/* The gas in metal that is made of facets. */
#pragma once
#include "cad/model.h"
#include "cad/repair/unite.h"

/* `metal` is closed, does not cross itself, and has its tree. */
PetscErrorCode PlugsListSpaces(const Model *model, const Surface *metal, Repair repair);
/* Replaces it by the surface of the space about -mesh_inside. The caps' faces begin at `firstCap`. */
PetscErrorCode PlugsKeepSpace(const Model *model, Surface *metal, Repair repair, int firstCap);
