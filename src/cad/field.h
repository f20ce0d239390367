/* The size of the cells as a function of the place: the least that any point asks for, growing with the distance. */
#pragma once
#include "base/scatter.h"
#include "cad/request.h"
#include "cad/surface.h"
#include "mesh/whole.h"

typedef struct {
  PetscReal largest; /* it holds everywhere or, if there are no points, grows with the distance from `bounds` */
  Bounds bounds;
  PetscReal knee; /* sizes under it grow faster */
  PetscInt count, room;
  SizePoint *point;
  Scatter *scatter;
} SizeField;

PetscErrorCode SizeFieldAdd(SizeField *field, PetscInt count, const SizePoint point[]);
/* Adds a few points on a triangle, between which the size may grow. */
PetscErrorCode SizeFieldSample(SizeField *field, const Facet *facet, PetscReal size);
/* Adds so many points on a triangle or a segment that the size holds all over it, or in its part `within` some bounds.
 */
PetscErrorCode SizeFieldCover(SizeField *field, const Facet *facet, int corners, PetscReal size, const Bounds *within);
/* After points have been added. Gmsh keeps to the field from now on, besides its own sizes. */
PetscErrorCode SizeFieldInstall(const GmshSession *session, SizeField *field);
PetscReal SizeFieldAt(const SizeField *field, const PetscReal x[3]);
/* The size at which Gmsh makes cells like those about cell c. */
PetscReal SizeOfCell(const MeshSource *source, PetscInt c);
PetscReal SizeOfFace(const MeshOutline *outline, const MeshFace *face);
/* That of -bc_NAME_mesh_size, or 0. */
PetscReal SizeOfBoundary(const CadRequest *request, const char *name);

static inline PetscReal TriangleCount(PetscReal area, PetscReal size)
{
  return area / (sqrt(3) / 4 * size * size);
}
