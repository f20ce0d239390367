/* Pseudo-transient continuation: bounds on each step, the pseudo-time step, and the cold start's artificial diffusion.
 */
#pragma once
#include "synthetic/equations.h"
#include "synthetic/newton/tuning.h"
#include <petscksp.h>

typedef struct {
  Equations *equations;
  PetscReal *crossing; /* per owned cell: volume over the time that a unit speed takes to cross it */
  PetscReal steadyCfl; /* above this, a pseudo-time step outlasts sound's passage through the domain */

  PetscBool cold, diffusing, dense;
  PetscBool localSteps;      /* some cell takes a shorter step than the CFL number gives */
  PetscReal cfl, resumedCfl; /* the latter: where to go on after a settling step, or 0 */
  PetscReal artificialDiffusivity, leastDiffusivity;
  PetscReal distance;    /* to the solution, as the last step showed it; infinite if that was no full Newton step */
  PetscReal moved;       /* by the last step */
  PetscScalar *lastStep; /* of ln p in this solve, per owned cell and species */
} Continuation;

typedef struct {
  KSPConvergedReason reason;
  PetscInt steps;
  PetscBool shortened; /* SNES has taken only a part of its solution */
} LinearSolve;

PetscErrorCode ContinuationCreate(Equations *equations, Continuation *self);
PetscErrorCode ContinuationDestroy(Continuation *self);

/* Collective. Before a solve. */
PetscErrorCode ContinuationStart(Continuation *self, PetscBool cold);
/* After a failure. */
void ContinuationRetreat(Continuation *self);
/* Collective. Per owned cell and species, the volume over the pseudo-time step. */
PetscErrorCode ContinuationInertia(Continuation *self, const PetscScalar residual[], PetscReal inertia[]);
/* Collective. Bounds a Newton step, or zeroes it; then chooses the next pseudo-time step. */
PetscErrorCode ContinuationStep(Continuation *self, const LinearSolve *linear, PetscScalar step[]);
