#include "velocity/line.h"
#include "velocity/rule.h"
#include "velocity/tuning.h"

const char *const RuleTypes[] = {"auto", "gauss", "polar", "uniform", "hybrid", NULL};

/* A list shorter than three repeats its last entry. */
static PetscErrorCode ReadOne(const char *prefix, const char *whose, const Units *units, RuleOptions *options)
{
  char name[NAME_LENGTH], help[256];
  PetscInt type = options->type, size[3], count;
  PetscReal range[3], radius = options->radius * units->speed;

#define DESCRIBE(suffix, text)                                      \
  PetscCall(PetscSNPrintf(name, sizeof name, "%s" suffix, prefix)); \
  PetscCall(PetscSNPrintf(help, sizeof help, text, whose))

  PetscFunctionBeginUser;
  DESCRIBE("rule", "Quadrature rule for %s");
  PetscCall(OptionsChoice(name, help, RuleTypes, &type, NULL));
  options->type = (RuleType)type;
  DESCRIBE("size", "Nodes per axis for %s (polar: speeds, then angles); default: from the flow");
  PetscCall(OptionsIntList(name, help, RANGE_POSITIVE, 1, 3, size, &count));
  for (PetscInt d = 0; d < 3 && count; d++) {
    options->size[d] = size[PetscMin(d, count - 1)];
    InputCheck(options->size[d] >= 4 && options->size[d] <= LINE_MAX_NODES,
               "%s has the entry %" PetscInt_FMT "; each must be from 4 to %d", name, options->size[d], LINE_MAX_NODES);
  }
  DESCRIBE("range", "Largest speed per axis for %s (hybrid: of the core); default: from the flow");
  PetscCall(
      OptionsMeasuredList(name, help, RANGE_POSITIVE, MeasureIf(units->si, &MeasureSpeed), 1, 3, range, NULL, &count));
  for (PetscInt d = 0; d < 3 && count; d++) options->range[d] = range[PetscMin(d, count - 1)] / units->speed;
  DESCRIBE("radius", "Radius of the hybrid rule's outer ball for %s; 0: from the flow");
  PetscCall(OptionsMeasured(name, help, RANGE_NONNEGATIVE, MeasureIf(units->si, &MeasureSpeed), &radius, NULL));
  options->radius = radius / units->speed;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Interpolates a table of (mass, range) in logarithms; beyond its ends the range follows the thermal speed. */
static PetscReal RangeForMass(PetscInt rows, const PetscReal table[][2], PetscReal mass)
{
  PetscInt k = 0;

  while (k + 1 < rows && table[k + 1][0] <= mass) k++;
  const PetscBool inside = k + 1 < rows && mass >= table[0][0];
  const PetscReal slope = inside ? log(table[k + 1][1] / table[k][1]) / log(table[k + 1][0] / table[k][0]) : -0.5;
  return table[k][1] * pow(mass / table[k][0], slope);
}

PetscErrorCode RuleOptionsRead(const Gas *gas, RuleOptions options[])
{
  RuleOptions shared = {.refinement = 1};
  PetscReal table[16][2];
  PetscInt rows;

  PetscFunctionBeginUser;
  PetscCall(OptionsSection("Velocity grids"));
  PetscCall(OptionsReal("-velocity_refinement", "Multiplies every automatic count of nodes along an axis or angle",
                        RANGE_POSITIVE, &shared.refinement, NULL));
  InputCheck(shared.refinement <= MOST_REFINEMENT,
             "-velocity_refinement is %.7g; it may be at most %d, since an axis has at most %d nodes. It is a factor, "
             "such as 1.5; -velocity_size gives a number of nodes",
             shared.refinement, MOST_REFINEMENT, LINE_MAX_NODES);
  PetscCall(OptionsMeasuredPairs(
      "-velocity_range_by_mass", "Pairs of mass over the first species' and range, interpolated for each species",
      (const Measurand *const[]){NULL, MeasureIf(gas->units.si, &MeasureSpeed)}, 1, 16, table, &rows));
  for (PetscInt k = 0; k < rows; k++)
    InputCheck(table[k][0] > 0 && table[k][1] > 0, "-velocity_range_by_mass has the pair %g, %g; both must be above 0",
               table[k][0], table[k][1]);
  for (PetscInt k = 1; k < rows; k++)
    InputCheck(table[k][0] > table[k - 1][0], "-velocity_range_by_mass has the mass %g after %g; masses must rise",
               table[k][0], table[k - 1][0]);
  PetscCall(ReadOne("-velocity_", "every species", &gas->units, &shared));

  for (PetscInt s = 0; s < gas->count; s++) {
    char prefix[32], whose[32];
    const PetscReal mass = gas->species[s].mass / gas->species[0].mass;
    options[s] = shared;
    for (int d = 0; d < 3 && rows && shared.range[0] == 0; d++)
      options[s].range[d] = RangeForMass(rows, table, mass) / gas->units.speed;
    PetscCall(PetscSNPrintf(prefix, sizeof prefix, "-velocity_%d_", (int)s + 1));
    PetscCall(PetscSNPrintf(whose, sizeof whose, "species %d", (int)s + 1));
    PetscCall(ReadOne(prefix, whose, &gas->units, &options[s]));
  }
  if (OptionsOrigin("-gas") == ORIGIN_COMMAND_LINE) PetscCall(OptionsDismiss("-velocity_"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sizes stay even, and a polar rule's angles stay multiples of 4. They change by at least the factor, if they can. */
PetscBool RuleOptionsRefine(PetscReal factor, RuleOptions *options)
{
  PetscBool whole = (options->refinement *= factor) >= LEAST_REFINEMENT;

  for (int d = 0; d < 3 && options->size[d]; d++) {
    const PetscReal step = options->type != RULE_POLAR ? 2 : d ? 4 : 1, steps = factor * options->size[d] / step;
    const PetscReal size = step * (factor < 1 ? floor(steps) : ceil(steps));
    options->size[d] = (PetscInt)PetscClipInterval(size, 4, LINE_MAX_NODES);
    whole = whole && options->size[d] == size;
  }
  return whole;
}
