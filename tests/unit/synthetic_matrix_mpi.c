/* A matrix with more values than PETSc can index is refused before it is allocated. Very many species stand in for
 * very many cells. */
#include "mesh_from.h"
#include "synthetic/newton/multigrid.h"

static PetscErrorCode Body(int *status)
{
  MeshSource *source;
  Mesh *mesh;
  Multigrid *multigrid;

  PetscFunctionBeginUser;
  *status = 0;
  if (sizeof(PetscInt) > 4) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SourceFrom("-mesh meshes/plates.geo -mesh_parameters nx=200", &source));
  PetscCall(MeshCreate(source, PETSC_COMM_WORLD, &mesh));
  CheckTrue(MultigridCreate(mesh, 400, 5, NULL, &multigrid) == PETSC_ERR_USER_INPUT);
  CheckTrue(strstr(ErrorMessage(), "2.39e+09 values") && strstr(ErrorMessage(), "--with-64-bit-indices"));
  PetscCall(MultigridDestroy(&multigrid));
  PetscCall(MeshDestroy(&mesh));
  PetscCall(MeshSourceDestroy(&source));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return ProgramRun(argc, argv, "", Body);
}
