/* What strikes each boundary, in the user's units. */
#pragma once
#include "io/solution.h"

typedef struct {
  PetscReal pressure; /* the mean normal force per area */
  /* Molecules per area and time: the mean over the boundary, and on its faintest and its brightest face. */
  PetscReal mean[GAS_MAX_SPECIES], least[GAS_MAX_SPECIES], most[GAS_MAX_SPECIES];
} Impingement;

/* The molecules of species s in a face's arrivals, per area and time. */
PetscReal IncidentFlux(const Gas *gas, PetscInt s, const Flux *arrivals);
/* Collective on the mesh's communicator. Fills one entry per boundary, on every rank. A periodic one has zeros. */
PetscErrorCode ImpingementGet(const Solution *solution, Impingement impingement[]);
