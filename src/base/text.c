#include "base/text.h"
#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <strings.h>

#define REPLACEMENT "\uFFFD"
/* The room for so many bytes once decoded, if each of them has to be replaced. */
#define DECODED_SIZE(size) ((sizeof REPLACEMENT - 1) * (size) + 1)

/* Copies UTF-8, with U+FFFD for each byte that is not. */
static void Decode(const char *bytes, size_t size, char *text)
{
  iconv_t converter = iconv_open("UTF-8", "UTF-8");
  size_t room = DECODED_SIZE(size);
  char *in = (char *)bytes;

  for (; size && iconv(converter, &in, &size, &text, &room) == (size_t)-1; in++, size--) {
    text = stpcpy(text, REPLACEMENT);
    room -= strlen(REPLACEMENT);
  }
  *text = '\0';
  iconv_close(converter);
}

/* What editors, word processors and web pages do to plain text. No replacement is longer than its original. */
static const char *const typography[][2] = {{"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\x1A", ""},
                                            {"\uFEFF", ""},   {"\u200B", ""},  {"\u00A0", " "}, {"\u2212", "-"},
                                            {"\u201C", "\""}, {"\u201D", "\""}};

size_t TextTypography(const char *text, const char **plain)
{
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(typography) && (*text < ' ' || *text > '~'); i++) {
    if (strncmp(text, typography[i][0], strlen(typography[i][0])) != 0) continue;
    if (plain) *plain = typography[i][1];
    return strlen(typography[i][0]);
  }
  return 0;
}

static void Simplify(char *text)
{
  char *out = text;

  for (const char *in = text, *plain = ""; *in;) {
    const size_t length = TextTypography(in, &plain);

    if (!length) *out++ = *in++;
    else if (*plain) *out++ = *plain;
    in += length;
  }
  *out = '\0';
}

PetscErrorCode TextDecode(const char *path, const char *bytes, size_t size, char **text)
{
  PetscFunctionBeginUser;
  InputCheck(!memchr(bytes, '\0', size),
             "%s has zero bytes: its encoding is UTF-16 (\"Unicode\" on Windows) or UTF-32, or it is not a text file. "
             "Save it as UTF-8.",
             path);
  PetscCall(PetscMalloc1(DECODED_SIZE(size), text));
  Decode(bytes, size, *text);
  Simplify(*text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TextCheckEncoding(const char *source, int line, const char *text)
{
  char *decoded, place[32] = "", shown[100] = "";

  PetscFunctionBeginUser;
  if (TextIsAscii(text)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(DECODED_SIZE(strlen(text)), &decoded));
  Decode(text, strlen(text), decoded);
  const char *fault = strstr(decoded, REPLACEMENT), *start = fault;
  if (fault) {
    while (start > decoded && start[-1] != '\n') start--;
    TextAppend(shown, sizeof shown, "%.*s", TextFit(start, PetscMin(strcspn(start, "\n"), sizeof shown - 1)), start);
  }
  PetscCall(PetscFree(decoded));
  if (line) TextAppend(place, sizeof place, ", line %d", line);
  InputCheck(!*shown, "%s%s: the encoding of '%s' is not UTF-8, but perhaps a Windows code page. Save it as UTF-8.",
             source, place, shown);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscBool TextIsAscii(const char *text)
{
  while (*text && isascii(*text)) text++;
  return !*text;
}

int TextFit(const char *text, size_t bytes)
{
  size_t length = strnlen(text, bytes);

  while (length && (text[length] & 0xC0) == 0x80) length--; /* a byte that continues a character */
  return (int)length;
}

static PetscErrorCode ReadBytes(const char *path, int megabytes, char *bytes, int *size)
{
  FILE *file = fopen(path, "rb");

  PetscFunctionBeginUser;
  InputCheck(file, "Cannot read %s: %s.", path, strerror(errno));
  *size = (int)fread(bytes, 1, (size_t)megabytes << 20, file);
  const int reason = ferror(file) ? errno : 0;
  (void)fclose(file);
  InputCheck(!reason, "Cannot read %s: %s.", path, strerror(reason));
  InputCheck(*size < megabytes << 20, "%s is too large: a text file of under %d MB was expected.", path, megabytes);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadInto(MPI_Comm comm, const char *path, int megabytes, char *bytes, char **text)
{
  PetscMPIInt size = 0;

  PetscFunctionBeginUser;
  CallOnRoot(comm, ReadBytes(path, megabytes, bytes, &size));
  PetscCallMPI(MPI_Bcast(&size, 1, MPI_INT, 0, comm));
  PetscCallMPI(MPI_Bcast(bytes, size, MPI_BYTE, 0, comm));
  PetscCall(TextDecode(path, bytes, (size_t)size, text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TextRead(MPI_Comm comm, const char *path, char **text)
{
  return TextReadUpTo(comm, path, 1, text);
}

PetscErrorCode TextReadUpTo(MPI_Comm comm, const char *path, int megabytes, char **text)
{
  char *bytes;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1((size_t)megabytes << 20, &bytes));
  const PetscErrorCode code = ReadInto(comm, path, megabytes, bytes, text);
  PetscCall(PetscFree(bytes));
  PetscFunctionReturn(code);
}

void TextQuote(FILE *file, const char *text)
{
  char decoded[DECODED_SIZE(strlen(text))];

  Decode(text, strlen(text), decoded);
  fputc('"', file);
  for (const char *c = decoded; *c; c++) {
    const unsigned char byte = (unsigned char)*c;

    if (byte < ' ' || byte == 0x7F) fprintf(file, "\\u%04x", byte);
    else fprintf(file, byte == '"' || byte == '\\' ? "\\%c" : "%c", byte);
  }
  fputc('"', file);
}

void TextAppend(char *text, size_t size, const char *format, ...)
{
  const size_t used = strlen(text);
  va_list arguments;

  va_start(arguments, format);
  (void)vsnprintf(text + used, size - used, format, arguments);
  va_end(arguments);
}

PetscBool TextStartsWith(const char *text, const char *prefix)
{
  return !strncasecmp(text, prefix, strlen(prefix));
}

Numeral TextNumeral(PetscReal value)
{
  Numeral numeral;

  for (int digits = 15; digits <= 17; digits++) {
    (void)snprintf(numeral.text, sizeof numeral.text, "%.*g", digits, value);
    if (strtod(numeral.text, NULL) == value) break;
  }
  return numeral;
}
