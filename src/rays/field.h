/* The gas at the centre of a cell, from the rays that the cell sends out itself. They are as many in a small cell as in
 * a large one, which the chords are not. */
#pragma once
#include "rays/chords.h"
#include "rays/medium.h"

typedef struct {
  const Targets *targets;
  const Optics *optics;
  const Radiator *radiator;
  const Medium *medium; /* NULL without collisions */
  PetscInt s;
} View;

/* Leaves `moments` alone if the rays find no gas. */
void FieldAt(const View *view, PetscInt cell, Moments *moments);
