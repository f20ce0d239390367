#include "boundary/sites.h"
#include "boundary/reactions.h"
#include "boundary/tuning.h"
#include "boundary/type.h"
#include "gas/units.h"

static const Measurand MeasureDensity = {"a mass per volume", "kg/m3 or g/cm3", {"kg/m3"}, 0};

/* The period of a vibration on a site, in seconds. */
#define ATTEMPT_TIME 1e-13

/* An option with a value for each kind of site and each species. */
typedef struct {
  PetscInt count; /* of the values given */
  PetscReal value[SURFACE_MAX_KINDS * GAS_MAX_SPECIES];
} SiteValues;

static PetscErrorCode ReadSiteValues(const Boundary *boundary, PetscInt kinds, const char *suffix, const char *help,
                                     Range range, const Measurand *measure, SiteValues *self)
{
  const OptionName name = BoundaryOption(boundary, suffix);
  const PetscInt species = boundary->all->gas->count;
  const FieldOption option = {
      .help = help, .range = range, .measure = measure, .most = SURFACE_MAX_KINDS * GAS_MAX_SPECIES};

  PetscFunctionBeginUser;
  PetscCall(BoundaryReadList(boundary, suffix, option, self->value, NULL, &self->count));
  InputCheck(kinds || !self->count, "%s is set, but %s is not", name.text, BoundaryOption(boundary, "sites").text);
  InputCheck(self->count <= 1 || self->count == species || self->count == kinds * species,
             "%s has %" PetscInt_FMT " values; give one, or one for each of the %" PetscInt_FMT
             " species, or those for each of the %" PetscInt_FMT " kinds of site in turn",
             name.text, self->count, species, kinds);
  for (PetscInt i = self->count; i < kinds * species && self->count; i++) self->value[i] = self->value[i % self->count];
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadSites(const Boundary *boundary, WallSurface *surface)
{
  const Units *units = &boundary->all->gas->units;
  const PetscInt before = BoundaryTimeUses(boundary);
  const FieldOption option = {.help = "Molecules per area in a full layer; a list has one for each kind of site",
                              .range = RANGE_POSITIVE,
                              .measure = MeasureIf(units->si, &MeasureAreaDensity),
                              .most = SURFACE_MAX_KINDS};
  PetscReal sites[SURFACE_MAX_KINDS], sum = 0;

  PetscFunctionBeginUser;
  PetscCall(BoundaryReadList(boundary, "sites", option, sites, NULL, &surface->kinds));
  PetscCall(BoundaryCheckConstant(boundary, before, "sites", "sites that came and went would take their gas along"));
  for (PetscInt k = 0; k < surface->kinds; k++) sum += sites[k];
  for (PetscInt k = 0; k < surface->kinds; k++) surface->kind[k].share = sites[k] / sum;
  surface->sites = sum / (units->numberDensity * units->length);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadDesorption(const Boundary *boundary, WallSurface *surface)
{
  const Gas *gas = boundary->all->gas;
  const Units *units = &gas->units;
  const Measurand *time = MeasureIf(units->si, &MeasureTime);
  const OptionName byEnergy = BoundaryOption(boundary, "desorption_energy");
  const OptionName byAttempt = BoundaryOption(boundary, "attempt_time");
  SiteValues residence, energy, attempt;
  PetscBool second;

  PetscFunctionBeginUser;
  PetscCall(BoundaryEither(boundary, "residence_time", "desorption_energy", &second));
  PetscCall(BoundaryEither(boundary, "residence_time", "attempt_time", &second));
  PetscCall(ReadSiteValues(boundary, surface->kinds, "residence_time",
                           "Per species, the mean time on a site; default: for good", RANGE_NONNEGATIVE, time,
                           &residence));
  PetscCall(ReadSiteValues(boundary, surface->kinds, "desorption_energy",
                           "Per species, E in the residence time tau_0 exp(E / kT); J/mol, or a unit such as eV",
                           RANGE_NONNEGATIVE, MeasureIf(units->si, &MeasureMolarEnergy), &energy));
  PetscCall(ReadSiteValues(boundary, surface->kinds, "attempt_time", "Per species, that tau_0; default 1e-13 s",
                           RANGE_POSITIVE, time, &attempt));
  InputCheck(energy.count || !attempt.count, "%s is set, but %s is not", byAttempt.text, byEnergy.text);
  InputCheck(units->si || attempt.count || !energy.count, "%s needs -units si, or %s", byEnergy.text, byAttempt.text);
  surface->releases = residence.count || energy.count;
  for (PetscInt i = 0; i < surface->kinds * gas->count && surface->releases; i++) {
    SiteKind *kind = &surface->kind[i / gas->count];
    const PetscReal stay = residence.count ? residence.value[i] : attempt.count ? attempt.value[i] : ATTEMPT_TIME;
    kind->frequency[i % gas->count] = 1 / fmax(stay * units->speed / units->length, SHORTEST_RESIDENCE);
    if (!energy.count) continue;
    const PetscReal thermal = !units->si ? 1 : BOLTZMANN * units->temperature * AVOGADRO;
    kind->energy[i % gas->count] = energy.value[i] / thermal;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One value is meant for the species that stick, if any does. */
static PetscErrorCode ReadCoverage(const Boundary *boundary, WallSurface *surface)
{
  const PetscInt species = boundary->all->gas->count, size = surface->kinds * species;
  const PetscInt before = BoundaryTimeUses(boundary);
  const OptionName name = BoundaryOption(boundary, "coverage");
  const FieldOption option = {.name = name.text,
                              .help = "Per species, the share of the sites that it holds at the start",
                              .range = RANGE_UNIT,
                              .single = "coverage|theta|value"};
  const PetscBool varies = OptionsIsField(name.text) && surface->kinds;
  PetscBool sticks = PETSC_FALSE;
  SiteValues list = {0};
  Field field = {0};

  PetscFunctionBeginUser;
  if (varies) PetscCall(BoundaryReadPerSpeciesField(boundary, "coverage", option, &field));
  else PetscCall(ReadSiteValues(boundary, surface->kinds, "coverage", option.help, option.range, NULL, &list));
  PetscCall(BoundaryCheckConstant(boundary, before, "coverage", "it is the coverage at the start"));
  const PetscInt count = varies ? field.count : list.count;
  if (!count || !surface->kinds) PetscFunctionReturn(PetscFree(field.value));
  PetscCall(PetscCalloc1((size_t)boundary->where->faces * size + 1, &surface->coverage));
  for (PetscInt s = 0; s < species; s++) sticks = sticks || boundary->capture[s] > 0;
  for (PetscInt j = 0; j < boundary->where->faces * surface->kinds; j++) {
    PetscReal *own = surface->coverage + (size_t)j * species, sum = 0;
    for (PetscInt s = 0; s < species; sum += own[s++])
      if (count > 1 || !sticks || boundary->capture[s] > 0)
        own[s] =
            varies ? field.value[j / surface->kinds * count + s % count] : list.value[j % surface->kinds * species + s];
    InputCheck(sum <= 1 + PETSC_SMALL, "%s adds up to %.7g over the species; it can be at most 1", name.text, sum);
  }
  PetscCall(PetscFree(field.value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadFilmDensity(const Boundary *boundary, WallSurface *surface)
{
  const Units *units = &boundary->all->gas->units;
  const PetscInt before = BoundaryTimeUses(boundary);
  const FieldOption option = {.help = "Of what stays for good, for the film's thickness and growth rate",
                              .range = RANGE_POSITIVE,
                              .measure = MeasureIf(units->si, &MeasureDensity),
                              .most = 1};
  PetscReal density = NAN;
  PetscInt count;

  PetscFunctionBeginUser;
  PetscCall(BoundaryReadList(boundary, "film_density", option, &density, NULL, &count));
  PetscCall(BoundaryCheckConstant(boundary, before, "film_density", "a film has one density"));
  if (count) surface->filmDensity = density / (units->mass * units->numberDensity);
  InputCheck(!count || surface->deposits,
             "%s is set, but nothing stays on that wall for good; it needs sticking without a residence time, or a "
             "reaction whose products lack some mass",
             BoundaryOption(boundary, "film_density").text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckChances(const Boundary *boundary, const WallSurface *surface)
{
  const Gas *gas = boundary->all->gas;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < boundary->where->faces * gas->count; i++) {
    const PetscReal sum = surface->reacting[i % gas->count] + (boundary->sticking ? boundary->sticking[i] : 0);
    InputCheck(sum <= 1 + PETSC_SMALL,
               "%s: the probabilities that %s reacts or sticks add up to %.7g; they can be at most 1",
               BoundaryOption(boundary, "reactions").text, gas->species[i % gas->count].name, sum);
  }
  InputCheck(!surface->kinds || boundary->sticking || surface->deposits || surface->coverage,
             "%s is set, but nothing can take a site; give %s", BoundaryOption(boundary, "sites").text,
             BoundaryOption(boundary, "sticking").text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steady sites release as much as they take. */
static void GuessCapture(Boundary *boundary)
{
  const Gas *gas = boundary->all->gas;
  WallSurface *surface = boundary->surface;

  for (PetscInt s = 0; s < gas->count; s++) {
    if (surface->kinds && !boundary->all->timeline) boundary->capture[s] = 0;
    surface->kept[s] = boundary->capture[s];
  }
  for (const Reaction *own = surface->reaction; own < surface->reaction + surface->reactions; own++) {
    if (!ReactionGoesOn(boundary, own)) continue;
    boundary->capture[own->reactant] += own->probability;
    surface->kept[own->reactant] += own->probability * own->film / gas->species[own->reactant].mass;
  }
}

PetscErrorCode SurfaceRead(Boundary *boundary)
{
  WallSurface *surface;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&boundary->surface));
  surface = boundary->surface;
  PetscCall(ReadSites(boundary, surface));
  PetscCall(ReadDesorption(boundary, surface));
  PetscCall(ReadCoverage(boundary, surface));
  PetscCall(ReactionsRead(boundary, surface));
  surface->deposits = boundary->sticking && !surface->releases;
  for (PetscInt i = 0; i < surface->reactions; i++)
    surface->deposits = surface->deposits || surface->reaction[i].film > 0;
  PetscCall(ReadFilmDensity(boundary, surface));
  PetscCall(CheckChances(boundary, surface));
  boundary->responds = surface->kinds || surface->reactions || surface->filmDensity > 0 ||
                       (surface->deposits && boundary->all->timeline);
  if (boundary->responds) GuessCapture(boundary);
  else PetscCall(PetscFree(boundary->surface));
  PetscFunctionReturn(PETSC_SUCCESS);
}
