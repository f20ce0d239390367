/* What a formula of t does over the span of a run. */
#pragma once
#include "options/formula_breaks.h"
#include "options/history.h"
#include "options/tuning.h"

/* Chooses a few of the places: those with the least and the greatest value, and for each change one that shows it. */
PetscErrorCode FormulaChoosePlaces(Formula *formula, const Breaks *breaks, PetscInt places, const PetscReal (*x)[3],
                                   PetscInt *count, PetscInt chosen[SCAN_PLACES]);
/* Replaces `history` by the formula's at this position. A pole gets an infinite value. */
PetscErrorCode FormulaScan(Formula *formula, Breaks *breaks, const PetscReal x[3], History *history);
