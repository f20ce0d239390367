#include "options/value.h"
#include "base/text.h"
#include <ctype.h>

#define BLANKS " \t\n"

Citation ValueCite(const Value *value)
{
  Citation citation = {""};

  if (value->entry) {
    const char *file = value->entry->file;
    const size_t length = strlen(file);
    TextAppend(citation.text, sizeof citation.text, "%s, line %d: ", file + (length > 200 ? length - 200 : 0),
               value->entry->line);
  }
  TextAppend(citation.text, sizeof citation.text, "%s%s%.100s", value->name, *value->text ? " " : "", value->text);
  return citation;
}

const char *ValueDescribeRange(Range range, PetscBool whole)
{
  static const char *const text[][2] = {[RANGE_ANY] = {"a number", "a whole number"},
                                        [RANGE_POSITIVE] = {"a number above 0", "a whole number above 0"},
                                        [RANGE_NONNEGATIVE] = {"a number, 0 or more", "a whole number, 0 or more"},
                                        [RANGE_UNIT] = {"a number from 0 to 1", "0 or 1"}};
  return text[range][whole ? 1 : 0];
}

PetscBool ValueInRange(PetscReal x, Range range)
{
  if (!isfinite(x)) return PETSC_FALSE;
  if (range == RANGE_POSITIVE) return x > 0;
  if (range == RANGE_UNIT) return x >= 0 && x <= 1;
  return range == RANGE_ANY || x >= 0;
}

