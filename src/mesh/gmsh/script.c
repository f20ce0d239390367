/* Prepares a .geo script for Gmsh. Where it has to, Gmsh runs an edited copy with the same line numbers:
 *  - Save, Print and Exit are taken out, so that a run overwrites none of the user's files and goes on to solve;
 *  - so is a final Mesh command, so that the size is checked before the mesh is made;
 *  - "name = ...;" takes the value of -mesh_parameters, which Gmsh's own constants would lose to it;
 *  - file names are made absolute, since the copy lies elsewhere. */
#include "mesh/gmsh/script.h"
#include "base/path.h"
#include "base/text.h"
#include <ctype.h>
#include <errno.h>

#define MAX_DEPTH 16 /* of Include */
#define MAX_FILES 1000
#define MAX_NAMES 256

typedef struct {
  const char *start, *end; /* equal at the end of the text */
} Token;

typedef struct {
  MeshStage *stage;
  MeshChoices *chosen;
  struct {
    PetscBool mentioned, assigned, guarded; /* by "name = ...;" and by Exists(name) */
  } use[MESH_MAX_CHOICES];
  PetscBool opaque; /* it includes a file whose name is computed */
  int files, names;
  char name[MAX_NAMES][NAME_LENGTH]; /* of its constants, for suggestions */
  double value[MAX_NAMES];           /* the first that each is given, if that is a plain number; otherwise 0 */
} Script;

/* One file of the script, as it is being copied. */
typedef struct {
  const char *path, *copied;
  FILE *out;
  int depth;
  PetscBool edited; /* otherwise the original will do */
} Copy;

static const char *SkipBlanks(const char *text)
{
  for (;;) {
    const char *close;
    if (isspace((unsigned char)*text)) text++;
    else if (text[0] == '/' && text[1] == '/') text += strcspn(text, "\n");
    else if (text[0] == '/' && text[1] == '*') text = (close = strstr(text + 2, "*/")) ? close + 2 : strchr(text, 0);
    else return text;
  }
}

static PetscBool IsQuote(char c)
{
  return (PetscBool)(c == '"' || c == '\'');
}

/* A string, a word (dots included, as in Mesh.Algorithm or 1.5), "==", or one character. */
static Token NextToken(const char *text)
{
  const char *start = SkipBlanks(text), *end = start;
  while (isalnum((unsigned char)*end) || *end == '_' || *end == '.') end++;
  if (IsQuote(*start)) end = (end = strchr(start + 1, *start)) ? end + 1 : strchr(start, 0);
  else if (end == start && *start) end += start[0] == '=' && start[1] == '=' ? 2 : 1;
  return (Token){start, end};
}

static PetscBool Is(Token token, const char *word)
{
  return (PetscBool)(strlen(word) == (size_t)(token.end - token.start) && !strncmp(token.start, word, strlen(word)));
}

/* The first `word` in the rest of the statement, or else the statement's end. */
static Token Seek(Token token, const char *word)
{
  do token = NextToken(token.end);
  while (*token.start && !Is(token, ";") && !Is(token, word));
  return token;
}

/* Copies up to `from`, and puts `text` in place of what lies between there and `to`, but for its line ends. */
static void Replace(Copy *copy, const char *from, const char *to, const char *text)
{
  (void)fwrite(copy->copied, 1, from - copy->copied, copy->out);
  (void)fputs(text, copy->out);
  for (; from < to; from++)
    if (*from == '\n') (void)fputc('\n', copy->out);
  copy->copied = to;
}

