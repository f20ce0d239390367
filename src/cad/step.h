/* What Gmsh does not tell of a STEP file: its unit, and the names of its faces. */
#pragma once
#include "options/options.h"

typedef struct {
  long number;
  const char *body, *end; /* from after the equals sign to the semicolon */
} StepEntity;

typedef struct {
  const char *text;
  PetscInt count;
  StepEntity *entity; /* by number */
} StepFile;

/* Takes the comments and blanks out of the text, which the file then refers to. */
PetscErrorCode StepIndex(char *text, StepFile *file);
/* In metres, or 0. */
PetscReal StepUnit(const StepFile *file);
/* Whether this is what a program writes for something that has no name. */
PetscBool StepNameIsFiller(const char *name);
PetscBool StepIsFace(const StepEntity *entity);
/* In UTF-8. It is empty unless the entity is a face with a name. */
void StepFaceName(const StepEntity *entity, char name[NAME_LENGTH]);
/* Writes the file again, with only the faces of this name in its shells. */
PetscErrorCode StepWriteFaces(const StepFile *file, const char *name, const char *path);