static PetscBool HasCommaInDigits(const char *text)
{
  for (const char *c = text; *c; c++)
    if (*c == ',' && c > text && isdigit((unsigned char)c[-1]) && isdigit((unsigned char)c[1])) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* `unit` gets what follows the number; if it is NULL, nothing may. */
static PetscErrorCode Scan(const Value *value, const char *word, const char *expected, PetscReal *number,
                           const char **unit)
{
  const char *end = MeasureScanNumber(word, number), *rest = end + strspn(end, BLANKS);
  const PetscBool united = end > word && MeasureStartsUnit(rest);

  PetscFunctionBeginUser;
  ValueCheck(!HasCommaInDigits(word), value, "expected one number, with a decimal point and no comma, as in 0.5.");
  ValueCheck(end > word && (!*rest || (united && unit)), value, "expected %s, but found '%.60s'.%s", expected, word,
             united ? " Leave out any unit." : "");
  ValueCheck(isfinite(*number), value, "expected %s, but '%.60s' is not finite.", expected, word);
  if (unit) *unit = rest;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ToNumber(const Value *value, const char *word, Range range, PetscBool whole, PetscReal *number)
{
  const char *expected = ValueDescribeRange(range, whole);
  PetscReal x;

  PetscFunctionBeginUser;
  PetscCall(Scan(value, word, expected, &x, NULL));
  ValueCheck(ValueInRange(x, range) && (!whole || x == floor(x)), value, "expected %s, but found %.60s.", expected,
             word);
  *number = x;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ValueToReal(const Value *value, const char *word, Range range, PetscReal *real)
{
  return ToNumber(value, word, range, PETSC_FALSE, real);
}

PetscErrorCode ValueToMeasured(const Value *value, const char *word, const char *shared, Range range,
                               const Measurand *measure, PetscReal *real, int *form)
{
  const char *expected = ValueDescribeRange(range, PETSC_FALSE), *unit = "";
  Conversion conversion;
  PetscReal x;

  PetscFunctionBeginUser;
  PetscCall(Scan(value, word, expected, &x, measure ? &unit : NULL));
  if (!*unit) unit = shared;
  PetscCall(MeasureConversion(measure, unit, ValueCite(value).text, &conversion));
  x = MeasureConvert(conversion, x);
  if (!ValueInRange(x, range) && *unit)
    InputError("%s: expected %s, but found %.7g %s.", ValueCite(value).text, expected, x,
               measure->unit[conversion.form]);
  ValueCheck(ValueInRange(x, range), value, "expected %s, but found %.60s.", expected, word);
  *real = x;
  if (form) *form = conversion.form;
  PetscFunctionReturn(PETSC_SUCCESS);
}

const char *ValueUnit(const char *word)
{
  PetscReal number;
  const char *end = MeasureScanNumber(word, &number), *rest = end + strspn(end, BLANKS);

  return end > word && MeasureStartsUnit(rest) ? rest : "";
}

PetscErrorCode ValueSharedUnit(const Value *value, PetscInt count, const char *const entry[], const char *const unit[],
                               const char **shared)
{
  PetscInt united = 0;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < count; i++) united += *unit[i] != '\0';
  *shared = united == 1 ? unit[count - 1] : "";
  for (PetscInt i = 0; i < count && united && !**shared; i++) {
    char *end;
    const PetscBool zero = strtod(entry[i], &end) == 0 && !end[strspn(end, BLANKS)];
    ValueCheck(*unit[i] || zero, value, "entry %" PetscInt_FMT " has no unit. Give each its own, or one at the end.",
               i + 1);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ValueToInt(const Value *value, const char *word, Range range, PetscInt *integer)
{
  PetscReal x = 0;

  PetscFunctionBeginUser;
  PetscCall(ToNumber(value, word, range, PETSC_TRUE, &x));
  ValueCheck(fabs(x) < (PetscReal)PETSC_MAX_INT, value, "too large; it must be below %" PetscInt_FMT ".",
             PETSC_MAX_INT);
  *integer = (PetscInt)x;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ValueToConstant(const Value *value, const char *word, Constant *constant)
{
  size_t length = 0;

  PetscFunctionBeginUser;
  while (isalnum((unsigned char)word[length]) || word[length] == '_') length++;
  ValueCheck(length && length < NAME_LENGTH && !isdigit((unsigned char)*word) && word[length] == '=', value,
             "expected name=number, as in nx=40,length=2.5, but found '%.60s'.%s", word,
             isdigit((unsigned char)*word) ? " Numbers take a decimal point, not a comma." : "");
  PetscCall(PetscStrncpy(constant->name, word, length + 1));
  PetscCall(ValueToReal(value, word + length + 1, RANGE_ANY, &constant->value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Copies the text without its brackets, and without blanks at its ends, before commas and around '='. */
static void Tidy(const char *text, char *tidy)
{
  const char *end = text + strlen(text);
  char *out = tidy;

  text += strspn(text, BLANKS);
  while (end > text && strchr(BLANKS, end[-1])) end--;
  if (end - text >= 2 && strchr("[({", *text) && strchr("])}", end[-1])) text++, end--;
  for (; text < end; text++) {
    if (!strchr(BLANKS, *text)) *out++ = *text;
    else if (out > tidy && out[-1] != '=' && text + 1 < end && !strchr(BLANKS ",=", text[1])) *out++ = ' ';
  }
  if (out > tidy && out[-1] == ',') out--;
  *out = '\0';
}

/* In "0, 0,5, 0" the comma without a space is a decimal one. Even groups, as in the points "0,0, 1,1", pass. */
static PetscBool HasUnevenGroups(const char *tidy)
{
  int first = -1, commas = 0;

  for (const char *c = tidy;; c++) {
    if (*c == ',' && c[1] != ' ') commas++;
    if (*c && *c != ' ') continue;
    if (first >= 0 && commas != first) return PETSC_TRUE;
    if (!*c) return PETSC_FALSE;
    first = commas;
    commas = 0;
  }
}

/* Stands for the spaces within an entry while the list is cut up. */
#define TIE '\x1F'

/* Ties the words of a unit to their number. A number that follows starts the next entry. */
static void TieUnits(char *c)
{
  while (*c) {
    PetscReal number;
    char *end = (char *)MeasureScanNumber(c, &number), *unit = end + strspn(end, " ");

    if (end > c && MeasureStartsUnit(unit))
      for (end = unit; *end && *end != ','; end++)
        if (*end == ' ' && strchr("0123456789+-.", end[1]) && !MeasureStartsUnit(end + 1)) break;
    for (; c < end; c++)
      if (*c == ' ') *c = TIE;
    c += strcspn(c, ", ");
    c += strspn(c, ", ");
  }
}

PetscErrorCode ValueSplit(const Value *value, PetscInt least, PetscInt most, List *list)
{
  const char *const decimal = " Numbers take a decimal point, not a comma: write lists as 0.5, 0.25.";
  char *c = list->storage;

  PetscFunctionBeginUser;
  ValueCheck(strlen(value->text) < sizeof list->storage, value, "the list is too long; it may have %d bytes.",
             LIST_LENGTH - 1);
  Tidy(value->text, c);
  TieUnits(c);
  const PetscBool suspect = HasCommaInDigits(c) && !strpbrk(c, ".=");
  ValueCheck(!strchr(c, ';'), value, "separate the entries with commas.%s", suspect ? decimal : "");
  ValueCheck(!suspect || !HasUnevenGroups(c), value, "only some commas have a space after them.%s", decimal);
  for (list->count = 0; *c; list->count++) {
    ValueCheck(*c != ',', value, "entry %" PetscInt_FMT " of the list is empty.", list->count + 1);
    ValueCheck(list->count < LIST_MAX_ENTRIES, value, "the list is too long; it may have %" PetscInt_FMT " entries.",
               PetscMin(most, LIST_MAX_ENTRIES));
    list->entry[list->count] = c;
    for (; *c && *c != ',' && *c != ' '; c++)
      if (*c == TIE) *c = ' ';
    if (*c) *c++ = '\0';
    if (*c == ' ') c++;
  }
  if (list->count >= PetscMax(least, 1) && list->count <= most) PetscFunctionReturn(PETSC_SUCCESS);

  char expected[64] = "";
  if (PetscMax(least, 1) < most) TextAppend(expected, sizeof expected, "%" PetscInt_FMT " to ", PetscMax(least, 1));
  InputError("%s: expected %s%" PetscInt_FMT " value%s, but found %" PetscInt_FMT ".%s", ValueCite(value).text,
             expected, most, most == 1 ? "" : "s", list->count, suspect && list->count > most ? decimal : "");
}
