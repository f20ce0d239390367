/* series.csv: a row for each step of a run in time. Every rank holds all rows. */
#pragma once
#include "io/table.h"

/* The columns that always come first. */
enum { SERIES_TIME, SERIES_PRESSURE, SERIES_PARTIAL_PRESSURES };

typedef struct {
  Table table;
  char **name;
  PetscInt room; /* for rows */
  PetscInt next; /* the column after the one that was last put */
  FILE *file;    /* on rank 0, while the file has all rows but the last, under today's columns */
} TimeSeries;

/* Begins a row, which replaces those of the same time and later. What is not put stays NaN. */
PetscErrorCode TimeSeriesBeginRow(TimeSeries *self, PetscReal time);
/* A column that is new goes after the one that was last put. */
PetscErrorCode TimeSeriesPut(TimeSeries *self, const char *name, PetscReal value);
/* The names, separated by commas. Free them with PetscFree(). */
PetscErrorCode TimeSeriesGetHeader(const TimeSeries *self, char **header);
/* Makes an empty series one of so many rows with these columns, whose values the caller fills in. */
PetscErrorCode TimeSeriesRestore(TimeSeries *self, const char *header, PetscInt rows);
/* When the mean pressure first reaches this one, from above or below; NaN if it has not. */
PetscReal TimeSeriesTimeTo(const TimeSeries *self, PetscReal pressure);

/* Only rank 0 may call these two. The first brings the folder's file up to date, as a rule by adding the last row. */
PetscErrorCode TimeSeriesShow(TimeSeries *self, const Gas *gas, const char *folder);
PetscErrorCode TimeSeriesDraft(TimeSeries *self, const Gas *gas, const char *folder);
PetscErrorCode TimeSeriesDestroy(TimeSeries *self);
