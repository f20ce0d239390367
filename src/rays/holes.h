/* Holes: flat openings that span the narrow passages between chambers, and the mouths of deep ducts. They depend on the
 * mesh alone, and serve only to aim rays, so a poor one costs noise and causes no bias. */
#pragma once
#include "rays/tracer.h"

#define HOLE_CORNERS 64

/* In 3D a convex polygon; in a plane mesh a strip along z; about an axis a disc or a flat ring. */
typedef struct {
  PetscReal centre[3], axis[3][3]; /* axis[0] is its normal. A ring's centre is on the axis */
  PetscReal area, radius;
  int corners;
  PetscReal corner[HOLE_CORNERS + 1][2]; /* along axis[1] and axis[2]; a polygon's first one comes again at the end */
  PetscReal upTo[HOLE_CORNERS];          /* the share of the area in the fan about the centre */
  PetscInt cells, *cell;                 /* that lie in front of it */
} Hole;

typedef struct {
  PetscInt count;
  Hole *hole;
  PetscInt *chamber; /* per cell: the same number for all that no hole parts */
} Holes;

/* Each cell has the area `wall` of boundaries, and lies `clearance` away from the nearest. */
PetscErrorCode HolesCreate(const Tracer *tracer, const PetscReal wall[], const PetscReal clearance[], Holes *self);
PetscErrorCode HolesDestroy(Holes *self);

/* Maps the unit square evenly onto the hole. For a 2D mesh the point lies in its plane. */
void HolePoint(const Tracer *tracer, const Hole *hole, const PetscReal unit[2], PetscReal x[3]);
/* The distance at which a line passes through the hole, or 0 if it does not within `length`. */
PetscReal HoleCrossing(const Tracer *tracer, const Hole *hole, const PetscReal x[3], const PetscReal way[3],
                       PetscReal length);
/* The cell that holds a point of the hole, or -1 if that is not in the gas. */
PetscInt HoleLocate(const Tracer *tracer, const Hole *hole, const PetscReal x[3]);
