/* From loose triangles to a surface whose facets share their nodes. */
#pragma once
#include "cad/surface.h"

/* The gaps that have been closed. */
typedef struct {
  PetscInt count;
  PetscReal widest, x[3];
} Closed;

void ClosedNote(Closed *closed, PetscReal width, const PetscReal x[3]);
/* Gives corners at the same place one node, counting from 1, and drops the facets that have a node twice. */
PetscErrorCode WeldCorners(Surface *surface);
/* Parts the solids that share edges or facets again, as far as the file lists one after the other. */
PetscErrorCode WeldIsolateSolids(Surface *surface);
/* Drops repeated facets, and those where two solids touch. */
PetscErrorCode WeldDropTwins(Surface *surface);
/* Closes the slits and holes that are at most `gap` wide. Those under `noise` are not noted. */
PetscErrorCode WeldSlits(Surface *surface, PetscReal gap, PetscReal noise, Closed *closed);
