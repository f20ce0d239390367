/* What the user, and a refinement, ask of the mesher. */
#pragma once
#include "mesh/gmsh/session.h"

#define CAD_MAX_SELECTIONS 64
#define CAD_MAX_LISTED 1024

/* A boundary made by -bc_NAME_faces or -bc_NAME_box. */
typedef struct {
  char key[NAME_LENGTH];
  PetscInt faces, face[CAD_MAX_LISTED];
  PetscInt corners; /* 6 if there is a box, else 0 */
  PetscReal box[2][3];
} Selection;

/* From -bc_NAME_mesh_size. */
typedef struct {
  char key[NAME_LENGTH];
  PetscReal size;
} BoundarySize;

/* A cell of about this size is wanted here. */
typedef struct {
  PetscReal x[3], size;
} SizePoint;

/* How a mesh is to differ from the one that the options give. These act in turn. */
typedef struct {
  PetscInt points;
  SizePoint *point;  /* on rank 0; they leave a script's transfinite parts alone */
  PetscReal ratio;   /* by which all cells shrink; an input error says if they cannot */
  PetscReal domain;  /* by which a domain grows whose size is ours to choose */
  PetscBool fitted;  /* a script's facets straddle its curved faces, as those of a CAD file always do */
  PetscInt halvings; /* of a script's edges, whose middles Gmsh moves onto the geometry */
  PetscInt splits;   /* of any edges, which stay straight; added to -dm_refine */
} Refinement;

#define UNREFINED ((Refinement){.ratio = 1, .domain = 1})

typedef enum { CAD_NONE, CAD_SCRIPT, CAD_SOLIDS, CAD_FACETS } CadKind;

/* Where the gas is, as seen from the file's solids. */
typedef enum { GAS_WITHIN, GAS_AROUND, GAS_ENCLOSED } GasPlace;

typedef struct {
  CadKind kind;
  const char *extension;
  PetscReal unit;         /* metres per unit of the file; 0 if it does not say */
  PetscReal size, extent; /* 0: automatic */
  GasPlace place;
  PetscReal inside[3]; /* a point of the enclosed gas */
  PetscReal gap;       /* negative: automatic */
  PetscBool fitted;    /* as in a Refinement, from the start */
  PetscBool vouched;   /* the user has said that the solid is the gas */
  PetscBool listing;   /* the faces are to be printed */
  PetscBool bare;      /* and no mesh is to be made */
  char facesFile[PETSC_MAX_PATH_LEN];
  PetscInt selections;
  Selection selection[CAD_MAX_SELECTIONS];
  PetscInt sizes;
  BoundarySize boundarySize[CAD_MAX_SELECTIONS];

  /* Of the mesh that is being made. */
  PetscReal freePath, mach;
  PetscBool inTime; /* the mesh serves hundreds of steps, and perhaps all pressures */
  Refinement refinement;
} CadRequest;
