/* A face's state has the coverages by kind and species; then, if a film takes sites on some wall, the film's by kind
 * and reactant; then, if some wall keeps mass in time, each species' deposit; and last, in time, the gas in flight. */
#include "boundary/surface.h"
#include "boundary/tuning.h"

static PetscInt FirstFilm(const Boundaries *all)
{
  return all->kinds * all->gas->count;
}

static PetscInt FirstDeposit(const Boundaries *all)
{
  return (1 + all->films) * FirstFilm(all);
}

PetscInt BoundariesFirstFlying(const Boundaries *all)
{
  return FirstDeposit(all) + all->deposits * all->gas->count;
}

PetscInt BoundariesStateSize(const Boundaries *all)
{
  return BoundariesFirstFlying(all) + (all->timeline ? all->gas->count : 0);
}

StateKind BoundariesStateKind(const Boundaries *all, PetscInt k)
{
  return (StateKind){k < FirstDeposit(all)            ? STATE_COVERAGE
                     : k < BoundariesFirstFlying(all) ? STATE_DEPOSIT
                                                      : STATE_FLYING,
                     k % all->gas->count};
}

PetscReal *BoundariesPast(const Boundaries *all, PetscInt id)
{
  return all->past + (size_t)id * BoundariesStateSize(all);
}

