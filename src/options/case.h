/* The case in force: a file's options, laid under those already in PETSc's database. */
#pragma once
#include "options/casefile.h"
#include "options/names.h"

/* Collective. `name` is a shipped case, a file, or a result folder. Options that are already set win, except those of
 * an earlier case, which is unloaded first. A file may build on another case through its own `case` key. */
PetscErrorCode CaseLoad(MPI_Comm comm, const char *name);
/* Takes the case's options out of the database again. */
PetscErrorCode CaseUnload(void);

/* The shipped case's name, or the file's without its folder and extension; "" if no case is loaded. */
const char *CaseName(void);
/* The names of the shipped cases, separated by ", ". */
PetscErrorCode CaseListShipped(char *list, size_t size);

/* Every entry, those in force or not; a file's come before those of the case that it builds on. */
const CaseEntry *CaseEntries(void);
/* The entry that gave the option its present value, or NULL. Does not count as reading the option. */
const CaseEntry *CaseFindEntry(const char *name);
/* Whether the option has its present value from a shipped case. */
PetscBool CaseShips(const char *name);
/* Drops the case file's unread options that start with `prefix`: the command line has made them moot. */
PetscErrorCode OptionsDismiss(const char *prefix);
/* Renames the unread options in which `prefix`, such as "-bc_", is followed by what OptionsRestoreKeys() changes. */
PetscErrorCode OptionsRestoreNames(const char *prefix, PetscInt count, const char keys[][NAME_LENGTH]);
