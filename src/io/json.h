/* Writes indented JSON. `key` is NULL for the outermost object. */
#pragma once
#include "base/compat.h"

typedef struct {
  FILE *file;
  int depth;
  PetscBool crowded; /* the open object has a member already */
} Json;

void JsonOpen(Json *json, const char *key);
void JsonClose(Json *json);
void JsonBool(Json *json, const char *key, PetscBool value);
void JsonString(Json *json, const char *key, const char *value);
void JsonStrings(Json *json, const char *key, PetscInt count, const char *const values[]);
/* What is not finite becomes null. Whole numbers below 1e15 are written as integers. */
void JsonNumber(Json *json, const char *key, PetscReal value);
void JsonNumbers(Json *json, const char *key, PetscInt count, const PetscReal values[]);
