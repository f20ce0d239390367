#include "io/lock.h"
#include "base/path.h"
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file, since NFS would lock the folder itself on one machine only. */
#define LOCK_FILE ".gsis-lock"
/* A file's time may lag the clock by a tick, which is shorter than this. */
#define TICK_SECONDS 0.02

/* What this process has written is no other run's. */
static PetscReal lastReleased = -INFINITY;

static PetscBool IsNamed(int file, const char *path)
{
  struct stat opened, named;

  return !fstat(file, &opened) && !stat(path, &named) && opened.st_ino == named.st_ino;
}

/* Both times are the file system's, whose clock may differ from ours. One that keeps whole seconds cannot tell. */
static PetscBool WasWrittenWithin(const char *path, int lock, PetscReal seconds)
{
  struct stat now, then;

  if (futimens(lock, NULL) || fstat(lock, &now) || stat(path, &then) || !now.st_mtim.tv_nsec) return PETSC_FALSE;
  const PetscReal age = (PetscReal)(now.st_mtim.tv_sec - then.st_mtim.tv_sec) +
                        1e-9 * (PetscReal)(now.st_mtim.tv_nsec - then.st_mtim.tv_nsec);
  return age >= 0 && age < seconds - TICK_SECONDS;
}

PetscErrorCode FolderLockAcquire(const char *folder, PetscReal started, FolderLock *lock)
{
  char path[PETSC_MAX_PATH_LEN], summary[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  if (lock->held) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PathFormat(path, "%s/" LOCK_FILE, folder));
  PetscCall(PathFormat(summary, "%s/summary.json", folder));
  lock->madeFolder = !PathExists(folder);
  while (!lock->held) {
    PetscCall(PathMakeFolders(path));
    lock->file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    InputCheck(lock->file >= 0, "-output %s: cannot write %s: %s.", folder, path, strerror(errno));
    /* Any other failure is of a file system without locks. */
    const PetscBool taken = flock(lock->file, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK;
    lock->held = !taken && IsNamed(lock->file, path); /* its last holder may just have removed it */
    if (!lock->held) (void)close(lock->file);
    InputCheck(!taken, "-output %s: another run is using this folder. Wait for it to end, or give another -output.",
               folder);
  }
  if (!WasWrittenWithin(summary, lock->file, MPI_Wtime() - fmax(started, lastReleased)))
    PetscFunctionReturn(PETSC_SUCCESS);
  FolderLockRelease(folder, lock);
  InputError("-output %s: another run has written its results there since this one began. Give another -output, or "
             "start again to replace them.",
             folder);
}

void FolderLockRelease(const char *folder, FolderLock *lock)
{
  char path[PETSC_MAX_PATH_LEN];

  if (!lock->held) return;
  if (!PathFormat(path, "%s/" LOCK_FILE, folder)) (void)unlink(path);
  (void)close(lock->file);
  if (lock->madeFolder) (void)rmdir(folder); /* if it is still empty */
  *lock = (FolderLock){0};
  lastReleased = MPI_Wtime();
}
