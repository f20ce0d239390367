#include "options/options.h"
#include "base/path.h"
#include "base/text.h"
#include "options/case.h"
#include "options/record.h"
#include "options/value.h"
#include <strings.h>

typedef struct {
  Value value; /* its text is NULL if the option is not set */
  OptionRecord *record;
} Option;

/* `kind` is "" for a flag, which alone may come without a value. */
static PetscErrorCode Fetch(const char *name, const char *help, const char *kind, const char *fallback, Option *option,
                            PetscBool *set)
{
  const char *text = OptionsRead(name);

  PetscFunctionBeginUser;
  PetscCall(RecordDeclare(name, help, kind, fallback, &option->record));
  PetscCall(RecordSetValue(option->record, NULL));
  option->value = (Value){name, text, CaseFindEntry(name)};
  if (set) *set = text != NULL;
  if (text && *kind) ValueCheck(*text, &option->value, "the value is missing; expected %s.", kind);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static const char *KindOfNumber(Range range, PetscBool whole)
{
  static const char *const kind[][2] = {[RANGE_ANY] = {"<number>", "<integer>"},
                                        [RANGE_POSITIVE] = {"<number above 0>", "<integer above 0>"},
                                        [RANGE_NONNEGATIVE] = {"<number from 0>", "<integer from 0>"},
                                        [RANGE_UNIT] = {"<0 to 1>", "<0 or 1>"}};
  return kind[range][whole ? 1 : 0];
}

/* A default that the user could not give stands for "none" or "automatic", and is not shown. */
static Numeral ShowDefault(PetscReal value, Range range)
{
  const PetscBool hidden =
      !isfinite(value) || (range != RANGE_ANY && value < 0) || (range == RANGE_POSITIVE && value == 0);
  Numeral numeral = {""};

  if (!hidden) TextAppend(numeral.text, sizeof numeral.text, "%.7g", value);
  return numeral;
}

PetscErrorCode OptionsBool(const char *name, const char *help, PetscBool *value, PetscBool *set)
{
  const char *const words[] = {"", "false", "true", "no", "yes", "off", "on", "0", "1"};
  const size_t count = PETSC_STATIC_ARRAY_LENGTH(words);
  Option option;
  size_t i = 0;

  PetscFunctionBeginUser;
  PetscCall(Fetch(name, help, "", *value ? "true" : "false", &option, set));
  if (!option.value.text) PetscFunctionReturn(PETSC_SUCCESS);
  while (i < count && strcasecmp(option.value.text, words[i]) != 0) i++;
  ValueCheck(i < count, &option.value, "expected true or false.");
  *value = i % 2 == 0;
  PetscCall(RecordSetValue(option.record, *value ? "true" : "false"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsInt(const char *name, const char *help, Range range, PetscInt *value, PetscBool *set)
{
  Option option;

  PetscFunctionBeginUser;
  PetscCall(Fetch(name, help, KindOfNumber(range, PETSC_TRUE), ShowDefault(*value, range).text, &option, set));
  if (!option.value.text) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ValueToInt(&option.value, option.value.text, range, value));
  PetscCall(RecordSetValue(option.record, TextNumeral(*value).text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsReal(const char *name, const char *help, Range range, PetscReal *value, PetscBool *set)
{
  return OptionsMeasured(name, help, range, NULL, value, set);
}

PetscErrorCode OptionsMeasured(const char *name, const char *help, Range range, const Measurand *measure,
                               PetscReal *value, PetscBool *set)
{
  Option option;

  PetscFunctionBeginUser;
  PetscCall(Fetch(name, help, KindOfNumber(range, PETSC_FALSE), ShowDefault(*value, range).text, &option, set));
  if (!option.value.text) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ValueToMeasured(&option.value, option.value.text, "", range, measure, value, NULL));
  PetscCall(
      RecordSetValue(option.record, *ValueUnit(option.value.text) ? option.value.text : TextNumeral(*value).text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsString(const char *name, const char *help, char value[], size_t size, PetscBool *set)
{
  Option option;

  PetscFunctionBeginUser;
  PetscCall(Fetch(name, help, "<text>", value, &option, set));
  if (!option.value.text) PetscFunctionReturn(PETSC_SUCCESS);
  ValueCheck(strlen(option.value.text) < size, &option.value, "longer than %d characters.", (int)size - 1);
  PetscCall(PetscStrncpy(value, option.value.text, size));
  PetscCall(RecordSetValue(option.record, value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsChoice(const char *name, const char *help, const char *const choices[], PetscInt *value,
                             PetscBool *set)
{
  char kind[512] = "", hint[2 * NAME_LENGTH] = "";
  PetscInt count = 0, i = 0;
  Option option;

  PetscFunctionBeginUser;
  for (; choices[count]; count++) TextAppend(kind, sizeof kind, "%s%s", count ? "|" : "", choices[count]);
  PetscCall(Fetch(name, help, kind, *value >= 0 && *value < count ? choices[*value] : "", &option, set));
  if (!option.value.text) PetscFunctionReturn(PETSC_SUCCESS);
  while (i < count && strcasecmp(option.value.text, choices[i]) != 0) i++;

  const char *nearest = OptionsNearest(option.value.text, count, choices);
  if (nearest) TextAppend(hint, sizeof hint, " Did you mean %s?", nearest);
  ValueCheck(i < count, &option.value, "expected one of %s.%s", kind, hint);
  *value = i;
  PetscCall(RecordSetValue(option.record, choices[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsPath(const char *name, const char *help, char value[PETSC_MAX_PATH_LEN], PetscBool *set)
{
  Option option;

  PetscFunctionBeginUser;
  PetscCall(Fetch(name, help, "<path>", value, &option, set));
  if (!option.value.text) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PathResolve(option.value.entry ? option.value.entry->file : NULL, option.value.text, value));
  /* A case file written on Windows */
  if (option.value.entry && !PathExists(value))
    for (char *c = value; (c = strchr(c, '\\'));) *c = '/';
  PetscCall(RecordSetValue(option.record, value));
  option.record->path = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FetchList(const char *name, const char *help, const char *kind, PetscInt least, PetscInt most,
                                Option *option, List *list)
{
  char kinds[64] = "", text[LIST_LENGTH];

  PetscFunctionBeginUser;
  list->count = 0;
  TextAppend(kinds, sizeof kinds, "%s%s", kind, most > 1 ? ",..." : "");
  PetscCall(Fetch(name, help, kinds, "", option, NULL));
  if (!option->value.text) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ValueSplit(&option->value, least, most, list));
  text[0] = 0;
  for (PetscInt i = 0; i < list->count; i++) TextAppend(text, sizeof text, "%s%s", i ? "," : "", list->entry[i]);
  PetscCall(RecordSetValue(option->record, text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsIntList(const char *name, const char *help, Range range, PetscInt least, PetscInt most,
                              PetscInt values[], PetscInt *count)
{
  Option option;
  List list;

  PetscFunctionBeginUser;
  PetscCall(FetchList(name, help, KindOfNumber(range, PETSC_TRUE), least, most, &option, &list));
  for (PetscInt i = 0; i < list.count; i++) PetscCall(ValueToInt(&option.value, list.entry[i], range, &values[i]));
  if (count) *count = list.count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsRealList(const char *name, const char *help, Range range, PetscInt least, PetscInt most,
                               PetscReal values[], PetscInt *count)
{
  return OptionsMeasuredList(name, help, range, NULL, least, most, values, NULL, count);
}

PetscErrorCode OptionsMeasuredList(const char *name, const char *help, Range range, const Measurand *measure,
                                   PetscInt least, PetscInt most, PetscReal values[], int forms[], PetscInt *count)
{
  const char *unit[LIST_MAX_ENTRIES], *shared = "";
  Option option;
  List list;

  PetscFunctionBeginUser;
  PetscCall(FetchList(name, help, KindOfNumber(range, PETSC_FALSE), least, most, &option, &list));
  for (PetscInt i = 0; i < list.count; i++) unit[i] = ValueUnit(list.entry[i]);
  if (measure && list.count) PetscCall(ValueSharedUnit(&option.value, list.count, list.entry, unit, &shared));
  for (PetscInt i = 0; i < list.count; i++)
    PetscCall(
        ValueToMeasured(&option.value, list.entry[i], shared, range, measure, &values[i], forms ? &forms[i] : NULL));
  if (count) *count = list.count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsMeasuredPairs(const char *name, const char *help, const Measurand *const measure[2],
                                    PetscInt least, PetscInt most, PetscReal values[][2], PetscInt *count)
{
  Option option;
  List list;

  PetscFunctionBeginUser;
  PetscCall(FetchList(name, help, KindOfNumber(RANGE_ANY, PETSC_FALSE), 2 * least, 2 * most, &option, &list));
  InputCheck(list.count % 2 == 0, "%s has %" PetscInt_FMT " entries; it needs pairs", name, list.count);
  for (PetscInt i = 0; i < list.count; i++)
    PetscCall(
        ValueToMeasured(&option.value, list.entry[i], "", RANGE_ANY, measure[i % 2], &values[i / 2][i % 2], NULL));
  /* A unit on some positions only would leave the others in SI unnoticed. */
  for (PetscInt i = 0; i < list.count; i++)
    for (PetscInt j = i % 2; j < list.count && *ValueUnit(list.entry[i]); j += 2)
      ValueCheck(*ValueUnit(list.entry[j]) || values[j / 2][j % 2] == 0, &option.value,
                 "entry %" PetscInt_FMT " has no unit, but others of its kind have.", j + 1);
  *count = list.count / 2;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsNameList(const char *name, const char *help, PetscInt most, char values[][NAME_LENGTH],
                               PetscInt *count)
{
  Option option;
  List list;

  PetscFunctionBeginUser;
  PetscCall(FetchList(name, help, "<name>", 1, most, &option, &list));
  for (PetscInt i = 0; i < list.count; i++) {
    ValueCheck(strlen(list.entry[i]) < NAME_LENGTH, &option.value, "a name has at most %d characters.",
               NAME_LENGTH - 1);
    PetscCall(TextCheckEncoding(name, 0, list.entry[i]));
    PetscCall(PetscStrncpy(values[i], list.entry[i], NAME_LENGTH));
  }
  *count = list.count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  Constant *values;
  PetscInt count, most;
} Constants;

/* Sources come strongest first, so a name that is already there stands. */
static PetscErrorCode AddConstants(const Value *value, const char *words, Constants *constants)
{
  const PetscInt stronger = constants->count;
  List list;

  PetscFunctionBeginUser;
  PetscCall(ValueSplit(&(Value){value->name, words, value->entry}, 1, LIST_MAX_ENTRIES, &list));
  for (PetscInt i = 0; i < list.count; i++) {
    Constant constant;
    PetscInt j = 0;

    PetscCall(ValueToConstant(value, list.entry[i], &constant));
    while (j < constants->count && strcmp(constants->values[j].name, constant.name) != 0) j++;
    if (j < stronger) continue;
    ValueCheck(j == constants->count, value, "%s is given twice.", constant.name);
    ValueCheck(j < constants->most, value, "at most %" PetscInt_FMT " constants are allowed.", constants->most);
    constants->values[constants->count++] = constant;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A case file gives a list as "name: nx=40", or as a group of keys, which arrive as -name_nx 40. */
static PetscErrorCode AddCaseConstants(const char *name, const CaseEntry *entry, Constants *constants)
{
  const Value value = {entry->name, entry->value, entry};
  const char *rest = entry->name + strlen(name);
  char word[2 * NAME_LENGTH] = "";
  PetscReal number;

  PetscFunctionBeginUser;
  if (!*rest) PetscCall(AddConstants(&value, entry->value, constants));
  if (*rest != '_') PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ValueToReal(&value, entry->value, RANGE_ANY, &number));
  TextAppend(word, sizeof word, "%s=%s", rest + 1, TextNumeral(number).text);
  PetscCall(AddConstants(&value, word, constants));
  if (CaseFindEntry(entry->name)) PetscCall(PetscOptionsClearValue(NULL, entry->name));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsConstantList(const char *name, const char *help, PetscInt most, Constant values[],
                                   PetscInt *count)
{
  Constants constants = {values, 0, most};
  char text[RECORD_LENGTH] = "";
  Option option;

  PetscFunctionBeginUser;
  PetscCall(Fetch(name, help, "<name>=<number>,...", "", &option, NULL));
  if (option.value.text && !option.value.entry) PetscCall(AddConstants(&option.value, option.value.text, &constants));
  for (const CaseEntry *entry = CaseEntries(); entry; entry = entry->next)
    if (!entry->dismissed && TextStartsWith(entry->name, name)) PetscCall(AddCaseConstants(name, entry, &constants));
  *count = constants.count;
  for (PetscInt i = 0; i < *count; i++)
    TextAppend(text, sizeof text, "%s%s=%s", i ? "," : "", values[i].name, TextNumeral(values[i].value).text);
  if (*count) PetscCall(RecordSetValue(option.record, text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

Origin OptionsOrigin(const char *name)
{
  if (!OptionsPeek(name)) return ORIGIN_UNSET;
  return CaseFindEntry(name) ? ORIGIN_CASE : ORIGIN_COMMAND_LINE;
}
