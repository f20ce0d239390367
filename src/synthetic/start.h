/* The cold start: the Navier-Stokes equations with slip, from a state that may be far from their solution. */
#pragma once
#include "synthetic/newton/newton.h"

/* Collective. If the state is only the boundaries' `guess`, a mixture that flows through its domain is first solved as
 * one gas, in which each species gets the share that drift and diffusion give it. Adds its steps to `report`. */
PetscErrorCode StartSolve(Equations *equations, Newton *newton, PetscBool guess, SyntheticReport *report);
