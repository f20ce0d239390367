/* The residual of an implicit step in pseudo-time and its Jacobian, in the form in which TS calls them. */
#pragma once
#include "synthetic/newton/continuation.h"
#include "synthetic/newton/multigrid.h"
#include <petscts.h>

typedef struct {
  Equations *equations;
  Continuation *continuation;
  Multigrid *multigrid;
  Mat jacobian, exact;    /* the second is made only if a transpose is asked for */
  Vec base, baseResidual; /* where the Jacobian was taken */
  Vec assembled;          /* the state at the last assembly of the preconditioner */
  PetscReal assembledCfl;
  PetscReal *inertia; /* per owned cell and species: volume over pseudo-time step */
  TS ts;

  PetscBool stale;      /* the preconditioner must be assembled again */
  PetscBool refresh;    /* the next residual freezes the transport coefficients anew */
  PetscBool linearised; /* a step is under way from `base` */
  PetscBool strayed;    /* the equations' points are not at `base` */
} Operator;

/* Gives `ts` its functions and matrices. */
PetscErrorCode OperatorCreate(Continuation *continuation, TS ts, Operator *self);
PetscErrorCode OperatorDestroy(Operator *self);
/* Collective. Puts the equations' points at the state `x`. */
PetscErrorCode OperatorLoad(Operator *self, Vec x);
