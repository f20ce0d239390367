/* The assembled Jacobian of the first-order synthetic equations, which preconditions the second-order ones. */
#pragma once
#include "synthetic/equations.h"
#include "synthetic/newton/multigrid.h"

/* At the state of the last residual. `inertia` is each owned cell's volume over its pseudo-time step. */
PetscErrorCode JacobianAssemble(Equations *self, const PetscReal inertia[], Multigrid *multigrid);
/* Collective. A matrix that has an entry wherever the second-order Jacobian has one. */
PetscErrorCode JacobianCreateExact(const Equations *self, Mat *matrix);
