/* A chord is a path from one boundary face to another. It carries molecules both ways, and its weight is the part of
 * each face's area whose emission takes it. docs/chords.md has the method. */
#pragma once
#include "rays/balance.h"
#include "rays/draw.h"

/* One half of the chords that end on a face, by their weights: the sum, the mean of `at`, and the inverse of its
 * covariance. The slope of what one half brings is given to what the other takes away. With a slope fitted to its own
 * arrival, a chord would get back some of what it brought, and a duct would conduct too little. */
typedef struct {
  PetscReal weight, mean[2], inverse[2][2];
} Half;

typedef struct {
  Half half[2];
  PetscReal weight, squares; /* the sums of all weights, and of their squares */
  PetscReal lack[3];         /* what the sum of weight times direction lacks of the cosine law's */
} Footprint;

typedef struct {
  const Enclosure *enclosure;
  const Optics *optics;
  PetscBool fine; /* false for the pilot's, along which a face emits evenly */
  size_t count, room;
  Chord *chord;    /* this rank's */
  float *length;   /* of each; NULL in a steady run */
  PetscReal total; /* the count over all ranks */
  Footprint *footprint;
} Chords;

/* Collective. */
PetscErrorCode ChordsCreate(const Targets *targets, const Optics optics[], PetscBool fine, Chords *self);
PetscErrorCode ChordsDestroy(Chords *self);
/* How many there will be at most. */
PetscReal ChordsEstimate(const Targets *targets);
/* The start of the path that a chord stands for. */
Path ChordPath(const Chords *self, const Chord *chord);
