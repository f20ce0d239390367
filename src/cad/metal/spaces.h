/* With a cap on every hole, the metal divides all else into compartments. Those that a cap parts from each other are
 * one space, unless one of them is the outside. So a space reaches to the outermost caps, and bolt holes are spaces of
 * their own. */
#pragma once
#include "cad/model.h"

#define SPACE_OUTSIDE 0

typedef struct {
  /* Each compartment's facets, with itself as their group. A facet's face is its cap, or 0 on the metal. */
  Surface walls;
  PetscInt compartments; /* with the outside */
  int caps;              /* above each cap's number */
  PetscReal *volume;     /* by compartment */

  PetscInt *space; /* by compartment: the lowest one of its space */
  PetscInt *opens; /* by cap: the space that it parts from the outside, or SPACE_OUTSIDE */
} Spaces;

/* Finds the spaces from the compartments. */
PetscErrorCode SpacesJoin(const Model *model, Spaces *spaces);
PetscErrorCode SpacesList(const Model *model, const Spaces *spaces);
/* The compartment about the point of -mesh_inside. `metal` has its tree, and serves the message if there is none. */
PetscErrorCode SpacesLocate(const Model *model, const Spaces *spaces, const Surface *metal, PetscInt *compartment);
/* A point well within a compartment, with no more digits than it needs. */
void SpacesPoint(const Spaces *spaces, PetscInt compartment, PetscReal x[3]);
