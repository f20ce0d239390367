/* The lock that keeps two runs from writing one result folder. Only one rank may call these. */
#pragma once
#include "base/error.h"

/* All zero while it is not held. */
typedef struct {
  PetscBool held, madeFolder;
  int file;
} FolderLock;

/* Makes the folder if need be. Refuses if another run holds its lock, or has finished there since `started`, a time of
 * MPI_Wtime(). The lock ends with the process at the latest. */
PetscErrorCode FolderLockAcquire(const char *folder, PetscReal started, FolderLock *lock);
/* Leaves no trace of the lock. */
void FolderLockRelease(const char *folder, FolderLock *lock);
