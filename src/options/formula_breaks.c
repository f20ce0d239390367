#include "options/formula_breaks.h"
#include "base/text.h"
#include "options/tuning.h"

#define GOLDEN_SECTION 0.3819660112501051

PetscReal BreaksRound(PetscReal t)
{
  char text[32] = "";

  TextAppend(text, sizeof text, "%.10g", t);
  const PetscReal rounded = strtod(text, NULL);
  return fabs(rounded - t) <= ROUND_TIME * t ? rounded : t;
}

/* The search of one part at one position. */
typedef struct {
  const Breaks *breaks;
  const FormulaPart *part;
  const PetscReal *x;
  Series *found;
} Search;

/* It changes at each break but a turn. What is not a number has a level of its own. */
static PetscReal Level(const FormulaPart *part, PetscReal value)
{
  if (isnan(value)) return 0.5;
  return part->period > 0 && isfinite(value) ? floor(value / part->period) : (value > 0) - (value < 0);
}

PetscBool BreaksSwitch(const Breaks *breaks, const PetscReal x[3], PetscReal a, PetscReal b)
{
  for (const FormulaPart *part = breaks->parts; part; part = part->next)
    if (part->switches && Level(part, FormulaAt(part->formula, x, a)) != Level(part, FormulaAt(part->formula, x, b)))
      return PETSC_TRUE;
  return PETSC_FALSE;
}

