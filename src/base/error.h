/* Errors in the user's input: one message, no traceback, on any number of ranks. */
#pragma once
#include "base/compat.h"

/* Either every rank raises the error, or the failing section ends in ErrorShare(). */
#define InputError(...) SETERRQ(PETSC_COMM_SELF, PETSC_ERR_USER_INPUT, __VA_ARGS__)
#define InputCheck(condition, ...) PetscCheck(condition, PETSC_COMM_SELF, PETSC_ERR_USER_INPUT, __VA_ARGS__)

/* Collective. If `code` is an error on any rank, returns that error, with its message, on all of them. */
PetscErrorCode ErrorShare(MPI_Comm comm, PetscErrorCode code);

/* Prints "Warning: ..." once, on standard error. */
PetscErrorCode Warn(MPI_Comm comm, const char *format, ...) PETSC_ATTRIBUTE_FORMAT(2, 3);

/* Makes a call during which warnings, and all that PETSc prints on standard output, are dropped. Gives its code. */
#define Silently(call) (SilenceBegin(), SilenceEnd(call))
void SilenceBegin(void);
PetscErrorCode SilenceEnd(PetscErrorCode code);

/* A PETSc error handler that is silent about mistakes in the input, and prints the traceback of any other error. */
PetscErrorCode ErrorHandler(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code,
                            PetscErrorType type, const char *message, void *context);
/* Whether the last error that ErrorHandler() saw was a mistake in the input. */
PetscBool ErrorWasInput(void);
/* The message of the last error raised on this rank. */
const char *ErrorMessage(void);

/* Collective. Makes the call on rank 0 alone, and shares its outcome. */
#define CallOnRoot(comm, call)                                   \
  do {                                                           \
    PetscMPIInt rank_;                                           \
    PetscCallMPI(MPI_Comm_rank(comm, &rank_));                   \
    PetscCall(ErrorShare(comm, rank_ ? PETSC_SUCCESS : (call))); \
  } while (0)
