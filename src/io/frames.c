#include "io/frames.h"
#include "base/path.h"
#include "base/text.h"
#include "io/folder.h"
#include <dirent.h>
#include <sys/time.h>
#include <unistd.h>

#define TIMES "times"
#define FRAME TIMES "/%04d"
/* Holds the stamp of the run that the frames belong to. */
#define OWNER ".gsis-run"
#define FOOTER "    </Grid>\n  </Domain>\n</Xdmf>\n"

/* A frame's description, and the collection that lists those of all frames. */
typedef struct {
  const char *single, *collection;
} Kind;
static const Kind kinds[] = {{"fields.xdmf", "fields_in_time.xdmf"},
                             {"fields_vtk_9_6.xdmf", "fields_in_time_vtk_9_6.xdmf"},
                             {"walls.xdmf", "walls_in_time.xdmf"}};
#define KINDS_END (kinds + PETSC_STATIC_ARRAY_LENGTH(kinds))

PetscErrorCode FramesPath(const char *folder, PetscInt k, char path[PETSC_MAX_PATH_LEN])
{
  return k < 0 ? PathFormat(path, "%s/" TIMES, folder) : PathFormat(path, "%s/" FRAME, folder, (int)k);
}

typedef struct {
  const Frames *frames;
  const char *folder;
  const Kind *kind;
} Collection;

static FILE *OpenSingle(const Collection *self, PetscInt k)
{
  char path[PETSC_MAX_PATH_LEN];

  return PathFormat(path, "%s/" FRAME "/%s", self->folder, (int)k, self->kind->single) ? NULL : fopen(path, "r");
}

static PetscBool HasSingle(const Collection *self, PetscInt k)
{
  FILE *single = OpenSingle(self, k);

  if (single) (void)fclose(single);
  return single != NULL;
}

/* Copies the frame's own grid, so that frames from before a restart may hold other values. A missing one is left out.
 */
static void WriteGrid(FILE *file, const Collection *self, PetscInt k)
{
  FILE *single = OpenSingle(self, k);
  PetscBool inside = PETSC_FALSE;
  char line[512];

  if (!single) return;
  while (fgets(line, sizeof line, single)) {
    const char *data = strstr(line, "<DataItem ") ? strchr(line, '>') : NULL;
    const PetscBool opens = strstr(line, "<Grid ") != NULL;

    if (data) fprintf(file, "  %.*s>" FRAME "/%s", (int)(data - line), line, (int)k, data + 1);
    else if (inside || opens) fprintf(file, "  %s", line);
    if (opens) fprintf(file, "        <Time Value=\"%s\"/>\n", TextNumeral(self->frames->time[k]).text);
    inside = (inside || opens) && !strstr(line, "</Grid>");
  }
  (void)fclose(single);
}

static void WriteCollection(FILE *file, const void *data)
{
  const Collection *self = data;

  fprintf(file, "<?xml version=\"1.0\"?>\n<!-- gsis frames, format version %d -->\n", RESULTS_FORMAT_VERSION);
  fputs("<Xdmf Version=\"3.0\">\n  <Domain>\n", file);
  fputs("    <Grid Name=\"frames\" GridType=\"Collection\" CollectionType=\"Temporal\">\n", file);
  for (PetscInt k = 0; k < self->frames->count; k++) WriteGrid(file, self, k);
  fputs(FOOTER, file);
}

static PetscBool HasAny(const Collection *self)
{
  for (PetscInt k = 0; k < self->frames->count; k++)
    if (HasSingle(self, k)) return PETSC_TRUE;
  return PETSC_FALSE;
}

