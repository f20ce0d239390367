#include "options/spelling.h"
#include "base/text.h"
#include <ctype.h>
#include <strings.h>

#define LONGEST_UNIT 80
#define TURN "(6.283185307179586 " SPELLING_ANGLE ")"
#define TORR "(atm/760)" /* the library takes it for the slightly larger mmHg */
#define DALTON "(1.66053906660e-27 kg)"
#define MOLECULE "(mol/6.02214076e23)"
#define ELECTRONVOLT "(1.602176634e-19 J/" MOLECULE ")"
#define STANDARD "(atm/(8.31446261815324 J/mol)/273.15)" /* moles per volume at 0 °C and 101325 Pa */

/* In any letter case. So Mbar is a millibar, and S a second: no rarefied flow has use for their proper meanings. */
/* clang-format off */
static const char *const words[][2] = {
  {"m", "m"}, {"cm", "cm"}, {"mm", "mm"}, {"km", "km"}, {"um", "um"}, {"nm", "nm"},
  {"s", "s"}, {"h", "h"}, {"min", "min"}, {"kg", "kg"}, {"g", "g"}, {"mg", "mg"}, {"mol", "mol"}, {"w", "W"},
  {"l", "L"}, {"ml", "mL"}, {"lt", "L"}, {"ltr", "L"}, {"cc", "cc"}, {"cfm", "(ft3/min)"}, {"lpm", "(L/min)"},
  {"pa", "Pa"}, {"hpa", "hPa"}, {"kpa", "kPa"}, {"bar", "bar"}, {"mbar", "mbar"}, {"mb", "mbar"}, {"atm", "atm"},
  {"psi", "psi"}, {"psia", "psi"}, {"mmhg", "mmHg"},
  {"torr", TORR}, {"mtorr", "(0.001 " TORR ")"}, {"millitorr", "(0.001 " TORR ")"},
  {"utorr", "(1e-6 " TORR ")"}, {"microtorr", "(1e-6 " TORR ")"},
  {"mbarl", "mbar L"}, {"torrl", TORR " L"}, {"pam", "Pa m"}, {"pas", "Pa s"}, {"upas", "uPa s"}, {"scm", "s cm"},
  {"cp", "(0.001 Pa s)"},
  {"k", "K"}, {"degk", "K"}, {"c", "degC"}, {"degc", "degC"}, {"oc", "degC"}, {"f", "degF"}, {"degf", "degF"},
  {"u", DALTON}, {"amu", DALTON}, {"da", DALTON},
  {"molecule", MOLECULE}, {"molecules", MOLECULE}, {"atom", MOLECULE}, {"atoms", MOLECULE}, {"sites", MOLECULE},
  {"j", "J"}, {"kj", "kJ"}, {"ev", ELECTRONVOLT}, {"mev", "(0.001 " ELECTRONVOLT ")"},
  {"cal", "(4.184 J)"}, {"kcal", "(4184 J)"}, /* thermochemical; the library's calorie is 4.1868 J */
  {"ms", "ms"}, {"msec", "ms"}, {"secs", "s"}, {"mins", "min"}, {"hrs", "h"},
  {"scc", "(cc " STANDARD ")"}, {"sccs", "(cc " STANDARD "/s)"}, {"sccm", "(cc " STANDARD "/min)"},
  {"slm", "(L " STANDARD "/min)"}, {"slpm", "(L " STANDARD "/min)"},
  {"nl", "(L " STANDARD ")"}, {"nlt", "(L " STANDARD ")"}, {"nltr", "(L " STANDARD ")"}, {"ln", "(L " STANDARD ")"},
  {"nml", "(cc " STANDARD ")"}, {"ncc", "(cc " STANDARD ")"}, {"mln", "(cc " STANDARD ")"},
  {"nlm", "(L " STANDARD "/min)"}, {"nlpm", "(L " STANDARD "/min)"}, {"nccm", "(cc " STANDARD "/min)"},
  {"rad", SPELLING_ANGLE}, {"radian", SPELLING_ANGLE}, {"radians", SPELLING_ANGLE}, {"deg", "(" TURN "/360)"},
  {"rev", TURN}, {"rpm", "(" TURN "/min)"}, {"krpm", "(1000 " TURN "/min)"},
  {"rps", "(" TURN "/s)"}, {"hz", "(" TURN "/s)"}, {"khz", "(1000 " TURN "/s)"}};

/* Cubed, these are normal volumes, which are amounts of gas. No flow is measured in cubic nanometres. */
static const char *const normalCubes[][2] = {{"nm", "m"}, {"ndm", "dm"}, {"ncm", "cm"}};

/* What is replaced before the text is cut into words. Of two that start alike, the longer comes first. */
static const char *const signs[][2] = {
  {"⁻", "^-"}, {"⁰", "0"}, {"¹", "1"}, {"²", "2"}, {"³", "3"}, {"⁴", "4"}, {"⁵", "5"}, {"⁶", "6"}, {"⁷", "7"},
  {"⁸", "8"}, {"⁹", "9"}, {"−", "-"}, {"–", "-"}, {"**", "^"}, {"·", "*"}, {"⋅", "*"}, {"∙", "*"}, {"•", "*"},
  {"×", "*"}, {"\u00A0", " "}, {"\u2009", " "}, {"\u202F", " "}, {"\t", " "}, {"µ", "u"}, {"μ", "u"}, {"ℓ", "l"},
  {"℃", "degC"}, {"℉", "degF"}, {"° ", "deg"}, {"°", "deg"}, {"º", "deg"}, {"˚", "deg"},
  {"degrees ", "deg"}, {"degree ", "deg"}, {"deg. ", "deg"}, {"deg ", "deg"}, {" per ", "/"},
  {"eV/molecule", "eV"}, {"eV/atom", "eV"}};
