/* The parts of MeshRead(). */
#pragma once
#include "mesh/build.h"

/* Reports the first error that Gmsh has logged, or `failed`. */
PetscErrorCode GmshCheck(const char *path, int failed);
/* Copies the mesh that Gmsh holds. */
PetscErrorCode GmshImport(MeshSource *source, MeshGroups *groups);
