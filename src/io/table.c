#include "io/table.h"
#include "io/folder.h"

PetscErrorCode TableCreate(PetscInt rows, PetscInt width, Table *table)
{
  PetscFunctionBeginUser;
  *table = (Table){rows, width, NULL};
  PetscCall(PetscCalloc1((size_t)rows * (size_t)width, &table->value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TableDestroy(Table *table)
{
  return PetscFree(table->value);
}

PetscErrorCode TableSelect(const Table *table, PetscInt first, PetscInt width, Table *part)
{
  PetscFunctionBeginUser;
  PetscCall(TableCreate(table->rows, width, part));
  for (PetscInt r = 0; r < table->rows; r++)
    PetscCall(PetscArraycpy(TableRow(part, r), TableRow(table, r) + first, width));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TableGather(MPI_Comm comm, Table *table)
{
  PetscMPIInt size, rows, total = 0, *counts, *starts;
  MPI_Datatype row;
  Table all;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(PetscMPIIntCast(table->rows, &rows));
  PetscCall(PetscCalloc2(size, &counts, size, &starts));
  PetscCallMPI(MPI_Gather(&rows, 1, MPI_INT, counts, 1, MPI_INT, 0, comm));
  for (PetscMPIInt r = 0; r < size; total += counts[r++]) starts[r] = total;
  PetscCall(TableCreate(total, table->width, &all));
  PetscCallMPI(MPI_Type_contiguous((PetscMPIInt)table->width, MPIU_REAL, &row));
  PetscCallMPI(MPI_Type_commit(&row));
  PetscCallMPI(MPI_Gatherv(table->value, rows, row, all.value, counts, starts, row, 0, comm));
  PetscCallMPI(MPI_Type_free(&row));
  PetscCall(PetscFree2(counts, starts));
  PetscCall(TableDestroy(table));
  *table = all;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int CompareRows(const void *a, const void *b)
{
  const PetscReal x = *(const PetscReal *)a, y = *(const PetscReal *)b;
  return (x > y) - (x < y);
}

void TableSort(Table *table)
{
  if (table->rows) qsort(table->value, (size_t)table->rows, (size_t)table->width * sizeof(PetscReal), CompareRows);
}

void TableWriteRow(FILE *file, const Table *table, PetscInt row, PetscBool si)
{
  const PetscReal *value = TableRow(table, row);

  /* Adding 0 turns -0 into 0. */
  for (PetscInt i = 0; i < table->width; i++) fprintf(file, "%.16g,", isnan(value[i]) ? NAN : value[i] + 0.0);
  fprintf(file, "%d,%d\n", si ? 1 : 0, RESULTS_FORMAT_VERSION);
}

typedef struct {
  const Table *table;
  const char *header;
  PetscBool si;
} Csv;

static void WriteCsv(FILE *file, const void *data)
{
  const Csv *csv = data;

  fprintf(file, "%s,units_si,format_version\n", csv->header);
  for (PetscInt r = 0; r < csv->table->rows; r++) TableWriteRow(file, csv->table, r, csv->si);
}

PetscErrorCode TableDraft(const Table *table, const char *header, const Gas *gas, const char *folder, const char *name)
{
  return FolderDraft(folder, name, WriteCsv, &(Csv){table, header, gas->units.si});
}
