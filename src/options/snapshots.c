#include "options/snapshots.h"
#include "options/history.h"
#include "options/tuning.h"

/* A row, with what it is sorted by: its time, its side of a jump, and its coordinates. */
enum { KEY_TIME, KEY_SIDE, KEY_X, KEYS = KEY_X + 3 };
typedef struct {
  PetscReal key[KEYS];
  PetscInt row;
} Entry;

static int CompareKeys(const Entry *a, const Entry *b, int keys)
{
  for (int i = 0; i < keys; i++)
    if (a->key[i] != b->key[i]) return a->key[i] < b->key[i] ? -1 : 1;
  return 0;
}

static int Compare(const void *one, const void *other)
{
  const Entry *a = one, *b = other;
  const int order = CompareKeys(a, b, KEYS);

  return order ? order : (a->row > b->row) - (a->row < b->row);
}

static PetscBool HasCoordinates(const Snapshots *self)
{
  return self->along[0] || self->along[1] || self->along[2];
}

/* The sorted rows of one time are a jump if each of their positions comes twice. */
static PetscErrorCode FindSides(const Snapshots *self, const char *path, PetscInt count, Entry entry[])
{
  const PetscBool backwards =
      SnapshotsRow(self, 0)[COLUMN_TIME] > SnapshotsRow(self, self->columns.rows - 1)[COLUMN_TIME];
  PetscBool paired = count % 2 == 0;

  PetscFunctionBeginUser;
  InputCheck(count <= 2 || HasCoordinates(self),
             "%s, line %d: the time %.7g comes for the third time. It may come twice, for the two sides of a jump.",
             path, self->columns.line[entry[2].row], entry->key[KEY_TIME]);
  for (PetscInt i = 1; i < count; i++) paired = paired && (CompareKeys(&entry[i - 1], &entry[i], KEYS) == 0) == i % 2;
  for (PetscInt i = 0; i < count && paired; i++) entry[i].key[KEY_SIDE] = i % 2 != (PetscInt)backwards;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Group(Snapshots *self, const char *path, Entry entry[])
{
  const PetscInt rows = self->columns.rows, width = self->columns.width;
  Columns sorted = self->columns;

  PetscFunctionBeginUser;
  for (PetscInt r = 0; r < rows; r++) {
    const PetscReal *row = SnapshotsRow(self, r);
    entry[r] = (Entry){{row[COLUMN_TIME], 0, row[0], row[1], row[2]}, r};
  }
  qsort(entry, (size_t)rows, sizeof *entry, Compare);
  for (PetscInt r = 1, first = 0; r <= rows; r++) {
    if (r < rows && entry[r].key[KEY_TIME] == entry[first].key[KEY_TIME]) continue;
    PetscCall(FindSides(self, path, r - first, entry + first));
    first = r;
  }
  /* Within a snapshot, the rows keep the table's order. */
  for (PetscInt r = 0; r < rows; r++) PetscCall(PetscArrayzero(entry[r].key + KEY_X, 3));
  qsort(entry, (size_t)rows, sizeof *entry, Compare);
  PetscCall(PetscMalloc2((size_t)rows * width, &sorted.value, rows, &sorted.line));
  for (PetscInt r = 0; r < rows; r++) {
    PetscCall(PetscArraycpy(sorted.value + (size_t)r * width, SnapshotsRow(self, entry[r].row), width));
    sorted.line[r] = self->columns.line[entry[r].row];
    if (r && !CompareKeys(&entry[r - 1], &entry[r], KEY_X)) continue;
    self->start[self->time.count] = r;
    PetscCall(SeriesAppend(&self->time, entry[r].key[KEY_TIME]));
  }
  PetscCall(ColumnsDestroy(&self->columns));
  self->columns = sorted;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SnapshotsSetUp(Snapshots *self, PetscBool timed, const char *path)
{
  const PetscInt rows = self->columns.rows;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(timed ? rows + 1 : 2, &self->start));
  if (timed) {
    Entry *entry;

    PetscCall(PetscMalloc1(rows, &entry));
    const PetscErrorCode code = Group(self, path, entry);
    PetscCall(PetscFree(entry));
    PetscCall(code);
  } else PetscCall(SeriesAppend(&self->time, 0));
  self->start[self->time.count] = rows;
  if (!HasCoordinates(self)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscCalloc1(self->time.count, &self->scatter));
  for (PetscInt s = 0; s < self->time.count; s++)
    PetscCall(ScatterCreate(self->start[s + 1] - self->start[s], self->columns.width,
                            SnapshotsRow(self, self->start[s]), NULL, &self->scatter[s]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SnapshotsDestroy(Snapshots *self)
{
  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < self->time.count && self->scatter; s++) PetscCall(ScatterDestroy(&self->scatter[s]));
  PetscCall(PetscFree(self->scatter));
  PetscCall(PetscFree(self->start));
  PetscCall(PetscFree3(self->value[0], self->value[1], self->x));
  PetscCall(SeriesDestroy(&self->time));
  PetscCall(ColumnsDestroy(&self->columns));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The components of one snapshot at one place. */
static void Interpolate(const Snapshots *self, PetscInt snapshot, const PetscReal place[3], PetscReal out[])
{
  const PetscReal *values = SnapshotsRow(self, self->start[snapshot]) + self->first;
  PetscReal x[3];

  if (!self->scatter) {
    memcpy(out, values, (size_t)self->count * sizeof *out);
    return;
  }
  for (int d = 0; d < 3; d++) x[d] = !self->along[d] ? 0 : self->logarithmic ? log(place[d]) : place[d];
  const ScatterStencil stencil = ScatterAt(self->scatter[snapshot], x);
  for (PetscInt i = 0; i < self->count; i++) out[i] = ScatterValue(&stencil, self->columns.width, values + i);
}

/* A snapshot at the places that are held. Neighbours in time do not displace each other. */
static const PetscReal *Held(Snapshots *self, PetscInt snapshot)
{
  const PetscInt slot = snapshot % 2;

  for (PetscInt k = 0; k < self->places && self->held[slot] != snapshot; k++)
    Interpolate(self, snapshot, self->x[k], self->value[slot] + (size_t)k * self->count);
  self->held[slot] = snapshot;
  return self->value[slot];
}

/* The snapshots before and after t, and the later one's weight. Beyond the table, both are the nearest. */
static PetscReal Bracket(const Snapshots *self, PetscReal t, PetscInt snapshot[2])
{
  const PetscInt next = SeriesAbove(&self->time, t);
  const PetscReal *time = self->time.at;

  snapshot[0] = PetscMax(next - 1, 0);
  snapshot[1] = PetscMin(next, self->time.count - 1);
  return snapshot[0] == snapshot[1] ? 0 : (t - time[next - 1]) / (time[next] - time[next - 1]);
}

/* Round-off does not take it out of their range. */
static PetscReal Between(PetscReal a, PetscReal b, PetscReal weight)
{
  return PetscClipInterval(a + weight * (b - a), fmin(a, b), fmax(a, b));
}

PetscErrorCode SnapshotsEvaluate(Snapshots *self, const FieldPlaces *places, PetscReal t, PetscReal out[])
{
  const size_t size = (size_t)places->count * self->count, bytes = (size_t)places->count * sizeof *self->x;
  PetscInt snapshot[2];

  PetscFunctionBeginUser;
  if (!size) PetscFunctionReturn(PETSC_SUCCESS);
  if (self->places != places->count || memcmp(self->x, places->x, bytes) != 0) {
    PetscCall(PetscFree3(self->value[0], self->value[1], self->x));
    PetscCall(PetscMalloc3(size, &self->value[0], size, &self->value[1], places->count, &self->x));
    PetscCall(PetscMemcpy(self->x, places->x, bytes));
    self->places = places->count;
    self->held[0] = self->held[1] = -1;
  }
  const PetscReal weight = Bracket(self, t, snapshot), *a = Held(self, snapshot[0]), *b = Held(self, snapshot[1]);
  for (size_t k = 0; k < size; k++) out[k] = Between(a[k], b[k], weight);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What is followed in time: of a snapshot's rows the least, the mean and the greatest, and then a few places. */
enum { FOLLOW_LEAST, FOLLOW_MEAN, FOLLOW_GREATEST, FOLLOW_PLACES };

static PetscReal Followed(const Snapshots *self, const FieldPlaces *places, PetscInt which, PetscInt component,
                          PetscInt snapshot)
{
  const PetscInt first = self->start[snapshot], end = self->start[snapshot + 1];
  PetscReal found[FIELD_MAX_COMPONENTS] = {[FOLLOW_LEAST] = INFINITY, [FOLLOW_GREATEST] = -INFINITY};

  if (which >= FOLLOW_PLACES) {
    const PetscInt stride = PetscMax(places->count / SCAN_PLACES, 1);

    Interpolate(self, snapshot, places->x[(which - FOLLOW_PLACES) * stride + stride / 2], found);
    return found[component];
  }
  for (PetscInt r = first; r < end; r++) {
    const PetscReal value = SnapshotsRow(self, r)[self->first + component];

    found[FOLLOW_LEAST] = fmin(found[FOLLOW_LEAST], value);
    found[FOLLOW_GREATEST] = fmax(found[FOLLOW_GREATEST], value);
    found[FOLLOW_MEAN] += value / (end - first);
  }
  return found[which];
}

static PetscErrorCode Follow(const Snapshots *self, const FieldPlaces *places, PetscInt which, PetscInt component,
                             History *history)
{
  const PetscReal limit[2] = {0, places->timeline->end};

  PetscFunctionBeginUser;
  history->t.count = history->value.count = 0;
  for (int side = 0; side < 2; side++) {
    PetscInt s[2];
    const PetscReal weight = Bracket(self, limit[side], s);

    PetscCall(HistoryAppend(history, limit[side],
                            Between(Followed(self, places, which, component, s[0]),
                                    Followed(self, places, which, component, s[1]), weight)));
    for (PetscInt k = SeriesAbove(&self->time, 0); !side && k < SeriesAbove(&self->time, limit[1]); k++)
      PetscCall(HistoryAppend(history, self->time.at[k], Followed(self, places, which, component, k)));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SnapshotsScan(const Snapshots *self, const FieldPlaces *places, const char *subject)
{
  const PetscInt followed = self->scatter ? FOLLOW_PLACES + PetscMin(places->count, SCAN_PLACES) : 1;
  const PetscReal noise = self->time.count > MEASURED_TIMES ? MEASURED_NOISE : LEAST_SWING;
  PetscErrorCode code = PETSC_SUCCESS;
  History history = {0};

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < followed * self->count && !code; i++) {
    PetscCall(Follow(self, places, i / self->count, i % self->count, &history));
    code = HistoryEnter(&history, noise, subject, places->timeline);
  }
  PetscCall(HistoryDestroy(&history));
  PetscFunctionReturn(code);
}
