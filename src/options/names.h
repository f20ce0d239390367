/* Names that users type. */
#pragma once
#include "base/error.h"

#define NAME_LENGTH 128

/* The form a user's name takes inside an option. In ASCII, letters are in lower case, and all but letters and digits
 * become '_'. The characters of any other script stay as they are. */
void OptionsKey(const char *name, char key[NAME_LENGTH]);
/* That form of the first `length` bytes, but in their own letter case. It has as many bytes. */
void OptionsSpell(const char *name, size_t length, char *spelt);
/* Stored cases have '_' for each byte of a key that is outside ASCII. Puts those bytes back into the keys that start
 * `text`, joined by '_', wherever just one of `keys` fits. */
void OptionsRestoreKeys(PetscInt count, const char keys[][NAME_LENGTH], char *text);
/* The entry of `known` that `name` is most likely a mistyping of, or NULL. */
const char *OptionsNearest(const char *name, PetscInt count, const char *const known[]);
