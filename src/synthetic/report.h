/* How a solve of the synthetic equations went. */
#pragma once
#include "base/compat.h"

typedef struct {
  PetscBool solved, stalled; /* the second: no step in pseudo-time was short enough */
  PetscInt newtonSteps, krylovSteps;
} SyntheticReport;
