#include "options/history.h"
#include "options/tuning.h"

PetscErrorCode HistoryAppend(History *history, PetscReal t, PetscReal value)
{
  PetscFunctionBeginUser;
  PetscCall(SeriesAppend(&history->t, t));
  PetscCall(SeriesAppend(&history->value, value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode HistoryDestroy(History *history)
{
  PetscFunctionBeginUser;
  PetscCall(SeriesDestroy(&history->t));
  PetscCall(SeriesDestroy(&history->value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  const PetscReal *t, *value;
  PetscReal least; /* of a swing, which is a rise or a fall */
  PetscReal shortest;
  Series jumps, marks;
} Survey;

/* The first time, on the way from one point to another, at which the value has reached a level between theirs. */
static PetscReal Crossing(const Survey *self, PetscInt from, PetscInt to, PetscReal level)
{
  const PetscReal *t = self->t, *value = self->value, sense = value[to] > value[from] ? 1 : -1;
  const PetscInt step = to > from ? 1 : -1;
  PetscInt i = from;

  while (i + step != to && sense * (value[i + step] - level) < 0) i += step;
  return t[i] + (t[i + step] - t[i]) * (level - value[i]) / (value[i + step] - value[i]);
}

/* The swing from `start` to `stop`. `before` is where the one before it started, or -1. */
static PetscErrorCode MarkSwing(Survey *self, PetscInt before, PetscInt start, PetscInt stop, PetscBool reverses)
{
  const PetscReal *value = self->value, change = value[stop] - value[start];

  PetscFunctionBeginUser;
  if (before >= 0) {
    const PetscReal half = value[start] + copysign(fmin(fabs(change), fabs(value[start] - value[before])), change) / 2;

    PetscCall(SeriesAppend(&self->marks, self->t[start]));
    self->shortest = fmin(self->shortest, Crossing(self, start, stop, half) - Crossing(self, start, before, half));
    if (reverses) self->shortest = fmin(self->shortest, self->t[stop] - self->t[start]);
  }
  for (int part = 1; part < MARK_PARTS; part++)
    PetscCall(SeriesAppend(&self->marks, Crossing(self, start, stop, value[start] + change * part / MARK_PARTS)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of the points from `first` up to `end`, which have no jump between them. */
static PetscErrorCode MarkPiece(Survey *self, PetscInt first, PetscInt end)
{
  const PetscReal *value = self->value;
  PetscInt low = first, high = first, i = first;

  PetscFunctionBeginUser;
  for (; i < end && value[high] - value[low] <= self->least; i++) {
    if (value[i] < value[low]) low = i;
    if (value[i] > value[high]) high = i;
  }
  if (value[high] - value[low] <= self->least) PetscFunctionReturn(PETSC_SUCCESS);

  PetscInt before = -1, start = PetscMin(low, high), stop = PetscMax(low, high);
  for (; i < end; i++) {
    const PetscReal onward = value[stop] > value[start] ? value[i] - value[stop] : value[stop] - value[i];

    if (onward > 0) stop = i;
    if (onward >= -self->least) continue;
    PetscCall(MarkSwing(self, before, start, stop, PETSC_TRUE));
    before = start, start = stop, stop = i;
  }
  PetscCall(MarkSwing(self, before, start, stop, PETSC_FALSE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A mark is left out if another value has one nearer to it than its neighbours are. Values that move together then
 * cost no more steps than one. */
static PetscErrorCode MergeMarks(const Series *own, Timeline *timeline)
{
  const PetscInt others = timeline->marks.count;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < own->count; i++) {
    const Series known = {.count = others, .at = timeline->marks.at};
    const PetscReal t = own->at[i];
    const PetscReal reach = fmin(i ? t - own->at[i - 1] : t, i + 1 < own->count ? own->at[i + 1] - t : t) / 2;
    const PetscInt near = SeriesAbove(&known, t - reach);

    if (near == others || known.at[near] >= t + reach) PetscCall(SeriesAppend(&timeline->marks, t));
  }
  PetscCall(SeriesSort(&timeline->marks, SAME_TIME));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Enter(Survey *self, PetscInt count, const char *subject, Timeline *timeline)
{
  PetscFunctionBeginUser;
  for (PetscInt i = 1, first = 0; i <= count; i++) {
    if (i < count && (self->t[i] > self->t[i - 1] || self->value[i] == self->value[i - 1])) continue;
    PetscCall(MarkPiece(self, first, i));
    first = i;
    if (i == count || self->t[i] <= 0) continue;
    PetscCall(SeriesAppend(&self->jumps, self->t[i] > timeline->end * (1 - SCAN_SIDE) ? timeline->end : self->t[i]));
  }
  PetscCall(SeriesSort(&self->jumps, SAME_TIME));
  InputCheck(self->jumps.count <= HISTORY_MOST_JUMPS,
             "%s: the value jumps %" PetscInt_FMT " times before t = %.7g; at most %d jumps are allowed. Shorten "
             "-ts_max_time, or give the value's mean.",
             subject, self->jumps.count, timeline->end, HISTORY_MOST_JUMPS);
  for (PetscInt i = 0; i < self->jumps.count; i++) {
    if (i) self->shortest = fmin(self->shortest, self->jumps.at[i] - self->jumps.at[i - 1]);
    PetscCall(SeriesAppend(&timeline->jumps, self->jumps.at[i]));
  }
  PetscCall(SeriesSort(&timeline->jumps, SAME_TIME));
  PetscCall(MergeMarks(&self->marks, timeline));
  timeline->shortest = fmin(timeline->shortest, self->shortest);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode HistoryEnter(const History *history, PetscReal noise, const char *subject, Timeline *timeline)
{
  Survey survey = {.t = history->t.at, .value = history->value.at, .shortest = INFINITY};
  PetscReal low = INFINITY, high = -INFINITY;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < history->t.count; i++) low = fmin(low, survey.value[i]), high = fmax(high, survey.value[i]);
  survey.least = fmax(noise * (high - low), SAME_VALUE * fmax(fabs(low), fabs(high)));
  const PetscErrorCode code = Enter(&survey, history->t.count, subject, timeline);
  PetscCall(SeriesDestroy(&survey.jumps));
  PetscCall(SeriesDestroy(&survey.marks));
  PetscFunctionReturn(code);
}
