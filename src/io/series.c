#include "io/series.h"
#include "base/path.h"
#include "io/folder.h"
#include <errno.h>

#define SERIES_FILE "series.csv"

static void CloseFile(TimeSeries *self)
{
  if (self->file) (void)fclose(self->file);
  self->file = NULL;
}

static PetscErrorCode InsertColumn(TimeSeries *self, const char *name)
{
  const Table *old = &self->table;
  const PetscInt at = self->next;
  Table wider;

  PetscFunctionBeginUser;
  CloseFile(self);
  PetscCall(TableCreate(self->room, old->width + 1, &wider));
  wider.rows = old->rows;
  for (PetscInt r = 0; r < wider.rows; r++)
    for (PetscInt i = 0; i < wider.width; i++) TableRow(&wider, r)[i] = i == at ? NAN : TableRow(old, r)[i - (i > at)];
  PetscCall(PetscRealloc(wider.width * sizeof *self->name, &self->name));
  for (PetscInt i = old->width; i > at; i--) self->name[i] = self->name[i - 1];
  PetscCall(PetscStrallocpy(name, &self->name[at]));
  PetscCall(TableDestroy(&self->table));
  self->table = wider;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TimeSeriesPut(TimeSeries *self, const char *name, PetscReal value)
{
  const PetscInt width = self->table.width;
  PetscInt skipped = 0;

  PetscFunctionBeginUser;
  while (skipped < width && strcmp(self->name[(self->next + skipped) % width], name) != 0) skipped++;
  if (skipped < width) self->next = (self->next + skipped) % width;
  else PetscCall(InsertColumn(self, name));
  TableRow(&self->table, self->table.rows - 1)[self->next++] = value;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TimeSeriesBeginRow(TimeSeries *self, PetscReal time)
{
  Table *table = &self->table;

  PetscFunctionBeginUser;
  for (; table->rows && TableRow(table, table->rows - 1)[SERIES_TIME] >= time; table->rows--) CloseFile(self);
  if (table->rows == self->room) {
    self->room = 2 * self->room + 1;
    PetscCall(PetscRealloc(((size_t)self->room * table->width + 1) * sizeof(PetscReal), &table->value));
  }
  for (PetscInt i = 0; i < table->width; i++) TableRow(table, table->rows)[i] = NAN;
  table->rows++;
  self->next = 0;
  PetscCall(TimeSeriesPut(self, "t", time));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TimeSeriesGetHeader(const TimeSeries *self, char **header)
{
  size_t size = 1;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < self->table.width; i++) size += strlen(self->name[i]) + 1;
  PetscCall(PetscCalloc1(size, header));
  for (size_t i = 0, at = 0; i < (size_t)self->table.width; i++)
    at += (size_t)snprintf(*header + at, size - at, "%s%s", i ? "," : "", self->name[i]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TimeSeriesRestore(TimeSeries *self, const char *header, PetscInt rows)
{
  char **name;
  int count;

  PetscFunctionBeginUser;
  PetscCall(PetscStrToArray(header, ',', &count, &name));
  PetscCall(PetscMalloc1(count, &self->name));
  for (int i = 0; i < count; i++) PetscCall(PetscStrallocpy(name[i], &self->name[i]));
  PetscCall(PetscStrToArrayDestroy(count, name));
  PetscCall(TableCreate(self->room = rows, count, &self->table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Between two rows, ln p is taken as linear in t. */
PetscReal TimeSeriesTimeTo(const TimeSeries *self, PetscReal pressure)
{
  for (PetscInt r = 0; r < self->table.rows; r++) {
    const PetscReal *before = TableRow(&self->table, PetscMax(r - 1, 0)), *after = TableRow(&self->table, r);
    const PetscReal from = log(before[SERIES_PRESSURE] / pressure), to = log(after[SERIES_PRESSURE] / pressure);

    if (fabs(to) < PETSC_SMALL) return after[SERIES_TIME];
    if (from * to < 0) return before[SERIES_TIME] + from / (from - to) * (after[SERIES_TIME] - before[SERIES_TIME]);
  }
  return NAN;
}

PetscErrorCode TimeSeriesDraft(TimeSeries *self, const Gas *gas, const char *folder)
{
  char *header;

  PetscFunctionBeginUser;
  CloseFile(self);
  if (!self->table.rows) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TimeSeriesGetHeader(self, &header));
  const PetscErrorCode code = TableDraft(&self->table, header, gas, folder, SERIES_FILE);
  PetscCall(PetscFree(header));
  PetscFunctionReturn(code);
}

PetscErrorCode TimeSeriesShow(TimeSeries *self, const Gas *gas, const char *folder)
{
  char path[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  if (self->file) TableWriteRow(self->file, &self->table, self->table.rows - 1, gas->units.si);
  else {
    PetscCall(FolderBegin(folder));
    PetscCall(TimeSeriesDraft(self, gas, folder));
    PetscCall(FolderPublishGrowing(folder, SERIES_FILE));
    PetscCall(PathFormat(path, "%s/" SERIES_FILE, folder));
    self->file = fopen(path, "a");
  }
  const int reason = !self->file || fflush(self->file) ? errno : 0;
  if (reason) CloseFile(self);
  InputCheck(!reason, "Cannot write %s/" SERIES_FILE ": %s.", folder, strerror(reason));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TimeSeriesDestroy(TimeSeries *self)
{
  PetscFunctionBeginUser;
  CloseFile(self);
  for (PetscInt i = 0; i < self->table.width; i++) PetscCall(PetscFree(self->name[i]));
  PetscCall(PetscFree(self->name));
  PetscCall(TableDestroy(&self->table));
  PetscFunctionReturn(PETSC_SUCCESS);
}
