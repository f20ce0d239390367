/* Draws paths by every strategy. */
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
