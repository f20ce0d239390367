/* The outer iteration. */
#include "run/flight.h"
#include "run/grids.h"
#include "run/outlook.h"
#include "solver/solver.h"
#include "solver/tuning.h"

/* The paper's flow chart: from `iterate` to `next`. */
static PetscErrorCode Step(Run *run, PetscBool *solved)
{
  PetscFunctionBeginUser;
  PetscCall(RunSweep(run)); /* kinetic equations, and moments */
  PetscCall(
      SyntheticClose(run->synthetic, &run->iterate, &run->swept, run->scheme == SCHEME_CIS)); /* high-order terms */
  *solved = PETSC_TRUE;
  if (run->scheme == SCHEME_GSIS) PetscCall(RunSolveSynthetic(run, solved)); /* synthetic equations */
  else PetscCall(SyntheticRestoreAmounts(run->synthetic));
  PetscCall(SyntheticGetIterate(run->synthetic, &run->next)); /* the next sweep corrects f with it */
  PetscCall(SolverChange(run, run->iterate.moments, run->next.moments, &run->progress.change));
  PetscCall(SyntheticMassImbalance(run->synthetic, &run->progress.massImbalance));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The same along chords. A guess says nothing about the steps that follow it. */
static PetscErrorCode StepAlongChords(Run *run, PetscBool *solved)
{
  const PetscReal start = MPI_Wtime();
  MolecularReport report;
  PetscReal ofCells = 0;

  PetscFunctionBeginUser;
  PetscCall(MolecularStep(run->molecular, &run->iterate, &run->next, run->swept.flux, &report));
  if (report.ofCells > 0) PetscCall(SolverChange(run, run->iterate.moments, run->next.moments, &ofCells));
  run->progress.change = fmax(report.change, report.ofCells * ofCells);
  for (PetscInt s = 0; s < run->gas->count; s++)
    if (!RunHasVanished(run, s)) run->progress.change = fmax(run->progress.change, report.mistiming[s]);
  run->progress.massImbalance = report.massImbalance;
  run->progress.krylovSteps += report.krylovSteps;
  run->kineticSeconds += MPI_Wtime() - start;
  *solved = !report.provisional;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverStep(Run *run, PetscBool *solved)
{
  PetscFunctionBeginUser;
  PetscCall(run->molecular ? StepAlongChords(run, solved) : Step(run, solved));
  run->progress.iteration++;
  run->progress.seconds = MPI_Wtime() - run->started;
  PetscCall(RunAppendProgress(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Show(const Run *run, const char *remark)
{
  const Progress *now = &run->progress;

  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(run->comm, "%9" PetscInt_FMT " %10.3e %10.3e %7" PetscInt_FMT " %7" PetscInt_FMT " %9.2f%s\n",
                        now->iteration, now->change, now->massImbalance, now->newtonSteps, now->krylovSteps,
                        now->seconds, remark));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Leaves the last finite iterate, with its Navier-Stokes fluxes, as what the results and the checkpoint hold. */
static PetscErrorCode Abandon(Gsis gsis)
{
  Run *run = &gsis->run;

  PetscFunctionBeginUser;
  gsis->diverged = PETSC_TRUE;
  if (run->molecular) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(KineticReset(run->kinetic));
  PetscCall(PetscArrayzero(run->iterate.feedback, KineticFeedbackSize(run->kinetic)));
  if (run->boundaries->scatter)
    PetscCall(PetscArrayzero(run->iterate.scattered, run->mesh->boundaryFaces * run->gas->count));
  PetscCall(SyntheticOpen(run->synthetic, run->iterate.moments));
  PetscCall(SyntheticGetIterate(run->synthetic, &run->next));
  PetscCall(SyntheticGetIterate(run->synthetic, &run->iterate));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fits the first flight and the velocity grids to the flow, with so many iterations left. Only a flow that has taken
 * shape shows which of its parts are small and bright, so no run converges before it has been surveyed. */
static PetscErrorCode Adapt(Gsis gsis, PetscInt left)
{
  Run *run = &gsis->run;
  const PetscBool last = RunHasTakenShape(run) || left == 1;
  PetscBool found = PETSC_FALSE, regridded = PETSC_FALSE;

  PetscFunctionBeginUser;
  if (!run->surveyed && (run->converged || (last && left > 0))) {
    run->surveyed = PETSC_TRUE;
    const Flux none = {0}; /* NULL would mean "not swept yet" on a rank without cells */
    PetscCall(RunChooseFlight(run, run->mesh->faces ? SyntheticFluxes(run->synthetic) : &none, &found));
  }
  if (found) {
    run->converged = PETSC_FALSE;
    AndersonReset(gsis->anderson);
  }
  if (!run->converged && left > 0) PetscCall(RunFollowFlow(run, last, &regridded));
  if (regridded) PetscCall(SolverCreateSweep(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverIterate(Gsis gsis, PetscInt left, PetscBool *solved)
{
  Run *run = &gsis->run;
  const Progress *now = &run->progress;

  PetscFunctionBeginUser;
  PetscCall(SolverStep(run, solved));
  if (!isfinite(now->change)) {
    *solved = PETSC_FALSE;
    PetscCall(Show(run, "  not finite; the results are of the state before"));
    PetscFunctionReturn(Abandon(gsis));
  }
  PetscCall(Show(run, !*solved && !run->molecular ? "  synthetic solve incomplete"
                      : run->swept.repairs        ? "  some moments were not positive"
                                                  : ""));
  run->converged = *solved && !run->drafting && !run->swept.repairs && now->change < run->tolerance &&
                   now->massImbalance < MASS_TOLERANCE * run->tolerance;
  if (!*solved) AndersonReset(gsis->anderson);
  PetscCall(AndersonAdvance(gsis->anderson, &run->next, &run->iterate));
  if (!run->molecular) PetscCall(Adapt(gsis, left));
  else if (!*solved) AndersonReset(gsis->anderson);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverGoesOn(Gsis gsis, PetscInt done, PetscBool *goesOn)
{
  Run *run = &gsis->run;

  PetscFunctionBeginUser;
  *goesOn = done < run->maxIterations && !run->converged && !gsis->diverged;
  gsis->stopped = PETSC_FALSE;
  if (*goesOn && (done || gsis->variant)) PetscCall(RestartPoll(gsis->restart, run, &gsis->stopped));
  *goesOn = *goesOn && !gsis->stopped;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverConverge(Gsis gsis)
{
  Run *run = &gsis->run;
  const Progress *now = &run->progress;
  PetscBool goesOn, solved;

  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(run->comm, "%9s %10s %10s %7s %7s %9s\n", "iteration", "change", "imbalance", "newton",
                        "krylov", "seconds"));
  for (PetscInt k = 0;; k++) {
    PetscCall(SolverGoesOn(gsis, k, &goesOn));
    if (!goesOn) break;
    PetscCall(SolverIterate(gsis, run->maxIterations - k - 1, &solved));
  }
  PetscCall(RunFinish(run));
  if (run->converged) PetscCall(PetscPrintf(run->comm, "Converged in %" PetscInt_FMT " iterations.\n", now->iteration));
  else
    PetscCall(PetscPrintf(run->comm,
                          "NOT CONVERGED after %" PetscInt_FMT
                          " iterations: the change is %.3g and the mass imbalance %.3g, for -tol %g.\n",
                          now->iteration, now->change, now->massImbalance, run->tolerance));
  PetscFunctionReturn(PETSC_SUCCESS);
}
