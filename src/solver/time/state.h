/* The Vec that TS steps, as run/clock.h lays it out.
 *
 * TS never sees f. The Vec ends with a mark for each level of f, which is 1 for the level that belongs to that state
 * and else 0. So whatever combination of earlier states TS forms, the marks give its weights. */
#pragma once
#include "run/run.h"

/* The tolerance of an entry whose error does not count. */
#define STATE_IGNORED 1e150

typedef struct {
  Flux *cell;
  PetscReal *face, *mark;
  PetscInt marks;
} State;

/* Collective. Makes the clock's Vec. */
PetscErrorCode StateCreate(Run *run);
PetscErrorCode StateOpen(const Run *run, Vec vector, State *state);
PetscErrorCode StateClose(Vec vector, State *state);

/* Sets the cells from these moments, and marks that level. */
PetscErrorCode StateSetGas(const Run *run, const Moments *moments, PetscInt level, Vec vector);
/* Collective. Sets all from the run's `next`. Along chords the cells get a rough gas with the right totals. */
PetscErrorCode StateTake(Run *run, PetscInt level, Vec vector);
/* Gives the boundaries these faces as their past. */
PetscErrorCode StateSetPast(const Run *run, const State *state);
/* Collective. Each species' sum over the volume. */
PetscErrorCode StateTotals(const Run *run, Vec vector, Flux total[]);
/* The energy of the molecules' motion about their mean velocity. */
PetscReal StateThermalEnergy(const Flux *cell);

/* Collective. A combination of earlier states can be negative where they fall quickly. This draws `past` towards
 * `latest` there, and gives its totals, which stay as they were wherever they can. */
PetscErrorCode StateKeepPositive(const Run *run, Vec latest, Vec past, Flux total[]);

/* Collective. The errors that each entry may have between two states, for a root mean square over all of them.
 * `relative` and `floor` are -ts_rtol and -ts_atol. */
PetscErrorCode StateTolerances(const Run *run, PetscReal relative, PetscReal floor, Vec one, Vec other, Vec tolerance);
