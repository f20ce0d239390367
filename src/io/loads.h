/* What the gas does to each face of the solid boundaries, in the user's units. */
#pragma once
#include "io/solution.h"
#include "io/table.h"

/* A row of a table. `distance` first holds the face's id; the columns end with the last species'. */
typedef struct {
  PetscReal distance, piece, centre[3], normal[3], area, pressure, shear[3], heatFlux, massFlux[GAS_MAX_SPECIES];
} Load;

#define ALL_SOLID (-1)
/* Collective. Gives rank 0 a row for each face of a boundary, or of ALL_SOLID ones, in the order of their ids. */
PetscErrorCode LoadsGather(const Solution *solution, PetscInt boundary, Table *loads);
