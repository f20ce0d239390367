/* STL and OBJ files, as lists of triangles. */
#pragma once
#include "cad/surface.h"

typedef struct {
  Surface surface; /* its facets have no nodes yet, and a facet's face is its part */
  int parts;       /* an STL file's solids, or an OBJ file's groups */
  char (*name)[NAME_LENGTH];
} Triangles;

/* `path` is for messages. */
PetscErrorCode TrianglesRead(const char *file, const char *path, Triangles *triangles);
