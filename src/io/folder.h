/* A result folder. Files are drafted out of sight, and replace those of an earlier run only when all are complete.
 * Only one rank may call these. */
#pragma once
#include "base/error.h"

/* Of every file in the folder. */
#define RESULTS_FORMAT_VERSION 1

/* Checks that the folder can be made and can take `bytes` more, and leaves no trace. */
PetscErrorCode FolderCheck(const char *folder, PetscInt64 bytes);
/* Whether the folder is, or would be, on an NFS mount whose locks do not work. */
PetscErrorCode FolderIsOnLocklessNfs(const char *folder, PetscBool *lockless);
/* Whether a file of that name is there that no earlier run wrote. */
PetscBool FolderHasForeign(const char *folder, const char *name);

/* Makes the folder if need be, with an empty place for drafts. */
PetscErrorCode FolderBegin(const char *folder);
PetscErrorCode FolderDraftPath(const char *folder, const char *name, char path[PETSC_MAX_PATH_LEN]);
/* Drafts one file. `write` need not check its writes. */
PetscErrorCode FolderDraft(const char *folder, const char *name, void (*write)(FILE *file, const void *data),
                           const void *data);
/* Moves the drafts into place, `last` last, and removes the earlier run's other files unless they were edited. */
PetscErrorCode FolderCommit(const char *folder, const char *last);
void FolderDiscard(const char *folder);
/* Drafts a copy of the file at `path`. */
PetscErrorCode FolderDraftCopy(const char *folder, const char *name, const char *path);
/* Moves one draft into place, without listing it as the run's. */
PetscErrorCode FolderPublish(const char *folder, const char *name);
/* The same for the only draft, which will go on growing there. Until the next commit it is the run's at any size. */
PetscErrorCode FolderPublishGrowing(const char *folder, const char *name);
/* Gives `to` the files that the last run wrote in `from`, if there are any. */
PetscErrorCode FolderCopy(const char *from, const char *to);
/* Removes the last run's results unless they were edited. Its case stays, since its checkpoint needs that. */
void FolderRetire(const char *folder);
/* Removes the files that the last run wrote, unless they were edited, and then the folder if it is empty. */
void FolderRemove(const char *folder);
