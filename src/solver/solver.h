/* The solver's parts, and the steps that set them up. */
#pragma once
#include "base/vector.h"
#include "gsis.h"
#include "io/results.h"
#include "kinetic/flight/flight.h"
#include "solver/anderson.h"
#include "solver/restart.h"
#include "synthetic/synthetic.h"

typedef enum { SCHEME_GSIS, SCHEME_CIS } Scheme;
extern const char *const Schemes[];
typedef enum { FLIGHT_AUTOMATIC, FLIGHT_FORCED, FLIGHT_FORBIDDEN } FlightMode;

struct GsisSolver {
  MPI_Comm comm;
  Scheme scheme;
  PetscReal tolerance;
  PetscInt maxIterations, andersonDepth, sweeps /* per iteration; 0 means 1 */;
  RuleOptions rule[GAS_MAX_SPECIES];
  KineticOptions layout; /* as asked for */
  FlightMode flightMode;

  Gas *gas;
  MeshSource *source;
  Boundaries *boundaries;
  Mesh *mesh; /* shared out over all ranks */
  Results *results;
  Restart *restart;
  Synthetic *synthetic;
  VelocityDemand demand[GAS_MAX_SPECIES];
  VelocityGrid *grid[GAS_MAX_SPECIES];
  KineticOptions chosen; /* `layout`, settled for these grids */
  Kinetic *kinetic;
  FirstFlight *flight;
  Anderson *anderson;

  Iterate iterate, next;
  Swept swept;
  Progress progress, *history;
  PetscInt historyLength, failures;
  PetscBool viewed, converged;
  PetscBool settled;  /* the grids change no more */
  PetscBool surveyed; /* nor does the first flight */
  PetscBool drafting; /* the grids are coarser than the answer needs */
  PetscReal thrift;   /* how many times smaller the draft is than it needs to be to pay; 0 if unknown */
  PetscReal started, kineticSeconds, syntheticSeconds;
};

/* setup.c. Collective. Makes, or makes anew, all that depends on the velocity grids. */
PetscErrorCode SolverCreateSweep(Gsis gsis);

/* grids.c */
/* Chooses the velocity grids and the layout for the boundaries' states, and for the iterate's if `solved`. */
PetscErrorCode SolverChooseGrids(Gsis gsis, PetscBool solved);
/* The same, for the demands as they stand. */
PetscErrorCode SolverCreateGrids(Gsis gsis);
/* A sweep that keeps no f can change its grids at no cost. The conventional scheme, as a baseline, never does. */
static inline PetscBool SolverGridsFollow(Gsis gsis)
{
  return gsis->scheme == SCHEME_GSIS && KineticIsStateless(&gsis->layout);
}
/* Replaces the grids by coarse ones for the first iterations, if that saves much. */
PetscErrorCode SolverDraftGrids(Gsis gsis);
/* Whether the last iteration shows the flow well enough to choose the final grids and first flight. */
PetscBool SolverHasTakenShape(Gsis gsis);
/* Collective, between two iterations. Widens a grid that the flow has outgrown, and if this is the `last` time, ends
 * the draft. */
PetscErrorCode SolverFollowFlow(Gsis gsis, PetscBool last);
PetscInt64 SolverUnknowns(Gsis gsis);

/* flight.c */
/* The option that needs all of f on the velocity grids, or NULL. */
const char *SolverFlightObstacle(Gsis gsis);
PetscErrorCode SolverReadFlight(Gsis gsis);
/* Chooses the free streams from the start; or, once `surveyed` is set, all sources from the last iteration. */
PetscErrorCode SolverChooseFlight(Gsis gsis, PetscBool *changed);
/* Fills in what the results say about it. */
void SolverDescribeFlight(Gsis gsis, Solution *solution, BoundaryReport report[]);
PetscErrorCode SolverViewFlight(Gsis gsis);

/* demand.c */
/* Collective. What the boundaries ask of a species' grid, and the iterate too if `solved`. */
PetscErrorCode SolverDemand(Gsis gsis, PetscInt s, PetscBool solved, VelocityDemand *demand);
/* Whether a species' Maxwellian matters in a cell: it does not where molecules cross the whole domain unscattered. */
PetscBool SolverCollisional(const Gas *gas, const Moments *cell, PetscInt s, PetscReal width);

/* checks.c. Collective. Warns if a velocity grid was too narrow or too coarse, or a species too faint to resolve. */
PetscErrorCode SolverCheckResolution(Gsis gsis);

/* memory.c */
PetscReal SolverMemoryPerRank(Gsis gsis);
PetscErrorCode SolverCheckMemory(Gsis gsis);
/* The same before any grid is built, from the sizes that the options give. */
PetscErrorCode SolverCheckSizes(Gsis gsis);

/* scales.c: what a .geo file may know of the flow. */
enum { SOLVER_CONSTANTS = 5 };
void SolverMeshConstants(const Gas *gas, PetscReal mach, Constant constants[SOLVER_CONSTANTS]);

/* view.c */
PetscErrorCode SolverViewProblem(Gsis gsis);
PetscErrorCode SolverViewGrids(Gsis gsis);

/* change.c: the paper's error measure between two iterates. */
PetscErrorCode SolverChange(Gsis gsis, const Moments *before, const Moments *after, PetscReal *change);

/* iteration.c */
PetscErrorCode SolverAppendProgress(Gsis gsis);
PetscErrorCode SolverSweep(Gsis gsis);
/* Sets the iterate to the solution without high-order terms, from `guess` or, if that is NULL, from cold. */
PetscErrorCode SolverNavierStokes(Gsis gsis, const Moments *guess, PetscBool *solved);

/* benchmark.c */
PetscErrorCode SolverBenchmark(Gsis gsis);
