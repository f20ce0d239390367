/* What implements gsis.h: a run, its checkpoints, the acceleration of its outer iteration, and its error. */
#pragma once
#include "cad/cad.h"
#include "gsis.h"
#include "restart/restart.h"
#include "solver/anderson.h"

struct GsisSolver {
  Run run;
  CadRequest *cad;
  Restart *restart;
  Anderson *anderson;
  PetscBool diverged; /* an iteration was not finite */
  PetscBool stopped;  /* by a signal */

  PetscBool estimating;
  Estimate estimate;
  Gsis refined; /* the run that -accuracy has led to, or NULL */

  /* Of a variant: the same problem on another mesh or other velocities. It borrows the gas, `cad` and the results. */
  PetscBool variant, borrowsMesh;
  Refinement refinement;
};

/* The run whose results are reported. */
static inline Gsis SolverFinest(Gsis gsis)
{
  return gsis->refined ? gsis->refined : gsis;
}

/* setup.c. All are collective. */
/* Makes the source and the boundaries. */
PetscErrorCode SolverCreateSource(Gsis gsis);
/* Makes all that depends on the mesh alone. A variant takes chords if the run that it comes `from` has them. */
PetscErrorCode SolverCreateEquations(Gsis gsis, const Run *from);
/* Makes, or makes anew, all that depends on the velocity grids; or draws the chords. */
PetscErrorCode SolverCreateSweep(Gsis gsis);

/* iteration.c. Collective. */
/* One outer iteration, which `left` more may follow. Tells whether it has solved the synthetic equations. */
PetscErrorCode SolverIterate(Gsis gsis, PetscInt left, PetscBool *solved);
/* Whether another iteration is called for, after so many. It writes a checkpoint if one is due. */
PetscErrorCode SolverGoesOn(Gsis gsis, PetscInt done, PetscBool *goesOn);
/* All iterations, with their table. */
PetscErrorCode SolverConverge(Gsis gsis);

/* answer.c. Collective. The readings of the last iteration. */
PetscErrorCode SolverRead(Gsis gsis, Reading reading[]);

/* variant.c. Collective. Makes a variant that starts from the flow of `from`, with `velocities` times its velocities
 * along each axis. It has the same mesh if `refinement` is NULL. After an error, too, the caller destroys it. */
PetscErrorCode SolverCreateVariant(Gsis from, const Refinement *refinement, PetscReal velocities, Gsis *variant);
/* The same on a finer mesh. If Gmsh cannot make the one that is wanted, the edges of that of `from` are halved. */
PetscErrorCode SolverCreateFiner(Gsis from, const Refinement *wanted, PetscReal velocities, Gsis *variant);
/* How many times smaller the cells are, in the mean. */
PetscReal SolverSizeRatio(Gsis coarse, Gsis fine);

/* estimate.c. Collective. Estimates the error of a converged run. An input error says why that cannot be done. */
PetscErrorCode SolverEstimate(Gsis gsis, Estimate *estimate);

/* mesh_constants.c: what a .geo file may know of the flow. */
enum { SOLVER_CONSTANTS = 5 };
void SolverMeshConstants(const Gas *gas, PetscReal mach, Constant constants[SOLVER_CONSTANTS]);

/* change.c: the paper's error measure between two iterates. */
PetscErrorCode SolverChange(const Run *run, const Moments *before, const Moments *after, PetscReal *change);

/* benchmark.c */
PetscErrorCode SolverBenchmark(Run *run);
