#include "boundary/curve.h"
#include "boundary/tuning.h"

PetscReal PumpCurveGreatest(const PumpCurve *self, PetscInt s)
{
  const Curve *given = &self->given;
  PetscReal greatest = 0;

  for (PetscInt i = s % given->count; i < given->value.count; i += given->count)
    greatest = fmax(greatest, given->value.at[i]);
  return greatest / self->limit[s];
}

PetscErrorCode PumpCurveDestroy(PumpCurve **curve)
{
  PetscFunctionBeginUser;
  if (*curve) PetscCall(CurveDestroy(&(*curve)->given));
  PetscCall(PetscFree(*curve));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The pressure of the well mixed gas, if each pump has the greatest throughput that it has up to p. `below` is the last
 * pressure that was tried, or 0. Pumps in different chambers need not have reached p. */
static PetscReal Balance(Boundaries *all, PetscReal below, PetscReal p)
{
  Flow flow[GAS_MAX_SPECIES];

  for (Boundary *own = all->boundary; own < all->boundary + all->count; own++)
    for (PetscInt s = 0; s < all->gas->count && own->curve; s++)
      if (own->capture[s] > 0)
        own->capture[s] = fmax(fmax(PumpCurveCapture(own->curve, s, p), own->capture[s] * below / p), GAS_ABSENT);
  BoundariesGuess(all, NULL, flow);
  const Flow mixture = GasMixtureFlow(all->gas, flow);
  return mixture.n * mixture.T * all->gas->units.pressure;
}

PetscErrorCode PumpCurvesGuess(Boundaries *all)
{
  const Boundary *pump = NULL;
  PetscReal p = 0, found = INFINITY;

  PetscFunctionBeginUser;
  for (const Boundary *own = all->boundary; own < all->boundary + all->count; own++)
    if (own->curve) pump = own;
  if (!pump) PetscFunctionReturn(PETSC_SUCCESS);
  for (int i = 0; i <= SCANNED_DECADES * SCANNED_PER_DECADE && found > p; i++) {
    const PetscReal below = p;
    p = LOWEST_SCANNED * pow(10, (PetscReal)i / SCANNED_PER_DECADE);
    found = Balance(all, below, p);
  }
  InputCheck(found <= p,
             "The gas that enters is %.3g times the greatest throughput on the curve of the pump '%s', so there is no "
             "steady flow; lower the feed, or follow the pressure with -ts_max_time",
             found / p, pump->where->name);
  PetscFunctionReturn(PETSC_SUCCESS);
}
