#include "base/error.h"

static PetscBool wasInput;

/* PETSc has no one code for a bad value of its own options, as in -synthetic_ksp_type gmers. */
static PetscBool IsInput(const char *function, PetscErrorCode code)
{
  if (code == PETSC_ERR_USER_INPUT || code == PETSC_ERR_ARG_UNKNOWN_TYPE) return PETSC_TRUE;
  return function && !strncmp(function, "PetscOptions", strlen("PetscOptions"));
}

PetscErrorCode ErrorHandler(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code,
                            PetscErrorType type, const char *message, void *context)
{
  if (type != PETSC_ERROR_REPEAT) wasInput = IsInput(function, code);
  return wasInput ? code : PetscTraceBackErrorHandler(comm, line, function, file, code, type, message, context);
}

PetscBool ErrorWasInput(void)
{
  return wasInput;
}

const char *ErrorMessage(void)
{
  ErrorText message = NULL;

  (void)PetscErrorMessage(PETSC_ERR_USER_INPUT, NULL, &message);
  return message ? message : "";
}

PetscErrorCode ErrorShare(MPI_Comm comm, PetscErrorCode code)
{
  PetscMPIInt rank, size, first;
  struct {
    PetscErrorCode code;
    char message[1024];
  } error = {code, ""};

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  first = code ? rank : size;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm));
  if (first == size) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscStrncpy(error.message, ErrorMessage(), sizeof error.message));
  PetscCallMPI(MPI_Bcast(&error, sizeof error, MPI_BYTE, first, comm));
  if (rank == first) PetscCall(code);
  SETERRQ(PETSC_COMM_SELF, error.code, "%s", error.message);
}

static PetscErrorCode (*printer)(FILE *, const char[], va_list); /* PETSc's own, during a silence */
static int silences;                                             /* that have begun and not ended */

static PetscErrorCode PrintNoOutput(FILE *file, const char format[], va_list arguments)
{
  return file == PETSC_STDOUT ? PETSC_SUCCESS : printer(file, format, arguments);
}

void SilenceBegin(void)
{
  if (!silences++) printer = PetscVFPrintf, PetscVFPrintf = PrintNoOutput;
}

PetscErrorCode SilenceEnd(PetscErrorCode code)
{
  if (!--silences) PetscVFPrintf = printer;
  return code;
}

PetscErrorCode Warn(MPI_Comm comm, const char *format, ...)
{
  char message[2048];
  va_list arguments;

  PetscFunctionBeginUser;
  if (silences) PetscFunctionReturn(PETSC_SUCCESS);
  va_start(arguments, format);
  (void)vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  (void)fflush(PETSC_STDOUT);
  PetscCall(PetscFPrintf(comm, PETSC_STDERR, "Warning: %s\n", message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
