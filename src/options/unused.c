#include "base/text.h"
#include "options/case.h"
#include "options/record.h"
#include "options/value.h"
#include <strings.h>

#define MAX_KNOWN 2048

/* clang-format off */
static const char *const petscPrefixes[] = {
  "-synthetic_snes_", "-synthetic_ksp_", "-synthetic_pc_", "-synthetic_sub_", "-synthetic_mg_", "-synthetic_mat",
  "-synthetic_fieldsplit_", "-synthetic_npc_", "-synthetic_redundant_", "-synthetic_vec_", "-synthetic_dm_", "-synthetic_ts_",
  "-ts_", "-snes_", "-ksp_", "-pc_", "-sub_", "-mat_", "-vec_", "-dm_", "-sf_", "-is_", "-viewer_", "-draw_", "-petsc",
  "-log_", "-info", "-on_error_", "-error_output_", "-start_in_debugger", "-debugger_", "-no_signal_handler", "-fp_trap",
  "-check_pointer_intensity", "-build_twosided", "-history", NULL};
/* PetscFinalize() reads these, so they are still unread when a run ends. */
static const char *const latePrefixes[] = {
  "-options_", "-malloc", "-memory_view", "-objects_dump", "-citations", "-get_total_flops", "-mpidump", "-log_view",
  "-nox", "-x_virtual", "-skip_petscrc", "-help", "-version", NULL};
/* Offered as corrections, beside our own. */
static const char *const petscNames[] = {
  "-help", "-version", "-log_view", "-options_file", "-options_left", "-options_view", "-malloc_dump", "-memory_view",
  "-synthetic_snes_monitor", "-synthetic_snes_view", "-synthetic_snes_type", "-synthetic_snes_rtol",
  "-synthetic_snes_atol", "-synthetic_snes_max_it", "-synthetic_snes_converged_reason", "-synthetic_ksp_monitor",
  "-synthetic_ksp_view", "-synthetic_ksp_type", "-synthetic_ksp_rtol", "-synthetic_ksp_atol", "-synthetic_ksp_max_it",
  "-synthetic_ksp_converged_reason", "-synthetic_pc_type", "-synthetic_pc_factor_levels", "-ts_max_time",
  "-ts_max_steps", "-ts_rtol", "-ts_monitor", "-ts_view", NULL};
/* clang-format on */

static PetscBool StartsWithAny(const char *name, const char *const prefixes[])
{
  while (*prefixes && !TextStartsWith(name, *prefixes)) prefixes++;
  return *prefixes != NULL;
}

PetscBool OptionsIsPetsc(const char *name)
{
  return StartsWithAny(name, petscPrefixes) || StartsWithAny(name, latePrefixes);
}

typedef struct {
  char text[600];
} Hint;

static Hint Suggest(const char *name, const char *prefix)
{
  const char *known[MAX_KNOWN];
  PetscInt count = 0;
  Hint hint = {""};

  for (const OptionRecord *record = RecordFirst(); record && count < MAX_KNOWN; record = record->next)
    if (TextStartsWith(record->name, prefix) && strcasecmp(record->name, name) != 0) known[count++] = record->name;
  for (const char *const *other = petscNames; *other && count < MAX_KNOWN; other++)
    if (TextStartsWith(*other, prefix) && strcasecmp(*other, name) != 0) known[count++] = *other;

  const char *nearest = OptionsNearest(name, count, known), *equals = strchr(name, '=');
  /* Most of PETSc's names are unknown here, so one of them is corrected only within its family. */
  if (nearest && OptionsIsPetsc(name) && strncasecmp(name, nearest, strcspn(name, "_")) != 0) nearest = NULL;
  char solver[2 * NAME_LENGTH] = "";
  TextAppend(solver, sizeof solver, "-synthetic_%s", name + 1);
  if (equals)
    TextAppend(hint.text, sizeof hint.text, " Write %.*s %s, with a space.", (int)(equals - name), name, equals + 1);
  else if (StartsWithAny(name, (const char *const[]){"-snes_", "-ksp_", "-pc_", "-sub_", NULL}))
    TextAppend(hint.text, sizeof hint.text, " Did you mean %s?", solver);
  else if (nearest) TextAppend(hint.text, sizeof hint.text, " Did you mean %s?", nearest);
  else if (*prefix)
    for (PetscInt i = 0; i < count; i++)
      TextAppend(hint.text, sizeof hint.text, "%s%s", i ? ", " : "\nAllowed: ", known[i]);
  else if (!OptionsIsPetsc(name)) TextAppend(hint.text, sizeof hint.text, " -help lists the options.");
  return hint;
}

