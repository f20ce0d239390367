/* The mesh as the kernel reads it. Every block of velocities passes over all of this, so it holds nothing else. */
#pragma once
#include "mesh/mesh.h"

/* One record per cell. `space` reals per vector follow the header: each side's area and offset, then the stencil's
 * weights; then come the stencil's cells. */
typedef struct {
  uint8_t sides, points;
  uint8_t against;              /* bit k: the face's normal points into the cell */
  uint8_t loops;                /* bit k: the side leads back into the cell */
  uint8_t mate[MESH_MAX_SIDES]; /* the neighbour's number for the side */
  int32_t neighbour[MESH_MAX_SIDES], face[MESH_MAX_SIDES];
  float hold; /* the share of the old f that the next slopes keep */
  PetscReal vectors[];
} Record;

typedef struct {
  const Mesh *mesh;
  PetscReal *records;
  size_t *start; /* of each near cell's record, in reals */

  /* Compact groups of owned cells, so small that a sweep of one stays in cache. */
  PetscInt tiles, *tile;
  PetscReal (*tileCentre)[3];
} Geometry;

PetscErrorCode GeometryCreate(const Mesh *mesh, Geometry **geometry);
PetscErrorCode GeometryDestroy(Geometry **geometry);

static inline const PetscReal *RecordArea(const Record *record, size_t space, int side)
{
  return record->vectors + 2 * space * side;
}

static inline const PetscReal *RecordOffset(const Record *record, size_t space, int side)
{
  return RecordArea(record, space, side) + space;
}

static inline const PetscReal *RecordWeights(const Record *record, size_t space)
{
  return RecordArea(record, space, record->sides);
}

static inline const int32_t *RecordStencil(const Record *record, size_t space)
{
  return (const int32_t *)(RecordWeights(record, space) + space * record->points);
}
