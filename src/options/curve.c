#include "options/curve.h"
#include "options/field.h"
#include "options/field_source.h"
#include "options/tuning.h"

typedef struct {
  PetscReal logarithm, value[FIELD_MAX_COMPONENTS];
} Point;

typedef struct {
  const FieldSource *source;
  FieldPlaces places;
  Curve *curve;
} Tabulation;

static PetscErrorCode Evaluate(const Tabulation *self, PetscReal logarithm, Point *point)
{
  const PetscReal x[1][3] = {{exp(logarithm)}};
  FieldPlaces places = self->places;

  places.count = 1;
  places.x = x;
  point->logarithm = logarithm;
  return FieldSourceEvaluate(self->source, &places, point->value);
}

static PetscErrorCode Append(Curve *curve, const Point *point)
{
  PetscFunctionBeginUser;
  PetscCall(SeriesAppend(&curve->logarithm, point->logarithm));
  for (PetscInt i = 0; i < curve->count; i++) PetscCall(SeriesAppend(&curve->value, point->value[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Appends the points that are needed between a and b. */
static PetscErrorCode Refine(const Tabulation *self, const Point *a, const Point *b, int halvings)
{
  PetscBool straight = PETSC_TRUE;
  Point middle;

  PetscFunctionBeginUser;
  if (!halvings) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Evaluate(self, (a->logarithm + b->logarithm) / 2, &middle));
  for (PetscInt i = 0; i < self->curve->count; i++)
    if (fmax(middle.value[i], fmax(a->value[i], b->value[i])) > 0)
      straight =
          straight && fabs(middle.value[i] - (a->value[i] + b->value[i]) / 2) <= CURVE_ERROR * fabs(middle.value[i]);
  if (straight) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Refine(self, a, &middle, halvings - 1));
  PetscCall(Append(self->curve, &middle));
  PetscCall(Refine(self, &middle, b, halvings - 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A table's curve has the table's own points. */
static PetscErrorCode ListPoints(const FieldSource *source, Series *logarithms)
{
  PetscFunctionBeginUser;
  if (!source->shape.placed) PetscCall(SeriesAppend(logarithms, 0));
  else if (source->table) PetscCall(TableFieldListPressures(source->table, logarithms));
  else
    for (int i = 0; i <= CURVE_DECADES * CURVE_DECADE_POINTS; i++)
      PetscCall(SeriesAppend(logarithms, log(10) * (CURVE_FIRST_DECADE + (PetscReal)i / CURVE_DECADE_POINTS)));
  PetscCall(SeriesSort(logarithms, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Tabulate(const Tabulation *self, const char *name, Series *logarithms)
{
  const Curve *curve = self->curve;
  Point point[2];

  PetscFunctionBeginUser;
  PetscCall(ListPoints(self->source, logarithms));
  for (PetscInt k = 0; k < logarithms->count; k++) {
    PetscCall(Evaluate(self, logarithms->at[k], &point[k % 2]));
    if (k && self->source->formulas) PetscCall(Refine(self, &point[1 - k % 2], &point[k % 2], CURVE_HALVINGS));
    PetscCall(Append(self->curve, &point[k % 2]));
  }
  for (PetscInt i = 0; i < curve->count && !self->source->shape.timed; i++) {
    PetscReal greatest = -INFINITY;

    for (PetscInt k = i; k < curve->value.count; k += curve->count) greatest = fmax(greatest, curve->value.at[k]);
    InputCheck(greatest >= 0, "%s: expected a number, 0 or more, but the formula is negative at every pressure.", name);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Share(const Tabulation *self, const char *name, Series *logarithms)
{
  PetscFunctionBeginUser;
  CallOnRoot(self->places.comm, Tabulate(self, name, logarithms));
  PetscCall(SeriesBroadcast(&self->curve->logarithm, self->places.comm));
  PetscCall(SeriesBroadcast(&self->curve->value, self->places.comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OptionsCurve(MPI_Comm comm, const FieldOption *option, const Measurand *pressure, Timeline *timeline,
                            Curve *curve)
{
  PetscReal x[CURVE_DECADES + 1][3] = {{0}}; /* the pressures at which it is followed in time */
  const FieldPlaces places = {
      .comm = comm, .count = CURVE_DECADES + 1, .x = x, .pressure = pressure, .timeline = timeline};
  Series logarithms = {0};
  FieldSource *source;

  PetscFunctionBeginUser;
  *curve = (Curve){0};
  if (!OptionsIsField(option->name)) {
    Point point = {.value = {NAN}};

    PetscCall(OptionsTimedList(comm, option, timeline, point.value, curve->form, &curve->count));
    PetscFunctionReturn(curve->count ? Append(curve, &point) : PETSC_SUCCESS);
  }
  for (int i = 0; i <= CURVE_DECADES; i++) x[i][0] = pow(10, CURVE_FIRST_DECADE + i);
  PetscCall(FieldSourceGet(option, &places, &source));
  curve->count = source->shape.count;
  curve->varies = source->shape.placed;
  PetscCall(PetscArraycpy(curve->form, source->shape.form, FIELD_MAX_COMPONENTS));
  const PetscErrorCode code = Share(&(Tabulation){source, places, curve}, option->name, &logarithms);
  PetscCall(SeriesDestroy(&logarithms));
  PetscCall(FieldSourceRestore(&places, &source));
  if (code) PetscCall(CurveDestroy(curve));
  PetscFunctionReturn(code);
}

PetscErrorCode CurveDestroy(Curve *curve)
{
  PetscFunctionBeginUser;
  PetscCall(SeriesDestroy(&curve->logarithm));
  PetscCall(SeriesDestroy(&curve->value));
  *curve = (Curve){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
