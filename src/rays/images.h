/* Seen through flat mirrors and periods, a source has images. These are the nearest of them. */
#pragma once
#include "boundary/boundary.h"
#include "rays/tracer.h"
#include "rays/tuning.h"

/* x goes to matrix x + shift. */
typedef struct {
  PetscReal matrix[3][3], shift[3];
} Isometry;

typedef struct {
  int count;
  Isometry image[MOST_IMAGES];          /* the first is the identity */
  int after[MOST_IMAGES][MOST_MIRRORS]; /* the image that a ray comes from once it has passed a mirror or period */
  int *mirror;                          /* per portal: which of those it belongs to, or -1 */
} Images;

/* A mirror is a boundary that reflects at least the share `least`. `most` images are listed, up to MOST_IMAGES. */
PetscErrorCode ImagesCreate(const Tracer *tracer, const Boundaries *boundaries, PetscReal least, int most,
                            Images *self);
PetscErrorCode ImagesDestroy(Images *self);

/* -1 stands for any image that is not listed. */
static inline int ImageAfter(const Images *self, const Tracer *tracer, int image, const Portal *portal)
{
  const int mirror = self->mirror[portal - tracer->portal];
  return image < 0 || mirror < 0 ? -1 : self->after[image][mirror];
}

static inline void IsometryTurn(const Isometry *self, const PetscReal vector[3], PetscReal turned[3])
{
  for (int d = 0; d < 3; d++) turned[d] = VectorDot(self->matrix[d], vector);
}

static inline void IsometryMove(const Isometry *self, const PetscReal x[3], PetscReal moved[3])
{
  IsometryTurn(self, x, moved);
  VectorAccumulate(1, self->shift, moved);
}