typedef struct {
  char name[4 * NAME_LENGTH];
  Citation citation;
} Unread;

/* Gives the unread options one by one, from *next = 0; the name is "" after the last. */
static PetscErrorCode NextUnread(PetscInt *next, Unread *unread)
{
  char **names, **values;
  PetscInt count;

  PetscFunctionBeginUser;
  unread->name[0] = '\0';
  PetscCall(PetscOptionsLeftGet(NULL, &count, &names, &values));
  if (*next < count) {
    TextAppend(unread->name, sizeof unread->name, "-%s", names[*next]);
    unread->citation =
        ValueCite(&(Value){unread->name, values[*next] ? values[*next] : "", CaseFindEntry(unread->name)});
  }
  ++*next;
  PetscCall(PetscOptionsLeftRestore(NULL, &count, &names, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsCheckUnused(const char *prefix, const char *context)
{
  Unread unread;

  PetscFunctionBeginUser;
  for (PetscInt next = 0;;) {
    PetscCall(NextUnread(&next, &unread));
    if (!*unread.name) PetscFunctionReturn(PETSC_SUCCESS);
    if (prefix ? TextStartsWith(unread.name, prefix) : !OptionsIsPetsc(unread.name)) break;
  }
  const Hint hint = Suggest(unread.name, prefix ? prefix : "");
  if (context) InputError("%s: this is not an option of %s.%s", unread.citation.text, context, hint.text);
  InputError("%s: unknown option, or one that does not apply to this case.%s", unread.citation.text, hint.text);
}

PetscErrorCode OptionsWarnUnused(MPI_Comm comm)
{
  Unread unread;

  PetscFunctionBeginUser;
  for (PetscInt next = 0;;) {
    PetscCall(NextUnread(&next, &unread));
    if (!*unread.name) PetscFunctionReturn(PETSC_SUCCESS);
    if (!StartsWithAny(unread.name, latePrefixes))
      PetscCall(
          Warn(comm, "%s had no effect: nothing read it.%s", unread.citation.text, Suggest(unread.name, "").text));
  }
}

static PetscBool HasWord(const char *text, const char *word)
{
  const size_t length = strlen(word);

  for (const char *at = text; length && (at = strstr(at, word)); at++)
    if (at > text && at[-1] == ' ' && (!at[length] || at[length] == ' ')) return PETSC_TRUE;
  return PETSC_FALSE;
}

PetscErrorCode OptionsBlame(const char *message, char *blamed, size_t size)
{
  char *database, *rest;

  PetscFunctionBeginUser;
  blamed[0] = '\0';
  PetscCall(PetscOptionsGetAll(NULL, &database));
  for (char *name = strtok_r(database, " ", &rest); name && !*blamed; name = strtok_r(NULL, " ", &rest)) {
    const char *text = OptionsIsPetsc(name) && !OptionsIsUnread(name) ? OptionsPeek(name) : NULL;

    if (text && HasWord(message, text))
      TextAppend(blamed, size, "%s: ", ValueCite(&(Value){name, text, CaseFindEntry(name)}).text);
  }
  TextAppend(blamed, size, "%s", message);
  PetscCall(PetscFree(database));
  PetscFunctionReturn(PETSC_SUCCESS);
}
