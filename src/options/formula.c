#include "options/formula.h"
#include "base/text.h"
#include <ctype.h>
#include <muParserDLL.h>
#include <strings.h>

struct Formula {
  muParserHandle_t parser;
  double x[3], t;
  char *text;
};

/* Unlike fmin() and fmax(), these do not hide what is not a number. */
static double Least(double a, double b)
{
  return isnan(a) || a < b ? a : b;
}

static double Most(double a, double b)
{
  return isnan(a) || a > b ? a : b;
}

/* It has the sign of the period, so that mod(t - 1, 2) repeats before t = 1 too. */
static double Modulo(double a, double period)
{
  const double rest = fmod(a, period);

  return rest != 0 && (rest < 0) != (period < 0) ? rest + period : rest;
}

/* They replace the library's own, which differ between its versions. */
static const struct {
  const char *name;
  double (*unary)(double), (*binary)(double, double);
} functions[] = {{"sqrt", sqrt, NULL}, {"exp", exp, NULL},     {"log", log, NULL},     {"log10", log10, NULL},
                 {"sin", sin, NULL},   {"cos", cos, NULL},     {"tan", tan, NULL},     {"asin", asin, NULL},
                 {"acos", acos, NULL}, {"atan", atan, NULL},   {"sinh", sinh, NULL},   {"cosh", cosh, NULL},
                 {"tanh", tanh, NULL}, {"erf", erf, NULL},     {"abs", fabs, NULL},    {"ln", log, NULL},
                 {"pow", NULL, pow},   {"atan2", NULL, atan2}, {"hypot", NULL, hypot}, {"min", NULL, Least},
                 {"max", NULL, Most},  {"floor", floor, NULL}, {"mod", NULL, Modulo}};
static const char *const variables[] = {"x", "y", "z", "p", "pi"};

const char *FormulaVocabulary(void)
{
  static char text[256];

  text[0] = '\0';
  TextAppend(text, sizeof text, "numbers, x, y, z, t, pi, + - * / ^ < > && ||, brackets, and");
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(functions); i++)
    TextAppend(text, sizeof text, "%s %s", i ? "," : "", functions[i].name);
  return text;
}

static PetscBool IsName(const char *word, size_t length, const char *name)
{
  return strlen(name) == length && !strncasecmp(word, name, length);
}

/* The length of the number, name or sign that starts `c`; 0 if a formula has no such thing. */
static size_t Token(const char *c)
{
  size_t length = strspn(c, "0123456789.");

  if (length) {
    const size_t sign =
        tolower((unsigned char)c[length]) != 'e' ? 0 : 1 + (c[length + 1] == '+' || c[length + 1] == '-');
    const size_t digits = sign ? strspn(c + length + sign, "0123456789") : 0;
    return digits ? length + sign + digits : length;
  }
  if (*c == '<' || *c == '>') return 1 + (c[1] == '=');
  if (*c && strchr("+-*/^(),?: \t\n", *c)) return 1;
  if ((*c == '&' || *c == '|') && c[1] == *c) return 2;
  while (isalnum((unsigned char)c[length]) || c[length] == '_') length++;
  if (length == 1 && *c == 't') return 1; /* a capital T would be meant as a temperature */
  /* Without a bracket, min is a minute. */
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(functions); i++)
    if (IsName(c, length, functions[i].name)) return c[length + strspn(c + length, " \t\n")] == '(' ? length : 0;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(variables); i++)
    if (IsName(c, length, variables[i])) return length;
  return 0;
}

size_t FormulaSpan(const char *text)
{
  size_t span = 0;

  for (size_t length; (length = Token(text + span));) span += length;
  return span;
}

unsigned FormulaVariables(const char *text)
{
  unsigned found = 0;

  for (size_t length; (length = Token(text)); text += length) {
    if (length > 1) continue;
    if (strchr("xyzXYZ", *text)) found |= FORMULA_POSITION;
    if (*text == 't') found |= FORMULA_TIME;
    if (strchr("pP", *text)) found |= FORMULA_PRESSURE;
  }
  return found;
}

