#ifndef _GNU_SOURCE
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for fallocate() and O_TMPFILE
#endif
#include "io/folder.h"
#include "base/path.h"
#include "base/text.h"
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#define DRAFTS ".gsis-drafts"
/* A header line, then the size and name of each file that the last run wrote. */
#define MANIFEST ".gsis-files"
#define MANIFEST_HEADER "gsis files, format version %d\n"
/* In place of the size of a file that is still being written. */
#define GROWING (-1)

typedef struct {
  long long size;
  char name[256];
} Listed;

static FILE *OpenManifest(const char *folder)
{
  char path[PETSC_MAX_PATH_LEN], header[64];
  FILE *file = PathFormat(path, "%s/" MANIFEST, folder) ? NULL : fopen(path, "r");

  if (!file || fgets(header, sizeof header, file)) return file;
  (void)fclose(file);
  return NULL;
}

static PetscBool NextListed(FILE *manifest, Listed *listed)
{
  char size[32];

  if (!manifest || fscanf(manifest, "%31s %255[^/\n]", size, listed->name) != 2) return PETSC_FALSE;
  listed->size = strtoll(size, NULL, 10);
  return PETSC_TRUE;
}

PetscBool FolderHasForeign(const char *folder, const char *name)
{
  char path[PETSC_MAX_PATH_LEN];
  PetscBool ours = PETSC_FALSE;
  Listed listed;

  if (PathFormat(path, "%s/%s", folder, name) || !PathExists(path)) return PETSC_FALSE;
  FILE *manifest = OpenManifest(folder);
  while (!ours && NextListed(manifest, &listed)) ours = !strcmp(listed.name, name);
  if (manifest) (void)fclose(manifest);
  return !ours;
}

