/* Velocity grids to suit the flow. */
#pragma once
#include "run/run.h"

/* Chooses the velocity grids and the layout for the boundaries' states, and for the iterate's if `solved`. */
PetscErrorCode RunChooseGrids(Run *run, PetscBool solved);
/* The same, for the requirements as they stand. */
PetscErrorCode RunCreateGrids(Run *run);
/* A sweep that keeps no f can change its grids at no cost. The conventional scheme, as a baseline, never does. */
static inline PetscBool RunGridsFollow(Run *run)
{
  return run->scheme == SCHEME_GSIS && KineticIsStateless(&run->layout);
}
/* Replaces the grids by coarse ones for the first iterations, if that saves much. */
PetscErrorCode RunDraftGrids(Run *run);
/* Collective. Whether a fast flow's grids no longer hold its iterate. If so, their outlook now has that iterate. */
PetscErrorCode RunHasOutgrownGrids(Run *run, PetscBool *outgrown);
/* Whether the last iteration shows the flow well enough to choose the final grids and first flight. */
PetscBool RunHasTakenShape(Run *run);
/* Collective, between two iterations. Widens a grid that the flow has outgrown, and if this is the `last` time, ends
 * the draft. */
PetscErrorCode RunFollowFlow(Run *run, PetscBool last, PetscBool *changed);
