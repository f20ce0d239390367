/* What a run in time has beyond a steady one. Times are in the user's units. docs/time.md has the method. */
#pragma once
#include "iterate/iterate.h"
#include "options/timeline.h"
#include "run/initial.h"

/* Maxwellians that a velocity grid must hold. */
typedef struct {
  PetscInt count;
  Flow *flow;
} FlowList;

/* The least and the greatest values so far, in the gas or at its boundaries: of the velocity's components, of ln T, and
 * of each species' ln n. The least ones are negated. */
enum { EXTENT_U, EXTENT_T = 3, EXTENT_N, EXTENTS = EXTENT_N + GAS_MAX_SPECIES };
typedef struct {
  PetscReal bound[EXTENTS][2];
} Extent;

/* A slow flow's last choice between sweeps and chords. */
typedef struct {
  PetscReal depth, density; /* as in a Pilot; 0 if none has flown */
  PetscReal limit;          /* the depth up to which chords would serve */
  PetscReal peak;           /* the greatest mean density since */
} ChordChoice;

typedef struct {
  Timeline *timeline;
  PetscReal unit;     /* the solver's unit of time */
  PetscReal crossing; /* the time that a molecule takes to cross the domain */
  PetscBool fast;     /* the flow changes within that time, so f is kept from step to step */
  PetscInt outputs;
  PetscReal *output; /* in order; the last is the end */
  Initial initial;

  /* What the run has come to. */
  PetscReal now, step; /* `step` is the next one's length; 0 leaves it to the stepper */
  PetscInt steps;
  /* For each owned cell and species a Flux, of the mass, momentum and energy per volume. Then `perFace` entries for
   * each boundary face, which its surface holds. Then the marks of the levels of f; see solver/time/state.h. */
  Vec state;
  PetscInt perFace;
  Extent extent;

  ChordChoice choice;

  /* A fast flow's velocity grids must serve the whole run. */
  FlowList outlook[GAS_MAX_SPECIES]; /* this rank's share */
  PetscReal coldest;                 /* of the temperatures that are given */
  PetscReal thinning;                /* the greatest density over the least that matters */
  Iterate start;                     /* at t = 0: its moments, and the boundary states of a seed */
  PetscBool seeded;                  /* it starts from a steady flow */
  PetscReal *seedSurfaces;           /* the faces' state at t = 0, with NaN where the seed has none; or NULL */
  PetscBool resumed;                 /* it goes on from a checkpoint, whose pace it keeps */
  PetscBool altered;                 /* a restart has changed its boundaries, so it cannot start again */
} Clock;

/* Reads -ts_max_time, -ts_dt and the times of output. Leaves NULL for a steady run. */
PetscErrorCode ClockCreateFromOptions(const Gas *gas, Clock **clock);
PetscErrorCode ClockDestroy(Clock **clock);
/* The names of the first step's option. PETSc has changed it. */
extern const char *const ClockStepNames[2];
/* The number of output times up to and including `t`. */
PetscInt ClockOutputsBy(const Clock *self, PetscReal t);

PetscErrorCode FlowListAppend(FlowList *list, const Flow *flow);
