/* What the gas does to each face of the solid boundaries, in the user's units. */
#pragma once
#include "io/solution.h"
#include "io/table.h"

/* A row of a table. `distance` first holds the face's id. */
typedef struct {
  PetscReal distance, piece, centre[3], normal[3], area, pressure, shear[3], heatFlux;
  /* Each species' mass flux, then its incident flux; the temperature; and then what the surfaces have to show. */
  PetscReal rest[4 * GAS_MAX_SPECIES + 3];
} Load;

/* How many of `rest` are in use, and the name of each. */
PetscInt LoadRestCount(const Solution *solution);
void LoadRestName(const Solution *solution, PetscInt i, char name[32]);

#define ALL_SOLID (-1)
/* Collective. Gives rank 0 a row for each face of a boundary, or of ALL_SOLID ones, in the order of their ids. */
PetscErrorCode LoadsGather(const Solution *solution, PetscInt boundary, Table *loads);
