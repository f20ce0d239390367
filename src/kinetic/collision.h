/* One species in one cell: from its macroscopic state to the numbers that the kernel needs, and from the kernel's sums
 * back to its moments.
 *
 * Moments are the exact ones of the reference distribution g, plus the quadrature of f - g. So the grid's error in g
 * never passes for a departure from equilibrium, where dividing by a small collision time would blow it up, and at the
 * fixed point the discrete collision term has exactly the model's moments. */
#pragma once
#include "gas/model.h"
#include "velocity/grid.h"

/* amplitude exp(-z), with z = |xi - u|^2 / (2 variance). */
typedef struct {
  PetscReal amplitude, steepness, variance, u[3];
} Bell;

/* l[0] + l[1..3] . xi. The kernel takes its polynomials in xi, so that it never forms xi - u. */
typedef PetscReal Linear[4];

/* A Bell whose z is steepness |xi|^2 + rest. */
typedef struct {
  PetscReal amplitude, steepness, variance;
  Linear rest;
} Gaussian;

/* One g_sr, weighted by its share of the collisions: exp(-z) (base + z growth). It is as steep as the species' own
 * Maxwellian. */
typedef struct {
  Linear rest, base, growth;
} Term;

typedef struct {
  PetscReal rate;      /* collision rate times volume */
  PetscReal deviation; /* the sums are over f - deviation g */
  PetscReal keep;      /* the sweep starts from keep (f - swept) + now; both fade out in a thin gas */
  Gaussian now, swept;
  /* Where an upwind cell is not yet solved, its f is taken to change by exp(-z) (lag + z warming). That vanishes at
   * the fixed point, so the answer does not depend on the order of the cells or on the ranks. */
  Linear lag;
  PetscReal warming;
  Term term[]; /* the species with itself and the body force, then with each other one */
} Collision;

static inline PetscInt CollisionSize(PetscInt species)
{
  return REALS_IN(Collision) + species * REALS_IN(Term);
}

/* Sums over velocities of f times 1, xi, xi xi and xi |xi|^2 / 2. Plane meshes stop at SUMS_2D. */
enum {
  SUM_1,
  SUM_X,
  SUM_Y,
  SUM_XX,
  SUM_YY,
  SUM_ZZ,
  SUM_XY,
  SUM_QX,
  SUM_QY,
  SUMS_2D,
  SUM_TURN = SUMS_2D, /* radial momentum gained by turning */
  SUM_Z,
  SUM_XZ,
  SUM_YZ,
  SUM_QZ,
  SUMS
};

/* What the kernel's numbers are made from. `before` and `swept` are NULL ahead of the first sweep. */
typedef struct {
  const Flow *now, *before, *swept; /* the source of this sweep, the source of the last, and the last one's result */
  const Target *target;             /* against each species */
  PetscInt self, species;
  PetscReal volume, width; /* of the cell; of the domain */
  const PetscReal *acceleration;
} CollisionInput;

Bell BellOf(const VelocityGrid *grid, const Flow *flow);
/* row = keep row + factor bell, at a block's nodes. */
void BellAddTo(const VelocityGrid *grid, const VelocityBlock *block, const Bell *bell, PetscReal keep, PetscReal factor,
               PetscReal *row);
/* The factor that carries f's departure from equilibrium over to the corrected density. */
PetscReal CollisionKeep(const Flow *swept, const Flow *now);
/* Fills `collision`, and `exact` with the part of the sums that the kernel leaves out, taken about now->u. */
void CollisionSet(const VelocityGrid *grid, const CollisionInput *input, Collision *collision, PetscReal exact[SUMS]);
/* Returns false, and moments pulled back towards `now`, if the sums give no positive density and temperature. */
PetscBool CollisionMoments(PetscReal mass, const Flow *now, const PetscReal kernel[SUMS], const PetscReal exact[SUMS],
                           Moments *moments);
Gaussian GaussianOf(const Bell *bell);
