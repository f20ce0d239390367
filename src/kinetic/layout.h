#pragma once
#include "kinetic/kinetic.h"

/* Per species, the blocks first[s] to last[s] - 1 that one of `parts` velocity ranks holds. */
void LayoutBlocks(PetscInt species, VelocityGrid *const grid[], PetscInt parts, PetscInt part, PetscInt first[],
                  PetscInt last[]);
