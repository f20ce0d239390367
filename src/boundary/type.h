/* What a type of boundary is written with. A new type is one file, types/NAME.c, that defines BOUNDARY_TYPE(NAME); the
 * makefile lists the folder for the registry in create.c. */
#pragma once
#include "base/vector.h"
#include "boundary/faces.h"
#include "options/curve.h"
#include "options/precedence.h"

#define BOUNDARY_TYPE(name) const BoundaryType boundaryType_##name

static inline PetscBool BoundaryIs(const Boundary *boundary, const char *type)
{
  return strcmp(boundary->type->name, type) == 0;
}

/* It rises whenever a value is read that depends on the time. */
static inline PetscInt BoundaryTimeUses(const Boundary *boundary)
{
  return boundary->all->timeline ? boundary->all->timeline->uses : 0;
}

/* "-bc_NAME_suffix". */
typedef struct {
  char text[2 * NAME_LENGTH];
} OptionName;
OptionName BoundaryOption(const Boundary *boundary, const char *suffix);

/* Of two options that say the same thing, the one from the stronger source counts. Sets `useSecond`. */
PetscErrorCode BoundaryEither(const Boundary *boundary, const char *first, const char *second, PetscBool *useSecond);
/* Refuses an option that has raised BoundaryTimeUses() from `uses`. */
PetscErrorCode BoundaryCheckConstant(const Boundary *boundary, PetscInt uses, const char *suffix, const char *reason);

/* All the values below may depend on the time. */

/* As OptionsTimedList(); `option` needs no name. */
PetscErrorCode BoundaryReadList(const Boundary *boundary, const char *suffix, FieldOption option, PetscReal values[],
                                int forms[], PetscInt *count);
/* One value for all species or one each, divided by `unit`. On entry `values` holds the defaults. */
PetscErrorCode BoundaryReadPerSpecies(const Boundary *boundary, const char *suffix, const char *help, Range range,
                                      PetscReal unit, PetscReal values[], PetscInt *count);
/* The same, undivided, for an amount that may have a unit of `measure`. `forms` may be NULL. */
PetscErrorCode BoundaryReadAmounts(const Boundary *boundary, const char *suffix, const char *help,
                                   const Measurand *measure, PetscReal values[], int forms[], PetscInt *count);
/* The same for a value that may depend on the pressure. */
PetscErrorCode BoundaryReadCurve(const Boundary *boundary, const char *suffix, FieldOption option, Curve *curve);
/* Mole fractions that are the same on all faces. */
PetscErrorCode BoundaryReadFractions(const Boundary *boundary, const char *help, PetscReal fractions[]);
/* How many molecules of this mass one unit of a flow in that form stands for, over the unit of number density. */
PetscReal BoundaryMoleculesIn(const Units *units, int form, PetscReal mass);

/* On each face, one value for all species or one each. A table's columns may be named STEM_1 and so on. */
PetscErrorCode BoundaryReadPerSpeciesField(const Boundary *boundary, const char *stem, FieldOption option,
                                           Field *field);

/* These fill in the faces, from numbers, formulas or tables. */

PetscErrorCode BoundaryReadTemperature(Boundary *boundary, PetscBool *set);
/* -mach sets the default, if the boundary is one of -mach_boundaries or, without that list, `stream` is true. The
 * speed of sound is that of a stream's own gas, and otherwise of the reference state. */
PetscErrorCode BoundaryReadVelocity(Boundary *boundary, PetscBool stream);
/* Temperature, pressure and composition of the gas beyond an opening. */
PetscErrorCode BoundaryReadGas(Boundary *boundary, PetscBool *temperatureSet);
PetscErrorCode BoundaryReadOutgassing(Boundary *boundary);
PetscErrorCode BoundaryReadSticking(Boundary *boundary);
/* The power of the cosine in a source's intensity. */
PetscErrorCode BoundaryReadPeaking(Boundary *boundary);
/* Declares an opening, with the faces' gas beyond it. */
void BoundaryOpen(Boundary *boundary);

/* The user's unit of a boundary's measure: 1 in 1D, a length in 2D, an area in 3D or about an axis. */
PetscReal BoundaryAreaUnit(const Boundary *boundary);

/* In equilibrium at T. `density` is as for GasHeatRatio(). */
PetscReal BoundarySoundSpeed(const Gas *gas, const PetscReal density[], PetscReal T);

/* Molecules per unit area and time that a resting gas of unit density sends one way. */
static inline PetscReal Effusion(PetscReal mass, PetscReal T)
{
  return sqrt(T / (2 * PETSC_PI * mass));
}

/* The density at which `emission` carries this mass flux into the gas. */
PetscReal BoundaryDensityFor(PetscReal mass, const BoundaryPoint *point, PetscInt s, const Emission *emission,
                             PetscReal massFlux);
/* Each species' density beyond an opening, as the cell inside sees it. So many molecules flow out per area and
 * time. */
void BoundaryBeyond(const Boundary *boundary, const BoundaryPoint *point, PetscReal outflow, PetscReal density[]);
/* The emitter of a boundary that lets in the given gas. */
void BoundaryEmitGiven(const Boundary *boundary, const BoundaryPoint *point, Emission emission[]);
