/* OpenCASCADE turns every length into millimetres, and Gmsh does not tell from what. */
#include "cad/unit.h"
#include "base/text.h"
#include "cad/step.h"
#include <sys/stat.h>

#define IGES_COLUMNS 72 /* of data; the next one has the section's letter */
#define IGES_RECORD 80

/* Leaves only the data of the global section. Records may follow each other without a line break. */
static void KeepGlobalSection(char *text)
{
  char *kept = text;

  for (const char *line = text; *line; line += strspn(line, "\r\n")) {
    size_t length = 0;
    while (length < IGES_RECORD && line[length] && !strchr("\r\n", line[length])) length++;
    if (length > IGES_COLUMNS && line[IGES_COLUMNS] == 'G')
      kept = (char *)memmove(kept, line, IGES_COLUMNS) + IGES_COLUMNS;
    line += length;
  }
  *kept = '\0';
}

/* A text in a field is written as its length, an H, and its characters. */
static const char *NextField(const char *at, char delimiter)
{
  char *end;
  const long length = strtol(at, &end, 10);

  at = *end == 'H' ? end + 1 + strnlen(end + 1, (size_t)PetscMax(length, 0)) : end;
  at += strcspn(at, (char[]){delimiter, '\0'});
  return at + (*at != '\0');
}

/* The fourteenth field is a flag, and means inches if it is empty. The flag 3 leaves the unit to its name, which comes
 * next. */
static PetscReal Iges(char *text)
{
  static const struct {
    const char *name;
    PetscReal metres;
  } units[] = {{"4HINCH", 0.0254}, {"2HMM", 1e-3}, {"2HIN", 0.0254},  {"2HFT", 0.3048},
               {"2HMI", 1609.344}, {"1HM", 1},     {"2HKM", 1e3},     {"3HMIL", 2.54e-5},
               {"2HUM", 1e-6},     {"2HCM", 0.01}, {"3HUIN", 2.54e-8}};
  enum { FLAG_FIELD = 14, BY_NAME = 3 };

  KeepGlobalSection(text);
  const char delimiter = (char)(strncmp(text, "1H", 2) == 0 ? text[2] : ','), *at = text;
  for (int field = 1; field < FLAG_FIELD; field++) at = NextField(at, delimiter);
  at += strspn(at, " ");
  const long flag = *at && *at == delimiter ? 1 : strtol(at, NULL, 10);
  at = NextField(at, delimiter);
  for (long k = 0; k < (long)PETSC_STATIC_ARRAY_LENGTH(units); k++)
    if (flag == BY_NAME ? TextStartsWith(at + strspn(at, " "), units[k].name) : flag == k + 1) return units[k].metres;
  return 0;
}

/* Each shape that a BREP file announces ends with a star. OpenCASCADE waits for ever for one that is missing. */
static PetscBool LacksShapes(const char *text)
{
  const char *at = strstr(text, "\nTShapes ");
  long missing = at ? strtol(at + strlen("\nTShapes "), NULL, 10) : 1;

  while (missing > 0 && at && (at = strchr(at + 1, '*'))) missing--;
  return missing > 0;
}

PetscErrorCode CadParseUnit(const char *path, const char *extension, char *text, PetscReal *unit)
{
  const PetscBool step = !strcmp(extension, ".step");

  PetscFunctionBeginUser;
  InputCheck(!step || strstr(text, "ISO-10303-21"), "%s is not a STEP file: it does not begin with ISO-10303-21", path);
  InputCheck(!step || strstr(text, "END-ISO-10303-21"), "%s is cut short: it does not end with END-ISO-10303-21", path);
  InputCheck(strcmp(extension, ".brep") != 0 || !LacksShapes(text), "%s is cut short, or is no BREP file of text",
             path);
  *unit = !strcmp(extension, ".iges") ? Iges(text) : 0;
  if (step) {
    StepFile file;
    PetscCall(StepIndex(text, &file));
    *unit = StepUnit(&file);
    PetscCall(PetscFree(file.entity));
  }
  if (!(*unit > 0 && isfinite(*unit))) *unit = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CadReadText(const char *path, char **text)
{
  struct stat status;

  PetscFunctionBeginUser;
  *text = NULL;
  FILE *file = stat(path, &status) || !S_ISREG(status.st_mode) || !status.st_size ? NULL : fopen(path, "rb");
  if (!file) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(status.st_size + 1, text));
  (*text)[fread(*text, 1, (size_t)status.st_size, file)] = '\0';
  (void)fclose(file);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CadReadUnit(const char *path, const char *extension, PetscReal *unit)
{
  char *text;

  PetscFunctionBeginUser;
  *unit = 0;
  PetscCall(CadReadText(path, &text));
  const PetscErrorCode code = text ? CadParseUnit(path, extension, text, unit) : PETSC_SUCCESS;
  PetscCall(PetscFree(text));
  PetscFunctionReturn(code);
}
