/* Checked access to PETSc's options database.
 *
 * Each getter documents its option under -help, refuses a bad value, and records the value in force.
 * On entry `value` holds the default; `set` may be NULL. Names include the dash. */
#pragma once
#include "base/error.h"

typedef enum { RANGE_ANY, RANGE_POSITIVE, RANGE_NONNEGATIVE, RANGE_UNIT /* 0 to 1 */ } Range;
typedef enum { ORIGIN_UNSET, ORIGIN_CASE, ORIGIN_COMMAND_LINE } Origin;

PetscErrorCode OptionsSection(const char *title);
PetscErrorCode OptionsBool(const char *name, const char *help, PetscBool *value, PetscBool *set);
PetscErrorCode OptionsInt(const char *name, const char *help, Range range, PetscInt *value, PetscBool *set);
PetscErrorCode OptionsReal(const char *name, const char *help, Range range, PetscReal *value, PetscBool *set);
PetscErrorCode OptionsString(const char *name, const char *help, char value[], size_t size, PetscBool *set);
/* `choices` ends with NULL; any letter case matches. */
PetscErrorCode OptionsChoice(const char *name, const char *help, const char *const choices[], PetscInt *value,
                             PetscBool *set);
/* A path from a case file comes back resolved against that file's folder. */
PetscErrorCode OptionsPath(const char *name, const char *help, char value[PETSC_MAX_PATH_LEN], PetscBool *set);

/* Lists of `least` to `most` entries. `count` is 0, and `values` untouched, if the option is not set. */
PetscErrorCode OptionsIntList(const char *name, const char *help, Range range, PetscInt least, PetscInt most,
                              PetscInt values[], PetscInt *count);
PetscErrorCode OptionsRealList(const char *name, const char *help, Range range, PetscInt least, PetscInt most,
                               PetscReal values[], PetscInt *count);
#define NAME_LENGTH 128
PetscErrorCode OptionsNameList(const char *name, const char *help, PetscInt most, char values[][NAME_LENGTH],
                               PetscInt *count);

/* A list such as nx=40,ny=20. The command line's entries are laid over the case file's. */
typedef struct {
  char name[NAME_LENGTH];
  PetscReal value;
} Constant;
PetscErrorCode OptionsConstantList(const char *name, const char *help, PetscInt most, Constant values[],
                                   PetscInt *count);

Origin OptionsOrigin(const char *name);
/* Drops the case file's unread options that start with `prefix`: the command line has made them moot. */
PetscErrorCode OptionsDismiss(const char *prefix);
/* Refuses the first unread option that starts with `prefix` (NULL: any but PETSc's own), and suggests the nearest
 * known name. `context` (or NULL) completes the message, as in "a boundary of type wall". */
PetscErrorCode OptionsCheckUnused(const char *prefix, const char *context);

/* The form a user's name takes inside an option: lower case, with '_' for all but letters and digits. */
void OptionsKey(const char *name, char key[NAME_LENGTH]);
/* The entry of `known` that `name` is most likely a mistyping of, or NULL. */
const char *OptionsNearest(const char *name, PetscInt count, const char *const known[]);

/* Whether the option belongs to PETSc, which reads some of its own late or not at all. */
PetscBool OptionsIsPetsc(const char *name);
/* Warns of every option that nothing has read. For the end of a run. */
PetscErrorCode OptionsWarnUnused(MPI_Comm comm);
/* PETSc's complaint about a value does not say whose it is. Copies it, led by the option if that can be told. */
PetscErrorCode OptionsBlame(const char *message, char *blamed, size_t size);
