/* The vertices of one rank's cells, for work that needs more of a cell than its centre and sides. */
#pragma once
#include "mesh/mesh.h"
#include "mesh/shape.h"

typedef struct {
  MeshShape *shape; /* per owned cell */
  PetscInt *start;  /* cell c has corners start[c] to start[c + 1], in the order of meshShapes */
  PetscReal (*point)[3];
} MeshCorners;

/* Collective on the source's communicator. */
PetscErrorCode MeshCornersCreate(const MeshSource *source, const Mesh *mesh, MeshCorners *self);
PetscErrorCode MeshCornersDestroy(MeshCorners *self);