/* The folder itself if it exists, or else its nearest ancestor that does. */
static PetscErrorCode FindExisting(const char *folder, char existing[PETSC_MAX_PATH_LEN])
{
  struct stat status;

  PetscFunctionBeginUser;
  PetscCall(PathFormat(existing, "%s%s", folder[0] == '/' ? "" : "./", folder));
  while (lstat(existing, &status)) {
    char *slash = strrchr(existing, '/');

    InputCheck(slash && (errno == ENOENT || errno == ENOTDIR), "-output %s: %s.", folder, strerror(errno));
    slash[slash == existing] = '\0';
  }
  InputCheck(PathIsFolder(existing), "-output %s: %s is a file, not a folder.", folder, existing);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A file without a name, to try things on. Returns -1 and sets errno if there can be none. */
static int OpenScratch(const char *folder)
{
  char path[PETSC_MAX_PATH_LEN + 16];
  int file = open(folder, O_TMPFILE | O_WRONLY, 0600);

  if (file >= 0) return file;
  (void)snprintf(path, sizeof path, "%s/.gsis-XXXXXX", folder);
  file = mkstemp(path);
  if (file >= 0) (void)unlink(path);
  return file;
}

/* Returns 0 or an errno. Where the file system cannot reserve space, posix_fallocate() would write to every block.
 * Instead, the last byte alone meets a limit on file size or a spent quota, and the free space tells the rest. */
static int Reserve(int file, off_t bytes)
{
  struct statfs disk;

  if (bytes <= 0 || !fallocate(file, 0, 0, bytes)) return 0;
  if (errno != EOPNOTSUPP && errno != ENOSYS && errno != EINVAL) return errno;
  const PetscBool known = !fstatfs(file, &disk) && disk.f_blocks > 0;
  if (known && (double)disk.f_bavail * (double)disk.f_frsize < (double)bytes) return ENOSPC;
  return pwrite(file, "", 1, bytes - 1) < 0 ? errno : 0;
}

/* Returns 0 or an errno. Trying is the one test that covers permissions, quotas and read-only mounts alike. */
static int TryToStore(const char *folder, PetscInt64 bytes)
{
  const int file = OpenScratch(folder);

  if (file < 0) return errno;
  const int reason = Reserve(file, (off_t)bytes);
  return close(file) && !reason ? errno : reason; /* NFS reports a failed write only now */
}

PetscErrorCode FolderCheck(const char *folder, PetscInt64 bytes)
{
  char existing[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  PetscCall(FindExisting(folder, existing));
  const int reason = TryToStore(existing, bytes);
  InputCheck(reason != ENOSPC && reason != EDQUOT && reason != EFBIG,
             "-output %s: no room for the results, about %.2g MB: %s. Free some disk space or choose another folder.",
             folder, 1e-6 * (double)bytes, strerror(reason));
  InputCheck(!reason, "-output %s: cannot write in %s: %s. Choose another folder.", folder, existing, strerror(reason));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FolderIsOnLocklessNfs(const char *folder, PetscBool *lockless)
{
  char existing[PETSC_MAX_PATH_LEN];
  struct statfs disk;

  PetscFunctionBeginUser;
  *lockless = PETSC_FALSE;
  PetscCall(FindExisting(folder, existing));
  const int file = !statfs(existing, &disk) && disk.f_type == NFS_SUPER_MAGIC ? OpenScratch(existing) : -1;
  if (file < 0) PetscFunctionReturn(PETSC_SUCCESS);
  *lockless = fcntl(file, F_SETLK, &(struct flock){.l_type = F_WRLCK, .l_whence = SEEK_SET}) != 0;
  (void)close(file);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FolderDraftPath(const char *folder, const char *name, char path[PETSC_MAX_PATH_LEN])
{
  return PathFormat(path, "%s/" DRAFTS "/%s", folder, name);
}

void FolderDiscard(const char *folder)
{
  char path[PETSC_MAX_PATH_LEN];
  const int descriptor = PathFormat(path, "%s/" DRAFTS, folder) ? -1 : open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
  DIR *drafts = descriptor < 0 ? NULL : fdopendir(descriptor);

  if (!drafts) return;
  for (const struct dirent *entry; (entry = readdir(drafts));) (void)unlinkat(descriptor, entry->d_name, 0);
  (void)closedir(drafts);
  (void)rmdir(path);
}

PetscErrorCode FolderBegin(const char *folder)
{
  char path[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  FolderDiscard(folder);
  PetscCall(FolderDraftPath(folder, "", path));
  PetscCall(PathMakeFolders(path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FolderDraft(const char *folder, const char *name, void (*write)(FILE *file, const void *data),
                           const void *data)
{
  char path[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  PetscCall(FolderDraftPath(folder, name, path));
  FILE *file = fopen(path, "w");
  PetscBool written = file != NULL;
  if (file) {
    write(file, data);
    written = !ferror(file);
    if (fclose(file)) written = PETSC_FALSE;
  }
  InputCheck(written, "Cannot write %s/%s: %s. Earlier results there are unchanged.", folder, name, strerror(errno));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void CopyBytes(FILE *file, const void *original)
{
  char bytes[BUFSIZ];

  for (size_t count; (count = fread(bytes, 1, sizeof bytes, *(FILE *const *)original));) fwrite(bytes, 1, count, file);
}

PetscErrorCode FolderDraftCopy(const char *folder, const char *name, const char *path)
{
  FILE *original = fopen(path, "rb");

  PetscFunctionBeginUser;
  InputCheck(original, "Cannot read %s: %s.", path, strerror(errno));
  const PetscErrorCode code = FolderDraft(folder, name, CopyBytes, &original);
  const int failed = ferror(original);
  (void)fclose(original);
  InputCheck(!failed, "Cannot read all of %s.", path);
  PetscFunctionReturn(code);
}

typedef struct {
  const char *folder, *last;
  struct dirent **entry;
  int count;
} Drafts;

static int IsVisible(const struct dirent *entry)
{
  return entry->d_name[0] != '.';
}

static void WriteManifest(FILE *file, const void *data)
{
  const Drafts *drafts = data;
  char path[PETSC_MAX_PATH_LEN];
  struct stat status;

  fprintf(file, MANIFEST_HEADER, RESULTS_FORMAT_VERSION);
  for (int i = 0; i < drafts->count; i++)
    if (!FolderDraftPath(drafts->folder, drafts->entry[i]->d_name, path) && !stat(path, &status))
      fprintf(file, "%lld %s\n", (long long)status.st_size, drafts->entry[i]->d_name);
}

/* Names that start with `spared` stay, unless that is NULL. */
static void RemoveStale(const char *folder, const char *spared)
{
  char path[PETSC_MAX_PATH_LEN], draft[PETSC_MAX_PATH_LEN];
  FILE *manifest = OpenManifest(folder);
  struct stat status;

  for (Listed listed; NextListed(manifest, &listed);) {
    if (PathFormat(path, "%s/%s", folder, listed.name) || FolderDraftPath(folder, listed.name, draft)) continue;
    if (PathExists(draft) || (spared && TextStartsWith(listed.name, spared))) continue;
    if (!lstat(path, &status) && (status.st_size == listed.size || listed.size == GROWING)) (void)unlink(path);
  }
  if (manifest) (void)fclose(manifest);
}

void FolderRetire(const char *folder)
{
  FolderDiscard(folder);
  RemoveStale(folder, "case");
}

void FolderRemove(const char *folder)
{
  char path[PETSC_MAX_PATH_LEN];

  FolderDiscard(folder);
  RemoveStale(folder, NULL);
  if (!PathFormat(path, "%s/" MANIFEST, folder)) (void)unlink(path);
  (void)rmdir(folder);
}

PetscErrorCode FolderPublish(const char *folder, const char *name)
{
  char path[PETSC_MAX_PATH_LEN], draft[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  PetscCall(PathFormat(path, "%s/%s", folder, name));
  PetscCall(FolderDraftPath(folder, name, draft));
  InputCheck(!rename(draft, path), "Cannot replace %s: %s.", path, strerror(errno));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ListGrowing(const char *folder, const char *name)
{
  char path[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  PetscCall(PathFormat(path, "%s/" MANIFEST, folder));
  FILE *manifest = fopen(path, "a");
  if (manifest && !ftell(manifest)) fprintf(manifest, MANIFEST_HEADER, RESULTS_FORMAT_VERSION);
  if (manifest) fprintf(manifest, "%d %s\n", GROWING, name);
  InputCheck(manifest && !fclose(manifest), "Cannot write %s: %s.", path, strerror(errno));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FolderPublishGrowing(const char *folder, const char *name)
{
  PetscFunctionBeginUser;
  PetscCall(ListGrowing(folder, name));
  PetscCall(FolderPublish(folder, name));
  FolderDiscard(folder);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PublishAll(const Drafts *drafts)
{
  PetscFunctionBeginUser;
  PetscCall(FolderDraft(drafts->folder, MANIFEST, WriteManifest, drafts));
  RemoveStale(drafts->folder, NULL);
  PetscCall(FolderPublish(drafts->folder, MANIFEST));
  for (int i = 0; i < drafts->count; i++)
    if (strcmp(drafts->entry[i]->d_name, drafts->last) != 0)
      PetscCall(FolderPublish(drafts->folder, drafts->entry[i]->d_name));
  PetscCall(FolderPublish(drafts->folder, drafts->last));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FolderCommit(const char *folder, const char *last)
{
  char path[PETSC_MAX_PATH_LEN];
  Drafts drafts = {.folder = folder, .last = last};

  PetscFunctionBeginUser;
  PetscCall(FolderDraftPath(folder, "", path));
  drafts.count = scandir(path, &drafts.entry, IsVisible, alphasort);
  InputCheck(drafts.count >= 0, "Cannot read %s: %s.", path, strerror(errno));
  const PetscErrorCode code = PublishAll(&drafts);
  for (int i = 0; i < drafts.count; i++) free(drafts.entry[i]);
  free(drafts.entry);
  PetscCall(code);
  FolderDiscard(folder);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FolderCopy(const char *from, const char *to)
{
  char path[PETSC_MAX_PATH_LEN];
  FILE *manifest = OpenManifest(from);
  PetscErrorCode code = manifest ? FolderBegin(to) : PETSC_SUCCESS;
  Listed last = {0};

  PetscFunctionBeginUser;
  for (Listed listed; !code && NextListed(manifest, &listed);)
    if (!PathFormat(path, "%s/%s", from, listed.name) && PathExists(path))
      last = listed, code = FolderDraftCopy(to, listed.name, path);
  if (manifest) (void)fclose(manifest);
  PetscCall(code);
  if (*last.name) PetscCall(FolderCommit(to, last.name));
  PetscFunctionReturn(PETSC_SUCCESS);
}
