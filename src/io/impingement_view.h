/* The table of what strikes the walls. */
#pragma once
#include "io/readings.h"

PetscErrorCode ImpingementView(const Solution *solution, const Reading reading[]);
