#include "options/field_source.h"
#include "base/path.h"
#include "base/text.h"
#include "options/columns.h"
#include "options/options.h"
#include <strings.h>

PetscBool FieldNamesTable(const char *text)
{
  const char *const endings[] = {".csv", ".tsv", ".txt", ".dat", ".tab", ".prn", ".xls", ".xlsx", ".ods"};
  const char *ending = strrchr(text, '.');

  for (size_t i = 0; ending && i < PETSC_STATIC_ARRAY_LENGTH(endings); i++)
    if (!strcasecmp(ending, endings[i])) return PETSC_TRUE;
  return PETSC_FALSE;
}

static PetscErrorCode Destroy(void *source)
{
  FieldSource *self = source;

  PetscFunctionBeginUser;
  PetscCall(FormulaFieldDestroy(&self->formulas));
  PetscCall(TableFieldDestroy(&self->table));
  PetscCall(PetscFree(self));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadTable(const FieldOption *option, const char *path, OptionRecord *record,
                                const FieldPlaces *places, FieldSource *self)
{
  const char *ending = strrchr(path, '.');

  PetscFunctionBeginUser;
  InputCheck(!TextStartsWith(ending, ".xls") && !TextStartsWith(ending, ".ods"), "%s: save %s as CSV.", option->name,
             path);
  InputCheck(PathExists(path), "%s: there is no table %s.", option->name, path);
  PetscCall(TextReadUpTo(PETSC_COMM_SELF, path, TABLE_MEGABYTES, &record->table));
  PetscCall(TableFieldCreate(option, path, record->table, places, &self->shape, &self->table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Parse(const FieldOption *option, const char *text, const FieldPlaces *places, FieldSource *self)
{
  const Value value = {option->name, text, CaseFindEntry(option->name)};
  char path[PETSC_MAX_PATH_LEN] = "";
  OptionRecord *record;

  PetscFunctionBeginUser;
  PetscCall(RecordDeclare(option->name, option->help, "<number, formula or table>", "", &record));
  PetscCall(RecordSetValue(record, text));
  if (FieldNamesTable(text)) {
    PetscCall(OptionsPath(option->name, option->help, path, NULL));
    CallOnRoot(places->comm, ReadTable(option, path, record, places, self));
  } else CallOnRoot(places->comm, FormulaFieldCreate(option, &value, places, &self->shape, &self->formulas));
  PetscCallMPI(MPI_Bcast(&self->shape, sizeof self->shape, MPI_BYTE, 0, places->comm));
  if (self->shape.timed) PetscCall(TimelineShare(places->timeline, places->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FieldSourceGet(const FieldOption *option, const FieldPlaces *places, FieldSource **source)
{
  const char *text = OptionsRead(option->name);
  Timeline *timeline = places->timeline;

  PetscFunctionBeginUser;
  *source = timeline ? TimelineFind(timeline, option->name, text) : NULL;
  if (!*source) {
    PetscCall(PetscNew(source));
    const PetscErrorCode code = Parse(option, text, places, *source);
    if (code) PetscCall(Destroy(*source));
    PetscCall(code);
    if (timeline) PetscCall(TimelineKeep(timeline, option->name, text, *source, Destroy));
  }
  if (timeline && (*source)->shape.timed) timeline->uses++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FieldSourceRestore(const FieldPlaces *places, FieldSource **source)
{
  PetscFunctionBeginUser;
  if (!places->timeline) PetscCall(Destroy(*source));
  *source = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FieldSourceEvaluate(const FieldSource *source, const FieldPlaces *places, PetscReal out[])
{
  if (source->table) return TableFieldEvaluate(source->table, places, out);
  return FormulaFieldEvaluate(source->formulas, places, out);
}
