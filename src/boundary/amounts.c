#include "boundary/amounts.h"
#include "boundary/surface.h"
#include "boundary/tuning.h"
#include "boundary/type.h"

/* Mass per time, over the mass per volume of the species that it comes from. */
typedef struct {
  PetscReal lost[GAS_MAX_SPECIES];
  PetscReal turned[GAS_MAX_SPECIES][GAS_MAX_SPECIES]; /* [from][to] */
} Rates;

static void SumRates(const Boundaries *all, PetscReal T, Rates *rates)
{
  const Gas *gas = all->gas;

  for (PetscInt s = 0; s < gas->count; s++) {
    rates->lost[s] = 0;
    memset(rates->turned[s], 0, gas->count * sizeof(PetscReal));
  }
  for (const Boundary *own = all->boundary; own < all->boundary + all->count; own++) {
    const WallSurface *surface = own->surface;
    for (PetscInt s = 0; s < gas->count; s++)
      rates->lost[s] += own->where->area * (surface ? surface->kept[s] : own->capture[s]) *
                        Effusion(gas->species[s].mass, own->nominal.n > 0 ? own->nominal.T : T);
    for (PetscInt i = 0; surface && i < surface->reactions; i++) {
      const Reaction *reaction = &surface->reaction[i];
      const PetscReal mass = gas->species[reaction->reactant].mass;
      for (PetscInt s = 0; s < gas->count && ReactionGoesOn(own, reaction); s++)
        rates->turned[reaction->reactant][s] += own->where->area * reaction->probability * Effusion(mass, T) *
                                                reaction->made[s] * gas->species[s].mass / mass;
    }
  }
}

/* Warshall's closure. Afterwards `turned` is positive wherever some chain of reactions leads. */
static void FollowChains(const Boundaries *all, Rates *rates)
{
  const PetscInt species = all->gas->count;

  SumRates(all, 1, rates);
  for (PetscInt k = 0; k < species; k++) {
    rates->turned[k][k] = 1;
    for (PetscInt r = 0; r < species; r++)
      for (PetscInt s = 0; s < species; s++)
        if (rates->turned[r][k] > 0 && rates->turned[k][s] > 0) rates->turned[r][s] = 1;
  }
}

PetscBool AmountsLeadsTo(const Boundaries *all, PetscInt r, PetscInt s)
{
  Rates rates;

  FollowChains(all, &rates);
  return rates.turned[r][s] > 0;
}

void AmountsFindPools(Boundaries *all)
{
  const PetscInt species = all->gas->count;
  Rates rates;

  FollowChains(all, &rates);
  all->reacts = PETSC_FALSE;
  for (PetscInt r = 0; r < species; r++) {
    PetscBool closed = PETSC_TRUE;
    for (PetscInt s = species - 1; s >= 0; s--) {
      if (rates.turned[r][s] == 0) continue;
      closed = closed && rates.lost[s] == 0 && rates.turned[s][r] > 0;
      all->reacts = all->reacts || s != r;
      all->pool[r] = s;
    }
    if (!closed) all->pool[r] = -1;
  }
}

/* Grassmann, Taksar and Heyman's elimination, which subtracts nothing. A slow exchange with the reference state picks
 * the amounts that are closed in. `mass` holds the sources on entry. */
static void Eliminate(const Gas *gas, Rates *rates, PetscReal mass[])
{
  PetscReal leaving[GAS_MAX_SPECIES];

  for (PetscInt s = 0; s < gas->count; s++) {
    rates->lost[s] += SLOW_EXCHANGE;
    mass[s] += SLOW_EXCHANGE * gas->species[s].fraction * gas->species[s].mass;
  }
  for (PetscInt k = gas->count - 1; k >= 0; k--) {
    leaving[k] = rates->lost[k];
    for (PetscInt s = 0; s < k; s++) leaving[k] += rates->turned[k][s];
    for (PetscInt r = 0; r < k; r++) {
      const PetscReal share = rates->turned[r][k] / leaving[k];
      rates->lost[r] += share * rates->lost[k];
      for (PetscInt s = 0; s < k; s++) rates->turned[r][s] += share * rates->turned[k][s];
      mass[r] += mass[k] * rates->turned[k][r] / leaving[k];
    }
  }
  for (PetscInt k = 0; k < gas->count; k++) {
    for (PetscInt r = 0; r < k; r++) mass[k] += rates->turned[r][k] * mass[r];
    mass[k] /= leaving[k];
  }
}

void AmountsBalance(const Boundaries *all, PetscReal T, PetscReal density[])
{
  const Gas *gas = all->gas;
  Rates rates;

  SumRates(all, T, &rates);
  for (PetscInt s = 0; s < gas->count; s++) {
    PetscReal supply = 0;
    for (PetscInt b = 0; b < all->count; b++) supply += all->boundary[b].where->area * all->boundary[b].supply[s];
    if (all->reacts) density[s] = gas->species[s].mass * supply;
    else density[s] = rates.lost[s] > 0 ? fmax(supply / rates.lost[s], GAS_ABSENT) : gas->species[s].fraction;
  }
  if (!all->reacts) return;
  Eliminate(gas, &rates, density);
  for (PetscInt s = 0; s < gas->count; s++) density[s] = fmax(density[s] / gas->species[s].mass, GAS_ABSENT);
}

PetscReal AmountsMade(const Boundary *boundary, const Flow flow[], PetscInt s)
{
  PetscReal made = 0;

  for (PetscInt i = 0; boundary->surface && i < boundary->surface->reactions; i++) {
    const Reaction *reaction = &boundary->surface->reaction[i];
    const Flow *own = &flow[reaction->reactant];
    if (ReactionGoesOn(boundary, reaction) && own->n > sqrt(GAS_ABSENT))
      made += reaction->probability * reaction->made[s] * own->n *
              Effusion(boundary->all->gas->species[reaction->reactant].mass, own->T);
  }
  return made;
}
