/* Whether the heading of a table's column names what is wanted, and in which unit. */
#pragma once
#include "options/measure.h"

#define HEADING_LENGTH 128

typedef enum { MATCH_NONE, MATCH_WORD /* as T is in T_wall */, MATCH_ANY_CASE, MATCH_EXACT } Match;

typedef struct {
  Match match;
  char unit[HEADING_LENGTH];
} Heading;

/* `names` are separated by '|'. The unit may stand in brackets or, if it is one of `measure`, after the name. With no
 * measure, whatever follows a slash counts as one. */
PetscErrorCode HeadingRead(const char *text, const char *names, const Measurand *measure, Heading *heading);
/* The same for the time. Of t and T, the capital is a temperature, unless a unit in brackets says otherwise. All that
 * match do so equally well. */
PetscErrorCode HeadingReadTime(const char *text, Heading *heading);
/* The unit in a heading of any name. It may be the whole heading, or one of another measure. */
PetscErrorCode HeadingFindUnit(const char *text, const Measurand *measure, char unit[HEADING_LENGTH]);
/* A cell from a row of units: without brackets, and empty for a dash or a 1. */
void HeadingUnit(const char *text, char unit[HEADING_LENGTH]);
