/* Options and tables for the tests of values that vary. */
#pragma once
#include "base/text.h"
#include "check.h"
#include "options/field.h"
#include <unistd.h>

static char tablePath[64];

/* Sets -value. Text of several lines is saved as a table, and the option names that. */
static inline PetscErrorCode SetValue(const char *text)
{
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  if (!strchr(text, '\n')) PetscFunctionReturn(PetscOptionsSetValue(NULL, "-value", text));
  if (!rank) {
    if (*tablePath) (void)unlink(tablePath);
    PetscCall(PetscStrncpy(tablePath, "/tmp/gsis-table-XXXXXX.csv", sizeof tablePath));
    FILE *file = fdopen(mkstemps(tablePath, (int)strlen(".csv")), "w");
    CheckTrue(file && fputs(text, file) >= 0 && !fclose(file));
  }
  PetscCallMPI(MPI_Bcast(tablePath, sizeof tablePath, MPI_CHAR, 0, PETSC_COMM_WORLD));
  PetscCall(PetscOptionsSetValue(NULL, "-value", tablePath));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static inline PetscErrorCode RemoveTable(void)
{
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Barrier(PETSC_COMM_WORLD));
  (void)unlink(tablePath);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Replaces the timeline by an empty one, in seconds. */
static inline PetscErrorCode Restart(PetscReal end, Timeline **timeline)
{
  PetscFunctionBeginUser;
  PetscCall(TimelineDestroy(timeline));
  PetscCall(TimelineCreate(end, &MeasureTime, timeline));
  PetscFunctionReturn(PETSC_SUCCESS);
}
