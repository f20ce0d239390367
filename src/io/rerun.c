#include "io/rerun.h"
#include "base/path.h"
#include "base/text.h"
#include "base/version.h"
#include "io/folder.h"
#include "options/record.h"
#include <ctype.h>
#include <sys/stat.h>

#define MAX_COPY_BYTES (64 << 20)

/* A copy of a .geo script would not find the files that it names. */
static PetscBool ReadsOtherFiles(const MeshCopy *copy)
{
  const char *const commands[] = {"Include", "Merge", "ShapeFromFile", "ListFromFile", "CurrentDir"};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(commands); i++)
    if (strstr(copy->bytes, commands[i])) return PETSC_TRUE;
  return PETSC_FALSE;
}

PetscErrorCode MeshCopyTake(const char *path, MeshCopy *copy)
{
  struct stat status;

  PetscFunctionBeginUser;
  *copy = (MeshCopy){0};
  if (stat(path, &status) || !S_ISREG(status.st_mode) || status.st_size > MAX_COPY_BYTES)
    PetscFunctionReturn(PETSC_SUCCESS);

  const char *extension = strrchr(PathLeaf(path), '.');
  TextAppend(copy->name, sizeof copy->name, "case_mesh%s", extension ? extension : "");
  PetscCall(PetscCalloc1(status.st_size + 1, &copy->bytes));
  FILE *file = fopen(path, "rb");
  if (file) {
    copy->size = fread(copy->bytes, 1, (size_t)status.st_size, file);
    (void)fclose(file);
  }
  if (copy->size != (size_t)status.st_size || ReadsOtherFiles(copy)) PetscCall(MeshCopyDestroy(copy));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshCopyDestroy(MeshCopy *copy)
{
  return PetscFree(copy->bytes);
}

static void WriteCopy(FILE *file, const void *data)
{
  const MeshCopy *copy = data;
  fwrite(copy->bytes, 1, copy->size, file);
}

static void WriteEntry(FILE *file, const char *lead, const char *name, const char *value)
{
  PetscBool plain = *value && *value != ',' && *value != '=' && strcmp(value, "-") != 0;

  for (const char *c = value; *c; c++)
    if (!isalnum((unsigned char)*c) && !strchr("_.,+-=/", *c)) plain = PETSC_FALSE;
  fprintf(file, "%s%s: ", lead, name + 1);
  if (plain) fputs(value, file);
  else TextQuote(file, value);
  fputc('\n', file);
}

typedef struct {
  const char *folder;
  const char *mesh; /* the copy's name, or NULL */
  char *database;   /* all of PETSc's options, as on a command line */
  PetscBool timed;
} Rerun;

/* These say where a run came from and went to. A repeat starts afresh, and must not overwrite the original. */
static PetscBool IsHistory(const Rerun *rerun, const char *name)
{
  return !strcmp(name, "-case") || !strcmp(name, "-output") || !strcmp(name, "-restart") ||
         (!strcmp(name, "-seed") && !rerun->timed);
}

/* Of the copy of an option's table. Returns NULL if there is to be none. */
static const char *TableName(const OptionRecord *record, const char *folder, char name[4 * NAME_LENGTH])
{
  (void)snprintf(name, 4 * NAME_LENGTH, "case_%s.csv", record->name + 1);
  return record->value && record->table && !FolderHasForeign(folder, name) ? name : NULL;
}

static void WriteText(FILE *file, const void *text)
{
  fputs(text, file);
}

static void WriteRecord(FILE *file, const Rerun *rerun, const OptionRecord *record)
{
  char absolute[PATH_MAX], name[4 * NAME_LENGTH];

  if (!record->value) {
    if (*record->fallback) WriteEntry(file, "# ", record->name, record->fallback);
    return;
  }
  const char *value = record->path && realpath(record->value, absolute) ? absolute : record->value;
  const char *copy = !strcmp(record->name, "-mesh") ? rerun->mesh : TableName(record, rerun->folder, name);
  if (copy) {
    WriteEntry(file, "# copied from ", record->name, value);
    value = copy;
  }
  WriteEntry(file, IsHistory(rerun, record->name) ? "# " : "", record->name, value);
}

static void WriteCase(FILE *file, const void *data)
{
  const Rerun *rerun = data;
  char *rest;

  fprintf(file,
          "# The options of a run of gsis %s; format version %d. Repeat it with: gsis -case THIS_FILE\n"
          "# Options that were left at their defaults are comments, and automatic choices stay automatic.\n",
          PROGRAM_VERSION, RESULTS_FORMAT_VERSION);
  for (const OptionRecord *record = RecordFirst(); record; record = record->next) WriteRecord(file, rerun, record);
  for (char *word = strtok_r(rerun->database, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
    if ((TextStartsWith(word, "-synthetic_") || (TextStartsWith(word, "-ts_") && rerun->timed)) && !RecordFind(word) &&
        OptionsPeek(word))
      WriteEntry(file, "", word, OptionsPeek(word));
}

PetscErrorCode RerunDraft(const MeshCopy *copy, PetscBool timed, const char *folder)
{
  Rerun rerun = {.folder = folder,
                 .timed = timed,
                 .mesh = copy->bytes && !FolderHasForeign(folder, copy->name) ? copy->name : NULL};

  PetscFunctionBeginUser;
  if (rerun.mesh) PetscCall(FolderDraft(folder, copy->name, WriteCopy, copy));
  for (const OptionRecord *record = RecordFirst(); record; record = record->next) {
    char table[4 * NAME_LENGTH];
    if (TableName(record, folder, table)) PetscCall(FolderDraft(folder, table, WriteText, record->table));
  }
  PetscCall(PetscOptionsGetAll(NULL, &rerun.database));
  const char *name = FolderHasForeign(folder, "case.yaml") ? "case_as_run.yaml" : "case.yaml";
  const PetscErrorCode code = FolderDraft(folder, name, WriteCase, &rerun);
  PetscCall(PetscFree(rerun.database));
  PetscFunctionReturn(code);
}
