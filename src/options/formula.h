/* Arithmetic on the position x, y, z, the time t and the pressure p. muparser evaluates it. */
#pragma once
#include "base/error.h"

#define FORMULA_LENGTH 1000
#define FORMULA_DEPTH 32

typedef struct Formula Formula;

/* The length of the part of `text` that has only the numbers, signs and names of a formula. A unit may follow. */
size_t FormulaSpan(const char *text);
/* Of the first `length` bytes of `text`, which FormulaSpan() has passed. `subject` leads the message of a refusal. */
PetscErrorCode FormulaCreate(const char *subject, const char *text, size_t length, Formula **formula);
/* The same for text that is spelt as FormulaText() spells it, of any length. */
PetscErrorCode FormulaCompile(const char *subject, const char *plain, Formula **formula);
PetscErrorCode FormulaDestroy(Formula **formula);
/* A formula of p has no position, and takes x[0] for the pressure. */
PetscReal FormulaAt(Formula *formula, const PetscReal x[3], PetscReal t);
/* In lower case, with ^ for powers, and with no space before a bracket. */
const char *FormulaText(const Formula *formula);
/* The variables in the part of `text` that FormulaSpan() passes. */
enum { FORMULA_POSITION = 1, FORMULA_TIME = 2, FORMULA_PRESSURE = 4 };
unsigned FormulaVariables(const char *text);
/* What a formula may hold, as the end of a sentence. */
const char *FormulaVocabulary(void);
