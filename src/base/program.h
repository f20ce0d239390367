/* Start and end of a program. */
#pragma once
#include "base/compat.h"

/* Starts PETSc, loads -case, handles -version, runs `body` and finalises. Returns the exit status: what `body` left
 * in `status`, or 1 after reporting an error. */
int ProgramRun(int argc, char **argv, const char *help, PetscErrorCode (*body)(int *status));

/* The path of something shipped with the programs, such as "cases/plates.yaml", in a source tree or installed. */
PetscErrorCode ProgramFindShipped(const char *relative, char path[PETSC_MAX_PATH_LEN]);
/* The same, for what may be missing. Looks under $GSIS_DATA, then near the executable, then near
 * the library. */
PetscBool ProgramHasShipped(const char *relative, char path[PETSC_MAX_PATH_LEN]);

#define PROGRAM_VERSION "0.1.0"
