/* Meshes from geometry: of a CAD file, and finer ones of any file. */
#pragma once
#include "cad/request.h"
#include "mesh/source.h"

/* Collective. Reads the options that go with the kind of file that -mesh names, and that file's unit of length. */
PetscErrorCode CadCreateFromOptions(MPI_Comm comm, CadRequest **request);
/* Collective. If -check has nothing to go on but a CAD file and where its gas is, lists its faces and spaces. */
PetscErrorCode CadCheckBare(MPI_Comm comm, PetscBool *bare);
/* Collective. As MeshSourceCreateFromOptions(). */
PetscErrorCode CadCreateSource(MPI_Comm comm, CadRequest *request, PetscInt count, const Constant constants[],
                               const Refinement *refinement, MeshSource **source);
