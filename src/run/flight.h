/* When the first flight is chosen, and what a run says about it. */
#pragma once
#include "run/run.h"

/* The option that needs all of f on the velocity grids, or NULL. */
const char *RunFlightObstacle(Run *run);
PetscErrorCode RunReadFlight(Run *run);
/* The factor on all counts of rays. */
PetscReal RunRayRefinement(const Run *run);
PetscErrorCode RunCreateFlight(Run *run);
/* Chooses the free streams from the start; or, given the fluxes through the boundary faces, all sources from `next`. */
PetscErrorCode RunChooseFlight(Run *run, const Flux *flux, PetscBool *changed);
/* Fills in what the results say about it. */
void RunDescribeFlight(Run *run, Solution *solution, BoundaryReport report[]);
PetscErrorCode RunViewFlight(Run *run);
