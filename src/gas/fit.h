/* The model's free parameters, from Chapman-Enskog theory. */
#pragma once
#include "gas/gas.h"

/* Sets phi and varphi of every pair, so that the two species' viscosity and conductivity match at all compositions. */
PetscErrorCode GasFitPairs(Gas *gas);
