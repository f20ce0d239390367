/* Newton-Krylov for the synthetic equations, with pseudo-transient continuation. */
#pragma once
#include "synthetic/equations.h"
#include "synthetic/report.h"

typedef struct Newton Newton;

PetscErrorCode NewtonCreateFromOptions(Equations *equations, Newton **newton);
PetscErrorCode NewtonDestroy(Newton **newton);
/* The next solve builds its preconditioner anew. */
void NewtonForgetJacobian(Newton *self);
/* Solves from the equations' unknowns, leaves them, the points and the fluxes at the result, and adds its steps to
 * `report`. A `cold` solve starts with small pseudo-time steps, refreshes the transport coefficients as it goes, and
 * prints its progress. */
PetscErrorCode NewtonSolve(Newton *self, PetscBool cold, PetscReal tightening, SyntheticReport *report);
