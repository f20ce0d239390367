/* Has Gmsh read a mesh file, or run a script and mesh its geometry. */
#include "mesh/reader.h"
#include <gmshc.h>

PetscErrorCode GmshCheck(const char *path, int failed)
{
  char **log, message[512] = "";
  size_t count = 0;
  int ignored;
  PetscFunctionBegin;
  gmshLoggerGet(&log, &count, &ignored);
  for (size_t i = 0; i < count; i++) {
    if (!message[0] && strncmp(log[i], "Error: ", 7) == 0) PetscCall(PetscStrncpy(message, log[i] + 7, sizeof message));
    gmshFree(log[i]);
  }
  gmshFree(log);
  InputCheck(!failed && !message[0], "%s: Gmsh reports: %s", path, message[0] ? message : "an unknown error");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(MeshSource *source, MeshGroups *groups)
{
  int failed, *type;
  size_t types;
  PetscFunctionBegin;
  gmshOptionSetNumber("General.Terminal", 0, &failed);
  gmshOptionSetNumber("General.AbortOnError", 1, &failed);
  gmshOptionSetNumber("General.NumThreads", 1, &failed);
  gmshLoggerStart(&failed);
  gmshOpen(source->path, &failed);
  PetscCall(GmshCheck(source->path, failed));
  const int dim = gmshModelGetDimension(&failed);
  gmshModelMeshGetElementTypes(&type, &types, dim, -1, &failed);
  gmshFree(type);
  if (!types) gmshModelMeshGenerate(dim, &failed);
  PetscCall(GmshCheck(source->path, failed));
  PetscCall(GmshImport(source, groups));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshRead(MeshSource *source, MeshConstants offered, MeshConstants chosen, MeshGroups *groups)
{
  const PetscInt count = offered.count + chosen.count;
  char **argv, (*value)[32];
  PetscBool readable;
  int failed;
  PetscFunctionBegin;
  PetscCall(PetscTestFile(source->path, 'r', &readable));
  InputCheck(readable, "-mesh: cannot read the file %s", source->path);
  PetscCall(PetscCalloc2(3 * count + 2, &argv, count, &value));
  argv[0] = "gmsh";
  for (PetscInt i = 0; i < count; i++) {
    const Constant *constant = i < offered.count ? &offered.constant[i] : &chosen.constant[i - offered.count];
    (void)snprintf(value[i], sizeof value[i], "%.17g", constant->value);
    argv[3 * i + 1] = "-setnumber";
    argv[3 * i + 2] = (char *)constant->name;
    argv[3 * i + 3] = value[i];
  }
  gmshInitialize((int)(3 * count + 1), argv, 0, &failed);
  const PetscErrorCode code = Run(source, groups);
  gmshLoggerStop(&failed);
  gmshFinalize(&failed);
  PetscCall(PetscFree2(argv, value));
  PetscFunctionReturn(code);
}
