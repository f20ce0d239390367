#include "options/field.h"
#include "options/field_source.h"
#include "options/formula.h"
#include "options/options.h"
#include <ctype.h>

#define BLANKS " \t\n"

/* Whether a formula goes on after a number, and not a unit. The tonnes of t/h end in no operand. */
static PetscBool ContinuesFormula(const char *next)
{
  const char *word = *next == '/' ? next + 1 + strspn(next + 1, BLANKS) : next;
  const size_t span = isalpha((unsigned char)*word) ? FormulaSpan(word) : 0;

  return span && (span != 2 || strncmp(word, "t/", 2) != 0);
}

/* Whether all before the first unit of each entry is numbers. What else is wrong, the reader of lists will say. */
static PetscBool IsNumbers(const char *c)
{
  PetscReal number;

  for (c += strspn(c, BLANKS "[({,"); *c; c += strspn(c, BLANKS ",;")) {
    const char *end = MeasureScanNumber(c, &number), *next = end + strspn(end, BLANKS);
    const PetscBool reciprocal =
        !strncmp(next, "1/", 2) && isalpha((unsigned char)next[2]) && !ContinuesFormula(next + 1);

    if (end == c) return !c[strspn(c, BLANKS "])}")];
    if (*end == '+' || *end == '-' || ContinuesFormula(next)) return PETSC_FALSE;
    c = MeasureStartsUnit(next) && (*next != '1' || reciprocal) ? next + strcspn(next, ",") : next;
  }
  return PETSC_TRUE;
}

PetscBool OptionsIsField(const char *name)
{
  const char *text = OptionsPeek(name);

  return text && (FieldNamesTable(text) || !IsNumbers(text));
}

static PetscErrorCode ReadNumbers(const FieldOption *option, PetscReal fallback, const FieldPlaces *places,
                                  Field *field)
{
  PetscReal given[FIELD_MAX_COMPONENTS] = {fallback};
  PetscBool set;

  PetscFunctionBeginUser;
  if (option->columns || option->most > 1)
    PetscCall(OptionsMeasuredList(option->name, option->help, option->range, option->measure, 1, option->most, given,
                                  field->form, &field->count));
  else {
    PetscCall(OptionsMeasured(option->name, option->help, option->range, option->measure, given, &set));
    field->count = set;
  }
  PetscCall(PetscMalloc1(places->count * field->count, &field->value));
  for (PetscInt k = 0; k < places->count * field->count; k++) field->value[k] = given[k % field->count];
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Evaluate(const FieldSource *source, const FieldPlaces *places, Field *field)
{
  PetscFunctionBeginUser;
  field->count = source->shape.count;
  PetscCall(PetscArraycpy(field->form, source->shape.form, FIELD_MAX_COMPONENTS));
  PetscCall(PetscMalloc1(places->count * field->count, &field->value));
  CallOnRoot(places->comm, FieldSourceEvaluate(source, places, field->value));
  PetscCallMPI(MPI_Bcast(field->value, (PetscMPIInt)(places->count * field->count), MPIU_REAL, 0, places->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsField(const FieldOption *option, PetscReal fallback, const FieldPlaces *places, Field *field)
{
  FieldSource *source;

  PetscFunctionBeginUser;
  *field = (Field){0};
  if (!OptionsIsField(option->name)) PetscFunctionReturn(ReadNumbers(option, fallback, places, field));
  PetscCall(FieldSourceGet(option, places, &source));
  const PetscErrorCode code = Evaluate(source, places, field);
  PetscCall(FieldSourceRestore(places, &source));
  if (code) PetscCall(PetscFree(field->value));
  PetscFunctionReturn(code);
}

PetscErrorCode OptionsTimedList(MPI_Comm comm, const FieldOption *option, Timeline *timeline, PetscReal values[],
                                int forms[], PetscInt *count)
{
  const PetscReal origin[1][3] = {{0}};
  const FieldPlaces places = {.comm = comm, .count = 1, .x = origin, .timeline = timeline};
  Field field;

  PetscFunctionBeginUser;
  PetscCall(OptionsField(option, option->most == 1 && !option->columns ? values[0] : 0, &places, &field));
  *count = field.count;
  PetscCall(PetscArraycpy(values, field.value, field.count));
  if (forms) PetscCall(PetscArraycpy(forms, field.form, field.count));
  PetscCall(PetscFree(field.value));
  PetscFunctionReturn(PETSC_SUCCESS);
}
