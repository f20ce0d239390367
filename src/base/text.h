/* Text as people save it, and numbers as they read them. */
#pragma once
#include "base/error.h"

/* Reads UTF-8, and gives it plain newlines, spaces and minus signs, and no byte-order mark. Any other byte becomes
 * U+FFFD, which is harmless in a comment: the caller passes all that it uses through TextCheckEncoding(). `path` is for
 * messages. Free the text with PetscFree(). */
PetscErrorCode TextDecode(const char *path, const char *bytes, size_t size, char **text);
/* Collective. Reads a small text file on rank 0, and gives every rank its decoded text. */
PetscErrorCode TextRead(MPI_Comm comm, const char *path, char **text);
PetscErrorCode TextReadUpTo(MPI_Comm comm, const char *path, int megabytes, char **text);

/* Refuses text that is not UTF-8, or was not before it was decoded. The message cites `source`, and `line` unless 0. */
PetscErrorCode TextCheckEncoding(const char *source, int line, const char *text);
/* The length of a character at the start of `text` that TextDecode() would turn into `plain` (or NULL); else 0. */
size_t TextTypography(const char *text, const char **plain);
PetscBool TextIsAscii(const char *text);
/* The length of the whole characters that fit into so many bytes, for "%.*s". */
int TextFit(const char *text, size_t bytes);
/* Writes a quoted string that is valid in both JSON and YAML. */
void TextQuote(FILE *file, const char *text);
/* Appends to a string of capacity `size`, dropping what does not fit. */
void TextAppend(char *text, size_t size, const char *format, ...) PETSC_ATTRIBUTE_FORMAT(3, 4);
/* In any letter case. */
PetscBool TextStartsWith(const char *text, const char *prefix);

/* The fewest digits that read back as the same number. */
typedef struct {
  char text[32];
} Numeral;
Numeral TextNumeral(PetscReal value);
