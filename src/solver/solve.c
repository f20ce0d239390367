/* A whole solve: the iteration, the estimate of its error, and the refinement that -accuracy asks for. */
#include "accuracy/sizes.h"
#include "accuracy/tuning.h"
#include "base/locale.h"
#include "run/checks.h"
#include "run/memory.h"
#include "run/view.h"
#include "solver/solver.h"

/* By how much each part of the error is to fall. The smaller part stays if the larger can make up for it. */
static void ChooseGains(const Estimate *estimate, PetscReal gain[ERROR_PARTS])
{
  const PetscReal sum = estimate->part[OF_MESH] + estimate->part[OF_VELOCITIES];
  const PetscReal allowed = fmax(AIM * estimate->target / estimate->share, 1 / MOST_GAIN) * sum;

  for (int k = 0; k < ERROR_PARTS; k++) {
    gain[k] = estimate->part[k] / (allowed - fmin(sum - estimate->part[k], allowed / 2));
    gain[k] = gain[k] > 1 ? PetscClipInterval(gain[k], LEAST_GAIN, MOST_GAIN) : 1;
  }
}

static PetscErrorCode CheckWithinReach(Run *run, const Estimate *estimate)
{
  const PetscReal cells = pow(estimate->part[OF_MESH] / estimate->target, run->source->outline.dim / HOPEFUL_ORDER);
  PetscReal available;

  PetscFunctionBeginUser;
  PetscCall(RunMemoryAvailable(run, &available));
  InputCheck(cells * RunMemoryOfCells(run) < available,
             "It would take at least %.2g times the cells, which the memory does not hold", cells);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateNext(Gsis last, const Estimate *estimate, Gsis *next)
{
  Refinement refinement = last->refinement;
  PetscReal gain[ERROR_PARTS];

  PetscFunctionBeginUser;
  ChooseGains(estimate, gain);
  /* The chords' noise is in both parts of the error. */
  const PetscReal velocities = last->run.molecular
                                   ? pow(fmax(gain[OF_MESH], gain[OF_VELOCITIES]), 1 / PLANNED_CHORD_ORDER)
                                   : pow(gain[OF_VELOCITIES], 1 / PLANNED_VELOCITY_ORDER);
  const PetscBool fitting = estimate->resizable && last->cad->kind == CAD_SCRIPT && !refinement.fitted &&
                            estimate->ofAreas > MATTERS * estimate->part[OF_MESH];
  const PetscBool local = estimate->resizable && !fitting;
  PetscCall(PetscPrintf(
      last->run.comm, "\nThe error is %.2g%%: %.2g%% from the mesh and %.2g%% from the velocities. Refining %s%s%s.\n",
      100 * estimate->share, 100 * estimate->part[OF_MESH], 100 * estimate->part[OF_VELOCITIES],
      gain[OF_MESH] == 1 ? ""
      : fitting          ? "the fit of the facets"
                         : "the mesh",
      gain[OF_MESH] > 1 && velocities > 1 ? " and " : "", velocities > 1 ? "the velocities" : ""));
  if (gain[OF_MESH] == 1) PetscFunctionReturn(SolverCreateVariant(last, NULL, velocities, next));
  if (local)
    PetscCall(SizesFromFlow(&last->run, gain[OF_MESH],
                            fmax(estimate->ofLayers, estimate->ofAreas) > MATTERS * estimate->part[OF_MESH],
                            &refinement));
  else if (fitting) refinement.fitted = PETSC_TRUE;
  else refinement.ratio *= pow(gain[OF_MESH], 1 / PLANNED_MESH_ORDER);
  const PetscErrorCode code = SolverCreateFiner(last, &refinement, velocities, next);
  if (local) PetscCall(PetscFree(refinement.point));
  PetscFunctionReturn(code);
}

/* Makes and solves the next run. Its history goes on from the last one's. */
static PetscErrorCode Refine(Gsis last, const Estimate *estimate, Gsis *next)
{
  PetscFunctionBeginUser;
  PetscCall(CheckWithinReach(&last->run, estimate));
  PetscCall(CreateNext(last, estimate, next));

  Run *run = &(*next)->run;
  for (PetscInt k = 0; k < last->run.historyLength; k++) {
    run->progress = last->run.history[k];
    PetscCall(RunAppendProgress(run));
  }
  run->kineticSeconds = last->run.kineticSeconds, run->syntheticSeconds = last->run.syntheticSeconds;
  run->tolerance = fmin(run->tolerance, TOLERANCE_SHARE * estimate->target);
  PetscCall(PetscPrintf(run->comm, "Mesh: %" PetscInt_FMT " cells\n", run->source->outline.cells));
  PetscCall(RunViewGrids(run));
  PetscCall(SolverConverge(*next));
  InputCheck(!(*next)->stopped, "A signal has stopped the run");
  InputCheck(run->converged, "The run on %" PetscInt_FMT " cells has not converged", run->source->outline.cells);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A refined run is reported only once it has its own estimate. */
static PetscErrorCode Improve(Gsis gsis)
{
  Gsis last = SolverFinest(gsis), next = NULL;
  Estimate estimate = gsis->estimate;

  PetscFunctionBeginUser;
  PetscErrorCode code = Refine(last, &estimate, &next);
  if (!code) code = SolverEstimate(next, &estimate);
  gsis->estimate.probes = estimate.probes;
  if (code) {
    PetscCall(GsisDestroy(&next));
    PetscFunctionReturn(code);
  }
  if (next->borrowsMesh && last != gsis) next->borrowsMesh = last->borrowsMesh, last->borrowsMesh = PETSC_TRUE;
  next->run.heldBytes = RunMemoryOfCells(&gsis->run);
  PetscCall(GsisDestroy(&gsis->refined));
  PetscCall(PetscFree(gsis->estimate.error));
  gsis->refined = next;
  gsis->estimate = estimate;
  gsis->estimate.refinements++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode EstimateAndRefine(Gsis gsis)
{
  Estimate *estimate = &gsis->estimate;
  PetscReal least = INFINITY;

  PetscFunctionBeginUser;
  PetscCall(SolverEstimate(gsis, estimate));
  for (int idle = 0; estimate->target > 0 && estimate->share > estimate->target;) {
    idle = estimate->share < PROGRESS * least ? 0 : idle + 1;
    least = fmin(least, estimate->share);
    InputCheck(idle < MOST_IDLE_STEPS, "The error has stopped falling");
    PetscCall(Improve(gsis));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What stops a variant, such as a lack of memory, must not cost the results that there are. */
static PetscErrorCode Assess(Gsis gsis)
{
  const Estimate *estimate = &gsis->estimate;
  MPI_Comm comm = gsis->run.comm;

  PetscFunctionBeginUser;
  const PetscErrorCode code = EstimateAndRefine(gsis);
  if (code != PETSC_ERR_USER_INPUT) PetscFunctionReturn(code);
  if (!estimate->error) PetscCall(PetscPrintf(comm, "NO ESTIMATE of the error: %s\n", ErrorMessage()));
  else
    PetscCall(PetscPrintf(
        comm, "ACCURACY NOT MET: the error is %.2g%% on %" PetscInt_FMT " cells, for -accuracy %g. %s\n",
        100 * estimate->share, SolverFinest(gsis)->run.source->outline.cells, estimate->target, ErrorMessage()));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisSolve(Gsis gsis)
{
  USE_C_LOCALE;
  PetscFunctionBeginUser;
  PetscCall(GsisSetUp(gsis));
  PetscCall(SolverConverge(gsis));
  PetscCall(RunCheckResolution(&gsis->run));
  if (gsis->estimating && gsis->run.converged && !gsis->estimate.error) PetscCall(Assess(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}
