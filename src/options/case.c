#include "options/case.h"
#include "base/path.h"
#include "base/shipped.h"
#include "base/text.h"
#include "options/record.h"
#include <glob.h>
#include <strings.h>

#define MAX_LAYERS 8
#define MAX_SHIPPED 128

static struct {
  CaseEntry *entries;
  char name[NAME_LENGTH];
  int count; /* of entries put in force */
  PetscBool registered;
} loaded;

const char *CaseName(void)
{
  return loaded.name;
}

const CaseEntry *CaseEntries(void)
{
  return loaded.entries;
}

const CaseEntry *CaseFindEntry(const char *name)
{
  for (const CaseEntry *entry = loaded.entries; entry; entry = entry->next) {
    if (!entry->inForce || strcasecmp(entry->name, name) != 0) continue;
    const char *value = OptionsPeek(name);
    return value && !strcmp(value, entry->value) ? entry : NULL;
  }
  return NULL;
}

PetscBool CaseShips(const char *name)
{
  const CaseEntry *entry = CaseFindEntry(name);
  char found[PETSC_MAX_PATH_LEN], folder[PATH_MAX], file[PATH_MAX], shipped[PETSC_MAX_PATH_LEN] = "";

  if (!entry || !ShippedExists("cases", found) || !realpath(found, folder) || !realpath(entry->file, file))
    return PETSC_FALSE;
  TextAppend(shipped, sizeof shipped, "%s/", folder);
  return !strncmp(file, shipped, strlen(shipped));
}

static PetscErrorCode Forget(void)
{
  loaded.name[0] = '\0';
  loaded.registered = PETSC_FALSE;
  return CaseEntriesDestroy(&loaded.entries);
}

