/* Coarse cells for multigrid, made by joining this rank's cells across their most conductive faces. */
#pragma once
#include "mesh/mesh.h"

/* `group` gives each owned cell's group, of which there are `count`. Joins the groups in pairs, and updates both. */
PetscErrorCode AggregatePairs(const Mesh *mesh, PetscInt *count, PetscInt group[]);
