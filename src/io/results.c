#include "io/results.h"
#include "base/machine.h"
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

struct Results {
  char folder[PETSC_MAX_PATH_LEN];
  PetscReal started;
  Probe probe;
  Course course;
  XdmfGrid sharedMesh;     /* of the frames, once it is written */
  PetscBool occupied;      /* the folder has this run's frames, and no others */
  PetscBool failed;        /* the last step could not be written */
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

PetscErrorCode ResultsCreateFromOptions(const MeshSource *source, const Gas *gas, PetscBool timed, PetscReal started,
                                        Results **results)
{
  Measurand area = *MeasureIf(gas->units.si, &MeasureArea);
  Results draft = {.started = started};
  char times[PETSC_MAX_PATH_LEN];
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
  PetscCall(CourseSetFromOptions(gas, timed, &draft.course));
  PetscCall(FramesPath(draft.folder, -1, times));
  PetscCall(PetscOptionsHasHelp(NULL, &helping));
  if (!helping) CallOnRoot(source->comm, FolderCheck(draft.folder, FieldsBytes(&source->outline, gas)));
  if (!helping && timed) CallOnRoot(source->comm, FolderCheck(times, 0));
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

Course *ResultsCourse(Results *results)
{
  return &results->course;
}

PetscErrorCode ResultsLock(Results *results, MPI_Comm comm)
{
  PetscFunctionBeginUser;
  CallOnRoot(comm, FolderLockAcquire(results->folder, results->started, &results->lock));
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

/* The numbers of a summary, and the room for them. */
typedef struct {
  Summary summary;
  Figures figures;
  BoundaryTotals *totals;
  Reading *reading;
  PlaneTotals *planes;
  Holding *holding;
} Report;

static PetscErrorCode GetPeakBytes(MPI_Comm comm, PetscReal *bytes)
{
  PetscFunctionBeginUser;
  *bytes = MachinePeakMemory();
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bytes, 1, MPIU_REAL, MPI_SUM, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportCreate(const Results *results, const Solution *solution, PetscReal peakBytes, Report *self)
{
  const MeshSource *source = solution->source;
  const PetscInt boundaries = source->outline.boundaryCount;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc4(boundaries, &self->totals, ReadingsCount(source), &self->reading, source->planes,
                         &self->planes, boundaries, &self->holding));
  self->summary = (Summary){solution,      &self->figures,   self->reading, self->planes,
                            self->holding, &results->course, PETSC_FALSE,   peakBytes};
  PetscCall(ResultsRead(results, solution, self->reading));
  for (PetscInt b = 0; b < boundaries; b++) self->totals[b] = self->reading[b].totals;
  PetscCall(PlanesGetTotals(solution, self->planes));
  PetscCall(HoldingsGet(solution, self->holding));
  PetscCall(FiguresCompute(solution, self->totals, results->referenceArea, &self->figures));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportDestroy(Report *self)
{
  return PetscFree4(self->totals, self->reading, self->planes, self->holding);
}

static PetscErrorCode ReportView(const Report *self)
{
  const Solution *solution = self->summary.solution;

  PetscFunctionBeginUser;
  PetscCall(EstimateViewLarge(solution, self->reading));
  PetscCall(TotalsView(solution, self->totals));
  PetscCall(EstimateViewErrors(solution));
  PetscCall(ImpingementView(solution, self->reading));
  PetscCall(PlanesView(solution, self->planes));
  PetscCall(FiguresView(&self->figures));
  PetscCall(CourseView(self->summary.course, solution));
  PetscCall(EstimateView(solution));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The files that a frame has too. */
static PetscErrorCode DraftMoment(const Results *results, const Summary *summary, const char *folder)
{
  const Solution *solution = summary->solution;

  PetscFunctionBeginUser;
  CallOnRoot(solution->mesh->comm, FolderBegin(folder));
  PetscCall(FieldsDraft(solution, summary->ofFrame ? &results->sharedMesh : NULL, folder));
  PetscCall(LineDraft(solution, &results->probe, folder));
  PetscCall(DistributionDraft(solution, &results->probe, folder));
  PetscCall(LoadsDraft(solution, folder));
  PetscCall(SummaryDraft(summary, folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteFrame(Results *results, const Summary *summary)
{
  const Solution *solution = summary->solution;
  MPI_Comm comm = solution->mesh->comm;
  Frames *frames = &results->course.frames;
  char folder[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  if (!results->sharedMesh.meshFile) {
    XdmfGrid mesh;
    PetscCall(FramesPath(results->folder, -1, folder));
    CallOnRoot(comm, FolderBegin(folder));
    PetscCall(FieldsDraftMesh(solution, &mesh, folder));
    CallOnRoot(comm, FolderCommit(folder, SHARED_MESH_FILE));
    results->sharedMesh = mesh;
  }
  PetscCall(FramesPath(results->folder, frames->count, folder));
  PetscCall(Silently(DraftMoment(results, summary, folder))); /* its warnings come once, at the end */
  CallOnRoot(comm, FolderCommit(folder, "summary.json"));
  PetscCall(PetscRealloc((frames->count + 1) * sizeof *frames->time, &frames->time));
  frames->time[frames->count++] = solution->clock.now;
  CallOnRoot(comm, FramesShow(frames, results->folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ResultsOccupy(Results *results, MPI_Comm comm)
{
  PetscFunctionBeginUser;
  if (results->occupied) PetscFunctionReturn(PETSC_SUCCESS);
  CallOnRoot(comm, FramesOccupy(&results->course.frames, results->folder));
  results->sharedMesh.meshFile = NULL;
  results->occupied = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Show(Results *results, const Solution *solution, PetscBool output)
{
  MPI_Comm comm = solution->mesh->comm;
  PetscReal peakBytes;
  Report report;

  PetscFunctionBeginUser;
  PetscCall(ResultsOccupy(results, comm));
  CallOnRoot(comm, TimeSeriesShow(&results->course.series, solution->gas, results->folder));
  if (!output) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(GetPeakBytes(comm, &peakBytes));
  PetscCall(ReportCreate(results, solution, peakBytes, &report));
  report.summary.ofFrame = PETSC_TRUE;
  const PetscErrorCode code = WriteFrame(results, &report.summary);
  PetscCall(ReportDestroy(&report));
  PetscFunctionReturn(code);
}

/* After a failure, the folder is tried again only at the output times. */
PetscErrorCode ResultsRecord(Results *results, const Solution *solution, const Instant *instant, PetscBool output)
{
  Frames *frames = &results->course.frames;

  PetscFunctionBeginUser;
  PetscCall(TimeSeriesAppend(&results->course.series, solution, instant, results->referenceArea));
  for (; frames->count && frames->time[frames->count - 1] >= instant->time; frames->count--)
    results->occupied = PETSC_FALSE;
  if (results->failed && !output) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscErrorCode code = Show(results, solution, output);
  results->failed = code != PETSC_SUCCESS;
  if (code != PETSC_ERR_USER_INPUT) PetscFunctionReturn(code);
  PetscCall(Warn(solution->mesh->comm, "the results of t = %g were not written, and the run goes on.\n%s",
                 instant->time, ErrorMessage()));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Write(Results *results, const Report *report)
{
  const Solution *solution = report->summary.solution;
  MPI_Comm comm = solution->mesh->comm;
  const char *folder = results->folder;
  const PetscBool timed = solution->clock.runs;

  PetscFunctionBeginUser;
  PetscCall(ReportView(report)); /* first, so that the figures reach the user even if the disk fails */
  if (timed) PetscCall(ResultsOccupy(results, comm));
  PetscCall(DraftMoment(results, &report->summary, folder));
  CallOnRoot(comm, TimeSeriesDraft(&results->course.series, solution->gas, folder));
  CallOnRoot(comm, FramesDraft(&results->course.frames, folder));
  CallOnRoot(comm, RerunDraft(&results->meshCopy, timed, folder));
  CallOnRoot(comm, FolderCommit(folder, "summary.json"));
  if (!timed) CallOnRoot(comm, FramesRemove(folder));
  results->occupied = PETSC_FALSE; /* the lock ends here */
  PetscCall(PetscPrintf(comm, "\nResults are in %s: start with %s, or open %s in ParaView.\n", folder,
                        timed ? "series.csv" : "summary.json",
                        results->course.frames.count > 1 ? "fields_in_time.xdmf" : "fields.xdmf"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ResultsWrite(Results *results, const Solution *solution)
{
  MPI_Comm comm = solution->source->comm;
  PetscMPIInt rank, leader;
  PetscReal peakBytes;
  Report report = {0};

  PetscFunctionBeginUser;
  PetscCall(GetPeakBytes(comm, &peakBytes));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  leader = rank;
  PetscCallMPI(MPI_Bcast(&leader, 1, MPI_INT, 0, solution->mesh->comm));
  PetscCheck(rank || !leader, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG,
             "Rank 0 must also be first in the mesh's communicator");

  if (!leader) PetscCall(ReportCreate(results, solution, peakBytes, &report));
  const PetscErrorCode code = leader ? PETSC_SUCCESS : Write(results, &report);
  if (code && !rank) FolderDiscard(results->folder);
  PetscCall(ReportDestroy(&report));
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
  if (*results) PetscCall(CourseDestroy(&(*results)->course));
  PetscCall(PetscFree(*results));
  PetscFunctionReturn(PETSC_SUCCESS);
}
