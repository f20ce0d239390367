#include "options/formula_parts.h"
#include "base/text.h"
#include <ctype.h>

/* Of the formula's text. */
typedef struct {
  const char *start, *end;
} Span;

/* The first of these characters outside all brackets, or the span's end. */
static const char *Find(Span span, const char *characters)
{
  const char *c = span.start;

  for (int depth = 0; c < span.end && (depth || !strchr(characters, *c)); c++) depth += (*c == '(') - (*c == ')');
  return c;
}

/* The part "(left) sign (right)", or without a sign just the left. */
static PetscErrorCode Add(Span left, char sign, Span right, PetscReal period, FormulaPart **parts)
{
  char text[FORMULA_LENGTH + 8] = "";
  Formula *formula;

  PetscFunctionBeginUser;
  TextAppend(text, sizeof text, "(%.*s)", (int)(left.end - left.start), left.start);
  if (sign) TextAppend(text, sizeof text, "%c(%.*s)", sign, (int)(right.end - right.start), right.start);
  if (!(FormulaVariables(text) & FORMULA_TIME)) PetscFunctionReturn(PETSC_SUCCESS);
  for (; *parts; parts = &(*parts)->next)
    if ((*parts)->period == period && !strcmp(FormulaText((*parts)->formula), text)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FormulaCompile(text, text, &formula));
  PetscCall(PetscNew(parts));
  **parts = (FormulaPart){.formula = formula, .period = period, .switches = sign || period == 1};
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddFunction(const char *name, Span arguments, FormulaPart **parts)
{
  const char *comma = Find(arguments, ",");

  PetscFunctionBeginUser;
  if (TextStartsWith(name, "mod("))
    PetscCall(Add((Span){arguments.start, comma}, '/', (Span){comma + 1, arguments.end}, 1, parts));
  if (TextStartsWith(name, "floor(")) PetscCall(Add(arguments, 0, arguments, 1, parts));
  if (TextStartsWith(name, "sin(") || TextStartsWith(name, "cos(") || TextStartsWith(name, "tan("))
    PetscCall(Add(arguments, 0, arguments, PETSC_PI / 2, parts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Cuts the text at the signs that bind more weakly than a comparison. */
static PetscErrorCode AddClauses(Span text, FormulaPart **parts)
{
  PetscFunctionBeginUser;
  while (text.start < text.end) {
    const Span clause = {text.start, Find(text, ",?:&|")};

    for (const char *open = Find(clause, "("); open < clause.end;) {
      const Span inside = {open + 1, Find((Span){open + 1, clause.end}, ")")};
      const char *name = open;

      while (name > clause.start && isalnum((unsigned char)name[-1])) name--;
      PetscCall(AddClauses(inside, parts));
      PetscCall(AddFunction(name, inside, parts));
      open = Find((Span){inside.end + 1, clause.end}, "(");
    }
    const char *sign = Find(clause, "<>");
    if (sign == clause.end) PetscCall(Add(clause, 0, clause, 0, parts));
    else PetscCall(Add((Span){clause.start, sign}, '-', (Span){sign + 1 + (sign[1] == '='), clause.end}, 0, parts));
    text.start = clause.end + (clause.end < text.end);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FormulaPartsCreate(const Formula *formula, FormulaPart **parts)
{
  const char *text = FormulaText(formula);

  *parts = NULL;
  return AddClauses((Span){text, text + strlen(text)}, parts);
}

PetscErrorCode FormulaPartsDestroy(FormulaPart **parts)
{
  PetscFunctionBeginUser;
  while (*parts) {
    FormulaPart *part = *parts;

    *parts = part->next;
    PetscCall(FormulaDestroy(&part->formula));
    PetscCall(PetscFree(part));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
