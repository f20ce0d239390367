/* The columns of series.csv. */
#pragma once
#include "io/series.h"
#include "io/solution.h"

/* The gas at one moment. The time and the step that led to it are in the user's units, the rest in the solver's. */
typedef struct {
  PetscReal time, step;
  PetscInt sweeps;                     /* of that step, its rejected attempts included */
  PetscReal pressure[GAS_MAX_SPECIES]; /* the mean over the volume */
  Flux total[GAS_MAX_SPECIES];         /* the mass, momentum and energy in the volume */
} Instant;

/* Collective. `referenceArea` is as for FiguresCompute(). */
PetscErrorCode TimeSeriesAppend(TimeSeries *series, const Solution *solution, const Instant *instant,
                                PetscReal referenceArea);
