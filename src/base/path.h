/* File names. */
#pragma once
#include "base/error.h"

/* Like snprintf(), but refuses a path that does not fit. */
PetscErrorCode PathFormat(char path[PETSC_MAX_PATH_LEN], const char *format, ...) PETSC_ATTRIBUTE_FORMAT(2, 3);
/* `given` as the file `parent` means it (NULL: as the working folder does), with a leading "~/" expanded. */
PetscErrorCode PathResolve(const char *parent, const char *given, char path[PETSC_MAX_PATH_LEN]);
/* The last part of a path, and the same without its extension. */
const char *PathLeaf(const char *path);
void PathStem(const char *path, char *stem, size_t size);

PetscBool PathExists(const char *path);
PetscBool PathIsFolder(const char *path);
/* Whether both exist, and are one file or folder. */
PetscBool PathIsSame(const char *one, const char *other);
/* Makes every folder that `path` names before a slash. */
PetscErrorCode PathMakeFolders(const char *path);
