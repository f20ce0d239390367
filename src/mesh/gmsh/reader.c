#include "mesh/gmsh/reader.h"
#include "base/text.h"
#include "mesh/gmsh/child.h"
#include "mesh/gmsh/import.h"
#include "mesh/gmsh/stage.h"
#include "mesh/gmsh/survey.h"
#include "options/record.h"
#include <unistd.h>

#define PARAMETERS "-mesh_parameters"

PetscErrorCode MeshChoicesFromOptions(MeshChoices *chosen)
{
  PetscFunctionBegin;
  PetscCall(OptionsConstantList(PARAMETERS, "Constants handed to a .geo, as in nx=40,ny=20", MESH_MAX_CHOICES,
                                chosen->constant, &chosen->count));
  if (OptionsOrigin("-mesh") != ORIGIN_COMMAND_LINE) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < chosen->count; i++) chosen->inherited[i] = PETSC_TRUE;
  if (OptionsOrigin(PARAMETERS) != ORIGIN_COMMAND_LINE) PetscFunctionReturn(PETSC_SUCCESS);
  for (const char *word = OptionsPeek(PARAMETERS); *word; word++) {
    const size_t length = strcspn(word, "=:,; [{");
    for (PetscInt i = 0; i < chosen->count; i++)
      if (strlen(chosen->constant[i].name) == length && !strncmp(chosen->constant[i].name, word, length))
        chosen->inherited[i] = PETSC_FALSE;
    word += length;
    if (!*word) break;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The options in force must repeat the run, so they keep only the constants that the mesh took. */
static PetscErrorCode RecordChoices(const MeshChoices *chosen)
{
  char text[RECORD_LENGTH] = "";
  OptionRecord *record;
  PetscFunctionBegin;
  for (PetscInt i = 0; i < chosen->count; i++)
    if (chosen->taken[i])
      TextAppend(text, sizeof text, "%s%s=%s", text[0] ? "," : "", chosen->constant[i].name,
                 TextNumeral(chosen->constant[i].value).text);
  PetscCall(RecordDeclare(PARAMETERS, "", "", "", &record));
  PetscCall(RecordSetValue(record, text[0] ? text : NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GmshOpen(const GmshSession *session)
{
  PetscFunctionBegin;
  GmshChecked(gmshOpen, session->stage.path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A script that has meshed itself keeps that mesh, which it may have refined or recombined. */
PetscErrorCode GmshGenerate(const GmshSession *session)
{
  int failed;
  PetscFunctionBegin;
  if (!session->stage.script) PetscFunctionReturn(PETSC_SUCCESS);
  const int dim = gmshModelGetDimension(&failed);
  InputCheck(dim > 0, "%s defines no curve, surface or volume", session->path);
  if (GmshHasElements(dim)) PetscFunctionReturn(PETSC_SUCCESS);
  GmshCall(gmshOptionSetNumber, "General.NumThreads", 1); /* threads would make the mesh vary from run to run */
  if (session->crashed) GmshCall(gmshOptionSetNumber, "Mesh.Algorithm", 6);
  GmshStep(session, "meshing");
  if (dim > 1) PetscCall(GmshSurvey(session, dim));
  GmshChecked(gmshModelMeshGenerate, dim);
  InputCheck(GmshHasElements(dim), "%s: Gmsh made no %dD cells of this geometry", session->path, dim);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Read(const GmshSession *session)
{
  int failed;
  PetscFunctionBegin;
  InputCheck(!session->stage.script || !chdir(session->stage.workingFolder), "Cannot enter the folder %s",
             session->stage.workingFolder);
  GmshCall(gmshInitialize, GMSH_PLAIN_START);
  GmshCall(gmshOptionSetNumber, "General.AbortOnError", 1); /* stop meshing, but throw nothing */
  GmshCall(gmshOptionSetNumber, "General.ExpertMode", 1);   /* ask no questions */
  gmshOptionSetNumber("Mesh.OptimizePyramids", 1, &failed); /* where there is such an option, its default folds cells */
  gmshLoggerStart(&failed);
  if (session->maker && session->maker->make) PetscCall(session->maker->make(session, session->maker->context));
  else {
    PetscCall(GmshOpen(session));
    PetscCall(GmshGenerate(session));
  }
  if (!session->maker || !session->maker->meshless) PetscCall(GmshImport(session));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Debian's Gmsh 4.8 crashes in Mesh.Algorithm = 8, which many scripts ask for. */
static PetscErrorCode ReadOrRetry(GmshSession *session)
{
  PetscFunctionBegin;
  const PetscErrorCode code = GmshRunInChild(Read, session);
  if (!session->crashed || !session->stage.script) PetscFunctionReturn(code);
  PetscCall(GmshRunInChild(Read, session));
  PetscCall(Warn(PETSC_COMM_SELF, "Gmsh crashed on %s, so it was meshed with the default Mesh.Algorithm = 6 instead",
                 session->path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshFileRead(GmshSession *session, MeshChoices *chosen)
{
  const char *path = session->path;
  const MeshFile *file = session->file;
  PetscFunctionBegin;
  PetscErrorCode code =
      MeshStageCreate(path, session->maker ? session->maker->extension : NULL, chosen, &session->stage);
  if (!code) code = MeshBudgetCheck(session->budget, path, "at least ", session->stage.cells);
  if (!code) code = ReadOrRetry(session);
  PetscCall(MeshStageDestroy(&session->stage));
  PetscCall(code);
  if (file->order > 1)
    PetscCall(Warn(PETSC_COMM_SELF, "%s has elements of order %d; only their corners are used", path, file->order));
  PetscCall(RecordChoices(chosen));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshFileDestroy(MeshFile *file)
{
  void *arrays[] = {file->coordinates, file->shape, file->cellVertex, file->groupName, file->groupFace};
  PetscFunctionBegin;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(arrays); i++) PetscCall(PetscFree(arrays[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}
