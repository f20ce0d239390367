/* For libFuzzer ("make fuzz"): hands each input to every parser of ours. It may be refused, but only as bad input.
 * Gmsh is never started, so no script runs. */
#include "base/text.h"
#include "cad/step.h"
#include "cad/unit.h"
#include "io/folder.h"
#include "mesh/gmsh/stage.h"
#include "options/field.h"
#include "options/field_formulas.h"
#include "options/field_table.h"

static void Expect(PetscErrorCode code)
{
  if (code == PETSC_SUCCESS || code == PETSC_ERR_USER_INPUT) return;
  fprintf(stderr, "Not an input error: %s\n", ErrorMessage());
  abort();
}

/* The text as a formula and as a table, for one component and for three. */
static void ParseField(const char *text, const FieldPlaces *places)
{
  const char *const columns[] = {"ux|u", "uy", "uz"};
  const FieldOption options[] = {{"-option", "", RANGE_POSITIVE, &MeasureTemperature, 1, NULL, "T|temperature"},
                                 {"-option", "", RANGE_ANY, &MeasureSpeed, 3, columns, NULL}};
  PetscReal values[6] = {0};

  for (int k = 0; k < 2; k++) {
    FormulaField *formulas = NULL;
    TableField *table = NULL;
    FieldShape shape;

    PetscErrorCode code = FormulaFieldCreate(&options[k], &(Value){"-option", text, NULL}, places, &shape, &formulas);
    Expect(code ? code : FormulaFieldEvaluate(formulas, places, values));
    Expect(FormulaFieldDestroy(&formulas));
    memset(values, 0, sizeof values);
    code = TableFieldCreate(&options[k], "input", text, places, &shape, &table);
    Expect(code ? code : TableFieldEvaluate(table, places, values));
    Expect(TableFieldDestroy(&table));
    for (int i = 0; i < 6; i++)
      if (!isfinite(values[i])) abort();
  }
}

/* In a steady run, in time, or as a pump's curve. The text's length decides. */
static void ParseFields(const char *text)
{
  const PetscReal x[][3] = {{1e-3, 0, 0}, {0.5, 1, 0}, {-3, 2, 1e3}};
  FieldPlaces places = {
      .comm = PETSC_COMM_SELF, .count = 2, .corners = 1, .x = x, .corner = x + 2, .length = &MeasureLength, .size = 1};

  if (strlen(text) % 3) Expect(TimelineCreate(1, &MeasureTime, &places.timeline));
  if (strlen(text) % 3 == 2) places.length = NULL, places.pressure = &MeasurePressure;
  ParseField(text, &places);
  Expect(TimelineDestroy(&places.timeline));
  Expect(PetscOptionsSetValue(NULL, "-option", text));
  (void)OptionsIsField("-option");
}

static void ParseValue(const Value *value)
{
  const char *const known[] = {"-kn", "-mesh_parameters", value->name};
  Constant constant;
  PetscInt integer;
  PetscReal real;
  List list = {0};

  (void)OptionsNearest(value->text, 3, known);
  Expect(ValueToReal(value, value->text, RANGE_ANY, &real));
  const PetscErrorCode code = ValueSplit(value, 1, 8, &list);
  Expect(code);
  for (PetscInt i = 0; i < list.count && !code; i++) {
    Expect(ValueToInt(value, list.entry[i], RANGE_ANY, &integer));
    Expect(ValueToMeasured(value, list.entry[i], "", RANGE_ANY, &MeasureFeed, &real, NULL));
    Expect(ValueToConstant(value, list.entry[i], &constant));
  }
}

static void ParseCad(const char *bytes, size_t size)
{
  PetscReal unit;

  for (int k = 0; k < 2; k++) {
    char *text = strndup(bytes, size);
    if (!text) abort();
    Expect(CadParseUnit("input", k ? ".step" : ".iges", text, &unit));
    free(text);
  }
}

static void ParseCase(const char *bytes, size_t size)
{
  CaseEntry *entries;
  char *text = NULL;

  Expect(TextDecode("input", bytes, size, &text));
  if (!text) return;
  ParseValue(&(Value){"-option", text, NULL});
  ParseFields(text);
  Expect(CaseFileParse("input", text, &entries));
  for (const CaseEntry *entry = entries; entry; entry = entry->next)
    ParseValue(&(Value){entry->name, entry->value, entry});
  Expect(CaseEntriesDestroy(&entries));
  Expect(PetscFree(text));
}

static const char *Saved(const char *name, const char *bytes, size_t size)
{
  FILE *file = fopen(name, "wb");

  if (!file || fwrite(bytes, 1, size, file) != size || fclose(file)) abort();
  return name;
}

static void ParseMesh(const char *path, PetscInt constants)
{
  MeshChoices chosen = {.count = constants, .constant = {{"nx", 4}, {"ny", 2}}, .inherited = {PETSC_FALSE, PETSC_TRUE}};
  MeshStage stage = {0};

  Expect(MeshStageCreate(path, NULL, &chosen, &stage));
  Expect(MeshStageDestroy(&stage));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  const char *bytes = (const char *)data;

  if (!PetscInitializeCalled && (PetscInitializeNoArguments() || PetscPushErrorHandler(PetscReturnErrorHandler, NULL)))
    abort();
  ParseCase(bytes, size);
  ParseCad(bytes, size);
  ParseMesh(Saved("input.geo", bytes, size), size % 2 ? 2 : 0);
  ParseMesh(Saved(size % 2 ? "input.msh" : "input.unv", bytes, size), 0);
  (void)FolderHasForeign(".", Saved(".gsis-files", bytes, size));
  return 0;
}
