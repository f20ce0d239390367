#include "cad/step.h"
#include "base/text.h"
#include <ctype.h>
#include <errno.h>

#define MOST_CONVERSIONS 8

/* A line may break even within a string. */
static void Compact(char *text)
{
  PetscBool quoted = PETSC_FALSE;
  char *kept = text;

  for (const char *c = text; *c; c++) {
    const char *close = !quoted && c[0] == '/' && c[1] == '*' ? strstr(c + 2, "*/") : NULL;
    quoted = quoted != (*c == '\'');
    if (close) c = close + 1;
    else if (quoted ? *c != '\n' && *c != '\r' : !isspace((unsigned char)*c))
      *kept++ = (char)(quoted ? *c : toupper((unsigned char)*c));
  }
  *kept = '\0';
}

/* The first such sign outside the strings, or the end of the text. */
static const char *Unquoted(const char *at, char sign)
{
  for (PetscBool quoted = PETSC_FALSE; *at && (quoted || *at != sign); at++) quoted = quoted != (*at == '\'');
  return at;
}

static int CompareNumbers(const void *left, const void *right)
{
  const long a = ((const StepEntity *)left)->number, b = ((const StepEntity *)right)->number;

  return (a > b) - (a < b);
}

PetscErrorCode StepIndex(char *text, StepFile *file)
{
  size_t statements = 1;

  PetscFunctionBeginUser;
  Compact(text);
  *file = (StepFile){.text = text};
  for (const char *c = text; *c; c++) statements += *c == ';';
  PetscCall(PetscMalloc1(statements, &file->entity));
  for (const char *at = text, *end; *(end = Unquoted(at, ';')); at = end + 1) {
    char *rest = NULL;
    const long number = *at == '#' ? strtol(at + 1, &rest, 10) : 0;
    if (rest && *rest == '=') file->entity[file->count++] = (StepEntity){number, rest + 1, end};
  }
  qsort(file->entity, (size_t)file->count, sizeof(StepEntity), CompareNumbers);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* `at` is just behind a '#', or NULL. */
static const StepEntity *Referred(const StepFile *file, const char *at)
{
  if (!at) return NULL;
  return bsearch(&(StepEntity){.number = strtol(at, NULL, 10)}, file->entity, (size_t)file->count, sizeof(StepEntity),
                 CompareNumbers);
}

/* What follows `word`, if that stands between `at` and the entity's end. */
static const char *After(const StepEntity *entity, const char *at, const char *word)
{
  for (; at && at < entity->end; at++)
    if (!strncmp(at, word, strlen(word))) return at + strlen(word);
  return NULL;
}

/* A unit of length is the metre with a prefix, or a multiple of another. */
static PetscReal Metres(const StepFile *file, const StepEntity *unit, int depth)
{
  const struct {
    const char *name;
    PetscReal metres;
  } prefixes[] = {{"$,.METRE.", 1},          {".KILO.,.METRE.", 1e3},   {".DECI.,.METRE.", 0.1},
                  {".CENTI.,.METRE.", 0.01}, {".MILLI.,.METRE.", 1e-3}, {".MICRO.,.METRE.", 1e-6},
                  {".NANO.,.METRE.", 1e-9}};

  if (!unit || depth > MOST_CONVERSIONS) return 0;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(prefixes); i++)
    if (After(unit, unit->body, prefixes[i].name)) return prefixes[i].metres;
  const StepEntity *measure = Referred(file, After(unit, After(unit, unit->body, "CONVERSION_BASED_UNIT("), ",#"));
  if (!measure) return 0;
  const char *typed = After(measure, measure->body, "_MEASURE(");
  const char *factor = typed ? typed : After(measure, measure->body, "_WITH_UNIT(");
  return factor ? strtod(factor, NULL) * Metres(file, Referred(file, After(measure, factor, "#")), depth + 1) : 0;
}

/* The first context that has a unit of length counts. */
PetscReal StepUnit(const StepFile *file)
{
  for (const StepEntity *context = file->entity; context < file->entity + file->count; context++) {
    const char *at = *context->body == '(' || *context->body == 'G'
                         ? After(context, context->body, "GLOBAL_UNIT_ASSIGNED_CONTEXT(")
                         : NULL;
    while ((at = After(context, at, "#")))
      if (Metres(file, Referred(file, at), 0) > 0) return Metres(file, Referred(file, at), 0);
  }
  return 0;
}

