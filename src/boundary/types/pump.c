/* A pump's mouth: it captures a share of the molecules that arrive, and returns the others diffusely. A pumping speed S
 * is the share S / (A sqrt(T / (2 pi m))). */
#include "base/text.h"
#include "boundary/curve.h"
#include "boundary/type.h"

enum { CAPTURE, SPEED, LITRES, WAYS };

static PetscErrorCode CheckLimit(const Boundary *boundary, int way, const char *suffix)
{
  const Gas *gas = boundary->all->gas;
  const Curve *given = &boundary->curve->given;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < given->logarithm.count * gas->count; i++) {
    const PetscInt s = i % gas->count;
    const PetscReal p = exp(given->logarithm.at[i / gas->count]), value = CurveAt(given, s, p);
    char where[64] = "";
    if (value <= boundary->curve->limit[s]) continue;
    if (given->varies) TextAppend(where, sizeof where, " at p = %.3g%s", p, gas->units.si ? " Pa" : "");
    InputError("%s is %.7g for %s%s, above this opening's molecular limit of %.4g%s",
               BoundaryOption(boundary, suffix).text, value, gas->species[s].name, where, boundary->curve->limit[s],
               way == LITRES                   ? " l/s"
               : way == SPEED && gas->units.si ? " m^3/s"
                                               : "");
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Read(Boundary *boundary)
{
  const char *const suffix[WAYS] = {"capture", "pumping_speed", "litres_per_second"};
  const char *const names = "pumping_speed|speed|S|litres_per_second|value";
  const FieldOption option[WAYS] = {
      {.help = "Per species, the share of arrivals that is pumped", .range = RANGE_UNIT, .single = "capture|value"},
      {.help = "Per species, volume per time; it may depend on the pressure p",
       .range = RANGE_NONNEGATIVE,
       .measure = &MeasurePumpingSpeed,
       .single = names},
      {.help = "The same in litres per second",
       .range = RANGE_NONNEGATIVE,
       .measure = &MeasureLitresPerSecond,
       .single = names}};
  const Gas *gas = boundary->all->gas;
  PetscBool speed, litres;

  PetscFunctionBeginUser;
  PetscCall(BoundaryReadTemperature(boundary, NULL));
  PetscCall(BoundaryEither(boundary, suffix[SPEED], suffix[LITRES], &litres));
  PetscCall(BoundaryEither(boundary, suffix[CAPTURE], suffix[SPEED + litres], &speed));
  const int way = speed ? SPEED + litres : CAPTURE;
  InputCheck(way != LITRES || gas->units.si, "%s needs -units si", BoundaryOption(boundary, suffix[way]).text);
  const PetscReal unit = gas->units.speed * BoundaryAreaUnit(boundary) * boundary->where->area * (litres ? 1000 : 1);
  const PetscInt before = BoundaryTimeUses(boundary);
  PetscCall(PetscNew(&boundary->curve));
  for (int k = 0; k < WAYS; k++) {
    Curve unset;
    PetscCall(BoundaryReadCurve(boundary, suffix[k], option[k], k == way ? &boundary->curve->given : &unset));
  }
  InputCheck(boundary->curve->given.count, "The pump '%s' needs %s, _litres_per_second or _capture",
             boundary->where->name, BoundaryOption(boundary, suffix[SPEED]).text);
  for (PetscInt s = 0; s < gas->count; s++)
    boundary->curve->limit[s] = speed ? unit * Effusion(gas->species[s].mass, boundary->nominal.T) : 1;
  PetscCall(CheckLimit(boundary, way, suffix[way]));
  for (PetscInt s = 0; s < gas->count; s++)
    boundary->capture[s] =
        fmax(PumpCurveGreatest(boundary->curve, s), (BoundaryTimeUses(boundary) > before) * BOUNDARY_IDLE);
  boundary->responds = boundary->curve->given.varies;
  if (!boundary->responds) PetscCall(PumpCurveDestroy(&boundary->curve));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* That of the gas at rest, at the pump's temperature, which would send these arrivals. */
static PetscReal MouthPressure(const Gas *gas, const BoundaryPoint *point, PetscReal T)
{
  PetscReal density = 0;

  for (PetscInt s = 0; s < gas->count; s++)
    density += fmax(point->out[s].mass, 0) / (gas->species[s].mass * Effusion(gas->species[s].mass, T));
  return density * T * gas->units.pressure;
}

static void Emit(const Boundary *boundary, const BoundaryPoint *point, Emission emission[])
{
  const Gas *gas = boundary->all->gas;
  const PetscReal T = BoundaryFlowAt(boundary, point->face->id)->T,
                  p = boundary->curve ? MouthPressure(gas, point, T) : 0;

  for (PetscInt s = 0; s < gas->count; s++) {
    const PetscReal mass = gas->species[s].mass;
    const PetscReal capture = boundary->curve ? PumpCurveCapture(boundary->curve, s, p) : boundary->capture[s];
    if (boundary->curve) point->uptake->net[s] = capture * (point->out[s].mass / mass - GAS_ABSENT * Effusion(mass, T));
    emission[s] = (Emission){.flow = *BoundaryFlowAt(boundary, point->face->id)};
    emission[s].flow.n =
        BoundaryDensityFor(mass, point, s, &emission[s], (1 - capture) * point->out[s].mass) + capture * GAS_ABSENT;
  }
}

BOUNDARY_TYPE(pump) = {.name = "pump", .read = Read, .emit = Emit};
