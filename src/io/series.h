/* series.csv: a row for each step of a run in time. */
#pragma once
#include "io/table.h"
#include "io/totals.h"

/* The gas at one moment. The time and the step that led to it are in the user's units, the rest in the solver's. */
typedef struct {
  PetscReal time, step;
  PetscInt sweeps;                     /* of that step, its rejected attempts included */
  PetscReal pressure[GAS_MAX_SPECIES]; /* the mean over the volume */
  Flux total[GAS_MAX_SPECIES];         /* the mass, momentum and energy in the volume */
} Instant;

typedef struct {
  Table table; /* on every rank */
  char *header;
} TimeSeries;

/* Collective. The new row replaces those of the same time and later. */
PetscErrorCode TimeSeriesAppend(TimeSeries *self, const Solution *solution, const Instant *instant);
PetscErrorCode TimeSeriesDraft(const TimeSeries *self, const Gas *gas, const char *folder);
PetscErrorCode TimeSeriesDestroy(TimeSeries *self);
