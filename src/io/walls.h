/* The loads on a 3D mesh's solid boundaries, as a surface mesh. */
#pragma once
#include "io/xdmf.h"

/* Collective. Writes the group /walls, and describes it in `grid`; that has no attributes if there is nothing to write.
 */
PetscErrorCode WallsWrite(const Solution *solution, Store *store, XdmfGrid *grid);
