/* The discrete synthetic equations, on plain arrays. Newton's method is in newton.c. */
#pragma once
#include "base/aligned.h"
#include "base/vector.h"
#include "boundary/boundary.h"
#include "gas/model.h"
#include "synthetic/convection.h"

/* Logarithms keep pressure and temperature positive, and make an exponential decay a straight line. The last is
 * ln (T_int / T). Only a gas with molecules has it as an unknown, and holds its atoms' at zero. */
enum { LOG_P, VELOCITY, LOG_T = VELOCITY + 3, LOG_RATIO, VARIABLES };

/* One species in one cell. */
typedef struct {
  PetscReal q[VARIABLES], gradient[VARIABLES][3]; /* q[LOG_P] is relative to the species' scale */
  Flow flow;
  PetscReal growth; /* the square root of the factor by which the density has grown since the closure */

  /* Frozen with the closure. */
  PetscReal density, viscosity, conduction /* conductivity times T */, dragRate, freePath;
  PetscReal internalConduction; /* the same for internal energy, per unit of ln T_int */
  PetscReal knudsenDiffusivity; /* the diffusivity of a gas that flies freely */
  PetscReal empty;              /* 1 where the species flies freely and has all but vanished, else 0 */
} Point;

/* Stress and heat flux through a face. */
typedef struct {
  PetscReal force[3], heat, internal;
} Traction;

typedef struct {
  Flux defect;         /* the high-order terms, but for: */
  Traction viscous;    /* the sweep's Navier-Stokes part, which is taken from the present one */
  PetscReal blend;     /* theta: 1 where the mesh resolves the free path, 0 where it does not */
  PetscReal shortfall; /* on a boundary: the share of the Maxwellian's arrivals that the sweep did not find */
} Closure;

/* The sweep's arrivals at a boundary face, and the share of them that flew straight from another boundary. */
typedef struct {
  Flux arrivals;
  PetscReal share;
} Direct;

/* Keeps the state within reach of the sweep's. */
typedef struct {
  PetscReal rate, rarefaction /* 0 to 1 */, u[3], logT, T, logRatio;
  PetscReal fixingRate; /* in an empty cell: molecules per volume and time that take on u and T */
} Penalty;

/* From one state to another: in ln n, u, ln T and ln (T_int / T). */
typedef struct {
  PetscReal compression, slip[3], warming, ratio;
} Increment;

typedef struct Batch Batch;

typedef struct {
  const Mesh *mesh;
  const Gas *gas;
  const Boundaries *boundaries;
  const Convection *convection;
  PetscInt species, variables, block; /* unknowns per species and cell, and per cell */
  PetscInt temperature;               /* the place of ln T among them; the velocity lies before it */
  int variable[VARIABLES];            /* which of q each unknown is; its equation is that entry of a Flux */
  PetscReal length;                   /* BoundariesLength() */
  PetscReal acceleration[3];
  PetscReal knudsenWeight;          /* 1, or 0 to leave out the points' Knudsen diffusion */
  PetscReal artificialDiffusivity;  /* a diffusivity of mass, momentum and energy, which only the cold start has */
  PetscReal scale[GAS_MAX_SPECIES]; /* typical density, so that a trace gas weighs as much as its carrier */

  PetscReal amount[GAS_MAX_SPECIES], surplus[GAS_MAX_SPECIES], shockSurplus;
  PetscBool closed[GAS_MAX_SPECIES], shock;
  PetscReal restoringRate; /* of a closed species' amount; far below the flow's own rates */

  /* Indexed [cell or face * species + s]. */
  PetscReal *unknowns; /* with ghost cells */
  Point *point;
  PetscReal *soret, *hoopDefect;
  Penalty *penalty; /* per owned cell */
  Flux *transfer;   /* the same; see Swept */
  Closure *closure;
  Flux *bias, *flux;
  Direct *direct;    /* per boundary face */
  Incidence *unseen; /* the same; see Swept */

  /* The interior faces, LANES at a time; see interior.h. */
  PetscInt batches;
  Batch *batch;
  AlignedArray lanes;
} Equations;

/* state.c */
void PointUpdate(const Equations *self, PetscInt s, Point *point);
/* Collective. Sets the points and surpluses from the owned cells' `unknowns`. */
PetscErrorCode EquationsUpdate(Equations *self);
void EquationsStore(Equations *self, PetscInt c, PetscInt s, const Flow *flow);
/* Collective. Freezes the transport coefficients at the points' state. The bound on the thermal force
 * takes its heat flux from `swept`, or from Fourier's law if that is NULL. */
PetscErrorCode EquationsFreeze(Equations *self, const Moments *swept);

static inline void PointHeatFluxes(const Point *point, PetscReal heat[3], PetscReal internal[3])
{
  for (int d = 0; d < 3; d++) {
    heat[d] = -point->conduction * point->gradient[LOG_T][d];
    internal[d] = -point->internalConduction * (point->gradient[LOG_T][d] + point->gradient[LOG_RATIO][d]);
  }
}
/* The Navier-Stokes stress and heat flux in cell c. */
void NavierStokes(const Equations *self, PetscInt c, const Point *point, Moments *moments);
Traction TractionOf(const Moments *moments, const PetscReal normal[3], PetscReal factor);
void AddTraction(const Traction *traction, const PetscReal u[3], Flux *flux);

/* boundary_flux.c: boundary faces. A cell is given as its points, so that the Jacobian can pass perturbed copies. */
Traction BoundaryTraction(const Equations *self, PetscInt f, const Point *point);
void BoundaryArrivals(const Equations *self, PetscInt f, const Point *cell, Flow inside[], Flux out[]);
/* `state` may be NULL; its `swept` is left alone. Returns a wall's temperature over the given one, less 1. */
PetscReal BoundaryFlux(const Equations *self, PetscInt f, const Point *cell, Flux flux[], BoundaryState state[]);

/* residual.c */
PetscReal HoopSource(const Equations *self, PetscInt c, const Point *point);
void CellSource(const Equations *self, PetscInt c, const Point *cell, Flux gain[]);
/* Adds factor times a cell's fluxes to its `block` equations. */
void EquationsAdd(const Equations *self, PetscReal factor, const Flux flux[], PetscReal residual[]);
/* Outflow less sources of the owned cells, at the points' state. Also fills `flux`. */
void EquationsResidual(Equations *self, PetscReal residual[]);
/* Adds each species' `factor` times the change in a cell's mass, momentum and energy per volume that a step of its
 * unknowns makes. */
void EquationsAddStorage(const Equations *self, const PetscReal unknowns[], const PetscReal step[],
                         const PetscReal factor[], PetscReal residual[]);

/* penalty.c */
void PenaltySet(Equations *self, PetscInt c, PetscInt s);
void PenaltyAdd(const Penalty *penalty, PetscReal mass, const Point *point, Flux *gain);
Increment IncrementBetween(const Flow *from, const Flow *to);
/* Where Newton's method starts. `last` leads from the last sweep to the last solution. */
Flow PenaltyStart(const Penalty *penalty, PetscReal mass, const Flow *iterate, const Flow *swept,
                  const Increment *last);

/* closure.c */
PetscErrorCode EquationsClose(Equations *self, const Iterate *iterate, const Swept *swept, PetscBool kineticOnly);
