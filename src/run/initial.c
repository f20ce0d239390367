#include "run/initial.h"
#include "base/vector.h"

enum { PRESSURE, TEMPERATURE, VELOCITY, FRACTIONS, OPTIONS };
static const char *const NAMES[] = {"-initial_pressure", "-initial_temperature", "-initial_velocity",
                                    "-initial_mole_fractions"};

const char *InitialGiven(void)
{
  for (int k = 0; k < OPTIONS; k++)
    if (OptionsPeek(NAMES[k])) return NAMES[k];
  return NULL;
}

static PetscErrorCode ReadFractions(const FieldPlaces *places, Initial *self)
{
  const Gas *gas = self->gas;
  char names[GAS_MAX_SPECIES][4 * NAME_LENGTH];
  const char *columns[GAS_MAX_SPECIES];
  Field *field = &self->fractions;
  const FieldOption option = {.name = NAMES[FRACTIONS],
                              .help = "Composition at the start; default: -mole_fractions",
                              .range = RANGE_UNIT,
                              .most = gas->count,
                              .columns = columns};

  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < gas->count; s++) {
    const char *species = gas->species[s].name;
    (void)snprintf(names[s], sizeof names[s], "fraction_%d|fraction_%s|%s", (int)s + 1, species, species);
    columns[s] = names[s];
  }
  PetscCall(OptionsField(&option, 0, places, field));
  InputCheck(!field->count || field->count == gas->count,
             "%s has %" PetscInt_FMT " of the values that the %" PetscInt_FMT " species need, one each", option.name,
             field->count, gas->count);
  for (PetscInt c = 0; c < places->count && field->count; c++) {
    PetscReal *own = field->value + (size_t)c * gas->count, given[GAS_MAX_SPECIES];
    PetscCall(PetscArraycpy(given, own, gas->count));
    PetscCall(GasNormaliseFractions(gas, option.name, given, own));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckVelocity(const MeshOutline *outline, const Field *velocity)
{
  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < outline->cells && velocity->count == 3 && outline->dim < 3; c++)
    InputCheck(velocity->value[3 * (size_t)c + 2] == 0, "%s has the z component %g; it must be 0 on a %dD mesh",
               NAMES[VELOCITY], velocity->value[3 * (size_t)c + 2], (int)outline->dim);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadFields(const MeshOutline *outline, const FieldPlaces *places, Initial *self)
{
  static const char *const components[] = {"ux|u|vx|velocity_x", "uy|v|vy|velocity_y", "uz|w|vz|velocity_z"};
  const Units *units = &self->gas->units;
  const FieldOption pressure = {.name = NAMES[PRESSURE],
                                .help = "Pressure at the start: a number, a formula of x, y and z, or a table",
                                .range = RANGE_NONNEGATIVE,
                                .measure = MeasureIf(units->si, &MeasurePressure),
                                .most = 1,
                                .single = "p|pressure|value"};
  const FieldOption temperature = {.name = NAMES[TEMPERATURE],
                                   .help = "Temperature at the start",
                                   .range = RANGE_POSITIVE,
                                   .measure = MeasureIf(units->si, &MeasureTemperature),
                                   .most = 1,
                                   .single = "T|temperature|temp|value"};
  const FieldOption velocity = {.name = NAMES[VELOCITY],
                                .help = "Velocity at the start, one to three components",
                                .range = RANGE_ANY,
                                .measure = MeasureIf(units->si, &MeasureSpeed),
                                .most = 3,
                                .columns = components};

  PetscFunctionBeginUser;
  PetscCall(OptionsField(&pressure, units->pressure, places, &self->pressure));
  PetscCall(OptionsField(&temperature, units->temperature, places, &self->temperature));
  PetscCall(OptionsField(&velocity, 0, places, &self->velocity));
  PetscCall(CheckVelocity(outline, &self->velocity));
  PetscCall(ReadFractions(places, self));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode InitialCreateFromOptions(const Gas *gas, const MeshSource *source, Initial *self)
{
  const MeshOutline *outline = &source->outline;
  PetscReal(*x)[3];
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  *self = (Initial){.gas = gas};
  for (PetscInt s = 0; s < gas->count; s++) self->vacuum[s] = GAS_ABSENT;
  PetscCallMPI(MPI_Comm_rank(source->comm, &rank));
  PetscCall(PetscMalloc1(rank ? 0 : outline->cells, &x));
  for (PetscInt c = 0; c < outline->cells && !rank; c++) VectorScale(gas->units.length, source->cell[c].centre, x[c]);
  const FieldPlaces places = {.comm = source->comm,
                              .count = outline->cells,
                              .x = x,
                              .timeless = PETSC_TRUE,
                              .length = MeasureIf(gas->units.si, &MeasureLength),
                              .size = VectorDistance(outline->lower, outline->upper) * gas->units.length};
  const PetscErrorCode code = ReadFields(outline, &places, self);
  PetscCall(PetscFree(x));
  PetscFunctionReturn(code);
}

PetscErrorCode InitialDestroy(Initial *self)
{
  PetscFunctionBeginUser;
  PetscCall(PetscFree(self->pressure.value));
  PetscCall(PetscFree(self->temperature.value));
  PetscCall(PetscFree(self->velocity.value));
  PetscCall(PetscFree(self->fractions.value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal ValueAt(const Field *field, PetscInt id, PetscInt component, PetscReal unit, PetscReal fallback)
{
  return component < field->count ? field->value[(size_t)id * field->count + component] / unit : fallback;
}

void InitialAt(const Initial *self, PetscInt id, Flow flow[])
{
  const Units *units = &self->gas->units;
  Flow mixture = {.T = ValueAt(&self->temperature, id, 0, units->temperature, 1)};

  mixture.n = ValueAt(&self->pressure, id, 0, units->pressure, 1) / mixture.T;
  for (int d = 0; d < 3; d++) mixture.u[d] = ValueAt(&self->velocity, id, d, units->speed, 0);
  for (PetscInt s = 0; s < self->gas->count; s++) {
    const PetscReal fraction = ValueAt(&self->fractions, id, s, 1, self->gas->species[s].fraction);
    flow[s] = mixture;
    flow[s].n = mixture.n > 0 && fraction > 2 * GAS_ABSENT ? fraction * mixture.n : self->vacuum[s];
  }
}

PetscErrorCode InitialMean(const Initial *self, const MeshSource *source, Flow mean[])
{
  const PetscInt species = self->gas->count;
  Flow flow[GAS_MAX_SPECIES];
  PetscReal pressure = 0, density = 0;
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(source->comm, &rank));
  PetscCall(PetscArrayzero(mean, species));
  for (PetscInt c = 0; c < source->outline.cells && !rank; c++) {
    InitialAt(self, c, flow);
    for (PetscInt s = 0; s < species; s++) {
      const PetscReal amount = flow[s].n * source->cell[c].volume / source->outline.volume;
      mean[s].n += amount;
      density += amount;
      pressure += amount * flow[s].T;
    }
  }
  for (PetscInt s = 0; s < species && !rank; s++) mean[s].T = pressure / density;
  PetscCallMPI(MPI_Bcast(mean, (int)(species * REALS_IN(Flow)), MPIU_REAL, 0, source->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
