#include "io/results.h"
#include "base/path.h"
#include "io/estimate.h"
#include "io/figures_view.h"
#include "io/folder.h"
#include "io/impingement_view.h"
#include "io/lock.h"
#include "io/rerun.h"
#include "io/store.h"
#include "io/writers.h"
#include "options/case.h"
#include <sys/resource.h>

struct Results {
  char folder[PETSC_MAX_PATH_LEN];
  Probe probe;
  TimeSeries series;
  PetscReal referenceArea; /* 0: the frontal area */
  MeshCopy meshCopy;       /* on rank 0 */
  FolderLock lock;         /* on rank 0 */
};

/* Named after the case, or else after the mesh. */
static PetscErrorCode DefaultFolder(const MeshSource *source, char folder[PETSC_MAX_PATH_LEN])
{
  char stem[NAME_LENGTH];

  PathStem(source->path, stem, sizeof stem);
  return PathFormat(folder, "output/%s", *CaseName() ? CaseName() : stem);
}

PetscErrorCode ResultsCreateFromOptions(const MeshSource *source, const Gas *gas, Results **results)
{
  Measurand area = *MeasureIf(gas->units.si, &MeasureArea);
  Results draft = {0};
  PetscBool helping;

  PetscFunctionBeginUser;
  PetscCall(OptionsSection("Results"));
  PetscCall(DefaultFolder(source, draft.folder));
  PetscCall(OptionsPath("-output", "The folder for the results; by default output/ and the name of the case",
                        draft.folder, NULL));
  PetscCall(ProbeSetFromOptions(&source->outline, &gas->units, &draft.probe));
  area.perLength = source->outline.dim == 2 && !source->outline.axisymmetric;
  PetscCall(OptionsMeasured("-reference_area",
                            "Of the drag and lift coefficients, as meshed; default: the frontal area", RANGE_POSITIVE,
                            &area, &draft.referenceArea, NULL));
  PetscCall(PetscOptionsHasHelp(NULL, &helping));
  if (!helping) CallOnRoot(source->comm, FolderCheck(draft.folder, FieldsBytes(&source->outline, gas)));
  if (!helping) PetscCall(StoreCheckFolder(source->comm, draft.folder));
  CallOnRoot(source->comm, MeshCopyTake(source->path, &draft.meshCopy));
  PetscCall(PetscNew(results));
  **results = draft;
  PetscFunctionReturn(PETSC_SUCCESS);
}

const char *ResultsFolder(const Results *results)
{
  return results->folder;
}

PetscErrorCode ResultsLock(Results *results, MPI_Comm comm, PetscReal started)
{
  PetscFunctionBeginUser;
  CallOnRoot(comm, FolderLockAcquire(results->folder, started, &results->lock));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void ResultsUnlock(Results *results)
{
  if (results) FolderLockRelease(results->folder, &results->lock);
}

PetscErrorCode ResultsRead(const Results *results, const Solution *solution, Reading reading[])
{
  return ReadingsTake(solution, results->referenceArea, reading);
}

PetscErrorCode ResultsRecord(Results *results, const Solution *solution, const Instant *instant)
{
  return TimeSeriesAppend(&results->series, solution, instant);
}

static PetscErrorCode Write(const Results *results, const Solution *solution, PetscReal peakBytes,
                            BoundaryTotals totals[], Reading reading[])
{
  MPI_Comm comm = solution->mesh->comm;
  const char *folder = results->folder;
  PlaneTotals planes[solution->source->planes + 1];
  Figures figures;

  PetscFunctionBeginUser;
  /* First, so that the figures reach the user even if the disk fails. */
  PetscCall(ResultsRead(results, solution, reading));
  for (PetscInt b = 0; b < solution->source->outline.boundaryCount; b++) totals[b] = reading[b].totals;
  PetscCall(EstimateViewLarge(solution, reading));
  PetscCall(TotalsView(solution, totals));
  PetscCall(EstimateViewErrors(solution));
  PetscCall(ImpingementView(solution, reading));
  PetscCall(PlanesGetTotals(solution, planes));
  PetscCall(PlanesView(solution, planes));
  PetscCall(FiguresCompute(solution, totals, results->referenceArea, &figures));
  PetscCall(FiguresView(&figures));
  PetscCall(EstimateView(solution));
  CallOnRoot(comm, FolderBegin(folder));
  PetscCall(FieldsDraft(solution, folder));
  PetscCall(LineDraft(solution, &results->probe, folder));
  PetscCall(DistributionDraft(solution, &results->probe, folder));
  PetscCall(LoadsDraft(solution, folder));
  PetscCall(SummaryDraft(&figures, reading, planes, peakBytes, folder));
  CallOnRoot(comm, TimeSeriesDraft(&results->series, solution->gas, folder));
  CallOnRoot(comm, RerunDraft(&results->meshCopy, folder));
  CallOnRoot(comm, FolderCommit(folder, "summary.json"));
  PetscCall(
      PetscPrintf(comm, "\nResults are in %s: start with summary.json, or open fields.xdmf in ParaView.\n", folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ResultsWrite(Results *results, const Solution *solution)
{
  MPI_Comm comm = solution->source->comm;
  PetscMPIInt rank, leader;
  BoundaryTotals *totals;
  Reading *reading;
  struct rusage usage;

  PetscFunctionBeginUser;
  PetscReal peakBytes = getrusage(RUSAGE_SELF, &usage) ? NAN : 1024.0 * (PetscReal)usage.ru_maxrss;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &peakBytes, 1, MPIU_REAL, MPI_SUM, comm));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  leader = rank;
  PetscCallMPI(MPI_Bcast(&leader, 1, MPI_INT, 0, solution->mesh->comm));
  PetscCheck(rank || !leader, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG,
             "Rank 0 must also be first in the mesh's communicator");

  PetscCall(PetscMalloc2(solution->source->outline.boundaryCount, &totals, ReadingsCount(solution->source), &reading));
  const PetscErrorCode code = leader ? PETSC_SUCCESS : Write(results, solution, peakBytes, totals, reading);
  if (code && !rank) FolderDiscard(results->folder);
  PetscCall(PetscFree2(totals, reading));
  /* Any other error may be this rank's alone, with the rest of its share still waiting for it. */
  if (code != PETSC_ERR_USER_INPUT) PetscCall(code);
  PetscCall(ErrorShare(comm, code));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ResultsDestroy(Results **results)
{
  PetscFunctionBeginUser;
  ResultsUnlock(*results);
  if (*results) PetscCall(MeshCopyDestroy(&(*results)->meshCopy));
  PetscCall(TimeSeriesDestroy(&(*results)->series));
  PetscCall(PetscFree(*results));
  PetscFunctionReturn(PETSC_SUCCESS);
}
