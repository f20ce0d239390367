/* Draws paths by every strategy, and tells how densely all strategies together would draw any one path. A path's
 * weight is one over that density, so each strategy may be poor wherever another is good. */
#pragma once
#include "rays/path.h"
#include "rays/targets.h"

/* Paths are drawn in batches of at most so many. */
#define BATCH 512

/* `take` gets each path that its strategy has meant. */
typedef struct {
  const Targets *targets;
  const Optics *optics;
  void (*take)(void *context, PetscInt count, Path path[]);
  void *context;
} Drawer;

/* From a face, or if that is -1 from the centre of a cell. `rays` has the count for each strategy. */
void DrawFrom(const Drawer *drawer, PetscInt face, PetscInt cell, const uint16_t rays[]);
/* Lines through the hole `first`, and on through `second` unless that is the same. Each starts on a face. */
void DrawThrough(const Drawer *drawer, PetscInt first, PetscInt second);

/* Per solid angle: how densely DrawFrom() draws the path from its end e. */
PetscReal DensityFrom(const Targets *targets, const uint16_t rays[], const Path *path, int e);
/* The same for DrawThrough(), per solid angle and area across the path. */
PetscReal DensityThrough(const Targets *targets, const Path *path, int e);
