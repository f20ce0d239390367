/* The memory that a run will need, known before any of it is allocated. */
#pragma once
#include "run/run.h"

PetscReal RunMemoryPerRank(Run *run);
/* The part of that which grows with the mesh. */
PetscReal RunMemoryOfCells(Run *run);
/* Collective. */
PetscErrorCode RunMemoryAvailable(Run *run, PetscReal *perRank);
PetscErrorCode RunCheckMemory(Run *run);
/* The same before any grid is built, from the requirements and the sizes or the refinement that the options give. */
PetscErrorCode RunCheckSizes(Run *run);
