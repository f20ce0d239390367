#include "options/field_table.h"
#include "base/text.h"
#include "base/vector.h"
#include "options/snapshots.h"
#include "options/tuning.h"

/* A table is suspect if a place lies outside it by this share of their extent, or if it is so many meshes wide. */
#define FAR_OUTSIDE 0.3
#define FAR_WIDER 8

struct TableField {
  Snapshots snapshots;
};

/* A table's three coordinates and its time, then the field's components, then the column that stands for them all. */
typedef struct {
  const FieldOption *option;
  const char *path, *text, *single;
  Column wanted[COLUMN_VALUES + FIELD_MAX_COMPONENTS + 1];
  Snapshots *snapshots;
} Points;

static Column TimeColumn(const FieldPlaces *places)
{
  const Measurand *measure = places->timeline ? places->timeline->measure : &MeasureTime;

  return (Column){.names = "t", .measure = measure ? measure : &MeasureReduced, .key = PETSC_TRUE, .axis = AXIS_TIME};
}

static PetscErrorCode HasTimes(const Points *self, const FieldPlaces *places, PetscBool *found)
{
  Column time = TimeColumn(places);

  return ColumnsHaveHeader(self->text, 1, &time, found);
}

/* Without a timeline, a table of points has no column of times: t may be its temperature. */
static PetscErrorCode ParseColumns(Points *self, const FieldPlaces *places)
{
  const char *const axes[] = {"x|Points_0", "y|Points_1", "z|Points_2"};
  const FieldOption *option = self->option;
  const Measurand *length = places->length ? places->length : &MeasureLength;
  PetscBool points = PETSC_TRUE, times = PETSC_FALSE;
  PetscInt count = COLUMN_VALUES;

  PetscFunctionBeginUser;
  for (int d = 0; d < 3; d++)
    self->wanted[d] =
        (Column){.names = places->pressure ? "" : axes[d], .measure = length, .key = places->length != NULL};
  if (places->pressure)
    self->wanted[0] = (Column){.names = "p|pressure",
                               .measure = places->pressure,
                               .key = PETSC_TRUE,
                               .loose = PETSC_TRUE,
                               .axis = AXIS_PRESSURE};
  self->wanted[COLUMN_TIME] = places->timeline || !places->length ? TimeColumn(places) : (Column){.names = ""};
  for (PetscInt i = 0; i < option->most && option->columns; i++)
    self->wanted[count++] = (Column){.names = option->columns[i], .measure = option->measure};
  if (self->single)
    self->wanted[count++] =
        (Column){.names = self->single, .measure = option->measure, .loose = !option->columns, .spare = PETSC_TRUE};

  if (!places->timeline && places->length) PetscCall(ColumnsHaveHeader(self->text, 3, self->wanted, &points));
  if (!places->timeline && (!points || !places->length)) PetscCall(HasTimes(self, places, &times));
  InputCheck(!times, "%s: %s has a column of times, but %s.", option->name, self->path, FieldWhyNoTime(places));
  PetscCall(ColumnsParse(self->path, self->text, count, self->wanted, &self->snapshots->columns));
  for (int d = 0; d < 3; d++) {
    self->snapshots->along[d] = self->wanted[d].at >= 0;
    InputCheck(self->wanted[d].at < 0 || self->wanted[d].key,
               "%s: %s has the column '%s', but this option has one value for its whole boundary.", option->name,
               self->path, self->wanted[d].heading);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ChooseColumns(const Points *self, FieldShape *shape)
{
  const FieldOption *option = self->option;
  const Column *time = &self->wanted[COLUMN_TIME];
  const PetscInt components = option->columns ? option->most : 0;
  const char *names = self->single ? self->single : option->columns ? option->columns[0] : "";
  Snapshots *snapshots = self->snapshots;
  PetscBool each = PETSC_FALSE;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < components; i++) each = each || self->wanted[COLUMN_VALUES + i].at >= 0;
  snapshots->first = COLUMN_VALUES + (each ? 0 : components);
  InputCheck(each || (self->single && self->wanted[snapshots->first].at >= 0),
             "%s: %s has no column %.*s. Its columns are: %s.%s", option->name, self->path, (int)strcspn(names, "|"),
             names, snapshots->columns.headings,
             time->at >= 0 && TextStartsWith(names, "T|") ? " In a run in time, a small t is the time." : "");
  *shape = (FieldShape){.count = snapshots->count = each ? components : 1};
  for (PetscInt i = 0; i < shape->count; i++) shape->form[i] = self->wanted[snapshots->first + i].form;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Columns that are not there become zero. */
static PetscErrorCode CheckValues(const Points *self)
{
  const Snapshots *snapshots = self->snapshots;
  const Columns *columns = &snapshots->columns;

  PetscFunctionBeginUser;
  for (PetscInt r = 0; r < columns->rows; r++)
    for (PetscInt i = 0; i < columns->width; i++) {
      PetscReal *value = SnapshotsRow(snapshots, r) + i;
      const Range key = self->wanted[i].axis == AXIS_PRESSURE ? RANGE_POSITIVE : RANGE_ANY;
      const Range range = i < COLUMN_VALUES ? key : self->option->range;

      if (self->wanted[i].at < 0) *value = 0;
      else if (i < COLUMN_VALUES || (i >= snapshots->first && i < snapshots->first + snapshots->count))
        InputCheck(ValueInRange(*value, range), "%s, line %d: expected %s in the column '%s', but found %s.",
                   self->path, columns->line[r], ValueDescribeRange(range, PETSC_FALSE), self->wanted[i].heading,
                   isnan(*value) ? "none" : TextNumeral(*value).text);
    }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Two rows in succession with one pressure are a step, as at a pump's ultimate pressure. */
static void TakeLogarithms(const Points *self)
{
  Snapshots *snapshots = self->snapshots;
  const PetscInt rows = snapshots->columns.rows;
  const PetscReal sense = *SnapshotsRow(snapshots, rows - 1) < *SnapshotsRow(snapshots, 0) ? -1 : 1;

  snapshots->logarithmic = PETSC_TRUE;
  for (PetscInt r = 0; r < rows; r++) *SnapshotsRow(snapshots, r) = log(*SnapshotsRow(snapshots, r));
  for (PetscInt r = 1; r < rows && self->wanted[COLUMN_TIME].at < 0; r++) {
    PetscReal *before = SnapshotsRow(snapshots, r - 1), *after = SnapshotsRow(snapshots, r);

    if (*before == *after) *before -= sense * CURVE_STEP_WIDTH / 2, *after += sense * CURVE_STEP_WIDTH / 2;
  }
}

/* Positions in mm that are taken for metres would otherwise give every face much the same value. */
static PetscErrorCode CheckCover(const Points *self, const FieldPlaces *places)
{
  const Columns *columns = &self->snapshots->columns;
  PetscReal width[3] = {0}, extent[3] = {0}, outside[3] = {0};

  PetscFunctionBeginUser;
  for (int d = 0; d < 3; d++) {
    PetscReal table[2] = {INFINITY, -INFINITY}, faces[2] = {INFINITY, -INFINITY};

    for (PetscInt r = 0; r < columns->rows; r++) {
      const PetscReal x = columns->value[(size_t)r * columns->width + d];
      table[0] = fmin(table[0], x), table[1] = fmax(table[1], x);
    }
    for (PetscInt k = 0; k < places->count + places->corners; k++) {
      const PetscReal x = k < places->count ? places->x[k][d] : places->corner[k - places->count][d];
      faces[0] = fmin(faces[0], x), faces[1] = fmax(faces[1], x);
    }
    width[d] = table[1] - table[0];
    extent[d] = faces[1] - faces[0];
    if (width[d] > 0) outside[d] = fmax(fmax(table[0] - faces[0], faces[1] - table[1]), 0);
  }
  if (VectorNorm(width) > FAR_WIDER * places->size)
    PetscCall(Warn(PETSC_COMM_SELF,
                   "%s: the points of %s span %g, but the whole mesh only %g. If they are in another unit, name it in "
                   "the header, as in x [mm].",
                   self->option->name, self->path, VectorNorm(width), places->size));
  else if (VectorNorm(outside) > FAR_OUTSIDE * VectorNorm(extent))
    PetscCall(Warn(PETSC_COMM_SELF,
                   "%s: the %s reaches %g beyond the points of %s, and takes the nearest values there. Check "
                   "their unit and origin.",
                   self->option->name, places->timeless ? "mesh" : "boundary", VectorNorm(outside), self->path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WarnOfTwins(const Points *self, const FieldPlaces *places, PetscInt one, PetscInt other)
{
  const int *line = self->snapshots->columns.line;
  const char *question = places->pressure ? "" : " Is a coordinate missing?";
  PetscBool times = PETSC_FALSE;

  PetscFunctionBeginUser;
  if (!places->timeline && !places->timeless) PetscCall(HasTimes(self, places, &times));
  PetscCall(Warn(PETSC_COMM_SELF,
                 "%s: lines %d and %d of %s have one %s but different values. The first such line counts.%s%s",
                 self->option->name, line[one], line[other], self->path, places->pressure ? "pressure" : "position",
                 question, times ? " A column of times counts only with -ts_max_time." : ""));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckTwins(const Points *self, const FieldPlaces *places)
{
  const Snapshots *snapshots = self->snapshots;

  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < snapshots->time.count; s++)
    for (PetscInt r = snapshots->start[s]; r < snapshots->start[s + 1]; r++) {
      const PetscReal *row = SnapshotsRow(snapshots, r);
      const PetscInt twin = snapshots->start[s] + ScatterAt(snapshots->scatter[s], row).point[0];

      for (PetscInt i = snapshots->first; i < snapshots->first + snapshots->count; i++)
        if (row[i] != SnapshotsRow(snapshots, twin)[i]) PetscFunctionReturn(WarnOfTwins(self, places, twin, r));
    }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Times in ms that are taken for seconds, or read from a clock, would otherwise leave the value at its first. */
static PetscErrorCode CheckSpan(const Points *self, const Timeline *timeline)
{
  const PetscReal first = self->snapshots->time.at[0];

  PetscFunctionBeginUser;
  if (first > timeline->end)
    PetscCall(
        Warn(PETSC_COMM_SELF,
             "%s: the times of %s start at %.7g, after the run's end at %.7g, so its first value holds throughout. "
             "Check their unit and origin.",
             self->option->name, self->path, first, timeline->end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TableFieldCreate(const FieldOption *option, const char *path, const char *text,
                                const FieldPlaces *places, FieldShape *shape, TableField **field)
{
  Points points = {.option = option, .path = path, .text = text, .single = option->single};

  PetscFunctionBeginUser;
  PetscCall(PetscNew(field));
  Snapshots *snapshots = points.snapshots = &(*field)->snapshots;
  if (!option->single && !option->columns) points.single = "value";
  PetscCall(ParseColumns(&points, places));
  PetscCall(ChooseColumns(&points, shape));
  PetscCall(CheckValues(&points));
  if (places->pressure && snapshots->along[0]) TakeLogarithms(&points);
  if (places->length) PetscCall(CheckCover(&points, places));
  PetscCall(SnapshotsSetUp(snapshots, points.wanted[COLUMN_TIME].at >= 0, path));
  shape->placed = snapshots->scatter != NULL;
  shape->timed = snapshots->time.count > 1;
  if (shape->placed) PetscCall(CheckTwins(&points, places));
  if (!shape->timed) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(CheckSpan(&points, places->timeline));
  PetscCall(SnapshotsScan(snapshots, places, option->name));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TableFieldDestroy(TableField **field)
{
  PetscFunctionBeginUser;
  if (*field) PetscCall(SnapshotsDestroy(&(*field)->snapshots));
  PetscCall(PetscFree(*field));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TableFieldEvaluate(TableField *field, const FieldPlaces *places, PetscReal out[])
{
  return SnapshotsEvaluate(&field->snapshots, places, FieldNow(places), out);
}

PetscErrorCode TableFieldListPressures(const TableField *field, Series *logarithms)
{
  PetscFunctionBeginUser;
  for (PetscInt r = 0; r < field->snapshots.columns.rows; r++)
    PetscCall(SeriesAppend(logarithms, *SnapshotsRow(&field->snapshots, r)));
  PetscFunctionReturn(PETSC_SUCCESS);
}
