/* Whether a flow in time is steady enough for the figures of merit that presume so. */
#pragma once
#include "io/totals.h"

/* Collective on the mesh's communicator. A steady run always is. */
PetscErrorCode SolutionHasSettled(const Solution *solution, const BoundaryTotals totals[], PetscBool *settled);
