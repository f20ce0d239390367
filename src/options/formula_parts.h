/* The parts of a formula that tell when something happens: a short pulse that falls between all samples of the formula
 * shows as a change of sign in what is compared, or in what a bracket holds. */
#pragma once
#include "options/formula.h"

typedef struct FormulaPart {
  struct FormulaPart *next;
  Formula *formula;
  PetscReal period;   /* something happens at each multiple of this; if it is 0, only at 0 */
  PetscBool switches; /* it is that of a comparison, mod or floor, so the formula may jump then */
} FormulaPart;

/* Lists those that depend on t, each after the parts within it. */
PetscErrorCode FormulaPartsCreate(const Formula *formula, FormulaPart **parts);
PetscErrorCode FormulaPartsDestroy(FormulaPart **parts);
