#include "options/names.h"
#include "base/text.h"
#include <ctype.h>

void OptionsSpell(const char *name, size_t length, char *spelt)
{
  /* Typography would not come back from a case file as it was written. */
  for (size_t i = 0, replaced = 0; i<length; i++, replaced -= replaced> 0) {
    replaced = PetscMax(replaced, TextTypography(name + i, NULL));
    spelt[i] = (char)(!replaced && (!isascii(name[i]) || isalnum(name[i])) ? name[i] : '_');
  }
  spelt[length] = '\0';
}

void OptionsKey(const char *name, char key[NAME_LENGTH])
{
  OptionsSpell(name, (size_t)TextFit(name, NAME_LENGTH - 1), key);
  for (char *c = key; *c; c++)
    if (isascii(*c)) *c = (char)tolower(*c);
}

/* Whether `text` starts with the whole of a key: as it is or, with `ascii`, with '_' for each byte outside ASCII. */
static PetscBool StartsWithKey(const char *text, const char *key, PetscBool ascii)
{
  for (; *key; key++, text++)
    if (ascii && !isascii(*key) ? *text != '_' : *key != (isascii(*text) ? tolower(*text) : *text)) return PETSC_FALSE;
  return !*text || *text == '_';
}

void OptionsRestoreKeys(PetscInt count, const char keys[][NAME_LENGTH], char *text)
{
  for (size_t longest = 1; longest && *text; text += longest + (text[longest] == '_')) {
    const char *meant = NULL;

    longest = 0;
    for (PetscInt i = 0; i < count; i++) {
      const size_t length = strlen(keys[i]);

      if (length < longest || !(StartsWithKey(text, keys[i], PETSC_FALSE) || StartsWithKey(text, keys[i], PETSC_TRUE)))
        continue;
      meant = length > longest || (meant && !strcmp(meant, keys[i])) ? keys[i] : NULL;
      longest = length;
    }
    if (meant && !TextIsAscii(meant)) memcpy(text, meant, longest);
  }
}

/* The fewest insertions, deletions, replacements and swaps of neighbours that turn one key into the other. */
static int Distance(const char *a, const char *b)
{
  const int m = (int)strlen(a), n = (int)strlen(b);
  int d[3][NAME_LENGTH] = {{0}};

  for (int i = 0; i <= m; i++)
    for (int j = 0; j <= n; j++) {
      int *row = d[i % 3];
      const int *above = d[(i + 2) % 3], *twoAbove = d[(i + 1) % 3];

      row[j] = i + j;
      if (!i || !j) continue;
      row[j] = PetscMin(PetscMin(above[j], row[j - 1]) + 1, above[j - 1] + (a[i - 1] != b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = PetscMin(row[j], twoAbove[j - 2] + 1);
    }
  return d[m % 3][n];
}

#define MAX_SLIPS 3

/* A few slips, fewer in a short name; or, less likely, one name shortens the other, as "tol" and "params" do. */
static int Unlikeliness(const char *a, const char *b)
{
  const size_t shorter = PetscMin(strlen(a), strlen(b)), longer = PetscMax(strlen(a), strlen(b));
  const int distance = Distance(a, b);
  size_t common = 0;

  if (distance <= MAX_SLIPS && (size_t)distance <= (longer + 1) / 3) return distance;
  while (common < shorter && a[common] == b[common]) common++;
  return (common >= 2 && common == shorter) || (common >= 5 && common + 1 == shorter) ? MAX_SLIPS + distance : INT_MAX;
}

const char *OptionsNearest(const char *name, PetscInt count, const char *const known[])
{
  char key[NAME_LENGTH] = "", other[NAME_LENGTH] = "";
  const char *nearest = NULL;
  int least = INT_MAX;

  OptionsKey(name + strspn(name, "-"), key);
  for (PetscInt i = 0; i < count; i++) {
    OptionsKey(known[i] + strspn(known[i], "-"), other);
    const int score = Unlikeliness(key, other);
    if (score < least) least = score, nearest = known[i];
  }
  return nearest;
}
