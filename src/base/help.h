/* What -help and -version print. */
#pragma once
#include "base/compat.h"

/* Holds back PETSc's own help, which would bury ours. Call before PetscInitialize(). */
void HelpCapture(void);
/* Prints `intro`, the options read so far, and then PETSc's: all under "-help petsc", else only the solvers' under
 * "-help synthetic". */
PetscErrorCode HelpPrint(MPI_Comm comm, const char *intro);
PetscErrorCode HelpPrintVersion(MPI_Comm comm);
