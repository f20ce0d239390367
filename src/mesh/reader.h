/* The parts of MeshRead(). */
#pragma once
#include "mesh/build.h"

/* What Gmsh is given to open: a file in a private folder, which has no options file beside it for Gmsh to run. */
typedef struct {
  char folder[PETSC_MAX_PATH_LEN], path[PETSC_MAX_PATH_LEN];
  PetscBool script;
  char home[PETSC_MAX_PATH_LEN]; /* the folder of a script, in which it runs */
  PetscBool groupless;           /* the format has no physical groups, so entity numbers stand in for them */
  double bytes;                  /* of the user's file */
  double cells; /* nx times ny, if the user has set either: known before a script starts to loop over them */
} MeshStage;

/* What the machine can hold. */
typedef struct {
  double memory;
  double cellBytes; /* what the solver adds for each cell */
} MeshBudget;

typedef struct {
  MeshSource *source;
  MeshGroups *groups;
  MeshStage stage;
  MeshBudget budget;
  int order;         /* of the file's elements */
  PetscBool crashed; /* Gmsh has, on this file */
} MeshReading;

PetscErrorCode MeshStageCreate(const char *path, MeshConstants offered, MeshChoices *chosen, MeshStage *stage);
PetscErrorCode MeshStageDestroy(MeshStage *stage);
PetscErrorCode MeshStageScript(const char *path, MeshConstants offered, MeshChoices *chosen, MeshStage *stage);
/* Removes the private folder from the file names in one of Gmsh's messages. */
void MeshStageHide(const MeshStage *stage, char message[]);

MeshBudget MeshBudgetCreate(MeshConstants offered);
/* `how` qualifies the count in the message, as in "about ". */
PetscErrorCode MeshBudgetCheck(const MeshBudget *budget, const char *path, const char *how, double cells);

/* Calls `read` in a child process, and brings back the mesh or the error. */
PetscErrorCode MeshReadApart(PetscErrorCode (*read)(MeshReading *), MeshReading *reading);

/* The rest run in that process. */

/* Reports the first error that Gmsh has logged, or else `failed`. */
PetscErrorCode GmshCheck(const MeshReading *reading, int failed);
#define GmshCall(function, ...)                          \
  do {                                                   \
    int failed_ = 0;                                     \
    function(__VA_ARGS__, &failed_);                     \
    if (failed_) PetscCall(GmshCheck(reading, failed_)); \
  } while (0)

/* Meshes the curves of a geometry of `dim` dimensions, and refuses it if they imply more cells than the budget allows.
 */
PetscErrorCode GmshSurvey(const MeshReading *reading, int dim);
/* Copies the mesh that Gmsh holds. */
PetscErrorCode GmshImport(MeshReading *reading);
