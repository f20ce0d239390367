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