static PetscErrorCode Quote(const char *path, char quoted[PETSC_MAX_PATH_LEN])
{
  const char quote = strchr(path, '"') ? '\'' : '"';
  PetscFunctionBegin;
  InputCheck(!strchr(path, quote), "Gmsh cannot open %s: its path has both kinds of quotation mark", path);
  PetscCall(PathFormat(quoted, "%c%s%c", quote, path, quote));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PrepareFile(Script *script, const char *path, int depth, char run[PETSC_MAX_PATH_LEN]);

/* Handles the file name that starts at the token `name`. */
static PetscErrorCode EditFileName(Script *script, Copy *copy, PetscBool included, Token *name)
{
  char given[PETSC_MAX_PATH_LEN], path[PETSC_MAX_PATH_LEN], run[PETSC_MAX_PATH_LEN], quoted[PETSC_MAX_PATH_LEN];
  PetscFunctionBegin;
  if (!IsQuote(*name->start) || name->end - name->start < 2) {
    /* A computed name is resolved against the working folder, which is the script's. */
    const Token end = Seek(*name, ";");
    Replace(copy, name->start, name->start, "AbsolutePath(");
    Replace(copy, end.start, end.start, ")");
    script->opaque = PETSC_TRUE;
    name->end = end.start;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(PathFormat(given, "%.*s", (int)(name->end - name->start - 2), name->start + 1));
  PetscCall(PathResolve(copy->path, given, path));
  InputCheck(!included || PathExists(path), "%s reads %s, which does not exist", copy->path, path);
  if (included) PetscCall(PrepareFile(script, path, copy->depth + 1, run));
  if (included && strcmp(run, path) != 0) copy->edited = PETSC_TRUE;
  PetscCall(Quote(included ? run : path, quoted));
  Replace(copy, name->start, name->end, quoted);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool NamesScript(Token name)
{
  return (PetscBool)(name.end - name.start > 6 && !strncasecmp(name.end - 5, ".geo", 4));
}

static void NoteName(Script *script, Token token, Token equals)
{
  char *end;
  for (int i = 0; i < script->names; i++)
    if (Is(token, script->name[i])) return;
  if (script->names == MAX_NAMES) return;
  const double value = strtod(equals.end, &end);
  script->value[script->names] = strchr(",;]", *NextToken(end).start) ? value : 0;
  TextAppend(script->name[script->names++], NAME_LENGTH, "%.*s", (int)(token.end - token.start), token.start);
}

/* `bracketed` words are inside DefineConstant[] or an expression. One that is assigned from itself is no constant. */
static void EditWord(Script *script, Copy *copy, PetscBool bracketed, PetscBool tested, Token *word)
{
  const Token next = NextToken(word->end);
  if (Is(*word, MESH_REFINEMENT_CONSTANT)) script->stage->refinable = PETSC_TRUE;
  if (Is(*word, MESH_DOMAIN_CONSTANT)) script->stage->extensible = PETSC_TRUE;
  if (Is(next, "=")) NoteName(script, *word, next);
  for (PetscInt i = 0; i < script->chosen->count; i++) {
    const Constant *constant = &script->chosen->constant[i];
    if (!Is(*word, constant->name)) continue;
    script->use[i].mentioned = PETSC_TRUE;
    if (tested) script->use[i].guarded = PETSC_TRUE;
    if (bracketed || !Is(next, "=")) return;
    const Token end = Seek(next, constant->name);
    if (!Is(end, ";")) return;
    script->use[i].assigned = PETSC_TRUE;
    if (script->chosen->inherited[i]) return;
    Replace(copy, next.end, end.start, TextNumeral(constant->value).text);
    copy->edited = PETSC_TRUE;
    word->end = end.start;
    return;
  }
}

static PetscBool IsOutput(Token command)
{
  return (PetscBool)(Is(command, "Save") || Is(command, "Print") || Is(command, "Exit"));
}

/* "Mesh 2;" with nothing after it but output. */
static PetscBool IsLastMeshing(Token command)
{
  const char *const settings[] = {"Mesh.Save", "Mesh.Format", "Mesh.MshFileVersion", "Mesh.Binary"};
  if (!Is(command, "Mesh") || !isdigit((unsigned char)*NextToken(command.end).start)) return PETSC_FALSE;
  for (;;) {
    command = NextToken(Seek(command, ";").end);
    if (!*command.start) return PETSC_TRUE;
    PetscBool harmless = IsOutput(command);
    for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(settings); i++)
      if (TextStartsWith(command.start, settings[i])) harmless = PETSC_TRUE;
    if (!harmless) return PETSC_FALSE;
  }
}

static PetscErrorCode Edit(Script *script, const char *text, Copy *copy)
{
  Token before[2] = {{text, text}, {text, text}};
  int brackets = 0;
  PetscFunctionBegin;
  for (Token token = NextToken(text); *token.start; token = NextToken(token.end)) {
    const Token next = NextToken(token.end);
    const PetscBool command = (PetscBool)(!brackets && !Is(next, "=") && !Is(next, "["));
    if (strchr("([{", *token.start)) brackets++;
    else if (strchr(")]}", *token.start)) brackets--;
    else if (Is(token, ";")) brackets = 0;
    else if (command && (IsOutput(token) || (!copy->depth && IsLastMeshing(token)))) {
      const char *instead = Is(token, "Exit") ? "Abort;" : "";
      token.end = Seek(token, ";").end;
      Replace(copy, token.start, token.end, instead);
      copy->edited = PETSC_TRUE;
    } else if (Is(token, "Include") || Is(token, "Merge") || Is(token, "ShapeFromFile")) {
      const PetscBool included = (PetscBool)(Is(token, "Include") || NamesScript(next));
      token = Is(token, "ShapeFromFile") ? NextToken(next.end) : next;
      PetscCall(EditFileName(script, copy, included, &token));
    } else if (Is(token, "CurrentDirectory") || Is(token, "CurrentDir")) {
      char folder[PETSC_MAX_PATH_LEN], quoted[PETSC_MAX_PATH_LEN];
      PetscCall(PathFormat(folder, "%.*s", (int)(PathLeaf(copy->path) - copy->path), copy->path));
      PetscCall(Quote(folder, quoted));
      Replace(copy, token.start, token.end, quoted);
    } else if (isalpha((unsigned char)*token.start) || *token.start == '_')
      EditWord(script, copy, (PetscBool)(brackets != 0), Is(before[0], "Exists"), &token);
    before[0] = before[1];
    before[1] = token;
  }
  (void)fprintf(copy->out, "%s\n", copy->copied);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadText(const char *path, char **text, PetscBool *plain)
{
  FILE *file = PathIsFolder(path) ? NULL : fopen(path, "rb");
  char *bytes;
  PetscFunctionBegin;
  InputCheck(file, "Cannot read the script %s", path);
  const long size = fseek(file, 0, SEEK_END) ? 0 : ftell(file);
  rewind(file);
  PetscCall(PetscMalloc1(PetscMax(size, 0) + 1, &bytes));
  const size_t length = fread(bytes, 1, PetscMax(size, 0), file);
  (void)fclose(file);
  const PetscErrorCode code = TextDecode(path, bytes, length, text);
  *plain = (PetscBool)(!code && length && strlen(*text) == length && !memcmp(*text, bytes, length) &&
                       bytes[length - 1] == '\n');
  PetscCall(PetscFree(bytes));
  PetscFunctionReturn(code);
}

static PetscErrorCode OpenPrivate(Script *script, const char *original, char path[PETSC_MAX_PATH_LEN], FILE **file)
{
  char stem[NAME_LENGTH];
  PetscFunctionBegin;
  PathStem(original, stem, sizeof stem);
  PetscCall(PathFormat(path, "%s/%d-%s.geo", script->stage->folder, script->files++, stem));
  *file = fopen(path, "w");
  InputCheck(*file, "Cannot write %s: %s", path, strerror(errno));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ClosePrivate(const char *path, FILE *file)
{
  const int failed = ferror(file);
  PetscFunctionBegin;
  InputCheck(!fclose(file) && !failed, "Cannot write %s: %s. Set TMPDIR to a folder with room", path, strerror(errno));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* `run` becomes the file that Gmsh should run in place of `path`. */
static PetscErrorCode PrepareFile(Script *script, const char *path, int depth, char run[PETSC_MAX_PATH_LEN])
{
  Copy copy = {.path = path, .depth = depth};
  PetscBool plain = PETSC_FALSE;
  char *text;
  PetscFunctionBegin;
  InputCheck(depth < MAX_DEPTH && script->files < MAX_FILES, "%s includes itself, or too many files", PathLeaf(path));
  PetscCall(ReadText(path, &text, &plain));
  copy.copied = text;
  PetscErrorCode code = OpenPrivate(script, path, run, &copy.out);
  if (!code) code = Edit(script, text, &copy);
  PetscCall(PetscFree(text));
  if (copy.out) PetscCall(ClosePrivate(run, copy.out));
  PetscCall(code);
  if (plain && !copy.edited) PetscCall(PathFormat(run, "%s", path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TakeChoices(Script *script, const char *path)
{
  MeshChoices *chosen = script->chosen;
  const char *known[MAX_NAMES];
  PetscFunctionBegin;
  for (int i = 0; i < script->names; i++) known[i] = script->name[i];
  for (PetscInt i = 0; i < chosen->count; i++) {
    const PetscBool fixed = (PetscBool)(chosen->inherited[i] && script->use[i].assigned && !script->use[i].guarded);
    chosen->taken[i] = (PetscBool)((script->use[i].mentioned || script->opaque) && !fixed);
    if (chosen->taken[i] || chosen->inherited[i]) continue;
    const char *name = chosen->constant[i].name, *nearest = OptionsNearest(name, script->names, known);
    InputError("-mesh_parameters: %s has no constant '%s'.%s%s%s", path, name, nearest ? " Did you mean '" : "",
               nearest ? nearest : "", nearest ? "'?" : "");
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CountCells(const Script *script, const char *path)
{
  const char *const names[] = {"nx", "ny"};
  const MeshChoices *chosen = script->chosen;
  double count[2] = {1, 1};
  PetscBool set = PETSC_FALSE;
  PetscFunctionBegin;
  for (int k = 0; k < 2; k++) {
    for (int i = 0; i < script->names; i++)
      if (!strcmp(script->name[i], names[k])) count[k] = fmax(1, script->value[i]);
    for (PetscInt i = 0; i < chosen->count; i++) {
      if (!chosen->taken[i] || strcmp(chosen->constant[i].name, names[k]) != 0) continue;
      set = PETSC_TRUE;
      count[k] = chosen->constant[i].value;
      InputCheck(count[k] >= 1 && count[k] == floor(count[k]),
                 "-mesh_parameters %s=%g: a count of cells for %s must be a whole number, 1 or more", names[k],
                 count[k], path);
    }
  }
  if (set) script->stage->cells = count[0] * count[1];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gmsh opens a script of ours, which sets the constants and includes the user's. */
PetscErrorCode MeshStageScript(const char *path, MeshChoices *chosen, MeshStage *stage)
{
  Script script = {.stage = stage, .chosen = chosen};
  char absolute[PETSC_MAX_PATH_LEN], run[PETSC_MAX_PATH_LEN], quoted[PETSC_MAX_PATH_LEN];
  FILE *file;
  PetscFunctionBegin;
  PetscCall(PetscGetWorkingDirectory(stage->workingFolder, sizeof stage->workingFolder));
  PetscCall(path[0] == '/' ? PathFormat(absolute, "%s", path)
                           : PathFormat(absolute, "%s/%s", stage->workingFolder, path));
  PetscCall(PathFormat(stage->workingFolder, "%.*s", (int)(PathLeaf(absolute) - absolute), absolute));
  PetscCall(PrepareFile(&script, absolute, 0, run));
  PetscCall(TakeChoices(&script, path));
  PetscCall(CountCells(&script, path));
  PetscCall(Quote(run, quoted));
  PetscCall(OpenPrivate(&script, "-mesh_parameters", stage->path, &file));
  for (PetscInt i = 0; i < chosen->offeredCount + chosen->count; i++) {
    const PetscInt choice = i - chosen->offeredCount;
    const Constant *constant = choice < 0 ? &chosen->offered[i] : &chosen->constant[choice];
    if (choice < 0 ? isfinite(constant->value) : chosen->taken[choice])
      (void)fprintf(file, "%s = %.17g;\n", constant->name, constant->value);
  }
  (void)fprintf(file, "Include %s;\n", quoted);
  PetscCall(ClosePrivate(stage->path, file));
  PetscFunctionReturn(PETSC_SUCCESS);
}
