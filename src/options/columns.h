/* The wanted columns of a user's table, as numbers in their measure's own unit. */
#pragma once
#include "options/heading.h"

#define TABLE_MEGABYTES 64

/* What a key is. A heading that a time or a pressure has taken serves no later column. */
typedef enum { AXIS_POSITION, AXIS_TIME, AXIS_PRESSURE } Axis;

typedef struct {
  const char *names;        /* any one of these, separated by '|' */
  const Measurand *measure; /* NULL: the numbers are taken as they stand, whatever their unit */
  PetscBool key;            /* The header is the last row above the numbers that names a key. Keys have no gaps. */
  PetscBool loose;          /* the name may be one word of the heading */
  PetscBool spare; /* beside a time or a pressure, the only other column is this one, or the only one with its unit */
  Axis axis;

  /* What was found. */
  int at; /* the column's index, or -1 */
  int form;
  char heading[HEADING_LENGTH];
} Column;

typedef struct {
  PetscInt rows, width;
  PetscReal *value; /* [row * width + wanted column]; NaN in a gap, and for a column that is not there */
  int *line;
  char headings[256]; /* all of them, for messages */
} Columns;

/* `path` is for messages. A table with no key, or no row of numbers, is refused. */
PetscErrorCode ColumnsParse(const char *path, const char *text, PetscInt count, Column wanted[], Columns *columns);
/* Whether the table has a header that names one of the keys, with numbers under it. */
PetscErrorCode ColumnsHaveHeader(const char *text, PetscInt count, Column wanted[], PetscBool *found);
PetscErrorCode ColumnsDestroy(Columns *columns);
