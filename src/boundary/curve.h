/* A pump whose speed depends on the pressure at its mouth. */
#pragma once
#include "boundary/boundary.h"
#include "options/curve.h"

/* In the user's units. */
typedef struct PumpCurve {
  Curve given;
  PetscReal limit[GAS_MAX_SPECIES]; /* the value at which it captures all */
} PumpCurve;

static inline PetscReal PumpCurveCapture(const PumpCurve *self, PetscInt s, PetscReal p)
{
  return CurveAt(&self->given, s, p) / self->limit[s];
}

/* The greatest share that it captures at any pressure. */
PetscReal PumpCurveGreatest(const PumpCurve *self, PetscInt s);
PetscErrorCode PumpCurveDestroy(PumpCurve **curve);
/* For a steady run. Sets the pumps' `capture` to that at which a well mixed gas is in balance, and refuses a feed that
 * they cannot take at any pressure. */
PetscErrorCode PumpCurvesGuess(Boundaries *all);
