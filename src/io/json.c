#include "io/json.h"
#include "base/text.h"

static void Key(Json *json, const char *key)
{
  if (!key) return;
  fprintf(json->file, "%s\n%*s", json->crowded ? "," : "", 2 * json->depth, "");
  TextQuote(json->file, key);
  fputs(": ", json->file);
  json->crowded = PETSC_TRUE;
}

void JsonOpen(Json *json, const char *key)
{
  Key(json, key);
  fputc('{', json->file);
  json->depth++;
  json->crowded = PETSC_FALSE;
}

void JsonClose(Json *json)
{
  json->depth--;
  fprintf(json->file, "\n%*s}%s", 2 * json->depth, "", json->depth ? "" : "\n");
  json->crowded = PETSC_TRUE;
}

void JsonBool(Json *json, const char *key, PetscBool value)
{
  Key(json, key);
  fputs(value ? "true" : "false", json->file);
}

void JsonString(Json *json, const char *key, const char *value)
{
  Key(json, key);
  TextQuote(json->file, value ? value : "");
}

void JsonStrings(Json *json, const char *key, PetscInt count, const char *const values[])
{
  Key(json, key);
  fputc('[', json->file);
  for (PetscInt i = 0; i < count; i++) {
    if (i) fputs(", ", json->file);
    JsonString(json, NULL, values[i]);
  }
  fputc(']', json->file);
}

void JsonNumber(Json *json, const char *key, PetscReal value)
{
  Key(json, key);
  fputs(isfinite(value) ? TextNumeral(value + 0.0).text : "null", json->file);
}

void JsonNumbers(Json *json, const char *key, PetscInt count, const PetscReal values[])
{
  Key(json, key);
  fputc('[', json->file);
  for (PetscInt i = 0; i < count; i++) {
    if (i) fputs(", ", json->file);
    JsonNumber(json, NULL, values[i]);
  }
  fputc(']', json->file);
}
