#include "io/series.h"
#include "base/text.h"

/* A row, and if `header` is set the names of its columns. */
typedef struct {
  PetscReal *value;
  PetscInt width;
  char *header;
  size_t room;
} Row;

/* A column is named PREFIX_NAME_SPECIES; the prefix may be NULL, and the species -1. */
static void Put(Row *row, const char *prefix, const char *name, PetscInt species, PetscReal value)
{
  if (row->header) {
    TextAppend(row->header, row->room, "%s%s%s%s", row->width ? "," : "", prefix ? prefix : "", prefix ? "_" : "",
               name);
    if (species >= 0) TextAppend(row->header, row->room, "_%d", (int)species + 1);
  }
  row->value[row->width++] = value;
}

/* The sum, and then each species. */
static void PutSpecies(Row *row, const char *prefix, const char *name, PetscInt count, const PetscReal value[],
                       PetscReal unit)
{
  PetscReal sum = 0;

  for (PetscInt s = 0; s < count; s++) sum += value[s];
  Put(row, prefix, name, -1, sum * unit);
  for (PetscInt s = 0; s < count; s++) Put(row, prefix, name, s, value[s] * unit);
}

static void PutBoundary(Row *row, const Gas *gas, const Boundary *boundary, const BoundaryTotals *totals)
{
  static const char *const forces[] = {"force_x", "force_y", "force_z"};
  static const char *const torques[] = {"torque_x", "torque_y", "torque_z"};
  const Units *units = &gas->units;
  const char *key = boundary->where->key;
  PetscReal molecules[GAS_MAX_SPECIES];

  PutSpecies(row, key, "mass_flow", gas->count, totals->massFlow, 1);
  for (PetscInt s = 0; s < gas->count && units->si; s++) molecules[s] = MoleculesIn(gas, s, totals->massFlow[s]);
  if (units->si) PutSpecies(row, key, "throughput", gas->count, molecules, units->pressure / units->numberDensity);
  if (units->si) PutSpecies(row, key, "sccm", gas->count, molecules, 1 / units->sccm);
  for (int d = 0; d < 3; d++) Put(row, key, forces[d], -1, totals->force[d]);
  Put(row, key, "heat", -1, totals->heat);
  for (int d = 0; d < 3 && boundary->type->solid; d++) Put(row, key, torques[d], -1, totals->torque[d]);
}

static void PutRow(Row *row, const Solution *solution, const Instant *instant, const BoundaryTotals totals[])
{
  const Gas *gas = solution->gas;
  const MeshOutline *outline = &solution->source->outline;
  const PetscReal volume = PetscPowRealInt(gas->units.length, outline->axisymmetric ? 3 : outline->dim);
  PetscReal mass[GAS_MAX_SPECIES], energy = 0, molecules = 0, pressure = 0;

  Put(row, NULL, "t", -1, instant->time);
  PutSpecies(row, NULL, "p", gas->count, instant->pressure, gas->units.pressure);
  for (PetscInt b = 0; b < outline->boundaryCount; b++)
    if (BoundaryIsReported(&outline->boundary[b]))
      PutBoundary(row, gas, &solution->boundaries->boundary[b], &totals[b]);
  for (PetscInt s = 0; s < gas->count; s++) {
    mass[s] = instant->total[s].mass;
    energy += instant->total[s].energy + GasInternalEnergy(&gas->species[s], instant->total[s].internal);
    molecules += mass[s] / gas->species[s].mass;
    pressure += instant->pressure[s];
  }
  Put(row, NULL, "T", -1, gas->units.temperature * pressure * outline->volume / molecules);
  PutSpecies(row, NULL, "mass", gas->count, mass, gas->units.mass * gas->units.numberDensity * volume);
  Put(row, NULL, "energy", -1, energy * gas->units.pressure * volume);
  Put(row, NULL, "sweeps", -1, instant->sweeps);
}

PetscErrorCode TimeSeriesAppend(TimeSeries *self, const Solution *solution, const Instant *instant)
{
  const PetscInt boundaries = solution->source->outline.boundaryCount;
  const size_t most = (size_t)(boundaries + 1) * (3 * solution->gas->count + 10);
  Table *table = &self->table;
  BoundaryTotals *totals;
  Row row = {.room = most * 2 * NAME_LENGTH};

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(boundaries, &totals, most, &row.value));
  PetscCall(SolutionGetTotals(solution, totals));
  if (!self->header) PetscCall(PetscCalloc1(row.room, &row.header));
  PutRow(&row, solution, instant, totals);
  if (!self->header) self->header = row.header;
  table->width = row.width;
  while (table->rows && *TableRow(table, table->rows - 1) >= instant->time) table->rows--;
  PetscCall(PetscRealloc((size_t)(table->rows + 1) * row.width * sizeof(PetscReal), &table->value));
  PetscCall(PetscArraycpy(TableRow(table, table->rows++), row.value, row.width));
  PetscCall(PetscFree2(totals, row.value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TimeSeriesDraft(const TimeSeries *self, const Gas *gas, const char *folder)
{
  return self->table.rows ? TableDraft(&self->table, self->header, gas, folder, "series.csv") : PETSC_SUCCESS;
}

PetscErrorCode TimeSeriesDestroy(TimeSeries *self)
{
  PetscFunctionBeginUser;
  PetscCall(TableDestroy(&self->table));
  PetscCall(PetscFree(self->header));
  PetscFunctionReturn(PETSC_SUCCESS);
}
