/* The options that go with a checkpoint. One rank calls these. */
#pragma once
#include "io/rerun.h"

PetscErrorCode RestartFindCase(const char *folder, char path[PETSC_MAX_PATH_LEN]);
/* Copies the folder's checkpoint to a subfolder, and gives that. */
PetscErrorCode RestartKeepSeed(const char *folder, char kept[PETSC_MAX_PATH_LEN]);
/* Keeps them beside the checkpoint of a run that has no results yet, until RestartDropCase(). */
PetscErrorCode RestartKeepCase(const char *folder, const MeshCopy *mesh, PetscBool timed);
PetscErrorCode RestartDropCase(const char *folder);
