/* The reference cells, in Gmsh's vertex order. */
#pragma once
#include "mesh/elements.h"

#define MESH_MAX_CORNERS 8
#define MESH_MAX_SIDE_CORNERS 4

typedef struct {
  int dim, corners, sides;
  int mirror[MESH_MAX_CORNERS]; /* the vertex order that turns the cell inside out */
  struct {
    int corners, corner[MESH_MAX_SIDE_CORNERS]; /* anticlockwise as seen from outside */
  } side[MESH_MAX_SIDES];
} MeshShapeTable;

extern const MeshShapeTable meshShapes[SHAPE_PYRAMID + 1];
