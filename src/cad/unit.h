/* The unit of length that a CAD file states. */
#pragma once
#include "base/error.h"

/* NULL if the file cannot be read; the mesh's reader says why. */
PetscErrorCode CadReadText(const char *path, char **text);
/* In metres; 0 if the file states none, or cannot be read. Refuses a file that is not of its format. */
PetscErrorCode CadReadUnit(const char *path, const char *extension, PetscReal *unit);
/* The same from the file's text, which loses its blanks. */
PetscErrorCode CadParseUnit(const char *path, const char *extension, char *text, PetscReal *unit);
