/* The YAML of a case file, flattened into options as PETSc does it: nested keys join with '_', lists with ','. */
#pragma once
#include "base/error.h"

/* The room for an option's text, and the most entries of a list. */
#define LIST_LENGTH 100000
#define LIST_MAX_ENTRIES 4096

typedef struct CaseEntry {
  struct CaseEntry *next;
  char *name, *value, *file; /* the name includes the dash */
  int line;
  PetscBool inForce; /* nothing had set the option when the file was loaded */
  PetscBool dismissed;
} CaseEntry;

/* Gives the entries in the file's order. `path` is recorded in them, and names the file in messages. */
PetscErrorCode CaseFileParse(const char *path, const char *text, CaseEntry **entries);
PetscErrorCode CaseEntriesDestroy(CaseEntry **entries);
