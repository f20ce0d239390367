/* Fixed, evenly spread points and directions for rays. */
#pragma once
#include "kinetic/flight/tracer.h"

/* Sobol's sequence, with a digital shift that `seed` fixes. Each aligned run of 2^k points is evenly spread. */
#define SOBOL_DIMENSIONS 6
typedef struct {
  uint32_t index, bits[SOBOL_DIMENSIONS];
} Sobol;
Sobol SobolStart(uint64_t seed, uint32_t index);
void SobolNext(Sobol *self, PetscReal point[SOBOL_DIMENSIONS]);

/* A cell or a boundary face, cut into simplices. The cells are the first sites, by id, and the faces follow. */
typedef struct {
  PetscInt cell;        /* that it is, or belongs to */
  const Portal *portal; /* NULL for a cell */
  PetscReal centre[3], size, measure;
  int dim, simplices;
  const PetscReal *corner[6][4];
  PetscReal upTo[6]; /* the share of the simplices so far */
} Site;
Site SiteAt(const Tracer *tracer, PetscInt index);
/* Maps a point of the unit cube into the site. Returns its weight, which is 1 on average. */
PetscReal SitePoint(const Tracer *tracer, const Site *site, const PetscReal unit[], PetscReal x[3]);

/* Directions about a gas's drift: a von Mises-Fisher distribution, somewhat wider than the gas's own. */
typedef struct {
  PetscReal axis[3][3], concentration;
} Lobe;
/* `drift` is the molecules' mean velocity over sqrt(T/m). */
Lobe LobeOf(const PetscReal drift[3]);
/* Maps a point of the unit square to a direction. Returns the solid angle per area of that square. */
PetscReal LobeDirection(const Lobe *lobe, const PetscReal unit[2], PetscReal direction[3]);
