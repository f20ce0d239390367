/* What the files behind restart.h share. All calls are collective. */
#pragma once
#include "io/rerun.h"
#include "restart/contents.h"
#include "restart/restart.h"

/* A VelocityRequirement as plain reals. */
typedef struct {
  PetscReal drift[3][2], reach[3][2], speed, coldest, hottest, knudsen, aspect, mirror[3];
  struct {
    PetscReal n, u[3], T;
  } anchor[2];
} Requirement;

struct Restart {
  char from[PETSC_MAX_PATH_LEN]; /* "" for a cold start */
  const char *option;            /* that names it */
  PetscBool seed, enabled;
  struct {
    PetscBool timed, fast, chords;
  } saved;                         /* of the run there */
  char origin[PETSC_MAX_PATH_LEN]; /* the seed of a run in time, or "" */
  PetscBool inherited;             /* the case is that of the folder */
  PetscReal seconds;
  PetscInt iterations;

  Checkpoint *source;                 /* open until the sweep's state has been read */
  Requirement asked[GAS_MAX_SPECIES]; /* by the boundaries alone */
  Requirement used[GAS_MAX_SPECIES];  /* by the saved run */
  PetscBool sized;
  MeshCopy meshCopy;
  PetscBool caseKept;
  PetscReal lastSaved;
};

/* working.c */
/* Packs the solver's requirements, or unpacks them. */
void RestartCodeRequirements(Run *run, PetscBool pack, Requirement plain[]);
PetscErrorCode RestartMoveFlow(Run *run, Checkpoint *checkpoint, PetscBool remeshed);
/* Another release may keep other working state. The flow alone is then enough to go on from. */
PetscBool RestartHasWorkingState(Run *run, Checkpoint *checkpoint);
/* `used` sized the velocity grids. It came from the cold start, which a restart does not repeat. */
PetscErrorCode RestartMoveWorkingState(Run *run, Checkpoint *checkpoint, Requirement asked[], Requirement used[]);
/* What format 1 lacks of the velocity grids. Its runs never changed them. */
void RestartMoveGridDetail(Run *run, Checkpoint *checkpoint);
/* What only a run in time has of them. Chords leave the requirements as they were when they took over. */
void RestartMoveFronts(Restart *self, Run *run, Checkpoint *checkpoint);
PetscErrorCode RestartTakeGrids(Restart *self, Run *run);

/* timed.c */
/* For case.yaml, and the checkpoints. */
PetscErrorCode RestartRecordOrigin(Restart *self, const char *folder);
/* A run in time starts from the flow as it is. Without its `boundaries`' states, those are as for a dense gas. */
PetscErrorCode RestartSeedClock(Restart *self, Run *run, PetscBool boundaries);
/* The outlook is found anew, since the boundaries and the end may have changed. */
PetscErrorCode RestartLookAhead(Restart *self, Run *run);
PetscErrorCode RestartViewStartInTime(const Restart *self, const Run *run, PetscBool whole);
