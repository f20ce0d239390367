/* An option's formulas or table, parsed on rank 0. A timeline keeps them, so that a later read only evaluates. */
#pragma once
#include "options/field_formulas.h"
#include "options/field_table.h"

typedef struct {
  FieldShape shape; /* on every rank */
  FormulaField *formulas;
  TableField *table;
} FieldSource;

/* Whether an option's text ends as the name of a table does. */
PetscBool FieldNamesTable(const char *text);
/* Collective. The option is set to more than numbers. This counts as a read of it. */
PetscErrorCode FieldSourceGet(const FieldOption *option, const FieldPlaces *places, FieldSource **source);
PetscErrorCode FieldSourceRestore(const FieldPlaces *places, FieldSource **source);
/* On rank 0. Fills in out[place * count + component], at the timeline's present. */
PetscErrorCode FieldSourceEvaluate(const FieldSource *source, const FieldPlaces *places, PetscReal out[]);
