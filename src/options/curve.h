/* An option whose value may depend on the pressure p and the time, as a pump's speed does. */
#pragma once
#include "options/places.h"

/* Straight pieces against ln p, in the user's units. A value that does not depend on p has one point. */
typedef struct {
  PetscInt count; /* of the components given; 0 if the option is not set */
  int form[FIELD_MAX_COMPONENTS];
  PetscBool varies; /* with p */
  Series logarithm; /* of each point's pressure; it rises */
  Series value;     /* [point * count + component]. A formula's may be negative, where the curve is 0 */
} Curve;

/* Collective. Takes all that OptionsTimedList() does, and also formulas of p, and tables with a column of pressures in
 * a unit of `pressure`. The curve is that at the timeline's present; `timeline` is NULL in a steady run. What `curve`
 * held on entry is not freed. */
PetscErrorCode OptionsCurve(MPI_Comm comm, const FieldOption *option, const Measurand *pressure, Timeline *timeline,
                            Curve *curve);
PetscErrorCode CurveDestroy(Curve *curve);

/* It is continuous, never negative, and constant beyond its ends. A single component stands for all. */
static inline PetscReal CurveAt(const Curve *curve, PetscInt component, PetscReal p)
{
  const PetscReal *x = curve->logarithm.at, *value = curve->value.at + component % curve->count;
  const PetscReal at = curve->varies && p > 0 ? log(p) : -INFINITY;
  const PetscInt next = SeriesAbove(&curve->logarithm, at), last = PetscMax(next - 1, 0);
  const PetscReal a = value[(size_t)last * curve->count];

  if (!next || next == curve->logarithm.count) return fmax(a, 0);
  return fmax(a + (value[(size_t)next * curve->count] - a) * (at - x[last]) / (x[next] - x[last]), 0);
}
