/* An inlet that delivers a given net flow of each species, evenly over its area. It returns whatever arrives, adds the
 * feed, and sends both in as a Maxwellian that drifts with the feed. */
#include "boundary/type.h"

static PetscErrorCode Read(Boundary *boundary)
{
  const Gas *gas = boundary->all->gas;
  const Units *units = &gas->units;
  const PetscReal volume = units->speed * BoundaryAreaUnit(boundary) * boundary->where->area;
  PetscReal fractions[GAS_MAX_SPECIES], meanMass = 0;
  PetscInt byMass, byVolume;
  int form[GAS_MAX_SPECIES];
  PetscBool sccm;

  PetscFunctionBeginUser;
  PetscCall(BoundaryReadTemperature(boundary, NULL));
  PetscCall(BoundaryReadPeaking(boundary));
  const PetscInt before = BoundaryTimeUses(boundary);
  PetscCall(BoundaryEither(boundary, "mass_flow", "sccm", &sccm));
  InputCheck(!sccm || units->si, "%s needs -units si", BoundaryOption(boundary, "sccm").text);
  PetscCall(BoundaryReadAmounts(boundary, "mass_flow", "Mass or throughput into the gas: the total, or one per species",
                                &MeasureFeed, boundary->supply, form, &byMass));
  PetscCall(BoundaryReadAmounts(boundary, "sccm", "The same in sccm (273.15 K, 101325 Pa)", &MeasureSccm,
                                boundary->supply, NULL, &byVolume));
  InputCheck(byMass || byVolume, "The mass_flow boundary '%s' needs %s or %s", boundary->where->name,
             BoundaryOption(boundary, "mass_flow").text, BoundaryOption(boundary, "sccm").text);

  const OptionName composition = BoundaryOption(boundary, "mole_fractions");
  const PetscBool total = byMass + byVolume == 1;
  if (!total) PetscCall(Overrule(BoundaryOption(boundary, sccm ? "sccm" : "mass_flow").text, composition.text));
  InputCheck(total || OptionsOrigin(composition.text) == ORIGIN_UNSET,
             "%s is set, but the flow is already given per species", composition.text);
  PetscCall(BoundaryReadFractions(boundary, "Composition of a total flow", fractions));
  for (PetscInt s = 0; s < gas->count; s++) meanMass += fractions[s] * gas->species[s].mass;
  for (PetscInt s = 0; s < gas->count; s++) {
    if (total) boundary->supply[s] *= fractions[s] > 2 * GAS_ABSENT ? fractions[s] : 0;
    const PetscReal mass = total ? meanMass : gas->species[s].mass;
    boundary->supply[s] *=
        (byMass ? BoundaryMoleculesIn(units, form[s], mass) : units->sccm / units->numberDensity) / volume;
    if (BoundaryTimeUses(boundary) > before && (!total || fractions[s] > 2 * GAS_ABSENT))
      boundary->supply[s] = fmax(boundary->supply[s], BOUNDARY_IDLE);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Emit(const Boundary *boundary, const BoundaryPoint *point, Emission emission[])
{
  const Gas *gas = boundary->all->gas;
  const PetscReal T = BoundaryFlowAt(boundary, point->face->id)->T;
  PetscReal feed = 0, density = 0, molecules = 0;

  for (PetscInt s = 0; s < gas->count; s++) {
    feed += gas->species[s].mass * boundary->supply[s];
    density += gas->species[s].mass * point->inside[s].n;
    molecules += point->inside[s].n;
  }
  /* The drift levels off below the speed of sound, where the inlet chokes and its pressure rises instead. A
   * peaked feed has its own law of directions. */
  const PetscReal drift =
      (boundary->peaking == 0) * feed / density / sqrt(1 + PetscSqr(feed) / (density * molecules * T));
  for (PetscInt s = 0; s < gas->count; s++) {
    const PetscReal mass = gas->species[s].mass;
    emission[s] = (Emission){.flow.T = T};
    for (int d = 0; d < 3; d++) emission[s].flow.u[d] = -drift * point->face->normal[d];
    emission[s].flow.n =
        BoundaryDensityFor(mass, point, s, &emission[s], point->out[s].mass + mass * boundary->supply[s]);
  }
}

BOUNDARY_TYPE(mass_flow) = {.name = "mass_flow", .read = Read, .emit = Emit};
