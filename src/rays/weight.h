/* The weight of a path, by multiple importance sampling. Any strategy that could have drawn it takes a share, by a
 * power of the density with which it would. So each strategy may be poor wherever another is good, and a face's own
 * even rays are spared the chance arrivals of others. */
#pragma once
#include "rays/path.h"
#include "rays/targets.h"

/* For a path between two faces: an area. */
PetscReal WeightOfChord(const Targets *targets, const Optics optics[], const Path *path);
/* For a path from a cell, which has so many rays of each strategy: a share of all directions. */
PetscReal WeightFromCell(const Targets *targets, const uint16_t rays[], const Path *path);
