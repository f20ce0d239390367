/* Makes the whole mesh from the options. */
#pragma once
#include "mesh/gmsh/session.h"
#include "mesh/whole.h"

PetscErrorCode MeshPathFromOptions(char path[PETSC_MAX_PATH_LEN]);
/* Collective. Reads -mesh, -mesh_parameters, -axisymmetric and -dm_refine. A .geo also sees the `count` constants.
 * One named gsis_cell_bytes is the memory that the caller will need for each cell, over all ranks: a mesh that cannot
 * fit is then refused before it is made. `maker` may be NULL. */
PetscErrorCode MeshSourceCreateFromOptions(MPI_Comm comm, PetscInt count, const Constant constants[],
                                           const MeshMaker *maker, MeshSource **source);
/* Collective. Has Gmsh open the file of -mesh for a `maker` that is meshless. */
PetscErrorCode MeshSourceInspect(MPI_Comm comm, const MeshMaker *maker);
/* The key of the boundary that the user means by `name`, which may be its key already. */
void MeshBoundaryKey(const MeshOutline *outline, const char *name, char key[NAME_LENGTH]);
/* Collective. Joins two boundaries, one a translate of the other, face by face. Call before MeshCreate(). */
PetscErrorCode MeshSourceJoin(MeshSource *source, PetscInt first, PetscInt second);
PetscErrorCode MeshSourceDestroy(MeshSource **source);
