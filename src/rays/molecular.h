/* Molecular flow, and flow with few collisions, solved along chords. It takes the place of both the sweep and the
 * synthetic equations. docs/chords.md has the method. All functions are collective but those that only report. */
#pragma once
#include "rays/pilot.h"

typedef struct Molecular Molecular;

typedef struct {
  PetscReal refinement; /* multiplies all counts of rays */
  PetscReal budget;     /* as in an Enclosure */
  PetscReal horizon;    /* in time: for how long the chords are to serve. The boundaries' past is the present state */
  PetscReal neglected;  /* as for PilotFly() */
} MolecularOptions;

/* Some boundary must stop molecules. */
PetscErrorCode MolecularCreate(const Mesh *mesh, const Boundaries *boundaries, const MolecularOptions *options,
                               Pilot *pilot, Molecular **molecular);
PetscErrorCode MolecularDestroy(Molecular **molecular);

typedef struct {
  PetscReal chords[GAS_MAX_SPECIES]; /* before they are drawn, at most so many */
  PetscReal reals;                   /* that each rank needs */
  PetscInt holes, feedback;          /* the second is the length of an Iterate's `feedback` on this rank */
  PetscBool colliding;
  PetscBool redrawn; /* for the last stage in time */
} MolecularSizes;
MolecularSizes MolecularGetSizes(const Molecular *self);

/* Draws the chords. Unless `warm`, the iterate becomes a first guess. */
PetscErrorCode MolecularSetUp(Molecular *self, PetscBool warm, Iterate *iterate);

typedef struct {
  PetscReal change;        /* the largest in any face's emission, beyond what the linear system has solved for */
  PetscReal ofCells;       /* the weight of a change in the cells' gas; 0 unless they are iterated */
  PetscReal massImbalance; /* as SyntheticMassImbalance() */
  PetscReal mistiming[GAS_MAX_SPECIES]; /* in time: the relative error in the times of flight that it has used */
  PetscInt krylovSteps;
  PetscBool provisional; /* collisions count, but the iterate had no gas for them yet */
} MolecularReport;

/* One outer iteration. `arrivals` is as the boundary's part of a Swept's `flux`. */
PetscErrorCode MolecularStep(Molecular *self, const Iterate *iterate, Iterate *next, Flux arrivals[],
                             MolecularReport *report);
/* Gives `next` the fields of the last step, and completes the fluxes. `iterate` is the one that has followed. */
PetscErrorCode MolecularFinish(Molecular *self, Iterate *iterate, Iterate *next);
/* As SyntheticFluxes(), for the boundaries, the periodic joins and the planes. */
const Flux *MolecularFluxes(const Molecular *self);

/* A slow flow in time. */

/* Prepares the steps that follow for the boundaries' `shift` and `past`. `total` has each species' past mass, and
 * `iterate` the first guess. The chords are drawn anew if what the faces reflect or let through has changed. */
PetscErrorCode MolecularSetStage(Molecular *self, const Flux total[], Iterate *iterate);
/* After a step: the entry of species s in the state of the face with this id; see STATE_FLYING. */
PetscReal MolecularFlying(const Molecular *self, PetscInt id, PetscInt s);
/* Likewise: a gas at rest in the local cells, with the mass and energy that are in flight. It takes no rays. */
void MolecularRoughGas(const Molecular *self, Moments moments[]);
