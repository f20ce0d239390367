/* What rays are aimed at for one species, and how many of them each face or cell aims. */
#pragma once
#include "rays/enclosure.h"
#include "rays/sample.h"

/* Faces of one chamber that are about equally bright, or that are heated. */
typedef struct {
  PetscInt count, chamber;
  PetscInt *face;
  PetscReal *upTo; /* the share of the area so far */
  PetscReal area, centre[3], radius;
  PetscReal brightness; /* the mass flux of its brightest face; infinite if it is heated */
} Patch;

/* What a first, coarse solution says of each face. Fluxes are of mass, per area that stops molecules. */
typedef struct {
  PetscReal emitted, T;
  PetscReal ambient; /* the arrivals, without what only a few chords have brought */
} Glow;

/* A strategy is a way to draw a direction. The first two are followed by the lobes, then by the targets in each image,
 * and then by the targets' halos. The targets are the patches and then the holes. */
enum { SPREAD, TO_WALLS, FIRST_LOBE };

typedef struct {
  const Enclosure *enclosure;
  PetscReal refinement; /* multiplies the counts of rays */
  int lobes;
  Lobe lobe[2 * MOST_STREAMS]; /* with and against each stream */
  Patch walls, patch[MOST_PATCHES];
  PetscInt patches, *patchOf; /* per face, or -1 */
  PetscReal brightest, *ambient, widestHole;
  PetscInt count, firstTarget, firstHalo, strategies;
  PetscInt holeLines, pairLines;
  uint16_t *rays; /* per face and strategy */
} Targets;

/* Without `glow`, nothing is aimed at but the walls as a whole. With `halos`, the gas around each target is too. */
PetscErrorCode TargetsCreate(const Enclosure *enclosure, PetscInt s, PetscReal refinement, const Glow glow[],
                             PetscBool halos, Targets *self);
PetscErrorCode TargetsDestroy(Targets *self);
/* The rays of each strategy for a cell. */
void TargetsAllotCell(const Targets *self, PetscInt c, uint16_t rays[]);

/* The ball around target k. About an axis, its centre lies on that. */
static inline const PetscReal *TargetCentre(const Targets *self, PetscInt k, PetscReal *radius)
{
  const Hole *hole = k < self->patches ? NULL : &self->enclosure->holes.hole[k - self->patches];

  *radius = hole ? hole->radius : self->patch[k].radius;
  return hole ? hole->centre : self->patch[k].centre;
}

/* A halo's directions have a density in proportion to 1 / (1 - cosine + narrowest), about that of its centre.
 * This gives that direction from x, and returns `narrowest`. */
static inline PetscReal TargetHalo(const Targets *self, PetscInt k, const PetscReal x[3], PetscReal axis[3])
{
  PetscReal radius;

  VectorSubtract(TargetCentre(self, k, &radius), x, axis);
  const PetscReal distance = VectorNorm(axis);
  VectorScale(1 / distance, axis, axis);
  return 2 * PetscSqr(radius / distance);
}

/* Lines through holes are further strategies, which belong to no face. */
static inline PetscInt StrategyThrough(const Targets *self, PetscInt first, PetscInt second)
{
  return self->strategies + first * self->enclosure->holes.count + second;
}
