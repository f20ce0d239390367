/* The state that a run starts from: a coarse level's flow, the Navier-Stokes solution, or a checkpoint. */
#include "accuracy/transfer.h"
#include "run/flight.h"
#include "run/grids.h"
#include "run/memory.h"
#include "run/requirement.h"
#include "run/view.h"
#include "solver/solver.h"

static PetscErrorCode CreateFirstSweep(Gsis gsis)
{
  Run *run = &gsis->run;

  PetscFunctionBeginUser;
  PetscCall(RunCheckMemory(run));
  PetscCall(RunViewGrids(run));
  if (RunGridsFollow(run) && !SolverGuess(gsis) && run->maxIterations > 1) PetscCall(RunDraftGrids(run));
  PetscCall(SolverCreateSweep(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The Navier-Stokes solution shows which speeds and temperatures the velocity grids must hold. The conventional scheme
 * gets the same grids, but as a baseline it starts from the plain guess. */
static PetscErrorCode FitToStart(Gsis gsis)
{
  Run *run = &gsis->run;
  PetscBool found;

  PetscFunctionBeginUser;
  PetscCall(RunChooseFlight(run, NULL, &found));
  PetscCall(RunChooseGrids(run, PETSC_TRUE));
  if (run->scheme == SCHEME_CIS) {
    PetscCall(SyntheticOpen(run->synthetic, NULL));
    PetscCall(SyntheticGetIterate(run->synthetic, &run->iterate));
  }
  PetscCall(CreateFirstSweep(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverStartCold(Gsis gsis)
{
  Run *run = &gsis->run;
  PetscBool solved;

  PetscFunctionBeginUser;
  PetscCall(RunNavierStokes(run, SolverGuess(gsis), &solved));
  PetscCall(PetscPrintf(run->comm, "Start: Navier-Stokes %s %" PetscInt_FMT " Newton steps\n",
                        solved ? "solution, in" : "equations not solved after", run->progress.newtonSteps));
  PetscCall(gsis->variant ? Silently(FitToStart(gsis)) : FitToStart(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* An earlier run's grids may have left a stream to a first flight that this run does not have. */
static PetscErrorCode Resume(Gsis gsis)
{
  Run *run = &gsis->run;
  PetscBool found, narrow = PETSC_FALSE;
  VelocityRequirement requirement;

  PetscFunctionBeginUser;
  PetscCall(run->surveyed ? RunViewFlight(run) : RunChooseFlight(run, NULL, &found));
  for (PetscInt s = 0; s < run->gas->count && !narrow; s++) {
    PetscCall(RunRequirement(run, s, PETSC_FALSE, &requirement));
    narrow = VelocityRequirementFallsShort(&run->requirement[s], &requirement);
  }
  if (narrow) PetscCall(RunChooseGrids(run, PETSC_TRUE));
  PetscCall(CreateFirstSweep(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Between two meshes a tail can differ by decades. A cold start finds it in one linear solve. */
PetscBool SolverCanStart(const Run *from, const Run *run)
{
  return from->historyLength && (run->mesh == from->mesh || !SyntheticHasTails(from->synthetic));
}

/* The flow has taken shape, so the first flight is final from the start. */
PetscErrorCode SolverStartFrom(Run *from, Gsis gsis)
{
  Run *run = &gsis->run;
  PetscBool found;
  Flux *flux;

  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(run->requirement, from->requirement, run->gas->count));
  PetscCall(RunCreateGrids(run));
  PetscCall(RunCheckMemory(run));
  PetscCall(PetscMalloc1(run->mesh->boundaryFaces * run->gas->count + 1, &flux));
  PetscCall(SyntheticGetIterate(from->synthetic, &from->next)); /* without what RunFinish() has added */
  PetscCall(TransferFlow(from, run, flux));
  run->surveyed = PETSC_TRUE;
  const PetscErrorCode code = RunChooseFlight(run, flux, &found);
  PetscCall(PetscFree(flux));
  PetscCall(code);
  PetscCall(SolverCreateSweep(gsis));
  PetscCall(SyntheticOpen(run->synthetic, run->iterate.moments)); /* its first solve is to start from the sweep */
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverStart(Gsis gsis, Gsis coarse)
{
  Run *run = &gsis->run;

  PetscFunctionBeginUser;
  if (run->molecular) run->drafting = PETSC_FALSE;
  else if (!coarse || !SolverCanStart(&coarse->run, run))
    PetscFunctionReturn(RestartHasGrids(gsis->restart) ? Resume(gsis) : SolverStartCold(gsis));
  PetscCall(run->molecular ? SolverCreateSweep(gsis) : SolverStartFrom(&coarse->run, gsis));
  PetscCall(RunViewGrids(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}
