/* A CAD file's geometry, as Gmsh holds it in its own process. */
#pragma once
#include "cad/repair/weld.h"
#include "cad/request.h"
#include "cad/tree.h"

typedef enum {
  FACE_OUTER, /* between the gas and a wall or an opening */
  FACE_SHEET, /* drawn as a surface within the gas */
  FACE_JOINT, /* where two solids of gas touch */
  FACE_FAR    /* of the box around a body */
} FaceKind;

typedef struct {
  int number; /* as the user knows it; 0 on the far box */
  FaceKind kind;
  PetscBool cap; /* it closes an opening of the metal */
  char name[NAME_LENGTH];
  Bounds bounds;        /* in a file of solids */
  PetscReal area;       /* likewise; 0 if the tag is not in use */
  int solid;            /* likewise: the tag of a volume that it bounds, or 0 */
  PetscInt shell, host; /* in an STL file: its closed surface, and the outer one of the volume that it bounds, plus 1 */
} ModelFace;

typedef struct {
  const GmshSession *session;
  const CadRequest *request;
  int faces;              /* above every tag and number */
  ModelFace *face;        /* by Gmsh's tag */
  Bounds bounds;          /* of the file's solids, or of the gas that they enclose */
  PetscReal volume, area; /* of the gas, without the far box */
  Surface facets;         /* of an STL or OBJ file; otherwise there are none */
  Closed closed;          /* the gaps */
} Model;

/* The box of gas around a body. */
Bounds ModelFarBounds(const Model *model);
/* The widest gap to close. */
PetscReal ModelGap(const Model *model);
/* Lengths under this are the rounding of the file's coordinates. */
PetscReal ModelNoise(const Model *model);
/* Warns of the gaps that have been closed. */
PetscErrorCode ModelReportGaps(const Model *model);

/* Pairs of a dimension and a tag. */
typedef struct {
  int *pair;
  size_t length;
} Entities;

PetscErrorCode ModelGetBounds(const GmshSession *session, int dim, int tag, Bounds *bounds);
/* `first` gets one of them, or 0. */
PetscErrorCode ModelCountVolumesAt(const GmshSession *session, int face, size_t *count, int *first);
/* Tells Gmsh of OpenCASCADE's changes. A face that it finds faulty matters only if it is to be meshed. */
void ModelSynchronize(void);
PetscBool ModelIsFlat(int face);
/* Returns its tag. */
int ModelAddBox(const Bounds *bounds);
/* Sets the bounds, the area and the solid of each of Gmsh's faces. */
PetscErrorCode ModelMeasureFaces(Model *model);
/* Makes `face` long enough for all of Gmsh's faces, and empty. */
PetscErrorCode ModelAllocateFaces(Model *model);