static PetscErrorCode Rewrite(const Collection *self)
{
  PetscFunctionBeginUser;
  PetscCall(FolderBegin(self->folder));
  PetscCall(FolderDraft(self->folder, self->kind->collection, WriteCollection, self));
  PetscCall(FolderPublishGrowing(self->folder, self->kind->collection));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Writes the last frame over the footer. Returns false unless that has worked. */
static PetscBool Extend(const Collection *self)
{
  char path[PETSC_MAX_PATH_LEN];
  FILE *file = PathFormat(path, "%s/%s", self->folder, self->kind->collection) ? NULL : fopen(path, "r+");

  if (!file) return PETSC_FALSE;
  const PetscBool found = !fseek(file, -(long)strlen(FOOTER), SEEK_END);
  if (found) WriteGrid(file, self, self->frames->count - 1), fputs(FOOTER, file);
  const PetscBool written = found && !ferror(file);
  return !fclose(file) && written;
}

PetscErrorCode FramesShow(const Frames *self, const char *folder)
{
  PetscFunctionBeginUser;
  for (Collection own = {self, folder, kinds}; own.kind < KINDS_END; own.kind++)
    if (HasSingle(&own, self->count - 1) && (self->count == 1 || !Extend(&own))) PetscCall(Rewrite(&own));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FramesDraft(const Frames *self, const char *folder)
{
  PetscFunctionBeginUser;
  for (Collection own = {self, folder, kinds}; own.kind < KINDS_END; own.kind++)
    if (HasAny(&own)) PetscCall(FolderDraft(folder, own.kind->collection, WriteCollection, &own));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* 0 if no run in time has used the folder. */
static PetscReal ReadOwner(const char *folder)
{
  char path[PETSC_MAX_PATH_LEN], text[64] = "";
  FILE *file = !*folder || PathFormat(path, "%s/" OWNER, folder) ? NULL : fopen(path, "r");

  if (!file) return 0;
  const PetscReal stamp = fgets(text, sizeof text, file) ? strtod(text, NULL) : 0;
  (void)fclose(file);
  return stamp;
}

static void WriteOwner(FILE *file, const void *frames)
{
  fprintf(file, "%.0f\n", ((const Frames *)frames)->stamp);
}

/* Frames `first` and later. */
static PetscErrorCode RemoveFrom(const char *folder, PetscInt first)
{
  char path[PETSC_MAX_PATH_LEN], *end;

  PetscFunctionBeginUser;
  PetscCall(FramesPath(folder, -1, path));
  DIR *times = opendir(path);
  for (const struct dirent *entry; times && (entry = readdir(times));)
    if (strtol(entry->d_name, &end, 10) >= first && !*end &&
        !PathFormat(path, "%s/" TIMES "/%s", folder, entry->d_name))
      FolderRemove(path);
  if (times) (void)closedir(times);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FramesRemove(const char *folder)
{
  char path[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  if (ReadOwner(folder) == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(RemoveFrom(folder, 0));
  PetscCall(FramesPath(folder, -1, path));
  FolderRemove(path);
  PetscCall(PathFormat(path, "%s/" OWNER, folder));
  (void)unlink(path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TakeOver(const Frames *self, const char *folder, PetscBool copying)
{
  char from[PETSC_MAX_PATH_LEN], to[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  FolderRetire(folder);
  PetscCall(FramesRemove(folder));
  PetscCall(FolderBegin(folder));
  PetscCall(FolderDraft(folder, OWNER, WriteOwner, self));
  PetscCall(FolderPublish(folder, OWNER));
  FolderDiscard(folder);
  for (PetscInt k = -1; k < self->count && copying; k++) {
    PetscCall(FramesPath(self->from, k, from));
    PetscCall(FramesPath(folder, k, to));
    PetscCall(FolderCopy(from, to));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A run that goes on in another folder is another run from then on, since the first may go on too. */
PetscErrorCode FramesOccupy(Frames *self, const char *folder)
{
  char path[PETSC_MAX_PATH_LEN];
  struct timeval now;

  PetscFunctionBeginUser;
  (void)gettimeofday(&now, NULL);
  if (self->stamp == 0 || ReadOwner(folder) != self->stamp || (*self->from && !PathIsSame(self->from, folder))) {
    const PetscReal earlier = self->stamp;
    self->stamp = 1e6 * (PetscReal)now.tv_sec + (PetscReal)now.tv_usec;
    PetscCall(TakeOver(self, folder, earlier != 0 && ReadOwner(self->from) == earlier));
  }
  self->from[0] = '\0';
  PetscCall(RemoveFrom(folder, self->count));
  for (Collection own = {self, folder, kinds}; own.kind < KINDS_END; own.kind++) {
    PetscCall(PathFormat(path, "%s/%s", folder, own.kind->collection));
    if (HasAny(&own)) PetscCall(Rewrite(&own));
    else if (!FolderHasForeign(folder, own.kind->collection)) (void)unlink(path);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