PetscErrorCode CaseUnload(void)
{
  PetscFunctionBeginUser;
  for (const CaseEntry *entry = loaded.entries; entry; entry = entry->next)
    if (CaseFindEntry(entry->name) == entry) PetscCall(PetscOptionsClearValue(NULL, entry->name));
  PetscCall(CaseEntriesDestroy(&loaded.entries));
  loaded.name[0] = '\0';
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsDismiss(const char *prefix)
{
  PetscFunctionBeginUser;
  for (CaseEntry *entry = loaded.entries; entry; entry = entry->next) {
    if (!TextStartsWith(entry->name, prefix)) continue;
    const PetscBool present = CaseFindEntry(entry->name) == entry;
    if (present && !OptionsIsUnread(entry->name)) continue;
    if (present) PetscCall(PetscOptionsClearValue(NULL, entry->name));
    entry->dismissed = PETSC_TRUE;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* If the option is also set under its new name, the command line wins, and else the case file that came first. */
static PetscErrorCode Rename(const char *from, const char *to)
{
  const CaseEntry *old = CaseFindEntry(from), *rival = CaseFindEntry(to);
  const CaseEntry *later = old;

  PetscFunctionBeginUser;
  while (later && later != rival) later = later->next; /* stays set if the rival comes after it */
  if (!OptionsPeek(to) || (rival && (!old || later))) {
    PetscCall(PetscOptionsSetValue(NULL, to, OptionsPeek(from)));
    for (CaseEntry *entry = loaded.entries; entry; entry = entry->next) {
      if (entry == rival) entry->inForce = PETSC_FALSE;
      if (entry == old) memcpy(entry->name, to, strlen(to));
    }
  }
  PetscCall(PetscOptionsClearValue(NULL, from));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsRestoreNames(const char *prefix, PetscInt count, const char keys[][NAME_LENGTH])
{
  char *database, *rest;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetAll(NULL, &database));
  for (char *name = strtok_r(database, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
    char restored[4 * NAME_LENGTH] = "";

    if (!TextStartsWith(name, prefix) || strlen(name) >= sizeof restored) continue;
    TextAppend(restored, sizeof restored, "%s", name);
    OptionsRestoreKeys(count, keys, restored + strlen(prefix));
    if (strcasecmp(name, restored) != 0 && OptionsIsUnread(name)) PetscCall(Rename(name, restored));
  }
  PetscCall(PetscFree(database));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  char folder[PETSC_MAX_PATH_LEN];
  PetscInt count;
  char name[MAX_SHIPPED][NAME_LENGTH];
} Shipped;

/* Finds none, without an error, if the shipped files are missing: a user's own case does not need them. */
static PetscErrorCode FindShipped(Shipped *shipped)
{
  const char *const patterns[] = {"*.yaml", "*/*.yaml"};

  PetscFunctionBeginUser;
  shipped->count = 0;
  if (!ShippedExists("cases", shipped->folder)) PetscFunctionReturn(PETSC_SUCCESS);
  for (size_t p = 0; p < PETSC_STATIC_ARRAY_LENGTH(patterns); p++) {
    char pattern[2 * PETSC_MAX_PATH_LEN] = "";
    glob_t found;

    for (const char *c = shipped->folder; *c; c++)
      TextAppend(pattern, sizeof pattern, strchr("*?[\\", *c) ? "\\%c" : "%c", *c);
    TextAppend(pattern, sizeof pattern, "/%s", patterns[p]);
    if (glob(pattern, 0, NULL, &found)) continue;
    for (size_t i = 0; i < found.gl_pathc && shipped->count < MAX_SHIPPED; i++) {
      const char *name = found.gl_pathv[i] + strlen(shipped->folder) + 1;
      (void)snprintf(shipped->name[shipped->count++], NAME_LENGTH, "%.*s", (int)(strlen(name) - strlen(".yaml")), name);
    }
    globfree(&found);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CaseListShipped(char *list, size_t size)
{
  Shipped shipped;

  PetscFunctionBeginUser;
  PetscCall(FindShipped(&shipped));
  list[0] = '\0';
  for (PetscInt i = 0; i < shipped.count; i++) TextAppend(list, size, "%s%s", i ? ", " : "", shipped.name[i]);
  if (!shipped.count) TextAppend(list, size, "none found; set GSIS_DATA to the folder that holds cases/");
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  char path[PETSC_MAX_PATH_LEN], name[NAME_LENGTH];
} Location;

static PetscErrorCode RefuseName(const char *given, const Shipped *shipped)
{
  const char *names[MAX_SHIPPED];
  char list[512], hint[2 * NAME_LENGTH] = "";

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < shipped->count; i++) names[i] = shipped->name[i];
  const char *nearest = OptionsNearest(given, shipped->count, names);
  if (nearest) TextAppend(hint, sizeof hint, " Did you mean %s?", nearest);
  PetscCall(CaseListShipped(list, sizeof list));
  InputError("-case %.300s: there is no such file or shipped case.%s\nShipped cases: %s.", given, hint, list);
}

/* A shipped name comes first, so that a stray file or folder of that name does not change its meaning. */
static PetscErrorCode Locate(const char *given, const char *parent, Location *location)
{
  const char *const endings[] = {"", ".yaml", ".yml", "/case.yaml"};
  char path[PETSC_MAX_PATH_LEN];
  Shipped shipped;

  PetscFunctionBeginUser;
  PetscCall(FindShipped(&shipped));
  for (PetscInt i = 0; i < shipped.count; i++) {
    if (strcasecmp(given, shipped.name[i]) != 0) continue;
    PetscCall(PathFormat(location->path, "%s/%s.yaml", shipped.folder, shipped.name[i]));
    PetscCall(PetscStrncpy(location->name, shipped.name[i], NAME_LENGTH));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(PathResolve(parent, given, path));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(endings); i++) {
    PetscCall(PathFormat(location->path, "%s%s", path, endings[i]));
    if (!PathExists(location->path) || PathIsFolder(location->path)) continue;
    PathStem(location->path, location->name, NAME_LENGTH);
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(RefuseName(given, &shipped));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LoadLayer(MPI_Comm comm, const char *given, const char *parent, int layer)
{
  CaseEntry **added = &loaded.entries;
  const CaseEntry *base = NULL;
  Location location;
  char *text;

  PetscFunctionBeginUser;
  InputCheck(layer < MAX_LAYERS,
             "%s: case files build on each other in a circle, or more than %d deep, through 'case: %s'.", parent,
             MAX_LAYERS, given);
  CallOnRoot(comm, Locate(given, parent, &location));
  PetscCallMPI(MPI_Bcast(&location, sizeof location, MPI_BYTE, 0, comm));
  if (!layer) PetscCall(PetscStrncpy(loaded.name, location.name, NAME_LENGTH));

  while (*added) added = &(*added)->next;
  PetscCall(TextRead(comm, location.path, &text));
  const PetscErrorCode code = CaseFileParse(location.path, text, added);
  PetscCall(PetscFree(text));
  PetscCall(code);
  InputCheck(*added, "%s sets no options. A case file has lines such as 'kn: 0.1'.", location.path);

  for (CaseEntry *entry = *added; entry; entry = entry->next) {
    if (!strcasecmp(entry->name, "-case")) base = entry;
    else if (!OptionsPeek(entry->name)) {
      InputCheck(++loaded.count <= MAX_OPTIONS, "%s, line %d: a case may set at most %d options.", entry->file,
                 entry->line, MAX_OPTIONS);
      PetscCall(PetscOptionsSetValue(NULL, entry->name, entry->value));
      entry->inForce = PETSC_TRUE;
    }
  }
  if (!base) PetscFunctionReturn(PETSC_SUCCESS);
  InputCheck(*base->value, "%s, line %d: 'case:' needs a value, the shipped case or the file to build on.", base->file,
             base->line);
  PetscCall(LoadLayer(comm, base->value, base->file, layer + 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CaseLoad(MPI_Comm comm, const char *name)
{
  PetscFunctionBeginUser;
  InputCheck(*name, "The name of the case is empty. Give a shipped case or a file.");
  if (!loaded.registered) PetscCall(PetscRegisterFinalize(Forget));
  loaded.registered = PETSC_TRUE;
  PetscCall(CaseUnload());
  loaded.count = 0;
  PetscCall(LoadLayer(comm, name, NULL, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}
