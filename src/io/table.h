/* Rows of reals, and their CSV form. */
#pragma once
#include "gas/gas.h"

#define TABLE_HEADER_LENGTH 16384

typedef struct {
  PetscInt rows, width;
  PetscReal *value;
} Table;

PetscErrorCode TableCreate(PetscInt rows, PetscInt width, Table *table);
PetscErrorCode TableDestroy(Table *table);
static inline PetscReal *TableRow(const Table *table, PetscInt row)
{
  return table->value + (size_t)row * (size_t)table->width;
}

/* A new table of `width` columns, from column `first` on. */
PetscErrorCode TableSelect(const Table *table, PetscInt first, PetscInt width, Table *part);
/* Collective. Moves every rank's rows to rank 0. */
PetscErrorCode TableGather(MPI_Comm comm, Table *table);
/* By the first column. */
void TableSort(Table *table);

/* Drafts a CSV file from a list of column names. Two constant columns are added for the units and the format version,
 * because CSV readers agree on no kind of comment. */
PetscErrorCode TableDraft(const Table *table, const char *header, const Gas *gas, const char *folder, const char *name);
/* One line of such a file. */
void TableWriteRow(FILE *file, const Table *table, PetscInt row, PetscBool si);
