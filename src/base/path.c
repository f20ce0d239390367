#include "base/path.h"
#include <errno.h>
#include <sys/stat.h>

PetscErrorCode PathFormat(char path[PETSC_MAX_PATH_LEN], const char *format, ...)
{
  va_list arguments;

  PetscFunctionBeginUser;
  va_start(arguments, format);
  const int length = vsnprintf(path, PETSC_MAX_PATH_LEN, format, arguments);
  va_end(arguments);
  InputCheck(length < PETSC_MAX_PATH_LEN, "The path %.80s... is longer than %d characters.", path,
             PETSC_MAX_PATH_LEN - 1);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PathResolve(const char *parent, const char *given, char path[PETSC_MAX_PATH_LEN])
{
  const char *home = getenv("HOME");

  if (home && !strncmp(given, "~/", 2)) return PathFormat(path, "%s%s", home, given + 1);
  if (!parent || given[0] == '/') return PathFormat(path, "%s", given);
  return PathFormat(path, "%.*s%s", (int)(PathLeaf(parent) - parent), parent, given);
}

const char *PathLeaf(const char *path)
{
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

void PathStem(const char *path, char *stem, size_t size)
{
  const char *leaf = PathLeaf(path), *dot = strrchr(leaf, '.');
  (void)snprintf(stem, size, "%.*s", (int)(dot && dot > leaf ? (size_t)(dot - leaf) : strlen(leaf)), leaf);
}

PetscBool PathExists(const char *path)
{
  struct stat status;
  return !stat(path, &status);
}

PetscBool PathIsSame(const char *one, const char *other)
{
  struct stat a, b;

  return !stat(one, &a) && !stat(other, &b) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

PetscBool PathIsFolder(const char *path)
{
  struct stat status;
  return !stat(path, &status) && S_ISDIR(status.st_mode);
}

PetscErrorCode PathMakeFolders(const char *path)
{
  char folder[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
    PetscCall(PathFormat(folder, "%.*s", (int)(slash + 1 - path), path));
    if (PathIsFolder(folder) || !mkdir(folder, 0777)) continue;
    const int reason = errno;
    InputCheck(PathIsFolder(folder), "Cannot make the folder %s: %s.", folder, strerror(reason)); /* another run may */
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
