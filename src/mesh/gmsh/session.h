/* One reading of a file by Gmsh, and the checks on the calls that it takes. */
#pragma once
#include "mesh/budget.h"
#include "mesh/gmsh/file.h"

#define MESH_MAX_CHOICES 64
#define MESH_STEP_LENGTH 64
/* The factors by which a script is to multiply its numbers of layers, and the size of a domain that it has chosen. */
#define MESH_REFINEMENT_CONSTANT "gsis_refinement"
#define MESH_DOMAIN_CONSTANT "gsis_domain"

/* What a script is told: the solver's constants, and those chosen with -mesh_parameters. */
typedef struct {
  PetscInt offeredCount, count;
  const Constant *offered;
  Constant constant[MESH_MAX_CHOICES];
  PetscBool inherited[MESH_MAX_CHOICES]; /* from a case whose own mesh the command line has replaced */
  PetscBool taken[MESH_MAX_CHOICES];     /* by the script, once it is read */
} MeshChoices;

/* What Gmsh is given to open: a file in a private folder, which has no options file beside it for Gmsh to run. */
typedef struct {
  char folder[PETSC_MAX_PATH_LEN], path[PETSC_MAX_PATH_LEN];
  PetscBool script;
  PetscBool geometry;                     /* a script or a CAD file, which has yet to be meshed */
  char workingFolder[PETSC_MAX_PATH_LEN]; /* of a script: its own */
  PetscBool groupless;                    /* the format has no physical groups, so entity numbers stand in for them */
  PetscBool refinable, extensible;        /* a script uses MESH_REFINEMENT_CONSTANT; or MESH_DOMAIN_CONSTANT */
  double bytes;                           /* of the user's file */
  double cells; /* nx times ny, if the user has set either: known before a script starts to loop over them */
} MeshStage;

typedef struct GmshSession GmshSession;

/* Has Gmsh make the mesh in another way than a file alone would. */
typedef struct {
  const char *extension; /* of a CAD file, under which Gmsh is to read it; otherwise NULL */
  /* Runs in Gmsh's process, in place of GmshOpen() and GmshGenerate(). May be NULL. */
  PetscErrorCode (*make)(const GmshSession *session, const void *context);
  const void *context;
  PetscInt levels;    /* added to -dm_refine */
  PetscBool meshless; /* `make` only looks at the geometry */
} MeshMaker;

struct GmshSession {
  const char *path; /* as the user gave it */
  const MeshMaker *maker;
  const MeshBudget *budget;
  MeshFile *file;
  MeshStage stage;
  PetscBool crashed; /* Gmsh has, on this file */
  char *step;        /* what Gmsh's process is doing, in memory that it shares */
};

/* Reports the first error that Gmsh has logged, or else `failed`. */
PetscErrorCode GmshCheck(const GmshSession *session, int failed);
#define GmshCall(function, ...)                          \
  do {                                                   \
    int failed_ = 0;                                     \
    function(__VA_ARGS__, &failed_);                     \
    if (failed_) PetscCall(GmshCheck(session, failed_)); \
  } while (0)

/* Gmsh logs its errors, and goes on. */
#define GmshChecked(function, ...)          \
  do {                                      \
    int failed_ = 0;                        \
    function(__VA_ARGS__, &failed_);        \
    PetscCall(GmshCheck(session, failed_)); \
  } while (0)

/* Drops the errors that it has logged. */
void GmshForget(void);
/* Names the next step, as in "meshing the surface". The user is told if it takes long. */
void GmshStep(const GmshSession *session, const char *step);
/* Whether Gmsh holds elements of this dimension, or with -1 of any. */
PetscBool GmshHasElements(int dim);
/* Bounds the CPU time of this process, or lifts that bound. Reading takes a small part of it, unless the file is
 * damaged. */
void GmshLimitReading(const MeshStage *stage, PetscBool limited);
