/* The weights of chords, made exact for a gas at rest. */
#pragma once
#include "rays/path.h"

/* Four reals that are worked on together. */
typedef PetscReal Quad __attribute__((vector_size(4 * sizeof(PetscReal)), aligned(sizeof(PetscReal))));

/* The direction leads into the gas, and is in the mesh's own frame. */
typedef struct {
  int32_t face;
  float at[2], way[3];
} ChordEnd;

typedef struct {
  PetscReal weight;
  ChordEnd end[2];
  float fate;
  int32_t half; /* 0 or 1; see Footprint */
} Chord;

/* Collective. Makes each face's weights add up to the area that stops molecules. If `fine`, they do so exactly, and
 * their mean direction comes close to that of the cosine law. */
PetscErrorCode BalanceWeights(const Enclosure *enclosure, const Optics optics[], PetscBool fine, size_t count,
                              Chord chord[]);
