/* The places where gas enters or leaves a device. Boundaries that meet away from any wall make one port. */
#pragma once
#include "boundary/boundary.h"

/* Collective on `comm`, whose first rank holds the mesh. On entry `port[b]` is b for each boundary that passes gas, and
 * otherwise -1. Each of the first kind then gets the lowest boundary of its port. */
PetscErrorCode PortsJoin(const Boundaries *all, MPI_Comm comm, PetscInt port[]);
