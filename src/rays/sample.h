/* Fixed, evenly spread points and directions for rays. */
#pragma once
#include "rays/tracer.h"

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
  PetscReal axis[3][3], concentration, range;
} Lobe;
/* `drift` is the molecules' mean velocity over sqrt(T/m). */
Lobe LobeOf(const PetscReal drift[3]);
/* Maps a point of the unit square to a direction. Returns the solid angle per area of that square. */
PetscReal LobeDirection(const Lobe *lobe, const PetscReal unit[2], PetscReal direction[3]);
/* The inverse of that solid angle, for any direction. */
PetscReal LobeDensity(const Lobe *lobe, const PetscReal direction[3]);

/* Fills in axis[1] and axis[2], across the unit vector axis[0]. The first of them lies in the plane z = 0 if it can. */
void FrameComplete(PetscReal axis[3][3]);
/* The direction with this cosine to axis[0], at the share `turn` of a full turn about it. */
void FrameDirection(const PetscReal axis[3][3], PetscReal cosine, PetscReal turn, PetscReal direction[3]);

/* Maps the unit square evenly onto a triangle. `across` goes from b to c, and `out` away from a. */
static inline void TrianglePoint(const PetscReal a[3], const PetscReal b[3], const PetscReal c[3], PetscReal across,
                                 PetscReal out, PetscReal x[3])
{
  const PetscReal reach = sqrt(out);
  for (int d = 0; d < 3; d++) x[d] = a[d] + reach * (b[d] - a[d] + across * (c[d] - b[d]));
}

/* The share of the way from one radius to another within which a ring has the share `unit` of its area. */
static inline PetscReal RingShare(PetscReal from, PetscReal to, PetscReal unit)
{
  return unit * (from + to) / (from + sqrt(from * from + unit * (to * to - from * from)));
}

/* Moves a point of the plane z = 0 by the share `turn` of a full turn about the x axis. */
static inline void RingTurn(PetscReal turn, PetscReal x[3])
{
  x[2] = x[1] * sin(2 * PETSC_PI * turn);
  x[1] *= cos(2 * PETSC_PI * turn);
}

/* The first of `count` rising shares that reaches *unit, which becomes its own share of the step to that one. */
static inline PetscInt PickShare(PetscInt count, const PetscReal upTo[], PetscReal *unit)
{
  PetscInt low = 0;

  for (PetscInt high = count - 1; low < high;)
    if (upTo[(low + high) / 2] < *unit) low = (low + high) / 2 + 1;
    else high = (low + high) / 2;
  const PetscReal before = low ? upTo[low - 1] : 0;
  *unit = fmin((*unit - before) / (upTo[low] - before), 1);
  return low;
}
