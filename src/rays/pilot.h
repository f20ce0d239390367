/* A coarse solution without collisions. It shows what to aim the chords at, and whether collisions count. */
#pragma once
#include "rays/molecular.h"
#include "rays/state.h"

/* Collective. Needs the carriers' optics and radiators, and gives them their leaders and targets. Sets `collisions`. */
PetscErrorCode PilotFly(Network *network, PetscReal refinement, Pilot *pilot);
