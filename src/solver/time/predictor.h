/* The first guess of a step's iterate, from those of the last steps. */
#pragma once
#include "solver/coding.h"

enum { PREDICTOR_POINTS = 3 };

typedef struct {
  Coding coding;
  Iterate latest;
  PetscInt points;
  PetscReal time[PREDICTOR_POINTS]; /* the latest first */
  Vec point[PREDICTOR_POINTS], work;
} Predictor;

/* Collective. Makes it, or makes it anew, with one point. */
PetscErrorCode PredictorStart(Coding coding, PetscReal time, const Iterate *iterate, Predictor *self);
PetscErrorCode PredictorDestroy(Predictor *self);
PetscErrorCode PredictorAdd(Predictor *self, PetscReal time, const Iterate *iterate);
/* Collective. Extrapolates by the polynomial through the points. */
PetscErrorCode PredictorGuess(Predictor *self, PetscReal time, Iterate *iterate);
