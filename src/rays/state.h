/* What the files behind molecular.h share. Arrays over faces are by id, and whole on every rank. */
#pragma once
#include "rays/traffic.h"

/* One species. */
typedef struct Carrier {
  Optics *optics;
  Radiator *radiator;
  Arrival *arrival;
  const struct Carrier *leader; /* whose targets and chords it uses: itself, or an earlier species that moves alike */
  Targets targets;
  Chords chords;
} Carrier;

/* Multiplies its emission and its arrivals. */
static inline void CarrierScale(Carrier *self, PetscInt faces, PetscReal factor)
{
  for (PetscInt f = 0; f < faces; f++) {
    const Flux arrived = self->arrival[f].flux;
    self->radiator[f].rate *= factor;
    FluxAdd(&self->arrival[f].flux, factor - 1, &arrived);
  }
}

/* The last two iterate on the cells' gas. A stream's is gathered by the cells' own rays, since few chords carry all of
 * a stream, and a small cell meets one of them or none. Any other gas is tallied from the chords. */
typedef enum { COLLIDE_NEVER, COLLIDE_ONCE, COLLIDE_GATHERED, COLLIDE_TALLIED } Collisions;

typedef struct Network {
  const Mesh *mesh;
  const Boundaries *boundaries;
  const Gas *gas;
  Collisions collisions;
  PetscBool thinned; /* they are found along a part of the light chords */
  Enclosure enclosure;
  Carrier carrier[GAS_MAX_SPECIES];
} Network;
