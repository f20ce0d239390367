/* From a CAD file's faces to named boundaries. */
#pragma once
#include "cad/model.h"

/* A face as the user knows it. */
typedef struct {
  int tag; /* of one of its parts; 0 if the number is not in use */
  PetscReal area, centre[3];
  Bounds bounds;
  PetscInt group;  /* its boundary */
  PetscBool named; /* the options or the file have put it there */
} Numbered;

/* Whether any option is for a boundary of this name. */
PetscErrorCode NamesHaveOptions(const char *name, PetscBool *have);
/* By number. The first leaves them in no group. The second gives the far box, whose number is 0, its group too. */
PetscErrorCode NamesMeasure(const Model *model, const Surface *surface, Numbered **numbered);
PetscErrorCode NamesGroupFaces(const Model *model, const Surface *surface, Numbered **faces);
/* Empty for none. */
const char *NamesOfGroup(const Model *model, PetscInt group);
/* If it does not, its box takes single facets. */
PetscBool NamesTakesWholeFaces(const Model *model, PetscInt selection, const Numbered face[]);
/* Puts each facet in its `group`. */
PetscErrorCode NamesAssign(const Model *model, Surface *surface);
/* Makes those groups Gmsh's physical groups, once the cells are made. */
PetscErrorCode NamesMakeGroups(const Model *model, const Surface *surface);
