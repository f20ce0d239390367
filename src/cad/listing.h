/* What the user is told of a CAD file before it is meshed. */
#pragma once
#include "cad/model.h"

/* With -check, these list the file's own faces, and those of the gas with their boundaries. The second also writes the
 * facets of -mesh_faces, if no mesh is to follow. */
PetscErrorCode ListingShowFile(const Model *model, const Surface *outline);
PetscErrorCode ListingShow(const Model *model, Surface *outline);
/* With -check, and a solid that may be the metal, has `list` print the spaces within it. Its failure is no error. */
PetscErrorCode ListingShowSpaces(const Model *model, PetscErrorCode (*list)(void *), void *context);
/* Writes the file of -mesh_faces, if there is one. */
PetscErrorCode ListingWriteFacets(const Model *model, const Surface *surface);
/* Refuses openings that are all on the ring-shaped ends of what must be the metal. */
PetscErrorCode ListingCheckOpenings(const Model *model, Surface *outline);
