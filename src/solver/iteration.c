/* The outer iteration. */
#include "solver/solver.h"

/* A tighter linear solve saves iterations, and pays where sweeps are dear. It starts to at so many values of f per cell
 * and species, and is at most so much tighter. */
#define CHEAP_SWEEP 400
#define MOST_TIGHTENING 10
/* Non-finite iterations that a run may recover from. */
#define MOST_FAILURES 3

PetscErrorCode SolverSweep(Gsis gsis)
{
  const PetscReal start = MPI_Wtime();

  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < PetscMax(gsis->sweeps, 1); k++, gsis->progress.sweeps++)
    PetscCall(KineticSweep(gsis->kinetic, gsis->flight, &gsis->iterate, SyntheticAcceleration(gsis->synthetic),
                           &gsis->swept));
  gsis->kineticSeconds += MPI_Wtime() - start;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolveSynthetic(Gsis gsis, PetscBool *solved)
{
  const PetscReal start = MPI_Wtime();
  const PetscReal values =
      (PetscReal)SolverUnknowns(gsis) / ((PetscReal)gsis->source->outline.cells * gsis->gas->count);
  SyntheticReport report;

  PetscFunctionBeginUser;
  PetscCall(SyntheticSolve(gsis->synthetic, PetscClipInterval(values / CHEAP_SWEEP, 1, MOST_TIGHTENING), &report));
  gsis->progress.newtonSteps += report.newtonSteps;
  gsis->progress.krylovSteps += report.krylovSteps;
  gsis->syntheticSeconds += MPI_Wtime() - start;
  *solved = report.solved;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverNavierStokes(Gsis gsis, const Moments *guess, PetscBool *solved)
{
  PetscFunctionBeginUser;
  PetscCall(SyntheticOpen(gsis->synthetic, guess));
  PetscCall(SolveSynthetic(gsis, solved));
  PetscCall(SyntheticGetIterate(gsis->synthetic, &gsis->iterate));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The paper's flow chart: from `iterate` to `next`. */
static PetscErrorCode Step(Gsis gsis, PetscBool *solved)
{
  PetscFunctionBeginUser;
  PetscCall(SolverSweep(gsis)); /* kinetic equations, and moments */
  PetscCall(
      SyntheticClose(gsis->synthetic, &gsis->iterate, &gsis->swept, gsis->scheme == SCHEME_CIS)); /* high-order terms */
  *solved = PETSC_TRUE;
  if (gsis->scheme == SCHEME_GSIS) PetscCall(SolveSynthetic(gsis, solved)); /* synthetic equations */
  else PetscCall(SyntheticRestoreAmounts(gsis->synthetic));
  PetscCall(SyntheticGetIterate(gsis->synthetic, &gsis->next)); /* the next sweep corrects f with it */
  PetscCall(SolverChange(gsis, gsis->iterate.moments, gsis->next.moments, &gsis->progress.change));
  PetscCall(SyntheticMassImbalance(gsis->synthetic, &gsis->progress.massImbalance));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverAppendProgress(Gsis gsis)
{
  PetscFunctionBeginUser;
  if (gsis->historyLength % 256 == 0)
    PetscCall(PetscRealloc((gsis->historyLength + 256) * sizeof(Progress), &gsis->history));
  gsis->history[gsis->historyLength++] = gsis->progress;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Record(Gsis gsis, const char *remark)
{
  Progress *now = &gsis->progress;

  PetscFunctionBeginUser;
  now->iteration++;
  now->seconds = MPI_Wtime() - gsis->started;
  PetscCall(SolverAppendProgress(gsis));
  PetscCall(PetscPrintf(gsis->comm, "%9" PetscInt_FMT " %10.3e %10.3e %7" PetscInt_FMT " %7" PetscInt_FMT " %9.2f%s\n",
                        now->iteration, now->change, now->massImbalance, now->newtonSteps, now->krylovSteps,
                        now->seconds, remark));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Starts f afresh from the last finite iterate, whose Navier-Stokes fluxes stand in if the run ends here. */
static PetscErrorCode Recover(Gsis gsis)
{
  PetscFunctionBeginUser;
  gsis->failures++;
  PetscCall(KineticReset(gsis->kinetic));
  PetscCall(PetscArrayzero(gsis->iterate.feedback, KineticFeedbackSize(gsis->kinetic)));
  AndersonReset(gsis->anderson);
  PetscCall(SyntheticOpen(gsis->synthetic, gsis->iterate.moments));
  PetscCall(SyntheticGetIterate(gsis->synthetic, &gsis->next));
  PetscCall(SyntheticGetIterate(gsis->synthetic, &gsis->iterate));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fits the first flight and the velocity grids to the flow, with so many iterations left. Only a flow that has taken
 * shape shows which of its parts are small and bright, so no run converges before it has been surveyed. */
static PetscErrorCode Adapt(Gsis gsis, PetscInt left)
{
  const PetscBool last = SolverHasTakenShape(gsis) || left == 1;
  PetscBool found = PETSC_FALSE;

  PetscFunctionBeginUser;
  if (!gsis->surveyed && (gsis->converged || (last && left > 0))) {
    gsis->surveyed = PETSC_TRUE;
    PetscCall(SolverChooseFlight(gsis, &found));
  }
  if (found) {
    gsis->converged = PETSC_FALSE;
    AndersonReset(gsis->anderson);
  }
  if (!gsis->converged && left > 0) PetscCall(SolverFollowFlow(gsis, last));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisSolve(Gsis gsis)
{
  const Progress *now = &gsis->progress;

  PetscFunctionBeginUser;
  PetscCall(GsisSetUp(gsis));
  PetscCall(PetscPrintf(gsis->comm, "%9s %10s %10s %7s %7s %9s\n", "iteration", "change", "imbalance", "newton",
                        "krylov", "seconds"));
  for (PetscInt k = 0; k < gsis->maxIterations && !gsis->converged && gsis->failures <= MOST_FAILURES; k++) {
    PetscBool solved = PETSC_FALSE, stop = PETSC_FALSE;
    if (k) PetscCall(RestartPoll(gsis, &stop));
    if (stop) break;
    PetscCall(Step(gsis, &solved));
    if (!isfinite(now->change)) {
      PetscCall(Record(gsis, "  not finite; starting again from the last state"));
      PetscCall(Recover(gsis));
      continue;
    }
    PetscCall(Record(gsis, !solved               ? "  synthetic solve incomplete"
                           : gsis->swept.repairs ? "  some moments were not positive"
                                                 : ""));
    gsis->converged = solved && !gsis->drafting && !gsis->swept.repairs && now->change < gsis->tolerance &&
                      now->massImbalance < 10 * gsis->tolerance;
    if (!solved) AndersonReset(gsis->anderson);
    PetscCall(AndersonAdvance(gsis->anderson, &gsis->next, &gsis->iterate));
    PetscCall(Adapt(gsis, gsis->maxIterations - k - 1));
  }
  if (gsis->converged)
    PetscCall(PetscPrintf(gsis->comm, "Converged in %" PetscInt_FMT " iterations.\n", now->iteration));
  else
    PetscCall(PetscPrintf(gsis->comm,
                          "NOT CONVERGED after %" PetscInt_FMT
                          " iterations: the change is %.3g and the mass imbalance %.3g, for -tol %g.\n",
                          now->iteration, now->change, now->massImbalance, gsis->tolerance));
  PetscCall(SolverCheckResolution(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}