/* clang-format on */

/* Appends the plain form of the sign or byte that starts `text`, and returns its end. */
static const char *AppendPlain(const char *text, char *plain, size_t size)
{
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(signs); i++) {
    if (!TextStartsWith(text, signs[i][0])) continue;
    TextAppend(plain, size, "%s", signs[i][1]);
    return text + strlen(signs[i][0]);
  }
  TextAppend(plain, size, "%c", *text);
  return text + 1;
}

static PetscBool IsLetter(char c)
{
  return isalpha((unsigned char)c) || c == '_' || (unsigned char)c >= 0x80;
}

static const char *AppendWord(const char *text, char spelt[SPELLING_LENGTH])
{
  char word[SPELLING_LENGTH] = "";

  while (IsLetter(*text)) TextAppend(word, sizeof word, "%c", *text++);
  const char *power = text + (*text == '^');
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(normalCubes) && *power == '3'; i++) {
    if (strcasecmp(word, normalCubes[i][0]) != 0) continue;
    TextAppend(spelt, SPELLING_LENGTH, "(%s^3 " STANDARD ")", normalCubes[i][1]);
    return power + 1;
  }
  const char *meant = !strcasecmp(word, "degcelsius") ? "degC" : !strcasecmp(word, "degfahrenheit") ? "degF" : word;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(words); i++)
    if (!strcasecmp(word, words[i][0])) meant = words[i][1];
  TextAppend(spelt, SPELLING_LENGTH, "%s", meant);
  return text;
}

/* The end of a power such as 2, -1 or ^-2, of one digit; `text` if there is none. */
static const char *AppendPower(const char *text, char spelt[SPELLING_LENGTH])
{
  const char *sign = text + (*text == '^'), *digit = sign + (*sign == '-');

  if (*digit < '1' || *digit > '9') return text;
  TextAppend(spelt, SPELLING_LENGTH, "^%.*s", (int)(digit + 1 - sign), sign);
  return digit + 1;
}

PetscBool SpellUnit(const char *unit, PetscBool oneDivisor, char spelt[SPELLING_LENGTH])
{
  char plain[SPELLING_LENGTH] = "";
  PetscBool divided = PETSC_FALSE, factor = PETSC_FALSE; /* the latter: one has just ended */
  int depth = 0;

  if (strlen(unit) > LONGEST_UNIT) return PETSC_FALSE;
  if (TextStartsWith(unit, "per ")) TextAppend(plain, sizeof plain, "1/"), unit += strlen("per ");
  else if (*unit == '/') TextAppend(plain, sizeof plain, "1");
  while (*unit) unit = AppendPlain(unit, plain, sizeof plain);
  const char *c = plain;
  spelt[0] = '\0';
  if (c[0] == '1' && c[1] == '/') TextAppend(spelt, SPELLING_LENGTH, "%c", *c++), factor = PETSC_TRUE;
  while (*c) {
    if (IsLetter(*c) || *c == '(') {
      if (factor) TextAppend(spelt, SPELLING_LENGTH, "*");
      factor = *c != '(';
      if (factor) c = AppendPower(AppendWord(c, spelt), spelt);
      else TextAppend(spelt, SPELLING_LENGTH, "%c", *c++), depth++;
    } else if (*c == ')' && factor && depth-- > 0) {
      TextAppend(spelt, SPELLING_LENGTH, ")");
      c = AppendPower(c + 1, spelt);
    } else if (*c == '/' && factor) {
      TextAppend(spelt, SPELLING_LENGTH, !oneDivisor || depth ? "/" : divided ? "*" : "/(");
      divided = divided || (oneDivisor && !depth);
      factor = PETSC_FALSE;
      c++;
    } else if (*c == ' ' || (factor && strchr("*.-", *c) && c[1])) c++;
    else return PETSC_FALSE;
  }
  if (divided) TextAppend(spelt, SPELLING_LENGTH, ")");
  return factor && !depth && strlen(spelt) + 1 < SPELLING_LENGTH;
}

const char *SpellPowerOfTen(const char *text, int *exponent)
{
  char plain[32] = "", *end;
  const char *c = text + strspn(text, " ");

  if (*c) c = AppendPlain(c, plain, sizeof plain);
  if (strlen(plain) != 1 || !strchr("xX*", *plain)) return text;
  c += strspn(c, " ");
  if (strncmp(c, "10", 2) != 0 || isdigit((unsigned char)c[2])) return text;
  /* After a star, 10-3 is a subtraction. */
  if ((c[2] == '-' || c[2] == '+') && text[strspn(text, " ")] == '*') return text;
  plain[0] = '\0';
  for (c += 2; *c && strlen(plain) < 8;) {
    char next[32] = "";
    const char *after = AppendPlain(c, next, sizeof next);

    if (!strchr(strpbrk(plain, "0123456789") ? "0123456789" : "^+-0123456789", *next)) break;
    TextAppend(plain, sizeof plain, "%s", next);
    c = after;
  }
  const char *digits = plain + (*plain == '^');
  *exponent = (int)strtol(digits, &end, 10);
  return end > digits && !*end ? c : text;
}
