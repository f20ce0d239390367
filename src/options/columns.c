#include "options/columns.h"
#include "base/sheet.h"
#include "base/text.h"
#include <strings.h>

/* In the order of trial. A comma comes late, because it may be the decimal mark. */
#define DELIMITERS ";\t,| "
#define MOST_TITLE_ROWS 200

typedef struct {
  const char *path, *text;
  PetscInt count;
  Column *wanted;
  char (*unit)[HEADING_LENGTH]; /* per wanted column */
  int *unitLine;                /* where that unit first stands, unless in the header */
  char *storage;
  SheetReader header, body; /* about to read the header, and what follows it */
  PetscBool named;          /* some row names a key */
  int width;                /* of the header */
  PetscBool point, comma;   /* some cell proves that this is the decimal mark */
} Parser;

static PetscBool IsTaken(const Parser *self, PetscInt i, int at)
{
  for (const Column *column = self->wanted; column < self->wanted + i; column++)
    if (column->axis != AXIS_POSITION && column->at == at) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* Finds the best heading for a wanted column. `rival` gets one that is as good, or -1. */
static PetscErrorCode Locate(Parser *self, PetscInt i, const SheetRow *row, int *rival)
{
  Column *column = &self->wanted[i];
  Match best = column->loose ? MATCH_WORD : MATCH_ANY_CASE;
  Heading heading;

  PetscFunctionBeginUser;
  column->at = *rival = -1;
  for (int k = 0; k < row->count; k++) {
    if (!*column->names || IsTaken(self, i, k)) continue;
    if (column->axis == AXIS_TIME) PetscCall(HeadingReadTime(row->cell[k], &heading));
    else PetscCall(HeadingRead(row->cell[k], column->names, column->measure, &heading));
    if (heading.match < best) continue;
    *rival = heading.match == best ? column->at : -1;
    best = heading.match;
    column->at = k;
    (void)snprintf(column->heading, sizeof column->heading, "%s", row->cell[k]);
    memcpy(self->unit[i], heading.unit, HEADING_LENGTH);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A formula that has failed leaves a cell such as #DIV/0! or #N/A in a row of numbers. That starts no comment. */
static PetscBool HoldsFailure(const SheetRow *row)
{
  const char *rest = row->cell[0] + 1;

  return *rest && !strpbrk(rest, " abcdefghijklmnopqrstuvwxyz") && isnan(SheetScan(rest).value) && row->count > 1 &&
         !isnan(SheetScan(row->cell[1]).value);
}

/* A header may stand in a comment, whose sign is then a cell of its own between blanks. */
static PetscBool NextRow(SheetReader *reader, SheetRow *row, PetscBool *comment)
{
  if (!SheetNextRow(reader, row)) return PETSC_FALSE;
  *comment = (*row->cell[0] == '#' && !HoldsFailure(row)) || *row->cell[0] == '%';
  if (*comment && reader->delimiter == ' ' && !row->cell[0][1])
    memmove(row->cell, row->cell + 1, (size_t)--row->count * sizeof *row->cell);
  return PETSC_TRUE;
}

static PetscBool HasNumber(const char *cell)
{
  const SheetNumber number = SheetScan(cell);

  return !isnan(number.value) && (!*number.rest || MeasureStartsUnit(number.rest));
}

/* The digits U+FF10 to U+FF19 of East Asian keyboards. We do not read them, but they start no remark. */
static PetscBool StartsWithWideDigit(const char *cell)
{
  return strncmp(cell, "\uFF10", strlen("\uFF10")) >= 0 && strncmp(cell, "\uFF19", strlen("\uFF19")) <= 0;
}

/* Whether any of the keys that were found has a number in this row. */
static PetscBool HasPosition(const Parser *self, const SheetRow *row)
{
  for (const Column *column = self->wanted; column < self->wanted + self->count; column++) {
    const char *cell = column->at >= 0 && column->key ? SheetCell(row, column->at) : "";

    if (HasNumber(cell) || StartsWithWideDigit(cell)) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* Locates the keys in this row, if it names any. */
static PetscErrorCode TryHeader(Parser *self, const SheetRow *row, PetscBool *names)
{
  int before[PetscMax(self->count, 1)], rival;

  PetscFunctionBeginUser;
  *names = PETSC_FALSE;
  for (PetscInt i = 0; i < self->count; i++) {
    before[i] = self->wanted[i].at;
    if (self->wanted[i].key && row->count > 1) PetscCall(Locate(self, i, row, &rival));
    *names = *names || (row->count > 1 && self->wanted[i].at >= 0);
  }
  for (PetscInt i = 0; i < self->count && !*names; i++) self->wanted[i].at = before[i];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets `header` for the first delimiter with which a row names keys and a later one has numbers under them. */
static PetscErrorCode SearchHeader(Parser *self, SheetRow *row, PetscBool *found)
{
  PetscBool names, comment;

  PetscFunctionBeginUser;
  *found = PETSC_TRUE;
  for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
    SheetReader reader = {self->text, self->storage, *delimiter, 0}, before = reader;

    for (PetscInt i = 0; i < self->count; i++) self->wanted[i].at = -1;
    for (int k = 0; k < MOST_TITLE_ROWS && NextRow(&reader, row, &comment); k++, before = reader) {
      if (!comment && row->count > 1 && HasPosition(self, row)) PetscFunctionReturn(PETSC_SUCCESS);
      PetscCall(TryHeader(self, row, &names));
      if (names) self->header = before, self->named = PETSC_TRUE;
    }
  }
  *found = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindHeader(Parser *self, SheetRow *row)
{
  char keys[256] = "";
  PetscBool found;

  PetscFunctionBeginUser;
  PetscCall(SearchHeader(self, row, &found));
  if (found) PetscFunctionReturn(PETSC_SUCCESS);
  for (const Column *column = self->wanted; column < self->wanted + self->count; column++)
    if (column->key)
      TextAppend(keys, sizeof keys, "%s%.*s", *keys ? " or " : "", (int)strcspn(column->names, "|"), column->names);
  PetscCall(TextCheckEncoding(self->path, 0, self->text));
  InputCheck(!self->named, "%s has no rows of numbers under its header.", self->path);
  InputError("%s has no header with a column %s. Expected a line of names, separated by commas, semicolons or tabs, "
             "and rows of numbers under it.",
             self->path, keys);
}

/* The spare column, if times or pressures are all that has been found; or NULL. */
static Column *FindSpare(const Parser *self)
{
  Column *spare = NULL;

  for (Column *column = self->wanted; column < self->wanted + self->count; column++) {
    if (column->at >= 0 && column->axis == AXIS_POSITION) return NULL;
    if (column->spare) spare = column;
  }
  return spare;
}

static PetscErrorCode LocateSpare(Parser *self, const SheetRow *row)
{
  Column *spare = FindSpare(self);
  int left = 0, fitting = 0, at = -1;

  PetscFunctionBeginUser;
  if (!spare) PetscFunctionReturn(PETSC_SUCCESS);
  char *unit = self->unit[spare - self->wanted];
  for (int k = 0; k < row->count; k++) {
    Conversion conversion = {.form = -1};

    if (!*row->cell[k] || IsTaken(self, self->count, k)) continue;
    PetscCall(HeadingFindUnit(row->cell[k], spare->measure, unit));
    if (*unit && spare->measure) PetscCall(MeasureTry(spare->measure, unit, &conversion));
    if (!left++ || conversion.form >= 0) at = k;
    fitting += conversion.form >= 0;
  }
  if (left != 1 && fitting != 1) PetscFunctionReturn(PETSC_SUCCESS);
  spare->at = at;
  (void)snprintf(spare->heading, sizeof spare->heading, "%s", row->cell[at]);
  PetscCall(HeadingFindUnit(row->cell[at], spare->measure, unit));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadHeader(Parser *self, SheetRow *row, Columns *columns)
{
  PetscBool comment;
  int rival;

  PetscFunctionBeginUser;
  self->body = self->header;
  (void)NextRow(&self->body, row, &comment);
  self->width = row->count;
  for (int k = 0; k < row->count; k++) {
    PetscCall(TextCheckEncoding(self->path, row->line, row->cell[k]));
    TextAppend(columns->headings, sizeof columns->headings, "%s%.*s", k ? ", " : "", TextFit(row->cell[k], 40),
               row->cell[k]);
  }
  for (PetscInt i = 0; i < self->count; i++) {
    PetscCall(Locate(self, i, row, &rival));
    InputCheck(rival < 0, "%s, line %d: both '%.60s' and '%.60s' could be the column %.*s. Rename one of them.",
               self->path, row->line, row->cell[rival], self->wanted[i].heading,
               (int)strcspn(self->wanted[i].names, "|"), self->wanted[i].names);
    /* Its name is one word of the heading, and another may be a unit of the wrong kind. */
    if (self->wanted[i].axis == AXIS_PRESSURE && self->wanted[i].at >= 0)
      PetscCall(HeadingFindUnit(self->wanted[i].heading, self->wanted[i].measure, self->unit[i]));
  }
  PetscCall(LocateSpare(self, row));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* By their meaning, since mbar is MBAR, but mPa is not MPa. */
static PetscErrorCode SameUnit(const Measurand *measure, const char *one, const char *other, PetscBool *same)
{
  Conversion a, b;

  PetscFunctionBeginUser;
  *same = !strcmp(one, other);
  if (*same) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MeasureTry(measure, one, &a));
  PetscCall(MeasureTry(measure, other, &b));
  *same = a.form >= 0 && a.form == b.form && a.offset == b.offset && MeasureConvert(a, 1) == MeasureConvert(b, 1);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUnit(Parser *self, PetscInt i, const char *text, int line)
{
  char unit[HEADING_LENGTH];
  PetscBool same;

  PetscFunctionBeginUser;
  HeadingUnit(text, unit);
  if (!*unit || !self->wanted[i].measure) PetscFunctionReturn(PETSC_SUCCESS);
  if (!*self->unit[i]) {
    self->unitLine[i] = line;
    memcpy(self->unit[i], unit, sizeof unit);
  }
  PetscCall(SameUnit(self->wanted[i].measure, unit, self->unit[i], &same));
  InputCheck(same, "%s, line %d: found '%s' in the column '%s', whose unit is %s. A column has one unit.", self->path,
             line, unit, self->wanted[i].heading, self->unit[i]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A row of units has one under a key or, failing that, one of the right kind anywhere. Other rows are remarks. */
static PetscErrorCode ReadUnits(Parser *self, const SheetRow *row)
{
  PetscBool units = PETSC_FALSE;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < self->count && !units; i++) {
    const Measurand *measure = NULL;
    char unit[HEADING_LENGTH];

    if (self->wanted[i].at < 0 || !self->wanted[i].measure) continue;
    HeadingUnit(SheetCell(row, self->wanted[i].at), unit);
    if (*unit) PetscCall(MeasureOf(unit, &measure));
    units = measure != NULL;
  }
  for (PetscInt i = 0; i < self->count && units; i++)
    if (self->wanted[i].at >= 0) PetscCall(SetUnit(self, i, SheetCell(row, self->wanted[i].at), row->line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsGap(const char *cell)
{
  const char *const gaps[] = {"", "-", "nan", "na", "n/a", "#n/a", "null"};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(gaps); i++)
    if (!strcasecmp(cell, gaps[i])) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* The first pass: checks a row's cells, and learns their units and decimal mark. */
static PetscErrorCode Survey(Parser *self, const SheetRow *row)
{
  PetscFunctionBeginUser;
  InputCheck(row->count <= self->width || !strchr(", ", self->body.delimiter) || !HasNumber(row->cell[self->width]),
             "%s, line %d: found %d cells under a header of %d. Numbers with decimal commas need semicolons between "
             "them.",
             self->path, row->line, row->count, self->width);
  InputCheck(row->count >= self->width || self->body.delimiter != ' ',
             "%s, line %d: found %d cells under a header of %d. Separate the cells with commas, semicolons or tabs.",
             self->path, row->line, row->count, self->width);
  for (PetscInt i = 0; i < self->count; i++) {
    const Column *column = &self->wanted[i];

    if (column->at < 0) continue;
    const char *cell = SheetCell(row, column->at);
    if (IsGap(cell) && !column->key) continue;
    InputCheck(HasNumber(cell), "%s, line %d: expected a number in the column '%s', but found '%.60s'.", self->path,
               row->line, column->heading, cell);
    const SheetNumber number = SheetScan(cell);
    self->point = self->point || number.decimal == '.';
    self->comma = self->comma || number.decimal == ',';
    InputCheck(!*number.rest || column->measure, "%s, line %d: expected a bare number in the column '%s', not '%.60s'.",
               self->path, row->line, column->heading, cell);
    PetscCall(SetUnit(self, i, number.rest, row->line));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A doubtful mark is the decimal one if the other cells prove that. A point also is unless something speaks for decimal
 * commas: another cell, or semicolons between the cells. Such a mark is never taken to stand between thousands. */
static PetscErrorCode ToNumber(const Parser *self, const char *cell, int line, PetscReal *value)
{
  const SheetNumber number = SheetScan(cell);
  const PetscBool decimal = number.doubtful == '.' ? !self->comma && (self->point || self->body.delimiter != ';')
                                                   : self->comma && !self->point;

  PetscFunctionBeginUser;
  InputCheck(!number.doubtful || decimal,
             "%s, line %d: '%.60s' is ambiguous, since its mark may be a decimal one or stand between thousands. Save "
             "the table with one kind of decimal mark, no marks between thousands, and more or fewer than three "
             "decimal places.",
             self->path, line, cell);
  *value = number.value;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A word such as Mean leads the row, and not what is left of a number. */
static PetscBool IsSummary(const SheetRow *row)
{
  int k = 0;

  while (k + 1 < row->count && !*row->cell[k]) k++;
  const char *cell = row->cell[k];
  return !IsGap(cell) && !strpbrk(cell, "#0123456789") && isfinite(strtod(cell, NULL));
}

/* In a row of units, a 1 is no value. */
static PetscBool HasValues(const Parser *self, const SheetRow *row, PetscBool amongUnits)
{
  for (const Column *column = self->wanted; column < self->wanted + self->count; column++) {
    const char *cell = column->at >= 0 ? SheetCell(row, column->at) : "";

    if (HasNumber(cell) && !(amongUnits && (!strcmp(cell, "1") || MeasureStartsUnit(cell)))) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* What a row's keys give, for messages. */
static const char *KeyNoun(const Parser *self)
{
  const char *const noun[] = {[AXIS_POSITION] = "position", [AXIS_TIME] = "time", [AXIS_PRESSURE] = "pressure"};
  const Column *column = self->wanted;

  while (column + 1 < self->wanted + self->count && (!column->key || column->at < 0)) column++;
  return noun[column->axis];
}

/* Rows without a number are units or remarks. One with values needs a position, unless it is a summary at the end. */
static PetscErrorCode SurveyRows(Parser *self, SheetRow *row, PetscInt *rows)
{
  SheetReader reader = self->body;
  PetscBool comment;
  int odd = 0;

  PetscFunctionBeginUser;
  while (NextRow(&reader, row, &comment)) {
    /* Above the numbers, a comment may hold the units. */
    for (PetscInt i = 0; i < self->count && (!comment || (!*rows && row->count > 1)); i++)
      if (self->wanted[i].at >= 0)
        PetscCall(TextCheckEncoding(self->path, row->line, SheetCell(row, self->wanted[i].at)));
    if (!comment && HasPosition(self, row)) {
      InputCheck(!odd, "%s, line %d: this row has values, but no %s.", self->path, odd, KeyNoun(self));
      PetscCall(Survey(self, row));
      ++*rows;
    } else if (!comment && HasValues(self, row, !*rows)) {
      if (!odd || !IsSummary(row)) odd = row->line;
      InputCheck(IsSummary(row), "%s, line %d: this row has values, but no %s.", self->path, odd, KeyNoun(self));
    } else if (!*rows) PetscCall(ReadUnits(self, row));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadRows(Parser *self, SheetRow *row, Columns *columns)
{
  Conversion conversion[PetscMax(self->count, 1)];
  SheetReader reader = self->body;
  PetscBool comment;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < self->count; i++) {
    Column *column = &self->wanted[i];
    char subject[512] = "";

    TextAppend(subject, sizeof subject, "%.300s", self->path);
    if (self->unitLine[i]) TextAppend(subject, sizeof subject, ", line %d", self->unitLine[i]);
    TextAppend(subject, sizeof subject, ", column '%s'", column->heading);
    PetscCall(MeasureConversion(column->measure, column->measure && column->at >= 0 ? self->unit[i] : "", subject,
                                &conversion[i]));
    column->form = conversion[i].form;
  }
  PetscCall(PetscMalloc2((size_t)columns->rows * self->count, &columns->value, columns->rows, &columns->line));
  for (size_t r = 0; NextRow(&reader, row, &comment);) {
    if (comment || !HasPosition(self, row)) continue;
    for (PetscInt i = 0; i < self->count; i++) {
      PetscReal value = NAN;

      if (self->wanted[i].at >= 0) PetscCall(ToNumber(self, SheetCell(row, self->wanted[i].at), row->line, &value));
      columns->value[r * self->count + i] = MeasureConvert(conversion[i], value);
    }
    columns->line[r++] = row->line;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Parse(Parser *self, Columns *columns)
{
  SheetRow row;

  PetscFunctionBeginUser;
  PetscCall(FindHeader(self, &row));
  PetscCall(ReadHeader(self, &row, columns));
  PetscCall(SurveyRows(self, &row, &columns->rows));
  PetscCall(ReadRows(self, &row, columns));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ColumnsParse(const char *path, const char *text, PetscInt count, Column wanted[], Columns *columns)
{
  Parser parser = {.path = path, .text = text, .count = count, .wanted = wanted};

  PetscFunctionBeginUser;
  *columns = (Columns){.width = count};
  PetscCall(PetscCalloc3(count, &parser.unit, count, &parser.unitLine, strlen(text) + 2, &parser.storage));
  const PetscErrorCode code = Parse(&parser, columns);
  PetscCall(PetscFree3(parser.unit, parser.unitLine, parser.storage));
  if (code) PetscCall(ColumnsDestroy(columns));
  PetscFunctionReturn(code);
}

PetscErrorCode ColumnsHaveHeader(const char *text, PetscInt count, Column wanted[], PetscBool *found)
{
  Parser parser = {.text = text, .count = count, .wanted = wanted};
  SheetRow row;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(count, &parser.unit, strlen(text) + 2, &parser.storage));
  const PetscErrorCode code = SearchHeader(&parser, &row, found);
  PetscCall(PetscFree2(parser.unit, parser.storage));
  PetscFunctionReturn(code);
}

PetscErrorCode ColumnsDestroy(Columns *columns)
{
  return PetscFree2(columns->value, columns->line);
}
