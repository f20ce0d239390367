/* What implements gsis.h: a run, its checkpoints, the acceleration of its outer iteration, and its error. */
#pragma once
#include "accuracy/comparison.h"
#include "cad/cad.h"
#include "gsis.h"
#include "restart/restart.h"
#include "solver/anderson.h"

typedef struct Stepper Stepper;

struct GsisSolver {
  Run run;
  Stepper *stepper; /* NULL in a steady run */
  CadRequest *cad;
  Restart *restart;
  Anderson *anderson;
  PetscBool diverged; /* an iteration was not finite */
  PetscBool stopped;  /* by a signal */

  PetscBool estimating;
  PetscBool demanded;    /* the user has asked for the estimate, so the run fails without one */
  Reading *chosen;       /* by -accuracy_of, or NULL */
  PetscBool uncoarsened; /* the mesh has turned out to have no coarse level */
  Comparison comparison[ERROR_PARTS];
  Estimate estimate;
  Gsis refined; /* the run that -accuracy has led to, or NULL */

  /* Of a variant: the same problem on another mesh or other velocities. It borrows the gas, `cad`, `chosen` and the
   * results. */
  PetscBool variant, borrowsMesh;
  Refinement refinement;
};

/* Adds the work of another run to what the answer has cost beyond its own solve. */
static inline void SolverBookWork(Gsis gsis, Gsis other)
{
  gsis->estimate.iterations += other->run.progress.iteration;
  gsis->run.kineticSeconds += other->run.kineticSeconds, gsis->run.syntheticSeconds += other->run.syntheticSeconds;
}

/* The run whose results are reported. */
static inline Gsis SolverFinest(Gsis gsis)
{
  return gsis->refined ? gsis->refined : gsis;
}

/* The length of an iterate's `feedback`, once the sweep exists. */
static inline PetscInt SolverFeedbackSize(const Run *run)
{
  return run->molecular ? MolecularGetSizes(run->molecular).feedback : KineticFeedbackSize(run->kinetic);
}

/* The flow of a checkpoint or a seed, or NULL. */
static inline const Moments *SolverGuess(Gsis gsis)
{
  return gsis->restart ? RestartGuess(gsis->restart, &gsis->run) : NULL;
}

/* setup.c. All are collective. */
/* Makes the source and the boundaries. */
PetscErrorCode SolverCreateSource(Gsis gsis);
/* Makes all that depends on the mesh alone. A variant takes chords if the run that it comes `from` has them. */
PetscErrorCode SolverCreateEquations(Gsis gsis, const Run *from);

/* sweep.c. Collective. Makes, or makes anew, all that depends on the velocity grids; or draws the chords. */
PetscErrorCode SolverCreateSweep(Gsis gsis);

/* start.c. All are collective, and make the sweep. */
/* Starts from the Navier-Stokes solution. */
PetscErrorCode SolverStartCold(Gsis gsis);
/* Whether the first run has a flow that the second is better started from than cold. */
PetscBool SolverCanStart(const Run *from, const Run *run);
/* Starts a run that has its equations from another's flow, on the same velocity grids unless its own rules differ. */
PetscErrorCode SolverStartFrom(Run *from, Gsis gsis);
/* Starts from `coarse` if there is one and it serves, or else from a checkpoint, or else cold. */
PetscErrorCode SolverStart(Gsis gsis, Gsis coarse);

/* goal.c. Collective. Reads which errors are wanted, and how small. It needs the source and the velocities' options. */
PetscErrorCode SolverReadGoal(Gsis gsis);
/* Whether any velocity grid differs from the automatic one. */
PetscBool SolverNamesVelocities(const Run *run);
/* Whether the mesh is that of a CAD file or of a shipped case, and the user has left it alone. */
PetscBool SolverMeshIsOurs(Gsis gsis);

/* iteration.c. Collective. */
/* From the run's `iterate` to its `next`, and into its history. Tells whether it has solved the synthetic equations. */
PetscErrorCode SolverStep(Run *run, PetscBool *solved);
/* One outer iteration, which `left` more may follow. Tells whether it has solved the synthetic equations. */
PetscErrorCode SolverIterate(Gsis gsis, PetscInt left, PetscBool *solved);
/* Whether another iteration is called for, after so many. It writes a checkpoint if one is due. */
PetscErrorCode SolverGoesOn(Gsis gsis, PetscInt done, PetscBool *goesOn);
/* All iterations, with their table. */
PetscErrorCode SolverConverge(Gsis gsis);

/* answer.c. Collective. The readings of the last iteration. */
PetscErrorCode SolverRead(Gsis gsis, Reading reading[]);
/* Collective. Adds the last step to the series, and writes its fields and loads if it ends at an `output` time. */
PetscErrorCode SolverRecord(Gsis gsis, const Instant *instant, PetscBool output);

/* variant.c. All are collective. After an error, too, the caller destroys the variant. */
/* Makes a variant as far as its mesh's source, which is that of `from` if `refinement` is NULL. */
PetscErrorCode SolverCreateVariant(Gsis from, const Refinement *refinement, Gsis *variant);
/* The same with a finer mesh. If Gmsh cannot make the one that is wanted, the edges of that of `from` are halved. */
PetscErrorCode SolverCreateFiner(Gsis from, const Refinement *wanted, Gsis *variant);
/* The same with a coarser one. Leaves NULL if there is none. */
PetscErrorCode SolverCreateCoarser(Gsis from, Gsis *variant);
/* Completes it, with `velocities` times the velocities of `from` along each axis. It starts from the flow of `from`, or
 * cold if that is of no use. */
PetscErrorCode SolverStartVariant(Gsis from, PetscReal velocities, Gsis variant);
/* How many times smaller the cells are, in the mean. */
PetscReal SolverSizeRatio(Gsis coarse, Gsis fine);

/* levels.c. The first two are collective, and fill in the run's comparisons. */
/* Solves the coarse levels. Gives the one that the run can start from, which the caller destroys; or NULL. */
PetscErrorCode SolverSolveCoarse(Gsis gsis, Gsis *coarse);
/* For a converged run that has no coarse level. An input error says why that cannot be done. */
PetscErrorCode SolverSolveFine(Gsis gsis);
/* What an iteration of the run leaves still to come, over its own change. */
PetscReal SolverRemainder(const Run *run);

/* estimate.c. Collective. Estimates the error of a converged run. An input error says why that cannot be done.
 * `earlier` is the run that it refines, or NULL. */
PetscErrorCode SolverEstimate(Gsis gsis, Gsis earlier);

/* mesh_constants.c: what a .geo file may know of the flow. */
enum { SOLVER_CONSTANTS = 7 };
void SolverMeshConstants(const Gas *gas, PetscReal mach, const Refinement *refinement,
                         Constant constants[SOLVER_CONSTANTS]);

/* change.c: the paper's error measure between two iterates. */
PetscErrorCode SolverChange(const Run *run, const Moments *before, const Moments *after, PetscReal *change);

/* benchmark.c */
PetscErrorCode SolverBenchmark(Run *run);
