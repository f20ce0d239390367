#include "options/field_formulas.h"
#include "base/text.h"
#include "options/formula_scan.h"
#include <ctype.h>

#define BLANKS " \t\n"

typedef struct {
  Formula *formula;
  Conversion conversion;
  unsigned variables;
  PetscReal slack; /* by which round-off may take a formula of t out of its range */
} Component;

struct FormulaField {
  Citation subject;
  Range range;
  PetscInt count;
  Component component[FIELD_MAX_COMPONENTS];
};

/* The first comma outside all brackets, the bracket that closes an earlier one, or the end. */
static char *EntryEnd(char *c)
{
  for (int depth = 0; *c && (depth || !strchr(",)]}", *c)); c++) depth += !!strchr("([{", *c) - !!strchr(")]}", *c);
  return c;
}

static PetscErrorCode SplitFormulas(const Value *value, PetscInt most, List *list)
{
  char *c = list->storage, *last;

  PetscFunctionBeginUser;
  ValueCheck(strlen(value->text) < sizeof list->storage, value, "the formula is too long; it may have %d characters.",
             FORMULA_LENGTH);
  PetscCall(PetscStrncpy(c, value->text + strspn(value->text, BLANKS), sizeof list->storage));
  if (*c && strchr("([{", *c)) { /* brackets around the whole list */
    for (last = EntryEnd(c + 1); *last == ',';) last = EntryEnd(last + 1);
    if (*last && !last[1 + strspn(last + 1, BLANKS)] && (*c != '(' || *EntryEnd(c + 1) == ',')) c++, *last = '\0';
  }
  list->count = 0;
  for (PetscBool more = PETSC_TRUE; more; c = last + 1) {
    ValueCheck(list->count<most, value, "expected at most %" PetscInt_FMT " value%s. Numbers take a decimal point.",
                           most, most> 1
                   ? "s"
                   : "");
    list->entry[list->count++] = c + strspn(c, BLANKS);
    last = EntryEnd(c);
    ValueCheck(!*last || *last == ',', value, "the formula closes a bracket that it has not opened.");
    more = *last == ',';
    *last = '\0';
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* All that follows a formula's last operand is its unit. */
static PetscErrorCode FindUnit(const FieldOption *option, const Value *value, const char *entry, const char **unit)
{
  const char *rest = entry + FormulaSpan(entry), *last = rest;

  PetscFunctionBeginUser;
  while (last > entry && strchr(BLANKS, last[-1])) last--;
  if (last > entry && last[-1] == '/' && MeasureStartsUnit(last - 1)) { /* as in /cm2 and 1/cm2 */
    rest = --last;
    if (last - entry > 2 && !strncmp(last - 2, " 1", 2) && (isalnum((unsigned char)last[-3]) || last[-3] == ')'))
      rest = --last;
    while (last > entry && strchr(BLANKS, last[-1])) last--;
  }
  const PetscBool operand = last > entry && (isalnum((unsigned char)last[-1]) || strchr(".)", last[-1]));
  ValueCheck(!*rest || (operand && MeasureStartsUnit(rest) && option->measure), value,
             "expected %s, a formula or a table such as FILE.csv, but found '%.40s'.\nA formula may hold %s.",
             ValueDescribeRange(option->range, PETSC_FALSE), rest, FormulaVocabulary());
  ValueCheck(!strpbrk(rest, "?:<>&|+") && (!strchr(rest, ')') || strchr(rest, '(')), value,
             "found '%.40s'. A unit may stand only at the end of a formula; within it, all is in SI.", rest);
  *unit = rest;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckVariables(const Value *value, const FieldPlaces *places, unsigned variables)
{
  PetscFunctionBeginUser;
  ValueCheck(!(variables & FORMULA_POSITION) || places->length, value,
             "the formula depends on x, y or z, but this option has one value for its whole boundary.");
  ValueCheck(!(variables & FORMULA_PRESSURE) || places->pressure, value,
             "the formula depends on the pressure p, as only a pump's may.");
  ValueCheck(!(variables & FORMULA_TIME) || places->timeline, value, "the formula depends on the time t, but %s.",
             FieldWhyNoTime(places));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where and when, as the end of a sentence. */
static Citation Describe(const Component *self, const FieldPlaces *places, const PetscReal x[3], PetscReal t)
{
  const PetscBool timed = (self->variables & FORMULA_TIME) != 0;
  Citation where = {""};

  if (self->variables & FORMULA_PRESSURE) TextAppend(where.text, sizeof where.text, " at p = %.7g", x[0]);
  else if (places->length && self->variables != FORMULA_TIME)
    TextAppend(where.text, sizeof where.text, " at x, y, z = %.7g, %.7g, %.7g", x[0], x[1], x[2]);
  if (timed)
    TextAppend(where.text, sizeof where.text, " %s t = %.7g%s", *where.text ? "and" : "at", t,
               places->timeline->measure ? " s" : "");
  return where;
}

static PetscErrorCode RefuseInfinite(const FormulaField *self, const Component *component, const FieldPlaces *places,
                                     const PetscReal x[3], PetscReal t)
{
  const PetscBool onBoundary = places->length && !places->timeless && component->variables != FORMULA_TIME;

  PetscFunctionBeginUser;
  InputError("%s: the formula is not finite%s%s.", self->subject.text, onBoundary ? " on the boundary," : "",
             Describe(component, places, x, t).text);
}

static PetscReal Convert(const Component *self, PetscReal value)
{
  return self->conversion.scale * value + self->conversion.offset;
}

/* A formula of p may be negative, as a pump's is below its ultimate pressure. */
static PetscErrorCode Admit(const FormulaField *self, const Component *component, const FieldPlaces *places,
                            const PetscReal x[3], PetscReal t, PetscReal *value)
{
  PetscFunctionBeginUser;
  if (!isfinite(*value)) PetscCall(RefuseInfinite(self, component, places, x, t));
  if (ValueInRange(*value, self->range) || (*value < 0 && component->variables & FORMULA_PRESSURE))
    PetscFunctionReturn(PETSC_SUCCESS);

  const PetscReal nearest = *value > 0;
  InputCheck(fabs(*value - nearest) <= component->slack && ValueInRange(nearest, self->range),
             "%s: expected %s, but the formula gives %.7g%s.", self->subject.text,
             ValueDescribeRange(self->range, PETSC_FALSE), *value, Describe(component, places, x, t).text);
  *value = nearest;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ScanPlaces(const FormulaField *self, Component *component, const FieldPlaces *places,
                                 Breaks *breaks, History *history)
{
  PetscInt count, chosen[SCAN_PLACES];

  PetscFunctionBeginUser;
  PetscCall(BreaksCreate(self->subject.text, component->formula, places->timeline->end, breaks));
  PetscCall(FormulaChoosePlaces(component->formula, breaks, places->count, places->x, &count, chosen));
  for (PetscInt k = 0; k < count; k++) {
    const PetscReal *x = places->x[chosen[k]];

    PetscCall(FormulaScan(component->formula, breaks, x, history));
    PetscReal *value = history->value.at;
    for (PetscInt i = 0; i < history->t.count; i++) {
      value[i] = Convert(component, value[i]);
      if (isfinite(value[i])) component->slack = fmax(component->slack, RANGE_SLACK * fabs(value[i]));
    }
    for (PetscInt i = 0; i < history->t.count; i++)
      PetscCall(Admit(self, component, places, x, history->t.at[i], &value[i]));
    PetscCall(HistoryEnter(history, LEAST_SWING, self->subject.text, places->timeline));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Scan(const FormulaField *self, Component *component, const FieldPlaces *places)
{
  History history = {0};
  Breaks breaks = {0};

  PetscFunctionBeginUser;
  const PetscErrorCode code = ScanPlaces(self, component, places, &breaks, &history);
  PetscCall(BreaksDestroy(&breaks));
  PetscCall(HistoryDestroy(&history));
  PetscFunctionReturn(code);
}

PetscErrorCode FormulaFieldCreate(const FieldOption *option, const Value *value, const FieldPlaces *places,
                                  FieldShape *shape, FormulaField **field)
{
  const char *unit[FIELD_MAX_COMPONENTS], *shared;
  List list;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(field));
  FormulaField *self = *field;
  self->subject = ValueCite(value);
  self->range = option->range;
  PetscCall(SplitFormulas(value, option->most, &list));
  for (PetscInt i = 0; i < list.count; i++) PetscCall(FindUnit(option, value, list.entry[i], &unit[i]));
  PetscCall(ValueSharedUnit(value, list.count, list.entry, unit, &shared));
  *shape = (FieldShape){.count = self->count = list.count};
  for (PetscInt i = 0; i < list.count; i++) {
    Component *component = &self->component[i];

    PetscCall(
        MeasureConversion(option->measure, *unit[i] ? unit[i] : shared, self->subject.text, &component->conversion));
    PetscCall(FormulaCreate(self->subject.text, list.entry[i], (size_t)(unit[i] - list.entry[i]), &component->formula));
    component->variables = FormulaVariables(FormulaText(component->formula));
    PetscCall(CheckVariables(value, places, component->variables));
    shape->form[i] = component->conversion.form;
    shape->placed = shape->placed || component->variables & (FORMULA_POSITION | FORMULA_PRESSURE);
    shape->timed = shape->timed || component->variables & FORMULA_TIME;
    if (component->variables & FORMULA_TIME) PetscCall(Scan(self, component, places));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FormulaFieldDestroy(FormulaField **field)
{
  PetscFunctionBeginUser;
  for (PetscInt i = 0; *field && i < (*field)->count; i++) PetscCall(FormulaDestroy(&(*field)->component[i].formula));
  PetscCall(PetscFree(*field));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FormulaFieldEvaluate(const FormulaField *field, const FieldPlaces *places, PetscReal out[])
{
  const PetscReal t = FieldNow(places);

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < field->count; i++) {
    const Component *component = &field->component[i];

    for (PetscInt k = 0; k < places->count; k++) {
      PetscReal *value = &out[(size_t)k * field->count + i];

      *value = Convert(component, FormulaAt(component->formula, places->x[k], t));
      PetscCall(Admit(field, component, places, places->x[k], t, value));
    }
    /* At a corner, round-off alone can leave the domain of a root. */
    for (PetscInt k = 0; k < places->corners && component->variables & FORMULA_POSITION; k++)
      if (isinf(Convert(component, FormulaAt(component->formula, places->corner[k], t))))
        PetscCall(RefuseInfinite(field, component, places, places->corner[k], t));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
