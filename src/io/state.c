#include "io/state.h"
#include "base/text.h"

static State StateOf(const Units *units, const Moments *moments, PetscReal rho, PetscReal total)
{
  const Flow *flow = &moments->flow;
  State state = {.n = flow->n * units->numberDensity,
                 .rho = rho * units->mass * units->numberDensity,
                 .T = flow->T * units->temperature,
                 .p = flow->n * flow->T * units->pressure,
                 .fraction = flow->n / total};

  for (int i = 0, k = 0; i < 3; i++) {
    state.u[i] = flow->u[i] * units->speed;
    state.q[i] = moments->heatFlux[i] * units->pressure * units->speed;
    for (int j = i; j < 3; j++) state.stress[k++] = moments->stress[i][j] * units->pressure;
  }
  return state;
}

void StatesFromMoments(const Gas *gas, const Moments moments[], State states[])
{
  const Moments mixture = GasMixtureMoments(gas, moments);
  PetscReal rho = 0;

  for (PetscInt s = 0; s < gas->count; s++) {
    const PetscReal own = gas->species[s].mass * moments[s].flow.n;

    states[1 + s] = StateOf(&gas->units, &moments[s], own, mixture.flow.n);
    rho += own;
  }
  states[0] = StateOf(&gas->units, &mixture, rho, mixture.flow.n);
}

#define MEMBER(member) sizeof((State){0}.member) / sizeof(PetscReal), offsetof(State, member) / sizeof(PetscReal)

/* The mixture lacks the last. The stress goes in as scalars, because ParaView's two XDMF readers order a symmetric
 * tensor differently. */
static const struct {
  const char *name, *unit;
  PetscInt size, offset;
} members[] = {{"n", "1/m^3", MEMBER(n)},
               {"u", "m/s", MEMBER(u)},
               {"T", "K", MEMBER(T)},
               {"p", "Pa", MEMBER(p)},
               {"rho", "kg/m^3", MEMBER(rho)},
               {"q", "W/m^2", MEMBER(q)},
               {"sxx", "Pa", MEMBER(stress[0])},
               {"sxy", "Pa", MEMBER(stress[1])},
               {"sxz", "Pa", MEMBER(stress[2])},
               {"syy", "Pa", MEMBER(stress[3])},
               {"syz", "Pa", MEMBER(stress[4])},
               {"szz", "Pa", MEMBER(stress[5])},
               {"fraction", "1", MEMBER(fraction)}};
static const PetscInt memberCount = PETSC_STATIC_ARRAY_LENGTH(members);

PetscInt QuantityCount(const Gas *gas)
{
  return (1 + gas->count) * memberCount - 1;
}

Quantity QuantityAt(PetscInt index)
{
  const size_t slot = (size_t)index + (index >= memberCount - 1), state = slot / memberCount, m = slot % memberCount;
  Quantity quantity = {
      .unit = members[m].unit, .size = members[m].size, .offset = state * REALS_IN(State) + members[m].offset};
  char suffix[16] = "";

  if (state) TextAppend(suffix, sizeof suffix, "_%d", (int)state);
  TextAppend(quantity.name, sizeof quantity.name, "%s%s", members[m].name, suffix);
  for (PetscInt i = 0; i < quantity.size; i++)
    TextAppend(quantity.column[i], sizeof quantity.column[i], "%s%.*s%s", members[m].name, quantity.size > 1, &"xyz"[i],
               suffix);
  return quantity;
}

Scales ScalesOf(const Gas *gas, const MeshOutline *outline)
{
  const Units *units = &gas->units;
  const PetscReal area = PetscPowRealInt(units->length, outline->axisymmetric ? 2 : outline->dim - 1);

  return (Scales){.area = area,
                  .volume = area * units->length,
                  .massFlux = units->mass * units->numberDensity * units->speed,
                  .energyFlux = units->pressure * units->speed};
}

const char *UnitsName(const Gas *gas)
{
  return gas->units.si ? "si" : "reference";
}
