#include "options/formula_scan.h"

/* Only round-off that has grown into a formula's leading digits needs more. */
#define MOST_POINTS (16 * FORMULA_MOST_BREAKS)

static void Choose(PetscInt place, PetscInt *count, PetscInt chosen[SCAN_PLACES])
{
  for (PetscInt i = 0; i < *count; i++)
    if (chosen[i] == place) return;
  chosen[(*count)++] = place;
}

PetscErrorCode FormulaChoosePlaces(Formula *formula, const Breaks *breaks, PetscInt places, const PetscReal (*x)[3],
                                   PetscInt *count, PetscInt chosen[SCAN_PLACES])
{
  PetscReal *last, *change, low = INFINITY, high = -INFINITY;
  PetscInt lowest = 0, highest = 0;

  PetscFunctionBeginUser;
  if (FormulaVariables(FormulaText(formula)) == FORMULA_TIME) places = PetscMin(places, 1);
  for (*count = 0; places <= SCAN_PLACES && *count < places; ++*count) chosen[*count] = *count;
  if (places <= SCAN_PLACES) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscCalloc2(places, &last, places, &change));
  for (PetscInt i = 0; i < breaks->survey.count; i++) {
    PetscReal shown = 0;
    PetscInt most = 0;

    for (PetscInt k = 0; k < places; k++) {
      const PetscReal value = FormulaAt(formula, x[k], breaks->survey.at[i]);

      change[k] = i ? fabs(value - last[k]) : 0;
      last[k] = value;
      if (change[k] > change[most]) most = k;
      if (isnan(value) || value < low) low = value, lowest = k;
      if (value > high) high = value, highest = k;
    }
    for (PetscInt j = 0; j < *count; j++) shown = fmax(shown, change[chosen[j]]);
    if (change[most] > 2 * shown && *count < SCAN_PLACES - 2) Choose(most, count, chosen);
  }
  Choose(lowest, count, chosen);
  Choose(highest, count, chosen);
  PetscCall(PetscFree2(last, change));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  Formula *formula;
  const PetscReal *x;
  const Breaks *breaks;
  PetscReal end, low, high; /* the latter two of the values so far */
  History *history;
} Scan;

typedef struct {
  PetscReal t, value;
} Sample;

static Sample Take(Scan *self, PetscReal t)
{
  const PetscReal value = FormulaAt(self->formula, self->x, fmin(t, self->end));

  self->low = fmin(self->low, value), self->high = fmax(self->high, value);
  return (Sample){t, value};
}

/* Whether the value falls off as a pole's does, with the distance from a sample in the direction of `step`. */
static PetscBool FallsOff(const Scan *self, Sample near, PetscReal step)
{
  const PetscReal middle = FormulaAt(self->formula, self->x, fmin(near.t + step, self->end)),
                  far = FormulaAt(self->formula, self->x, fmin(near.t + 4 * step, self->end));

  return fabs(near.value) >= fmax(-self->low, self->high) / 2 && fabs(near.value) > POLE_GROWTH * fabs(middle) &&
         fabs(middle) > POLE_GROWTH * fabs(far);
}

/* Between two samples that round-off hardly tells apart there is a jump, a pole, or nothing. A small step that
 * nothing switches is the last digit of a smooth function, as where 1 - exp(-t) leaves 0. */
static PetscErrorCode Resolve(Scan *self, Sample a, Sample b)
{
  const PetscReal t = b.t == self->end ? b.t : BreaksRound((a.t + b.t) / 2), width = 2 * SCAN_SIDE * t;
  const PetscReal before = FormulaAt(self->formula, self->x, a.t - width),
                  after = FormulaAt(self->formula, self->x, fmin(b.t + width, self->end));
  const PetscReal size = fmax(fabs(a.value), fabs(b.value)), change = fabs(b.value - a.value);
  const PetscBool abrupt =
      change > SAME_VALUE * size && change > JUMP_CONTRAST * (fabs(a.value - before) + fabs(after - b.value));

  PetscFunctionBeginUser;
  if (isinf(FormulaAt(self->formula, self->x, t)) || FallsOff(self, a, -width) || FallsOff(self, b, width))
    PetscCall(HistoryAppend(self->history, t, INFINITY));
  else if (abrupt &&
           (change > LEAST_SWING * (self->high - self->low) || BreaksSwitch(self->breaks, self->x, a.t, b.t))) {
    PetscCall(HistoryAppend(self->history, t, a.value));
    PetscFunctionReturn(HistoryAppend(self->history, t, b.value));
  }
  PetscCall(HistoryAppend(self->history, b.t, b.value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Appends what comes after a, up to b. */
static PetscErrorCode Refine(Scan *self, Sample a, Sample b)
{
  PetscFunctionBeginUser;
  if (b.t - a.t <= 2.5 * SCAN_SIDE * b.t) PetscFunctionReturn(Resolve(self, a, b));
  InputCheck(self->history->t.count < MOST_POINTS, "%s: the formula is too rough to follow beyond t = %.7g.",
             self->breaks->subject, a.t);

  const Sample middle = Take(self, (a.t + b.t) / 2);
  const PetscReal range = self->high - self->low, change = fabs(b.value - a.value);
  const PetscReal noise = LEAST_SWING * range + SAME_VALUE * fabs(middle.value);
  if (change > SCAN_CHANGE * range + noise ||
      fabs(middle.value - (a.value + b.value) / 2) > SCAN_BEND * change + noise) {
    PetscCall(Refine(self, a, middle));
    PetscCall(Refine(self, middle, b));
  } else {
    PetscCall(HistoryAppend(self->history, middle.t, middle.value));
    PetscCall(HistoryAppend(self->history, b.t, b.value));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FormulaScan(Formula *formula, Breaks *breaks, const PetscReal x[3], History *history)
{
  Scan scan = {formula, x, breaks, breaks->grid.at[breaks->grid.count - 1], INFINITY, -INFINITY, history};
  const Series *times = &breaks->samples;

  PetscFunctionBeginUser;
  PetscCall(BreaksSample(breaks, x));
  for (PetscInt i = 0; i < times->count; i++) (void)Take(&scan, times->at[i]);

  /* A step at the start, as in t > 0, is a jump at 0. */
  Sample last = Take(&scan, times->at[0]);
  history->t.count = history->value.count = 0;
  PetscCall(HistoryAppend(history, 0, FormulaAt(formula, x, 0)));
  PetscCall(HistoryAppend(history, 0, last.value));
  for (PetscInt i = 1; i < times->count; i++) {
    const Sample next = Take(&scan, times->at[i]);

    PetscCall(Refine(&scan, last, next));
    last = next;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
