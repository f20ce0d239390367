/* Pockets: the parts of a chamber that open onto its core by a mouth far smaller than their own walls. */
#pragma once
#include "rays/tracer.h"

/* `region` numbers the chambers to search, each by one of its cells, and is -1 for other cells. `pocket` gets the same
 * kind of numbers for their pockets. `wall` and `clearance` are as for HolesCreate(). */
PetscErrorCode PocketsFind(const Tracer *tracer, const PetscReal wall[], const PetscReal clearance[],
                           const PetscInt region[], PetscInt pocket[]);
