/* What is known of every option that the program has asked for. */
#pragma once
#include "options/names.h"

#define RECORD_LENGTH 8192

typedef struct OptionRecord {
  struct OptionRecord *next;
  char *name, *help, *section;
  char *kind;     /* what it takes, for -help */
  char *fallback; /* the default; "" if there is none to show */
  char *value;    /* in force, spelt so that it reads back exactly; NULL if the option is not set */
  PetscBool path;
  char *table; /* on rank 0, the text of the table that the value names, as it was read; or NULL */
} OptionRecord;

/* The heading under which -help lists the options that are read next. */
PetscErrorCode OptionsSection(const char *title);
/* Creates the option's record, or finds it; the first description stands. */
PetscErrorCode RecordDeclare(const char *name, const char *help, const char *kind, const char *fallback,
                             OptionRecord **record);
PetscErrorCode RecordSetValue(OptionRecord *record, const char *value);
/* In the order of first use. */
const OptionRecord *RecordFirst(void);
const OptionRecord *RecordFind(const char *name);

/* The option's text ("" if it has none), or NULL if it is not set. */
const char *OptionsRead(const char *name);
/* The same, but does not count as reading it. */
const char *OptionsPeek(const char *name);
/* For a setting of PETSc that only its options database reaches. A value that is there already stays. */
PetscErrorCode OptionsSetDefault(const char *name, const char *value);
PetscBool OptionsIsUnread(const char *name);

/* Lists the options by section. */
PetscErrorCode RecordPrintHelp(MPI_Comm comm);
