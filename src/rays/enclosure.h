/* The geometry that chords depend on: the boundary faces, the holes between chambers, and the cells to walk through.
 * Every rank has all of it. Faces and cells are numbered by their ids. */
#pragma once
#include "rays/holes.h"
#include "rays/images.h"

typedef struct {
  PetscReal axis[3][3]; /* the normal into the gas, and two directions along the face */
  PetscReal corner[MESH_MAX_SIDE_CORNERS][3], size;
  PetscReal first; /* the share of the area that its first three corners span */
  int corners;
  PetscInt twin; /* the other side of a screen, or -1 */
} Facet;

typedef struct {
  MPI_Comm comm;
  PetscMPIInt rank, ranks;
  const Boundaries *boundaries;
  const MeshOutline *outline;
  Tracer tracer;
  Images images;
  PetscInt faces;
  Facet *facet;
  PetscInt *order;      /* all faces, chamber by chamber, with neighbours close together */
  PetscInt *nearest;    /* per cell: the nearest face that is no mirror */
  PetscReal *clearance; /* per cell: the distance to that face */
  PetscReal area;       /* of all faces that are no mirrors */
  PetscBool duct;       /* the domain is far longer than it is wide */
  PetscReal budget;     /* the share of the usual numbers of rays that its faces, and its cells, spread together */
  Holes holes;
} Enclosure;

/* Collective. */
PetscErrorCode EnclosureCreate(const Boundaries *boundaries, Enclosure *self);
PetscErrorCode EnclosureDestroy(Enclosure *self);

static inline const Boundary *EnclosureBoundary(const Enclosure *self, PetscInt face)
{
  return &self->boundaries->boundary[self->tracer.portal[face].boundary];
}

static inline PetscBool EnclosureIsPlane(const Enclosure *self)
{
  return self->outline->dim == 2 && !self->outline->axisymmetric;
}

static inline PetscReal EnclosureArea(const Enclosure *self, PetscInt face)
{
  return self->tracer.portal[face].area;
}

/* Whether molecules can end their flight there: it is neither a mirror nor the axis. */
static inline PetscBool EnclosureStops(const Enclosure *self, PetscInt face)
{
  return EnclosureArea(self, face) > 0 && EnclosureBoundary(self, face)->reflects < 1;
}

static inline PetscInt EnclosureChamber(const Enclosure *self, PetscInt face)
{
  return self->holes.chamber[self->tracer.portal[face].cell];
}

/* Maps the unit square evenly onto a face, in the mesh's plane. */
void FacetPoint(const Enclosure *self, PetscInt face, const PetscReal unit[2], PetscReal x[3]);
/* A point's two coordinates along a face, from its centre and in units of its size; and back. */
void FacetLocate(const Enclosure *self, PetscInt face, const PetscReal x[3], float at[2]);
void FacetPlace(const Enclosure *self, PetscInt face, const float at[2], PetscReal x[3]);