/* In lower case, with ^ for **, and with no space between a function and its bracket. */
static PetscErrorCode Normalise(const char *subject, const char *text, size_t length, char plain[FORMULA_LENGTH + 1])
{
  char *out = plain;
  int depth = 0;

  PetscFunctionBeginUser;
  InputCheck(length <= FORMULA_LENGTH,
             "%s: the formula is too long; it may have %d characters. A table takes any shape.", subject,
             FORMULA_LENGTH);
  for (const char *c = text; c < text + length; c++) {
    depth += (*c == '(') - (*c == ')');
    InputCheck(depth <= FORMULA_DEPTH, "%s: the formula is too deep; brackets may be nested %d times.", subject,
               FORMULA_DEPTH);
    while (*c == '(' && out > plain && out[-1] == ' ') out--;
    if (*c == '*' && out > plain && out[-1] == '*') out[-1] = '^';
    else *out++ = (char)(isspace((unsigned char)*c) ? ' ' : tolower((unsigned char)*c));
  }
  *out = '\0';
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Define(Formula *self)
{
  mupClearFun(self->parser);
  mupClearConst(self->parser);
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(functions); i++) {
    if (functions[i].unary) mupDefineFun1(self->parser, functions[i].name, functions[i].unary, 1);
    else mupDefineFun2(self->parser, functions[i].name, functions[i].binary, 1);
  }
  for (int d = 0; d < 3; d++) mupDefineVar(self->parser, variables[d], &self->x[d]);
  mupDefineVar(self->parser, "p", &self->x[0]);
  mupDefineVar(self->parser, "t", &self->t);
  mupDefineConst(self->parser, "pi", PETSC_PI);
}

PetscErrorCode FormulaCompile(const char *subject, const char *plain, Formula **formula)
{
  char fault[200] = "";
  int results = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(formula));
  PetscCall(PetscStrallocpy(plain, &(*formula)->text));
  muParserHandle_t parser = (*formula)->parser = mupCreate(muBASETYPE_FLOAT);
  Define(*formula);
  mupSetExpr(parser, plain);
  (void)mupEvalMulti(parser, &results);
  if (mupError(parser)) TextAppend(fault, sizeof fault, "%s", mupGetErrorMsg(parser));
  else if (results != 1) TextAppend(fault, sizeof fault, "A comma stands only between a function's arguments");
  if (*fault) PetscCall(FormulaDestroy(formula));
  InputCheck(!*fault, "%s: cannot read the formula. %.*s.", subject,
             (int)(strlen(fault) - (fault[strlen(fault) - 1] == '.')), fault);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The library would take 1 < t < 2 for (1 < t) < 2, which always holds. */
static PetscBool ChainsComparisons(const char *plain)
{
  PetscBool compared[FORMULA_DEPTH + 1] = {PETSC_FALSE};

  for (int depth = 0; *plain && depth >= 0; plain++) {
    if (strchr("<>", *plain) && compared[depth]) return PETSC_TRUE;
    depth += (*plain == '(') - (*plain == ')');
    if (strchr("<>(,?:&|", *plain)) compared[depth] = strchr("<>", *plain) != NULL;
  }
  return PETSC_FALSE;
}

PetscErrorCode FormulaCreate(const char *subject, const char *text, size_t length, Formula **formula)
{
  char plain[FORMULA_LENGTH + 1] = "";

  PetscFunctionBeginUser;
  PetscCall(Normalise(subject, text, length, plain));
  InputCheck(!(FormulaVariables(plain) & (FORMULA_TIME | FORMULA_PRESSURE)) || !ChainsComparisons(plain),
             "%s: a comparison has two sides. Join two of them as in 1 < t && t < 2.", subject);
  PetscCall(FormulaCompile(subject, plain, formula));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FormulaDestroy(Formula **formula)
{
  PetscFunctionBeginUser;
  if (!*formula) PetscFunctionReturn(PETSC_SUCCESS);
  mupRelease((*formula)->parser);
  PetscCall(PetscFree((*formula)->text));
  PetscCall(PetscFree(*formula));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const char *FormulaText(const Formula *formula)
{
  return formula->text;
}

PetscReal FormulaAt(Formula *formula, const PetscReal x[3], PetscReal t)
{
  for (int d = 0; d < 3; d++) formula->x[d] = x[d];
  formula->t = t;
  const PetscReal value = mupEval(formula->parser);
  return mupError(formula->parser) ? NAN : value;
}
