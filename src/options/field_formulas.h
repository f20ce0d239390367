/* A field from a list of formulas, each of which may end in a unit. */
#pragma once
#include "options/places.h"

typedef struct FormulaField FormulaField;

/* With a timeline, also checks the formulas over its span, and adds their jumps and marks to it. Destroy the field even
 * if this fails. */
PetscErrorCode FormulaFieldCreate(const FieldOption *option, const Value *value, const FieldPlaces *places,
                                  FieldShape *shape, FormulaField **field);
PetscErrorCode FormulaFieldDestroy(FormulaField **field);
/* Fills in out[place * count + component], at the timeline's present. */
PetscErrorCode FormulaFieldEvaluate(const FormulaField *field, const FieldPlaces *places, PetscReal out[]);
