/* What each wall holds, as means over its area, in the user's units. */
#pragma once
#include "io/solution.h"

typedef struct {
  PetscReal coverage[GAS_MAX_SPECIES];
  PetscReal deposit[GAS_MAX_SPECIES]; /* mass per area */
  PetscReal thickness;
} Holding;

/* Which of these a boundary has. */
typedef struct {
  PetscBool coverage, deposit, film;
} HoldingKinds;
HoldingKinds HoldingKindsOf(const Boundary *boundary);

/* Collective on the mesh's communicator. Fills one entry per boundary, on every rank. */
PetscErrorCode HoldingsGet(const Solution *solution, Holding holding[]);