PetscErrorCode SurfacesCreateState(Boundaries *all)
{
  PetscFunctionBeginUser;
  for (const Boundary *boundary = all->boundary; boundary < all->boundary + all->count; boundary++) {
    const WallSurface *surface = boundary->surface;
    if (!surface) continue;
    all->kinds = PetscMax(all->kinds, surface->kinds);
    all->deposits = all->deposits || (surface->deposits && all->timeline);
    for (PetscInt i = 0; i < surface->reactions; i++)
      all->films = all->films || (surface->kinds && surface->reaction[i].film > 0);
  }
  PetscCall(PetscCalloc1((size_t)all->outline->boundaryFaces * BoundariesStateSize(all) + 1, &all->past));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal DesorptionRate(const SiteKind *kind, PetscInt s, PetscReal T)
{
  return kind->energy[s] > 0 ? kind->frequency[s] * exp(-kind->energy[s] / T) : kind->frequency[s];
}

/* One of the things that a kind of site can hold. Its coverage obeys d/dt = arriving bare - leaving coverage. */
typedef struct {
  PetscInt entry; /* of the state */
  PetscReal arriving, leaving, past;
} Adsorbate;

/* The implicit step of one kind of site, in closed form. Returns its bare share. The time stepper's `past` may
 * overshoot by its error. Beyond a full layer the bare share is negative, which gives the excess back to the gas; only
 * a film cannot. A negative coverage is carried along, which keeps the rates positive and the mass exact. */
static PetscReal StepSites(const Boundary *boundary, const BoundaryPoint *point, PetscInt k, PetscReal T,
                           const PetscReal arrivals[], PetscReal released[])
{
  const Boundaries *all = boundary->all;
  const WallSurface *surface = boundary->surface;
  const PetscInt species = all->gas->count, count = (1 + all->films) * species;
  const PetscReal shift = fmax(all->shift, STEADY_SHIFT), sites = surface->sites * surface->kind[k].share;
  const PetscReal *past = BoundariesPast(all, point->face->id);
  PetscReal vacant = 1, filling = 1, filming = 0;
  Adsorbate adsorbate[count];

  for (PetscInt i = 0; i < count; i++) {
    const PetscInt s = i % species, entry = (i / species) * FirstFilm(all) + k * species + s;
    const PetscReal chance = i < species ? BoundaryStickingAt(boundary, point->face->id, s) : surface->filming[s];
    Adsorbate *own = &adsorbate[i];
    *own = (Adsorbate){entry, chance * arrivals[s] / surface->sites,
                       i < species ? DesorptionRate(&surface->kind[k], s, T) : 0, fmax(past[entry], 0)};
    vacant -= own->past * shift / (shift + own->leaving);
    filling += own->arriving / (shift + own->leaving);
    filming += surface->filming[s];
  }
  const PetscReal bare = (filming > 0 ? fmax(vacant, 0) : vacant) / filling;
  for (PetscInt i = 0; i < count; i++) {
    const Adsorbate *own = &adsorbate[i];
    const PetscReal gain = (own->arriving * bare - own->leaving * own->past) / (shift + own->leaving);
    const PetscReal coverage = (own->arriving * bare + shift * own->past) / (shift + own->leaving);
    if (point->uptake->state) point->uptake->state[own->entry] = coverage + (past[own->entry] - own->past);
    if (i >= species) continue;
    point->uptake->net[i] += sites * all->shift * gain;
    released[i] += sites * own->leaving * coverage;
  }
  return bare;
}

void SurfaceExchange(const Boundary *boundary, const BoundaryPoint *point, PetscReal T, PetscReal released[])
{
  const Boundaries *all = boundary->all;
  const WallSurface *surface = boundary->surface;
  const Gas *gas = all->gas;
  Uptake *uptake = point->uptake;
  PetscReal arrivals[gas->count], deposited[gas->count], bare = !surface->kinds;

  for (PetscInt s = 0; s < gas->count; s++) {
    arrivals[s] = fmax(point->out[s].mass, 0) / gas->species[s].mass;
    uptake->net[s] = released[s] = 0;
  }
  for (PetscInt k = 0; k < surface->kinds; k++)
    bare += surface->kind[k].share * StepSites(boundary, point, k, T, arrivals, released);
  for (PetscInt s = 0; s < gas->count; s++) {
    const PetscReal sticking = BoundaryStickingAt(boundary, point->face->id, s);
    if (!surface->kinds) uptake->net[s] = sticking * arrivals[s];
    released[s] += (sticking + surface->filming[s]) * arrivals[s] * fmax(1 - bare, 0);
    deposited[s] = surface->releases ? 0 : gas->species[s].mass * uptake->net[s];
  }
  for (const Reaction *own = surface->reaction; own < surface->reaction + surface->reactions; own++) {
    if (!ReactionGoesOn(boundary, own)) continue;
    const PetscReal rate = own->probability * arrivals[own->reactant] * (own->film > 0 ? bare : 1);
    uptake->net[own->reactant] += rate;
    deposited[own->reactant] += rate * own->film;
    for (PetscInt s = 0; s < gas->count; s++) {
      uptake->net[s] -= rate * own->made[s];
      released[s] += rate * own->made[s];
    }
  }
  uptake->growth = 0;
  for (PetscInt s = 0, k = FirstDeposit(all); s < gas->count; s++, k++) {
    uptake->growth += deposited[s];
    if (uptake->state && all->deposits)
      uptake->state[k] = BoundariesPast(all, point->face->id)[k] + (all->shift > 0 ? deposited[s] / all->shift : 0);
  }
}

/* Langmuir's isotherm, for each kind of site. */
void BoundariesInitialState(const Boundaries *all, const MeshFace *face, const Flow flow[], PetscReal state[])
{
  const Boundary *boundary = &all->boundary[face->boundary];
  const WallSurface *surface = boundary->surface;
  const PetscInt species = all->gas->count;

  memset(state, 0, BoundariesStateSize(all) * sizeof *state);
  for (PetscInt s = 0; s < species; s++) state[BoundariesFirstFlying(all) + s] = all->gas->species[s].mass * flow[s].n;
  if (surface && surface->coverage)
    memcpy(state, surface->coverage + (size_t)all->place[face->id] * surface->kinds * species,
           (size_t)surface->kinds * species * sizeof *state);
  if (!surface || surface->coverage || !surface->releases) return;
  for (PetscInt k = 0; k < surface->kinds; k++, state += species) {
    PetscReal sum = 1;
    for (PetscInt s = 0; s < species; s++) {
      const PetscReal mass = all->gas->species[s].mass;
      const PetscReal arrivals = HalfRangeFlux(mass, &flow[s], face->normal, 1).mass / mass;
      const PetscReal rate = DesorptionRate(&surface->kind[k], s, BoundaryFlowAt(boundary, face->id)->T);
      /* The trace that stands for an absent species would fill the sites that hold it long enough. */
      if (flow[s].n > sqrt(GAS_ABSENT))
        state[s] = BoundaryStickingAt(boundary, face->id, s) * arrivals / (surface->sites * fmax(rate, STEADY_SHIFT));
      sum += state[s];
    }
    for (PetscInt s = 0; s < species; s++) state[s] /= sum;
  }
}

PetscReal BoundaryCoverage(const Boundary *boundary, const PetscReal state[], PetscInt s)
{
  const Boundaries *all = boundary->all;
  PetscReal sum = 0;

  for (PetscInt k = 0, i = s; boundary->surface && k < boundary->surface->kinds; k++, i += all->gas->count)
    sum += boundary->surface->kind[k].share * (state[i] + (all->films ? state[FirstFilm(all) + i] : 0));
  return PetscClipInterval(sum, 0, 1);
}

PetscReal BoundaryDeposit(const Boundary *boundary, const PetscReal state[], PetscInt s)
{
  return boundary->all->deposits ? state[FirstDeposit(boundary->all) + s] : 0;
}
