/* The error of a run, from its comparisons with other levels. docs/accuracy.md has the method. */
#include "accuracy/chosen.h"
#include "accuracy/error.h"
#include "accuracy/tuning.h"
#include "solver/solver.h"

enum { VALUE, OF_TOTALS, JUDGED, FLOWS, LAYERS, NOISE, PART, ARRAYS };

/* A coarse level's comparison still lacks the run's own readings. */
static PetscErrorCode CompleteComparisons(Gsis gsis, const Reading value[])
{
  Comparison *ofMesh = &gsis->comparison[OF_MESH];
  Gsis coarse = NULL;

  PetscFunctionBeginUser;
  if (ofMesh->spacing == 0 && !gsis->uncoarsened) PetscCall(SolverSolveCoarse(gsis, &coarse));
  PetscCall(GsisDestroy(&coarse));
  if (ofMesh->spacing == 0) PetscFunctionReturn(SolverSolveFine(gsis));
  PetscCall(PetscArraycpy(ofMesh->own, value, ReadingsCount(gsis->run.source)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A bow shock that the cells do not resolve has an error of first order, and passes it on to the body. */
static PetscErrorCode ChooseMeshOrder(Gsis gsis, Gsis earlier, const Reading judged[])
{
  const Run *run = &gsis->run;
  Comparison *ofMesh = &gsis->comparison[OF_MESH];
  PetscInt bounded[BOUNDS] = {0};

  PetscFunctionBeginUser;
  if (run->molecular) PetscFunctionReturn(PETSC_SUCCESS);
  if (earlier && SolverSizeRatio(earlier, gsis) >= LEAST_MESH_RATIO)
    ComparisonObserveOrder(ofMesh, &earlier->comparison[OF_MESH], run, judged);
  if (!BoundariesFreeStream(run->boundaries)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SyntheticCountBounded(run->synthetic, bounded));
  if (bounded[BOUND_FIRST_ORDER] > SHOCKED_SHARE * run->source->outline.cells)
    ofMesh->order = fmin(ofMesh->order, SHOCK_ORDER);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The iteration's own error is of the size of -tol, unless it is slow. */
static PetscErrorCode Combine(Gsis gsis, Gsis earlier, Reading *array[ARRAYS])
{
  const Run *run = &gsis->run;
  const PetscInt count = ReadingsCount(run->source);
  Estimate *estimate = &gsis->estimate;
  const Reading *value = array[VALUE], *judged = array[gsis->chosen ? JUDGED : OF_TOTALS];

  PetscFunctionBeginUser;
  PetscCall(SolverRead(gsis, array[VALUE]));
  PetscCall(CompleteComparisons(gsis, value));
  PetscCall(ErrorScales(run, value, array[OF_TOTALS]));
  PetscCall(ErrorFlows(run, value, array[FLOWS]));
  PetscCall(ErrorOfLayers(run, array[FLOWS], array[LAYERS]));
  if (run->molecular) ErrorOfChords(run, array[FLOWS], array[NOISE]);
  if (gsis->chosen) ChosenScales(run->source, gsis->chosen, value, array[JUDGED]);
  PetscCall(ChooseMeshOrder(gsis, earlier, judged));
  PetscCall(PetscCalloc1(count, &estimate->error));
  ErrorInclude(run, fmax(SolverRemainder(run), 1) * run->tolerance, value, estimate->error);
  for (int k = 0; k < ERROR_PARTS; k++) {
    ComparisonError(&gsis->comparison[k], k, run, value, array[PART]);
    if (k == OF_MESH) ErrorInclude(run, 1, array[LAYERS], array[PART]);
    if (k == OF_VELOCITIES) ErrorInclude(run, 1, array[NOISE], array[PART]);
    for (PetscInt b = 0; b < run->boundaries->count && k == OF_MESH; b++)
      estimate->ofAreas = fmax(estimate->ofAreas, array[PART][b].totals.area / value[b].totals.area);
    estimate->part[k] = ErrorShareOf(run, array[PART], judged);
    ErrorInclude(run, 1, array[PART], estimate->error);
  }
  estimate->share = ErrorShareOf(run, estimate->error, judged);
  estimate->ofTotals = ErrorShareOf(run, estimate->error, array[OF_TOTALS]);
  estimate->ofLayers = ErrorShareOf(run, array[LAYERS], judged);
  estimate->ofDomain = gsis->comparison[OF_DOMAIN].spacing > 0;
  if (gsis->chosen && ErrorShareOf(run, judged, judged) == 0)
    PetscCall(Warn(run->comm, "-accuracy_of names only figures that are zero, or that this case does not have."));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverEstimate(Gsis gsis, Gsis earlier)
{
  const PetscInt count = ReadingsCount(gsis->run.source);
  Reading *array[ARRAYS];

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(ARRAYS * count, &array[0]));
  for (int k = 1; k < ARRAYS; k++) array[k] = array[k - 1] + count;
  const PetscErrorCode code = Combine(gsis, earlier, array);
  PetscCall(PetscFree(array[0]));
  PetscFunctionReturn(code);
}
