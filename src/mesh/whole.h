/* The whole mesh: a DMPlex, and the flat arrays read from it. Only rank 0 holds its points and the arrays. */
#pragma once
#include "mesh/elements.h"
#include "options/options.h"
#include <petscdmplex.h>

typedef struct {
  char name[NAME_LENGTH]; /* as the mesh spells it */
  char key[NAME_LENGTH];  /* as options spell it */
  char type[16];          /* its condition unless the options give one; "" if they must */
  PetscReal area;
  PetscReal centre[3];   /* area-weighted */
  PetscReal period[3];   /* from a periodic boundary to its partner, or the reverse */
  PetscInt faces;        /* how many it has */
  PetscInt forward;      /* how many of them have +x, +y or +z as their outward normal */
  PetscBool onAxis;      /* all of it lies on the axis of an axisymmetric mesh */
  PetscBool sheet;       /* all of it has gas on both sides */
  PetscBool screen;      /* it is a sheet whose options give an opacity */
  PetscBool periodic;    /* joined to another boundary, so that its faces are interior */
  PetscBool normalTo[3]; /* some face is normal to this coordinate axis */
  PetscBool oblique;     /* some face is normal to none */
} MeshBoundary;

#define MESH_GROUP_LABEL "Face Sets" /* of the DMPlex: the index of each physical group that a face is in */
#define MESH_SAMPLED_NORMALS 128

/* What every rank knows of the whole mesh. */
typedef struct {
  PetscInt dim;
  PetscBool axisymmetric;
  PetscBool resizable;  /* see MeshFile */
  PetscBool extensible; /* see MeshStage */
  PetscInt cells, faces, boundaryCount;
  PetscInt boundaryFaces; /* they have the lowest ids */
  MeshBoundary *boundary;
  PetscReal lower[3], upper[3], volume;
  PetscReal normal[MESH_SAMPLED_NORMALS][3]; /* of faces from all over the mesh */
  PetscBool cartesian;                       /* each of those lies along an axis */
} MeshOutline;

/* How one side of a cell is connected. */
typedef struct {
  PetscInt cell;
  PetscInt mate;     /* the side that it touches, or -1 */
  PetscInt boundary; /* or -1 */
  PetscBool leads;   /* its cell is the face's cell[0] */
} MeshLink;

/* A face of a plane: a named group inside the gas, whose flows are reported. */
typedef struct {
  PetscInt plane, side, face;
  PetscInt sign; /* of the plane's normal along the face's */
} MeshCrossing;

typedef struct {
  MPI_Comm comm;
  char path[PETSC_MAX_PATH_LEN];
  MeshOutline outline;
  PetscInt levels;            /* so many times PETSc has halved its edges */
  PetscInt planes, crossings; /* every rank has these too */
  char (*planeName)[NAME_LENGTH];
  MeshCrossing *crossing;
  DM dm;              /* its cell points are the cells' ids, which follow the file's order unless it is refined */
  PetscInt *faceSide; /* for each of its face points, the first side that lies on it */

  /* A cell's vertices are in Gmsh's order, positively oriented. */
  PetscInt vertices;
  PetscReal (*coordinates)[3]; /* the DMPlex's own array */
  MeshShape *shape;
  PetscInt *cellStart, *cellVertex;
  MeshCell *cell;
  MeshFace *face;

  /* Entries start[c] to start[c + 1] belong to cell c. They name cells and faces by id. */
  PetscInt sides, *sideStart, *stencilStart;
  MeshLink *link;
  MeshSide *side;
  MeshWeight *stencil;
} MeshSource;

/* The vertices of side s, anticlockwise as seen from outside its cell. Returns their number. */
static inline int MeshSideVertices(const MeshSource *source, PetscInt s, PetscInt vertex[MESH_MAX_SIDE_CORNERS])
{
  const PetscInt c = source->link[s].cell, k = s - source->sideStart[c];
  const MeshShapeTable *shape = &meshShapes[source->shape[c]];
  for (int i = 0; i < shape->side[k].corners; i++)
    vertex[i] = source->cellVertex[source->cellStart[c] + shape->side[k].corner[i]];
  return shape->side[k].corners;
}