PetscBool StepNameIsFiller(const char *name)
{
  const char *const fillers[] = {"", "NONE", "FACE", "SHELL", "SOLID", "COMPOUND", "Shapes"};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(fillers); i++)
    if (!strcmp(name, fillers[i])) return PETSC_TRUE;
  return *name == '#' || TextStartsWith(name, "Open CASCADE") || TextStartsWith(name, "=>");
}

static void AppendCharacter(char name[NAME_LENGTH], unsigned long point)
{
  const int more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
  size_t used = strlen(name);

  if (used + more + 2 > NAME_LENGTH || point > 0x10FFFF) return;
  name[used++] = (char)(more ? 0xFF80 >> more | point >> 6 * more : point);
  for (int k = more - 1; k >= 0; k--) name[used++] = (char)(0x80 | (point >> 6 * k & 0x3F));
  name[used] = '\0';
}

/* Reads so many hexadecimal digits, if they are there. */
static PetscBool Hexadecimal(const char **at, size_t digits, unsigned long *value)
{
  char copy[9] = "";

  if (strspn(*at, "0123456789ABCDEFabcdef") < digits) return PETSC_FALSE;
  *value = strtoul(memcpy(copy, *at, digits), NULL, 16);
  *at += digits;
  return PETSC_TRUE;
}

/* An escape of ISO 10303-21. Returns what follows it. */
static const char *AppendEscape(const char *at, char name[NAME_LENGTH])
{
  unsigned long point, low;

  if (!strncmp(at, "\\X2\\", 4) || !strncmp(at, "\\X4\\", 4)) {
    const size_t digits = at[2] == '2' ? 4 : 8;
    for (at += 4; Hexadecimal(&at, digits, &point); AppendCharacter(name, point))
      if (point >> 10 == 0xD800 >> 10 && Hexadecimal(&at, digits, &low))
        point = 0x10000 + ((point & 0x3FF) << 10 | (low & 0x3FF));
    return at + (strncmp(at, "\\X0\\", 4) ? 0 : 4);
  }
  const char *rest = at + 3;
  if (!strncmp(at, "\\S\\", 3) && *rest) point = 0x80 | (unsigned char)*rest++;
  else if (strncmp(at, "\\X\\", 3) != 0 || !Hexadecimal(&rest, 2, &point))
    point = '\\', rest = at + 1 + (at[1] == '\\');
  AppendCharacter(name, point);
  return rest;
}

PetscBool StepIsFace(const StepEntity *entity)
{
  return TextStartsWith(entity->body, "ADVANCED_FACE('") || TextStartsWith(entity->body, "FACE_SURFACE('");
}

/* A doubled quote stands for one. */
void StepFaceName(const StepEntity *entity, char name[NAME_LENGTH])
{
  *name = '\0';
  for (const char *at = StepIsFace(entity) ? strchr(entity->body, '\'') + 1 : "";
       *at && (*at != '\'' || *++at == '\'');) {
    if (*at == '\\') at = AppendEscape(at, name);
    else if (*at++ != ' ' || *name) TextAppend(name, NAME_LENGTH, "%c", at[-1]);
  }
  for (size_t length = strlen(name); length && name[length - 1] == ' ';) name[--length] = '\0';
  if (StepNameIsFiller(name)) *name = '\0';
}

static void WriteShell(const StepFile *file, const StepEntity *shell, const char *name, FILE *out)
{
  const char *list = Unquoted(shell->body, ',');
  char own[NAME_LENGTH];
  int kept = 0;

  fprintf(out, "#%ld=%.*s,(", shell->number, (int)(list - shell->body), shell->body);
  while ((list = After(shell, list, "#"))) {
    const StepEntity *face = Referred(file, list);
    if (face) StepFaceName(face, own);
    if (face && !strcmp(own, name)) fprintf(out, "%s#%ld", kept++ ? "," : "", face->number);
  }
  fputs("));\n", out);
}

PetscErrorCode StepWriteFaces(const StepFile *file, const char *name, const char *path)
{
  FILE *out = fopen(path, "w");

  PetscFunctionBeginUser;
  InputCheck(out, "Cannot write %s: %s", path, strerror(errno));
  for (const char *at = file->text, *end; *(end = Unquoted(at, ';')); at = end + 1) {
    const StepEntity *entity = *at == '#' ? Referred(file, at + 1) : NULL;
    if (entity && (TextStartsWith(entity->body, "CLOSED_SHELL(") || TextStartsWith(entity->body, "OPEN_SHELL(")))
      WriteShell(file, entity, name, out);
    else fprintf(out, "%.*s;\n", (int)(end - at), at);
  }
  InputCheck(!fclose(out), "Cannot write %s: %s", path, strerror(errno));
  PetscFunctionReturn(PETSC_SUCCESS);
}
