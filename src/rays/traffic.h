/* One species' exchange of mass between the boundary faces, along the chords. Each face's emission is linear along it.
 */
#pragma once
#include "rays/chords.h"
#include "rays/radiator.h"

typedef struct {
  const Chords *chords;
  Radiator *radiator;        /* per face */
  PetscReal (*share)[2];     /* per chord: of the emission of each end's face */
  PetscReal (*middle)[2][2]; /* per face and half: the mean of `at` over those shares */
} Traffic;

/* What the chords bring to a face in all. */
typedef struct {
  Flux flux;
  PetscReal squares; /* the sum of the squares of their masses, which tells how uncertain it is */
  PetscReal push;    /* the sum of their weights times their momenta, without the direction */
} Arrival;

/* A mass per time, and then the slopes of a Radiator times that. */
enum { PROFILE = 1 + RADIATOR_SLOPES };
typedef PetscReal Profile[PROFILE];

/* Collective. It holds for as long as the radiators keep the shapes of their emission. */
PetscErrorCode TrafficCreate(const Chords *chords, Radiator radiator[], Traffic *self);
PetscErrorCode TrafficDestroy(Traffic *self);

/* The mass per time that leaves from end e of chord i. */
static inline PetscReal TrafficSent(const Traffic *self, size_t i, int e)
{
  const ChordEnd *end = &self->chords->chord[i].end[e];
  const Radiator *from = &self->radiator[end->face];
  const int half = self->chords->chord[i].half;
  const PetscReal *middle = self->middle[end->face][half], *slope = from->slope[half];

  return self->share[i][e] * from->rate *
         (1 + slope[0] * (end->at[0] - middle[0]) + slope[1] * (end->at[1] - middle[1]));
}

/* RadiatorAlong() for a chord's end. */
void TrafficAlong(const Traffic *self, const ChordEnd *end, PetscReal moment[4]);
/* Collective. Without collisions. */
PetscErrorCode TrafficArrivals(const Traffic *self, Arrival arrival[]);
/* Collective. From what each face sends, to what it would if it returned all that then arrives. */
PetscErrorCode TrafficMass(const Traffic *self, const Profile sent[], Profile found[]);
