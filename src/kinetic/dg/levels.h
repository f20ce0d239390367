/* The f that a fast flow keeps from one step in time to the next. `state` is the transport's. */
#pragma once
#include "kinetic/transport.h"

/* The present level of one of this rank's blocks. Its rows are described in arguments.h. */
Vec DgPresentBlock(const void *state, PetscInt s, PetscInt block);
