/* Whether a run is solved along chords, or by the sweep. */
#pragma once
#include "run/run.h"

/* False if it is plain without a pilot that the sweep will be used. */
PetscBool RunMayUseChords(Run *run);
/* Collective. Leaves `molecular` NULL if the sweep is to be used. With `forced`, it is not. */
PetscErrorCode RunChooseChords(Run *run, PetscBool forced);
/* In a slow flow in time, with this mean density: whether that choice might now come out otherwise. */
PetscBool RunChordsAreDue(Run *run, PetscReal density);
