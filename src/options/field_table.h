/* A field from a table of points, of times or of pressures. */
#pragma once
#include "options/places.h"

typedef struct TableField TableField;

/* With a timeline, also adds the table's jumps and marks to it. `path` is for messages. Destroy the field even if this
 * fails. */
PetscErrorCode TableFieldCreate(const FieldOption *option, const char *path, const char *text,
                                const FieldPlaces *places, FieldShape *shape, TableField **field);
PetscErrorCode TableFieldDestroy(TableField **field);
/* Fills in out[place * count + component], at the timeline's present. */
PetscErrorCode TableFieldEvaluate(TableField *field, const FieldPlaces *places, PetscReal out[]);
/* Appends the logarithm of each row's pressure. */
PetscErrorCode TableFieldListPressures(const TableField *field, Series *logarithms);
