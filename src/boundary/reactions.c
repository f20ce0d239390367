#include "boundary/reactions.h"
#include "base/text.h"
#include "boundary/tuning.h"
#include "boundary/type.h"
#include "options/field_formulas.h"
#include "options/formula.h"
#include <ctype.h>

enum { REACTIONS_LENGTH = 2048 };

/* One reaction, for messages. */
typedef struct {
  const Gas *gas;
  const char *option;
  char text[256];
} Context;

#define ReactionCheck(condition, context, format, ...) \
  InputCheck(condition, "%s has '%s': " format, (context)->option, (context)->text, ##__VA_ARGS__)

static char *Trim(char *text)
{
  char *end = text + strlen(text);

  while (end > text && isspace((unsigned char)end[-1])) *--end = 0;
  return text + strspn(text, " \t\n");
}

/* Ends `text` at the first `mark` outside parentheses, and returns what follows; or NULL if there is none. */
static char *Cut(char *text, const char *mark)
{
  for (int depth = 0; *text; text++) {
    depth += (*text == '(') - (*text == ')');
    if (depth > 0 || strncmp(text, mark, strlen(mark)) != 0) continue;
    *text = 0;
    return text + strlen(mark);
  }
  return NULL;
}

/* The letter case decides only between names that differ in nothing else, such as CO and Co. */
static PetscInt FindSpecies(const Gas *gas, const char *name)
{
  PetscInt found = -1;

  for (PetscInt s = 0; s < gas->count; s++) {
    if (!strcmp(gas->species[s].name, name)) return s;
    if (!strcasecmp(gas->species[s].name, name)) found = s;
  }
  return found;
}

/* A species, which a count may lead. */
static PetscErrorCode ReadTerm(const Context *context, char *term, PetscInt *species, PetscReal *count)
{
  const Gas *gas = context->gas;
  char names[512] = "";

  PetscFunctionBeginUser;
  term = Trim(term);
  *count = 1;
  *species = FindSpecies(gas, term);
  for (size_t digits = strspn(term, "0123456789."); digits > 0 && *species < 0; digits--) {
    char number[32], *end;
    (void)snprintf(number, sizeof number, "%.*s", (int)digits, term);
    *count = strtod(number, &end);
    if (!*end && *count > 0) *species = FindSpecies(gas, term + digits + strspn(term + digits, " *"));
  }
  for (PetscInt s = 0; s < gas->count; s++)
    TextAppend(names, sizeof names, "%s%s", s ? ", " : "", gas->species[s].name);
  ReactionCheck(*species >= 0, context, "'%s' is not one of the species in -gas, which are %s", term, names);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadProducts(const Context *context, char *products, PetscReal reactants, Reaction *reaction)
{
  const Gas *gas = context->gas;
  const PetscReal given = gas->species[reaction->reactant].mass;
  PetscReal mass = 0, count;
  PetscInt s;

  PetscFunctionBeginUser;
  ReactionCheck(*Trim(products), context,
                "it has no product; for a molecule that only stays, give the wall's sticking");
  for (char *rest; products; products = rest) {
    rest = Cut(products, "+");
    PetscCall(ReadTerm(context, products, &s, &count));
    reaction->made[s] += count / reactants;
    mass += count / reactants * gas->species[s].mass;
  }
  ReactionCheck(mass <= (1 + MASS_ROUNDING) * given, context,
                "the products have %.4g times the mass of what arrives; they can have at most as much", mass / given);
  if (mass < (1 - MASS_ROUNDING) * given) reaction->film = given - mass;
  for (s = 0; s < gas->count && reaction->film == 0; s++) reaction->made[s] *= given / mass;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DestroyFormula(void *formula)
{
  return FormulaFieldDestroy((FormulaField **)&formula);
}

/* A number, or a formula of t. Every rank follows that through the run, so all have the same jumps. */
static PetscErrorCode ReadProbability(const Context *context, Timeline *timeline, const char *text,
                                      PetscReal *probability)
{
  const PetscReal origin[1][3] = {{0}};
  const FieldPlaces places = {.comm = PETSC_COMM_SELF, .count = 1, .x = origin, .timeline = timeline};
  const FieldOption option = {.name = context->option, .range = RANGE_UNIT, .most = 1};
  FormulaField *formula = timeline ? TimelineFind(timeline, option.name, text) : NULL;
  FieldShape shape;

  PetscFunctionBeginUser;
  if (!(FormulaVariables(text) & FORMULA_TIME))
    PetscFunctionReturn(ValueToReal(&(Value){option.name, context->text, NULL}, text, RANGE_UNIT, probability));
  ReactionCheck(timeline, context, "its probability depends on t, but %s", FieldWhyNoTime(&places));
  if (!formula) {
    const PetscErrorCode code =
        FormulaFieldCreate(&option, &(Value){option.name, text, NULL}, &places, &shape, &formula);
    PetscCall(code ? FormulaFieldDestroy(&formula)
                   : TimelineKeep(timeline, option.name, text, formula, DestroyFormula));
    PetscCall(code);
  }
  timeline->uses++;
  PetscCall(FormulaFieldEvaluate(formula, &places, probability));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadReaction(const Boundary *boundary, const char *option, char *text, Reaction *reaction)
{
  Context context = {boundary->all->gas, option, ""};
  PetscReal count;

  PetscFunctionBeginUser;
  TextAppend(context.text, sizeof context.text, "%.*s", TextFit(text, sizeof context.text - 1), text);
  char *probability = Cut(text, ":"), *products = Cut(text, "->");
  if (!products) products = Cut(text, "\u2192");
  ReactionCheck(products && probability, &context,
                "expected a reaction and its probability, as in 2N->N2:0.4. A shell needs quotes around it");
  ReactionCheck(!Cut(text, "+"), &context, "a reaction has one reactant, which is the molecule that arrives");
  PetscCall(ReadTerm(&context, text, &reaction->reactant, &count));
  PetscCall(ReadProducts(&context, products, count, reaction));
  PetscCall(ReadProbability(&context, boundary->all->timeline, Trim(probability), &reaction->probability));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ReactionsRead(const Boundary *boundary, WallSurface *surface)
{
  const OptionName name = BoundaryOption(boundary, "reactions");
  char text[REACTIONS_LENGTH] = "";

  PetscFunctionBeginUser;
  PetscCall(OptionsString(name.text, "What an arriving molecule becomes, and how likely: 2N->N2:0.4,...", text,
                          sizeof text, NULL));
  for (char *entry = *text ? text : NULL, *rest; entry; entry = rest) {
    rest = Cut(entry, ",");
    InputCheck(surface->reactions < SURFACE_MAX_REACTIONS, "%s has too many reactions; a wall can have %d", name.text,
               SURFACE_MAX_REACTIONS);
    Reaction *reaction = &surface->reaction[surface->reactions++];
    PetscCall(ReadReaction(boundary, name.text, Trim(entry), reaction));
    surface->reacting[reaction->reactant] += reaction->probability;
    if (reaction->film > 0) surface->filming[reaction->reactant] += reaction->probability;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
