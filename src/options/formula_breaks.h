/* The times at which a formula of t must be sampled, so that none of its pulses falls between them. A break is a time
 * at which one of its parts changes sign, completes a period, or turns. */
#pragma once
#include "options/formula_parts.h"
#include "options/series.h"

#define FORMULA_MOST_BREAKS 1000000

typedef struct {
  const char *subject; /* leads the message of a refusal */
  FormulaPart *parts;
  Series grid;    /* the samples of any formula */
  Series common;  /* the breaks of the parts that do not depend on the position */
  Series survey;  /* a few sorted times, with both sides of each such part's first breaks */
  Series samples; /* sorted, from just after 0 to the end: the grid, and both sides of each break */
} Breaks;

/* Destroy it even if this fails. */
PetscErrorCode BreaksCreate(const char *subject, const Formula *formula, PetscReal end, Breaks *breaks);
PetscErrorCode BreaksDestroy(Breaks *breaks);
/* Sets `samples` for this position. */
PetscErrorCode BreaksSample(Breaks *breaks, const PetscReal x[3]);
/* Whether a comparison, mod or floor switches between two times that are close together. */
PetscBool BreaksSwitch(const Breaks *breaks, const PetscReal x[3], PetscReal a, PetscReal b);
/* The round number from which t differs only by round-off, or else t. */
PetscReal BreaksRound(PetscReal t);
