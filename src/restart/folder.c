/* A run that is killed leaves no results, and so no case.yaml, while the folder may hold those of another case. So its
 * checkpoints come with a case file of their own. */
#include "io/folder.h"
#include "base/path.h"
#include "restart/checkpoint.h"
#include "restart/folder.h"

#define CASE_FOLDER "checkpoint_case"

PetscErrorCode RestartFindCase(const char *folder, char path[PETSC_MAX_PATH_LEN])
{
  const char *const names[] = {CASE_FOLDER "/case.yaml", "case_as_run.yaml", "case.yaml"};

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(names); i++) {
    PetscCall(PathFormat(path, "%s/%s", folder, names[i]));
    if (PathExists(path)) PetscFunctionReturn(PETSC_SUCCESS);
  }
  InputError("%s has a checkpoint but no case.yaml. Give the run's options again, with -case or -mesh.", folder);
}

PetscErrorCode RestartKeepSeed(const char *folder, char kept[PETSC_MAX_PATH_LEN])
{
  char path[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  PetscCall(PathFormat(path, "%s/" CHECKPOINT_FILE, folder));
  PetscCall(PathFormat(kept, "%s/case_seed", folder));
  PetscCall(FolderBegin(kept));
  PetscCall(FolderDraftCopy(kept, CHECKPOINT_FILE, path));
  PetscCall(FolderCommit(kept, CHECKPOINT_FILE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RestartKeepCase(const char *folder, const MeshCopy *mesh, PetscBool timed)
{
  char path[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  PetscCall(PathFormat(path, "%s/" CASE_FOLDER, folder));
  PetscCall(FolderBegin(path));
  PetscCall(RerunDraft(mesh, timed, path));
  PetscCall(FolderCommit(path, "case.yaml"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RestartDropCase(const char *folder)
{
  char path[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  PetscCall(PathFormat(path, "%s/" CASE_FOLDER, folder));
  FolderRemove(path);
  PetscFunctionReturn(PETSC_SUCCESS);
}