static PetscErrorCode CheckCount(const Breaks *self, PetscReal count)
{
  PetscFunctionBeginUser;
  InputCheck(count <= FORMULA_MOST_BREAKS,
             "%s: the formula changes too often before t = %.7g; its terms may switch or turn %d times in all. Shorten "
             "-ts_max_time, or give the value's mean. Where pulses stop at t = 5, write min(t, 5) within them.",
             self->subject, self->grid.at[self->grid.count - 1], FORMULA_MOST_BREAKS);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Bisect(const Search *self, PetscReal a, PetscReal levelA, PetscReal b, PetscReal levelB)
{
  PetscFunctionBeginUser;
  while (levelA != levelB) {
    const PetscReal middle = (a + b) / 2;

    if (middle <= a || middle >= b) {
      PetscCall(CheckCount(self->breaks, self->found->count));
      PetscFunctionReturn(SeriesAppend(self->found, BreaksRound(b)));
    }
    const PetscReal level = Level(self->part, FormulaAt(self->part->formula, self->x, middle));
    if (level == levelB) b = middle;
    else {
      if (level != levelA) PetscCall(Bisect(self, a, levelA, middle, level));
      a = middle, levelA = level;
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The time of the greatest `sense` times the part, which is greater at b than at a and c. */
static PetscReal Turn(const Search *self, PetscReal sense, PetscReal a, PetscReal b, PetscReal c)
{
  PetscReal best = sense * FormulaAt(self->part->formula, self->x, b);

  while (c - a > SCAN_SIDE * c) {
    const PetscReal t = b + GOLDEN_SECTION * (c - b > b - a ? c - b : a - b);
    const PetscReal value = sense * FormulaAt(self->part->formula, self->x, t);

    if (value > best) *(t > b ? &a : &c) = b, b = t, best = value;
    else *(t > b ? &c : &a) = t;
  }
  return b;
}

static PetscErrorCode SearchSamples(const Search *self, PetscReal value[])
{
  const PetscInt count = self->breaks->samples.count;
  const PetscReal *t = self->breaks->samples.at;
  PetscReal periods = 0;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < count; i++) value[i] = FormulaAt(self->part->formula, self->x, t[i]);
  for (PetscInt i = 1; i < count && self->part->period > 0; i++)
    if (t[i] - t[i - 1] > SAME_TIME * t[i])
      periods += fabs(Level(self->part, value[i]) - Level(self->part, value[i - 1]));
  PetscCall(CheckCount(self->breaks, periods));
  for (PetscInt i = 1; i < count; i++) {
    /* What happens between the two sides of a break is known. */
    if (t[i] - t[i - 1] <= 3 * SCAN_SIDE * t[i]) continue;
    PetscCall(Bisect(self, t[i - 1], Level(self->part, value[i - 1]), t[i], Level(self->part, value[i])));
    if (i + 1 == count || t[i + 1] - t[i] <= 3 * SCAN_SIDE * t[i]) continue;
    const PetscReal sense = value[i] > value[i - 1] ? 1 : -1;
    if (sense * (value[i] - value[i - 1]) > 0 && sense * (value[i] - value[i + 1]) >= 0 &&
        value[i + 1] != (i + 2 < count ? value[i + 2] : NAN))
      PetscCall(SeriesAppend(self->found, Turn(self, sense, t[i - 1], t[i], t[i + 1])));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AppendSides(const Breaks *self, PetscReal t, Series *times)
{
  PetscFunctionBeginUser;
  PetscCall(SeriesAppend(times, t * (1 - SCAN_SIDE)));
  PetscCall(SeriesAppend(times, fmin(t * (1 + SCAN_SIDE), self->grid.at[self->grid.count - 1])));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Resample(Breaks *self, Series *found)
{
  const Series *grid = &self->grid;
  PetscInt i = 0;

  PetscFunctionBeginUser;
  PetscCall(SeriesSort(found, 4 * SCAN_SIDE));
  self->samples.count = 0;
  for (PetscInt k = 0; k < found->count; k++) {
    const PetscReal t = found->at[k];

    for (; i < grid->count && grid->at[i] <= t * (1 + SCAN_SIDE); i++)
      if (grid->at[i] < t * (1 - SCAN_SIDE)) PetscCall(SeriesAppend(&self->samples, grid->at[i]));
    PetscCall(AppendSides(self, t, &self->samples));
  }
  for (; i < grid->count; i++) PetscCall(SeriesAppend(&self->samples, grid->at[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds the breaks of the parts that depend on the position x or, if that is NULL, of the others. */
static PetscErrorCode SearchParts(Breaks *self, const PetscReal *x, Series *found)
{
  const PetscReal origin[3] = {0};

  PetscFunctionBeginUser;
  PetscCall(Resample(self, found));
  for (const FormulaPart *part = self->parts; part; part = part->next) {
    const PetscInt known = found->count;
    PetscReal *value;

    if ((FormulaVariables(FormulaText(part->formula)) == FORMULA_TIME) != !x) continue;
    PetscCall(PetscMalloc1(self->samples.count, &value));
    const PetscErrorCode code = SearchSamples(&(Search){self, part, x ? x : origin, found}, value);
    PetscCall(PetscFree(value));
    PetscCall(code);
    for (PetscInt k = known; k < PetscMin(found->count, known + SURVEY_BREAKS) && !x; k++)
      PetscCall(AppendSides(self, found->at[k], &self->survey));
    if (found->count > known) PetscCall(Resample(self, found));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BreaksCreate(const char *subject, const Formula *formula, PetscReal end, Breaks *breaks)
{
  PetscFunctionBeginUser;
  *breaks = (Breaks){.subject = subject};
  PetscCall(FormulaPartsCreate(formula, &breaks->parts));
  for (int i = 1; i <= SCAN_EVEN_SAMPLES; i++) PetscCall(SeriesAppend(&breaks->grid, end * i / SCAN_EVEN_SAMPLES));
  for (int i = 1; i <= SCAN_DECADES * SCAN_DECADE_SAMPLES; i++)
    PetscCall(SeriesAppend(&breaks->grid, end * pow(10, -(PetscReal)i / SCAN_DECADE_SAMPLES)));
  PetscCall(SeriesSort(&breaks->grid, SAME_TIME));
  for (int i = 0; i <= SURVEY_TIMES; i++) PetscCall(SeriesAppend(&breaks->survey, end * i / SURVEY_TIMES));
  PetscCall(SearchParts(breaks, NULL, &breaks->common));
  PetscCall(SeriesSort(&breaks->survey, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BreaksSample(Breaks *breaks, const PetscReal x[3])
{
  Series found = {0};

  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < breaks->common.count; k++) PetscCall(SeriesAppend(&found, breaks->common.at[k]));
  const PetscErrorCode code = SearchParts(breaks, x, &found);
  PetscCall(SeriesDestroy(&found));
  PetscFunctionReturn(code);
}

PetscErrorCode BreaksDestroy(Breaks *breaks)
{
  Series *const all[] = {&breaks->grid, &breaks->common, &breaks->survey, &breaks->samples};

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(all); i++) PetscCall(SeriesDestroy(all[i]));
  PetscCall(FormulaPartsDestroy(&breaks->parts));
  PetscFunctionReturn(PETSC_SUCCESS);
}
