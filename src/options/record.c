#include "options/record.h"
#include "base/text.h"
#include <strings.h>

static struct {
  OptionRecord *first;
  char section[NAME_LENGTH];
} book = {NULL, "General"};

static PetscErrorCode Forget(void)
{
  PetscFunctionBeginUser;
  while (book.first) {
    OptionRecord *record = book.first;
    char *texts[] = {record->name,     record->help,  record->section, record->kind,
                     record->fallback, record->value, record->table};

    for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(texts); i++) PetscCall(PetscFree(texts[i]));
    book.first = record->next;
    PetscCall(PetscFree(record));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsSection(const char *title)
{
  return PetscStrncpy(book.section, title, sizeof book.section);
}

static OptionRecord **Slot(const char *name)
{
  OptionRecord **slot = &book.first;

  while (*slot && strcasecmp((*slot)->name, name) != 0) slot = &(*slot)->next;
  return slot;
}

const OptionRecord *RecordFirst(void)
{
  return book.first;
}

const OptionRecord *RecordFind(const char *name)
{
  return *Slot(name);
}

PetscErrorCode RecordDeclare(const char *name, const char *help, const char *kind, const char *fallback,
                             OptionRecord **record)
{
  OptionRecord **slot = Slot(name);

  PetscFunctionBeginUser;
  if (!book.first) PetscCall(PetscRegisterFinalize(Forget));
  if (!*slot) {
    PetscCall(PetscNew(slot));
    PetscCall(PetscStrallocpy(name, &(*slot)->name));
    PetscCall(PetscStrallocpy(help ? help : "", &(*slot)->help));
    PetscCall(PetscStrallocpy(book.section, &(*slot)->section));
    PetscCall(PetscStrallocpy(kind, &(*slot)->kind));
    PetscCall(PetscStrallocpy(fallback, &(*slot)->fallback));
  }
  *record = *slot;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RecordSetValue(OptionRecord *record, const char *value)
{
  PetscFunctionBeginUser;
  PetscCall(PetscFree(record->value));
  PetscCall(PetscFree(record->table));
  record->path = PETSC_FALSE;
  PetscCall(PetscStrallocpy(value, &record->value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc marks an option as read whenever it is looked up, except through its list of unread ones. */
static const char *PeekUnread(const char *name)
{
  const char *found = NULL;
  char **names, **values;
  PetscInt count;

  if (PetscOptionsLeftGet(NULL, &count, &names, &values)) return NULL;
  for (PetscInt i = 0; i < count; i++)
    if (!strcasecmp(names[i], name + 1)) found = values[i] ? values[i] : "";
  return PetscOptionsLeftRestore(NULL, &count, &names, &values) ? NULL : found;
}

PetscBool OptionsIsUnread(const char *name)
{
  return PeekUnread(name) != NULL;
}

/* PETSc's look-up is asked only for a name that is known to be there: it would let -velocity_size stand in for a
 * missing -velocity_1_size, and -bc_wall_type for -bc_wall_2_type. */
const char *OptionsRead(const char *name)
{
  const char *value = NULL;
  PetscBool set = OptionsIsUnread(name);

  if (!set && (PetscOptionsUsed(NULL, name + 1, &set) || !set)) return NULL;
  if (PetscOptionsFindPair(NULL, NULL, name, &value, &set)) return NULL;
  return value ? value : "";
}

const char *OptionsPeek(const char *name)
{
  const char *value = PeekUnread(name);

  return value ? value : OptionsRead(name);
}

PetscErrorCode OptionsSetDefault(const char *name, const char *value)
{
  return OptionsPeek(name) ? PETSC_SUCCESS : PetscOptionsSetValue(NULL, name, value);
}

#define HELP_WIDTH 94

static PetscErrorCode PrintWrapped(MPI_Comm comm, const char *text)
{
  PetscFunctionBeginUser;
  while (*text) {
    size_t length = strcspn(text, "\n");

    if (length > HELP_WIDTH) {
      length = HELP_WIDTH;
      while (length && text[length] != ' ') length--;
      if (!length) length = strcspn(text, " \n");
    }
    PetscCall(PetscPrintf(comm, "      %.*s\n", (int)length, text));
    text += length + (text[length] != '\0');
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PrintSection(MPI_Comm comm, const OptionRecord *first)
{
  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(comm, "\n%s\n", first->section));
  for (const OptionRecord *record = first; record; record = record->next) {
    char line[1024] = "";

    if (strcmp(record->section, first->section) != 0) continue;
    TextAppend(line, sizeof line, "  %s%s%s", record->name, *record->kind ? " " : "", record->kind);
    if (*record->fallback) TextAppend(line, sizeof line, "  (default: %s)", record->fallback);
    if (record->value) TextAppend(line, sizeof line, "  (now: %s)", record->value);
    PetscCall(PetscPrintf(comm, "%s\n", line));
    PetscCall(PrintWrapped(comm, record->help));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RecordPrintHelp(MPI_Comm comm)
{
  PetscFunctionBeginUser;
  for (const OptionRecord *record = book.first; record; record = record->next) {
    const OptionRecord *first = book.first;

    while (strcmp(first->section, record->section) != 0) first = first->next;
    if (first == record) PetscCall(PrintSection(comm, first));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
