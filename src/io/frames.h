/* The frames of a run in time: a result folder times/NNNN for each output time, and the collections that list them for
 * ParaView. Only rank 0 may call these. */
#pragma once
#include "base/error.h"

/* Every rank holds this. */
typedef struct {
  PetscInt count;
  PetscReal *time;
  PetscReal stamp;               /* tells this run's frames from any other's; 0 until it has been given one */
  char from[PETSC_MAX_PATH_LEN]; /* the folder of the run that this one continues, or "" */
} Frames;

/* The folder of frame k in a result folder; with k < 0, the one that holds them all. */
PetscErrorCode FramesPath(const char *folder, PetscInt k, char path[PETSC_MAX_PATH_LEN]);
/* Leaves the folder with just these frames. If it was another run's, that run's results go. */
PetscErrorCode FramesOccupy(Frames *self, const char *folder);
/* Adds the last frame to the collections. */
PetscErrorCode FramesShow(const Frames *self, const char *folder);
PetscErrorCode FramesDraft(const Frames *self, const char *folder);
/* Removes the frames of whichever run has left some. */
PetscErrorCode FramesRemove(const char *folder);
