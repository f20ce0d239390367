/* Has Gmsh read a mesh file, or run a script and mesh its geometry. */
#include "mesh/reader.h"
#include "base/text.h"
#include <gmshc.h>
#include <unistd.h>

PetscErrorCode GmshCheck(const MeshReading *reading, int failed)
{
  char **log = NULL, message[2 * PETSC_MAX_PATH_LEN] = "";
  size_t count = 0;
  int ignored;
  PetscFunctionBegin;
  gmshLoggerGet(&log, &count, &ignored);
  for (size_t i = 0; i < count; i++) {
    if (!message[0] && TextStartsWith(log[i], "Error: ")) TextAppend(message, sizeof message, "%s", log[i] + 7);
    gmshFree(log[i]);
  }
  gmshFree(log);
  MeshStageHide(&reading->stage, message);
  for (char *c = message; *c; c++)
    if ((unsigned char)*c < ' ') *c = ' ';
  InputCheck(!failed && !message[0], "%s%s. Gmsh reports: %.400s", reading->source->path,
             reading->stage.script ? " cannot be meshed" : " is damaged or cut short",
             message[0] ? message : "failure");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A script that has meshed itself keeps that mesh, which it may have refined or recombined. */
static PetscErrorCode Generate(const MeshReading *reading)
{
  int failed, *type;
  size_t types;
  PetscFunctionBegin;
  const int dim = gmshModelGetDimension(&failed);
  InputCheck(dim > 0, "%s defines no curve, surface or volume", reading->source->path);
  GmshCall(gmshModelMeshGetElementTypes, &type, &types, dim, -1);
  gmshFree(type);
  if (types) PetscFunctionReturn(PETSC_SUCCESS);
  GmshCall(gmshOptionSetNumber, "General.NumThreads", 1); /* threads would make the mesh vary from run to run */
  if (reading->crashed) GmshCall(gmshOptionSetNumber, "Mesh.Algorithm", 6);
  if (dim > 1) PetscCall(GmshSurvey(reading, dim));
  gmshModelMeshGenerate(dim, &failed);
  PetscCall(GmshCheck(reading, failed));
  GmshCall(gmshModelMeshGetElementTypes, &type, &types, dim, -1);
  gmshFree(type);
  InputCheck(types, "%s: Gmsh made no %dD cells of this geometry", reading->source->path, dim);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Read(MeshReading *reading)
{
  int failed;
  PetscFunctionBegin;
  InputCheck(!reading->stage.script || !chdir(reading->stage.home), "Cannot enter the folder %s", reading->stage.home);
  GmshCall(gmshInitialize, 0, NULL, 0);
  GmshCall(gmshOptionSetNumber, "General.AbortOnError", 1); /* stop meshing, but throw nothing */
  GmshCall(gmshOptionSetNumber, "General.ExpertMode", 1);   /* ask no questions */
  gmshLoggerStart(&failed);
  gmshOpen(reading->stage.path, &failed);
  PetscCall(GmshCheck(reading, failed));
  if (reading->stage.script) PetscCall(Generate(reading));
  PetscCall(GmshImport(reading));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Debian's Gmsh 4.8 crashes in Mesh.Algorithm = 8, which many scripts ask for. */
static PetscErrorCode ReadOrRetry(MeshReading *reading)
{
  PetscFunctionBegin;
  const PetscErrorCode code = MeshReadApart(Read, reading);
  if (!reading->crashed || !reading->stage.script) PetscFunctionReturn(code);
  PetscCall(MeshReadApart(Read, reading));
  PetscCall(Warn(PETSC_COMM_SELF, "Gmsh crashed on %s, so it was meshed with the default Mesh.Algorithm = 6 instead",
                 reading->source->path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshRead(MeshSource *source, MeshConstants offered, MeshChoices *chosen, MeshGroups *groups)
{
  MeshReading reading = {.source = source, .groups = groups, .budget = MeshBudgetCreate(offered)};
  PetscFunctionBegin;
  PetscErrorCode code = MeshStageCreate(source->path, offered, chosen, &reading.stage);
  if (!code) code = MeshBudgetCheck(&reading.budget, source->path, "at least ", reading.stage.cells);
  if (!code) code = ReadOrRetry(&reading);
  PetscCall(MeshStageDestroy(&reading.stage));
  PetscCall(code);
  if (reading.order > 1)
    PetscCall(
        Warn(PETSC_COMM_SELF, "%s has elements of order %d; only their corners are used", source->path, reading.order));
  PetscFunctionReturn(PETSC_SUCCESS);
}
