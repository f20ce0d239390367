/* The text of one option, turned into numbers or list entries. */
#pragma once
#include "options/casefile.h"
#include "options/kinds.h"
#include "options/measure.h"

typedef struct {
  const char *name, *text;
  const CaseEntry *entry; /* NULL unless a case file gave the text */
} Value;

/* How a message names the option: "-kn abc", or "my.yaml, line 3: -kn abc". */
typedef struct {
  char text[512];
} Citation;
Citation ValueCite(const Value *value);
#define ValueCheck(condition, value, format, ...) \
  InputCheck(condition, "%s: " format, ValueCite(value).text, ##__VA_ARGS__)

/* What a range allows, such as "a number above 0". */
const char *ValueDescribeRange(Range range, PetscBool whole);
PetscBool ValueInRange(PetscReal x, Range range);
/* `word` is the value's text or one of its entries. */
PetscErrorCode ValueToReal(const Value *value, const char *word, Range range, PetscReal *real);
PetscErrorCode ValueToInt(const Value *value, const char *word, Range range, PetscInt *integer);
PetscErrorCode ValueToConstant(const Value *value, const char *word, Constant *constant);
/* A number with a unit of `measure`, or else in the unit `shared`, which may be "". With no measure, it takes no unit.
 * `form` may be NULL. */
PetscErrorCode ValueToMeasured(const Value *value, const char *word, const char *shared, Range range,
                               const Measurand *measure, PetscReal *real, int *form);
/* What follows the word's number, if that can be a unit; or "". */
const char *ValueUnit(const char *word);
/* The unit of a list's bare entries: the last entry's, if no other has one. Any other mix is refused, but for zeros. */
PetscErrorCode ValueSharedUnit(const Value *value, PetscInt count, const char *const entry[], const char *const unit[],
                               const char **shared);

typedef struct {
  PetscInt count;
  const char *entry[LIST_MAX_ENTRIES];
  char storage[LIST_LENGTH];
} List;
/* Entries are separated by commas or spaces, and the whole may stand in brackets. A unit stays with its number. */
PetscErrorCode ValueSplit(const Value *value, PetscInt least, PetscInt most, List *list);
