#include "options/heading.h"
#include "base/text.h"
#include <ctype.h>
#include <strings.h>

#define SEPARATORS " _-,/:."

static void TrimEnd(char *text, const char *characters)
{
  for (char *end = text + strlen(text); end > text && strchr(characters, end[-1]);) *--end = '\0';
}

/* With plain brackets for the wide ones of East Asian keyboards, and without the sign of a comment. */
static void CopyPlain(const char *text, char plain[HEADING_LENGTH])
{
  const char *const wide[] = {"（", "）", "［", "］"};

  (void)snprintf(plain, HEADING_LENGTH, "%s", text + strspn(text, "#% "));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(wide); i++)
    for (char *c = plain; (c = strstr(c, wide[i]));) {
      memmove(c + 1, c + strlen(wide[i]), strlen(c + strlen(wide[i])) + 1);
      *c = "()[]"[i];
    }
}

void HeadingUnit(const char *text, char unit[HEADING_LENGTH])
{
  char plain[HEADING_LENGTH];

  CopyPlain(text, plain);
  text = plain;
  const PetscBool bracketed = *text && strchr("([{", *text) && strchr(")]}", text[strlen(text) - 1]);

  (void)snprintf(unit, HEADING_LENGTH, "%s", text + bracketed + strspn(text + bracketed, " "));
  if (bracketed && *unit) unit[strlen(unit) - 1] = '\0';
  TrimEnd(unit, " ");
  if (!strcmp(unit, "-") || !strcmp(unit, "1") || !strcmp(unit, "–") || !strcmp(unit, "—")) unit[0] = '\0';
}

/* Cuts the unit off `name`. */
static PetscErrorCode SplitUnit(char *name, const Measurand *measure, char unit[HEADING_LENGTH])
{
  Conversion conversion = {.form = -1};
  char *cut = NULL;

  PetscFunctionBeginUser;
  for (char *c = name + (*name != '\0'); *c && measure && conversion.form < 0; c++) {
    if (*c == '(' || *c == '[') break;
    if (!strchr(SEPARATORS, c[-1]) || !MeasureStartsUnit(c)) continue;
    (void)snprintf(unit, HEADING_LENGTH, "%s", c);
    for (char *u = unit; (u = strchr(u, '_'));) *u = ' ';
    PetscCall(MeasureTry(measure, unit, &conversion));
    if (conversion.form >= 0) cut = c;
  }
  if (!cut) {
    cut = name + strcspn(name, measure ? "([{" : "([{/");
    HeadingUnit(cut, unit);
  }
  *cut = '\0';
  TrimEnd(name, SEPARATORS);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* As in "X Location", "x-coordinate" and "position x". */
static const char *DropFiller(char *name)
{
  const char *const filler[] = {"in", "location", "position", "pos", "coordinate", "coord", "centre", "center", "node"};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(filler); i++) {
    const size_t length = strlen(name), size = strlen(filler[i]);

    if (length <= size + 1) continue;
    if (i && TextStartsWith(name, filler[i]) && strchr(SEPARATORS, name[size])) name += size + 1;
    else if (!strcasecmp(name + length - size, filler[i]) && strchr(i ? SEPARATORS : " ", name[length - size - 1]))
      name[length - size - 1] = '\0';
  }
  return name;
}

static Match Compare(const char *found, const char *name, size_t length)
{
  if (strlen(found) == length && !strncmp(found, name, length)) return MATCH_EXACT;
  for (const char *c = found; *c; c++) {
    size_t i = 0;

    while (i < length && (tolower((unsigned char)c[i]) == tolower((unsigned char)name[i]) ||
                          (name[i] == '_' && c[i] && strchr(SEPARATORS, c[i]))))
      i++;
    if (i < length || (c > found && !strchr(SEPARATORS, c[-1])) || !strchr(SEPARATORS, c[i])) continue;
    return c == found && !c[i] ? MATCH_ANY_CASE : MATCH_WORD;
  }
  return MATCH_NONE;
}

PetscErrorCode HeadingRead(const char *text, const char *names, const Measurand *measure, Heading *heading)
{
  char name[HEADING_LENGTH];

  PetscFunctionBeginUser;
  *heading = (Heading){MATCH_NONE, ""};
  CopyPlain(text, name);
  PetscCall(SplitUnit(name, measure, heading->unit));
  const char *found = DropFiller(name);
  for (size_t length; (length = strcspn(names, "|")); names += length + (names[length] == '|'))
    heading->match = PetscMax(heading->match, Compare(found, names, length));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode HeadingReadTime(const char *text, Heading *heading)
{
  const Measurand *measure = NULL;
  Heading capital;

  PetscFunctionBeginUser;
  PetscCall(HeadingRead(text, "t|time|elapsed_time|time_elapsed|run_time", &MeasureTime, heading));
  if (heading->match < MATCH_ANY_CASE) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(HeadingRead(text, "T", &MeasureTime, &capital));
  if (*heading->unit) PetscCall(MeasureOf(heading->unit, &measure));
  const PetscBool time =
      capital.match == MATCH_EXACT ? measure == &MeasureTime && strpbrk(text, "([{") : measure != &MeasureTemperature;
  heading->match = time ? MATCH_EXACT : MATCH_NONE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode HeadingFindUnit(const char *text, const Measurand *measure, char unit[HEADING_LENGTH])
{
  const Measurand *other = NULL;
  Conversion whole = {.form = -1};
  Heading heading;

  PetscFunctionBeginUser;
  HeadingUnit(text, unit);
  if (measure) PetscCall(MeasureTry(measure, unit, &whole));
  if (!measure || whole.form >= 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(HeadingRead(text, "", measure, &heading));
  memcpy(unit, heading.unit, HEADING_LENGTH);
  for (const char *c = text; !*unit && (c = strpbrk(c, SEPARATORS)) && *++c;) {
    PetscCall(MeasureOf(c, &other));
    if (other) HeadingUnit(c, unit);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
