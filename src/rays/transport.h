/* Takes one species along all chords through a medium. */
#pragma once
#include "rays/medium.h"
#include "rays/traffic.h"

/* Collective. `gain` gets what collisions add to each face's arrivals. Fills the medium's tallies, if it has any.
 * With `thinned`, a few light chords stand for all of them. */
PetscErrorCode ChordsCarry(const Traffic *traffic, const Medium *medium, PetscBool thinned, Flux gain[]);
