/* When checkpoints are written, and how a run starts from one. */
#include "restart/restart.h"
#include "base/path.h"
#include "base/signals.h"
#include "base/text.h"
#include "options/options.h"
#include "restart/contents.h"
#include "restart/folder.h"
#include "run/grids.h"

/* A VelocityRequirement as plain reals. */
typedef struct {
  PetscReal drift[3][2], reach[3][2], speed, coldest, hottest, knudsen, aspect, mirror[3];
  struct {
    PetscReal n, u[3], T;
  } anchor[2];
} Requirement;

struct Restart {
  char from[PETSC_MAX_PATH_LEN]; /* "" for a cold start */
  PetscBool seed, enabled;
  PetscBool inherited; /* the case is that of the folder */
  PetscReal seconds;
  PetscInt iterations;

  Checkpoint *source;                 /* open until the sweep's state has been read */
  Requirement asked[GAS_MAX_SPECIES]; /* by the boundaries alone */
  PetscBool sized;
  MeshCopy meshCopy;
  PetscBool caseKept;
  PetscReal lastSaved;
};

static const char *Option(const Restart *self)
{
  return self->seed ? "-seed" : "-restart";
}

static PetscErrorCode CheckFolder(const Restart *self)
{
  char path[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  PetscCall(PathFormat(path, "%s/" CHECKPOINT_FILE, self->from));
  InputCheck(PathIsFolder(self->from), "%s %s: there is no such folder. Give the -output folder of an earlier run.",
             Option(self), self->from);
  InputCheck(PathExists(path),
             "%s %s: the folder has no " CHECKPOINT_FILE ". Its run ended before the first checkpoint, "
             "or had -checkpoint false.",
             Option(self), self->from);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The earlier run's limit is why it stopped, and its layout was for its own ranks. */
static PetscErrorCode InheritCase(MPI_Comm comm, const Restart *self)
{
  char path[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  CallOnRoot(comm, RestartFindCase(self->from, path));
  PetscCallMPI(MPI_Bcast(path, sizeof path, MPI_CHAR, 0, comm));
  PetscCall(CaseLoad(comm, path));
  PetscCall(OptionsDismiss("-max_it"));
  PetscCall(OptionsDismiss("-ranks_"));
  if (!self->seed && OptionsOrigin("-output") == ORIGIN_UNSET)
    PetscCall(PetscOptionsSetValue(NULL, "-output", self->from));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RestartCreateFromOptions(MPI_Comm comm, Restart **restart)
{
  PetscBool restarting;
  Restart *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&self));
  *(*restart = self) = (Restart){.enabled = PETSC_TRUE, .seconds = 900, .lastSaved = MPI_Wtime()};
  PetscCall(OptionsSection("Checkpoints"));
  PetscCall(OptionsPath("-restart", "Continue the run in this folder; without -case, with its options and into it",
                        self->from, &restarting));
  PetscCall(OptionsPath("-seed",
                        "Start from the flow in this folder, which may be of another Kn, gas or boundary values",
                        self->from, &self->seed));
  InputCheck(!restarting || !self->seed,
             "-restart and -seed are both set. Give -restart to continue a run, or -seed to start a new one from it.");
  if (*self->from) CallOnRoot(comm, CheckFolder(self));
  self->inherited = *self->from && !*CaseName();
  if (self->inherited) PetscCall(InheritCase(comm, self));
  PetscCall(OptionsBool("-checkpoint", "Write checkpoints, which -restart and -seed need", &self->enabled, NULL));
  PetscCall(OptionsMeasured("-checkpoint_seconds", "Wall-clock time between checkpoints; 0: not by time",
                            RANGE_NONNEGATIVE, &MeasureTime, &self->seconds, NULL));
  PetscCall(OptionsInt("-checkpoint_iterations", "Iterations between checkpoints; 0: not by count", RANGE_NONNEGATIVE,
                       &self->iterations, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RestartDestroy(Restart **restart)
{
  PetscFunctionBeginUser;
  if (!*restart) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(CheckpointClose(&(*restart)->source));
  PetscCall(MeshCopyDestroy(&(*restart)->meshCopy));
  PetscCall(PetscFree(*restart));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Code(PetscBool pack, void *plain, void *member, size_t size)
{
  memcpy(pack ? plain : member, pack ? member : plain, size);
}

/* Packs the solver's requirements, or unpacks them. */
static void CodeRequirements(Run *run, PetscBool pack, Requirement plain[])
{
#define CODE(member) Code(pack, &plain[s].member, &run->requirement[s].member, sizeof plain[s].member)
  for (PetscInt s = 0; s < run->gas->count; s++) {
    CODE(drift), CODE(reach), CODE(speed), CODE(coldest), CODE(hottest), CODE(knudsen), CODE(aspect);
    CODE(anchor[0]), CODE(anchor[1]);
    for (int d = 0; d < 3 && pack; d++) plain[s].mirror[d] = run->requirement[s].mirror[d];
  }
#undef CODE
}

static PetscErrorCode MoveFlow(Run *run, Checkpoint *checkpoint, PetscBool remeshed)
{
  PetscFunctionBeginUser;
  PetscCall(remeshed ? RestartReadNearest(run, checkpoint, "/iterate/moments", run->iterate.moments)
                     : RestartMoveRecords(run, checkpoint, "/iterate/moments", RECORD_MOMENTS, run->iterate.moments));
  PetscCall(CheckpointVerify(checkpoint));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Another release may keep other working state. The flow alone is then enough to go on from. */
static PetscBool HasWorkingState(Run *run, Checkpoint *checkpoint)
{
  const PetscInt species = run->gas->count, faces = run->source->outline.boundaryFaces;

  return CheckpointHas(checkpoint, "/demand/of_boundaries", species, REALS_IN(Requirement)) &&
         CheckpointHas(checkpoint, "/iterate/boundary", species * RestartRecordRows(RECORD_BOUNDARY_STATE), faces);
}

/* `used` sized the velocity grids. It came from the cold start, which a restart does not repeat. */
static PetscErrorCode MoveWorkingState(Run *run, Checkpoint *checkpoint, Requirement asked[], Requirement used[])
{
  const PetscInt species = run->gas->count;

  PetscFunctionBeginUser;
  CheckpointShared(checkpoint, "/demand/of_boundaries", species, REALS_IN(Requirement), asked);
  CheckpointShared(checkpoint, "/demand/of_flow", species, REALS_IN(Requirement), used);
  PetscCall(RestartMoveRecords(run, checkpoint, "/iterate/boundary", RECORD_BOUNDARY_STATE, run->iterate.boundary));
  const PetscInt width = species * REALS_IN(Scattered);
  if (run->boundaries->scatter &&
      (!CheckpointIsReading(checkpoint) || CheckpointRows(checkpoint, "/iterate/scattered") == width))
    PetscCall(RestartMoveArray(run, checkpoint, "/iterate/scattered", BOUNDARY_FACES, width, run->iterate.scattered));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What format 1 lacks of the velocity grids. Its runs never changed them. */
static void MoveGridDetail(Run *run, Checkpoint *checkpoint)
{
  const PetscBool reading = CheckpointIsReading(checkpoint);
  const PetscInt species = run->gas->count;
  VelocityDetail detail[GAS_MAX_SPECIES];
  PetscReal stage[] = {run->drafting, run->settled || reading};

  for (PetscInt s = 0; s < species; s++) {
    if (reading) VelocityRequirementAssumeDetail(&run->requirement[s]);
    detail[s] = run->requirement[s].detail;
  }
  if (!reading || CheckpointHas(checkpoint, "/demand/detail", species, REALS_IN(VelocityDetail))) {
    CheckpointShared(checkpoint, "/demand/detail", species, REALS_IN(VelocityDetail), detail);
    CheckpointShared(checkpoint, "/demand/stage", 1, 2, stage);
  }
  for (PetscInt s = 0; s < species; s++) run->requirement[s].detail = detail[s];
  run->drafting = stage[0] != 0 && RunGridsFollow(run) && run->maxIterations > 1;
  run->settled = stage[1] != 0;
}

static PetscErrorCode CheckFlow(Restart *self, Run *run)
{
  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < run->mesh->owned * run->gas->count; i++) {
    const Flow *flow = &run->iterate.moments[i].flow;
    InputCheck(flow->n > 0 && flow->T > 0 && flow->internalExcess > -1 &&
                   isfinite(flow->n + flow->T + flow->internalExcess + VectorNorm(flow->u)),
               "%s/" CHECKPOINT_FILE " is damaged: a cell has the density %g and the temperature %g.", self->from,
               flow->n, flow->T);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* As far as the speeds and temperatures that they bring about go. */
static PetscBool SameBoundaries(Restart *self, Run *run, const Requirement there[])
{
  for (PetscInt s = 0; s < run->gas->count; s++) {
    Requirement here = self->asked[s];
    const PetscReal *a = (const PetscReal *)&there[s], *b = (const PetscReal *)&here;

    here.knudsen = there[s].knudsen;
    for (PetscInt i = 0; i < REALS_IN(Requirement); i++)
      if (!(fabs(a[i] - b[i]) <= 1e-9 * (fabs(b[i]) + 1e-3))) return PETSC_FALSE;
  }
  return PETSC_TRUE;
}

/* Brings another problem's flow to this one's densities, amounts and boundaries. */
static PetscErrorCode Adapt(Restart *self, Run *run, const Requirement there[])
{
  const PetscInt species = run->gas->count;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < run->mesh->owned * species; i++)
    run->iterate.moments[i].flow.n *= run->requirement[i % species].anchor[0].n / there[i % species].anchor[0].n;
  PetscCall(SyntheticOpen(run->synthetic, run->iterate.moments));
  PetscCall(SyntheticRestoreAmounts(run->synthetic));
  PetscCall(SyntheticGetIterate(run->synthetic, &run->iterate));
  if (self->sized) PetscCall(RunChooseGrids(run, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The same options give another mesh if it follows the flow, or with another release of gsis or of Gmsh. */
static PetscBool MayBeRemeshed(const Restart *self, PetscBool meshIsOurs)
{
  PetscBool retyped = PETSC_FALSE;

  for (const OptionRecord *record = RecordFirst(); record; record = record->next)
    if (TextStartsWith(record->name, "-mesh") || TextStartsWith(record->name, "-dm_refine") ||
        strstr(record->name, "_mesh_size"))
      retyped = retyped || OptionsOrigin(record->name) == ORIGIN_COMMAND_LINE;
  return self->inherited ? !retyped : meshIsOurs && self->seed;
}

PetscErrorCode RestartLoad(Restart *self, Run *run, PetscBool meshIsOurs)
{
  PetscBool remeshed = PETSC_FALSE;
  Requirement asked[GAS_MAX_SPECIES], used[GAS_MAX_SPECIES];
  char differences[700];

  PetscFunctionBeginUser;
  CodeRequirements(run, PETSC_TRUE, self->asked);
  if (self->enabled) CallOnRoot(run->comm, MeshCopyTake(run->source->path, &self->meshCopy));
  if (!*self->from) PetscFunctionReturn(PETSC_SUCCESS);

  PetscCall(CheckpointOpen(run->comm, self->from, &self->source));
  PetscCall(RestartMoveProblem(run, self->source, self->seed, MayBeRemeshed(self, meshIsOurs) ? &remeshed : NULL,
                               differences, sizeof differences));
  InputCheck(!*differences, "%s %s: that run differs from this one in%s\n%s", Option(self), self->from, differences,
             self->seed ? "A seed needs the same cells and the same number of species."
                        : "A restart needs the same mesh and gas; -seed starts from the flow of another gas or Kn.");
  PetscCall(MoveFlow(run, self->source, remeshed));
  const PetscBool working = !remeshed && HasWorkingState(run, self->source);
  if (working) PetscCall(MoveWorkingState(run, self->source, asked, used));
  PetscCall(ErrorShare(run->comm, CheckFlow(self, run)));
  PetscCall(MeshUpdateGhosts(run->mesh, run->gas->count * REALS_IN(Moments), run->iterate.moments));
  if (!self->seed) PetscCall(RestartMoveHistory(run, self->source));
  PetscCall(CheckpointVerify(self->source));

  self->sized = working && SameBoundaries(self, run, asked);
  if (self->seed || !self->sized) {
    if (!self->seed)
      PetscCall(
          Warn(run->comm,
               "the run in %s had other boundary values or cells, or is of another release of gsis, so its flow serves "
               "only as a seed.",
               self->from));
    PetscCall(CheckpointClose(&self->source));
    PetscFunctionReturn(Adapt(self, run, working ? asked : self->asked));
  }
  CodeRequirements(run, PETSC_FALSE, used);
  MoveGridDetail(run, self->source);
  PetscCall(RestartMoveFlight(run, self->source));
  PetscCall(RunCreateGrids(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const Moments *RestartGuess(Restart *self, Run *run)
{
  return *self->from ? run->iterate.moments : NULL;
}

PetscBool RestartHasGrids(const Restart *self)
{
  return self->sized;
}

PetscErrorCode RestartResume(Restart *self, Run *run)
{
  PetscBool whole = PETSC_FALSE;

  PetscFunctionBeginUser;
  if (!self->sized) PetscFunctionReturn(PETSC_SUCCESS);
  if (self->source) {
    if (run->kinetic) PetscCall(RestartMoveKinetic(run, self->source, &whole));
    PetscCall(CheckpointVerify(self->source));
    PetscCall(CheckpointClose(&self->source));
  }
  if (self->seed) PetscCall(PetscPrintf(run->comm, "Start: the flow in %s\n", self->from));
  else
    PetscCall(PetscPrintf(run->comm, "Start: iteration %" PetscInt_FMT " of the run in %s%s\n", run->progress.iteration,
                          self->from,
                          KineticIsStateless(&run->layout) ? ""
                          : whole                          ? ", with its distribution functions"
                                                           : ", from its moments alone"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode KeepCase(Restart *self, Run *run)
{
  PetscFunctionBeginUser;
  if (self->caseKept) PetscFunctionReturn(PETSC_SUCCESS);
  CallOnRoot(run->comm, RestartKeepCase(ResultsFolder(run->results), &self->meshCopy));
  self->caseKept = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A converged run needs nothing of the sweep's. */
static PetscErrorCode Save(Restart *self, Run *run)
{
  PetscBool kinetic = !run->converged && run->kinetic;
  Requirement used[GAS_MAX_SPECIES];
  Checkpoint *checkpoint;
  char differences[2];
  PetscInt64 reals;

  PetscFunctionBeginUser;
  if (!self->enabled) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ResultsLock(run->results, run->comm, run->started));
  PetscCall(RestartSize(run, kinetic, &reals));
  PetscCall(CheckpointCreate(run->comm, ResultsFolder(run->results), reals, &checkpoint));
  CodeRequirements(run, PETSC_TRUE, used);
  PetscCall(RestartMoveProblem(run, checkpoint, PETSC_FALSE, NULL, differences, sizeof differences));
  PetscCall(MoveFlow(run, checkpoint, PETSC_FALSE));
  PetscCall(MoveWorkingState(run, checkpoint, self->asked, used));
  MoveGridDetail(run, checkpoint);
  PetscCall(RestartMoveFlight(run, checkpoint));
  PetscCall(RestartMoveHistory(run, checkpoint));
  if (kinetic) PetscCall(RestartMoveKinetic(run, checkpoint, &kinetic));

  const PetscErrorCode code = KeepCase(self, run); /* first, so that there is never a checkpoint without it */
  PetscCall(CheckpointClose(&checkpoint));
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A folder that cannot take the checkpoint is no reason to give up what is in memory. */
static PetscErrorCode TryToSave(Restart *self, Run *run, PetscBool *saved)
{
  PetscFunctionBeginUser;
  const PetscErrorCode code = Save(self, run);
  self->lastSaved = MPI_Wtime();
  *saved = !code;
  if (code != PETSC_ERR_USER_INPUT) PetscFunctionReturn(code);
  PetscCall(Warn(run->comm,
                 "no checkpoint was written at iteration %" PetscInt_FMT "; an earlier one is unchanged.\n%s",
                 run->progress.iteration, ErrorMessage()));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RestartPoll(Restart *self, Run *run, PetscBool *stop)
{
  const PetscBool due = self && ((self->iterations && run->progress.iteration % self->iterations == 0) ||
                                 (self->seconds > 0 && MPI_Wtime() - self->lastSaved >= self->seconds));
  enum { SIGNAL, DUE };
  int news[] = {SignalsNoted(), due};
  PetscBool saved;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, news, 2, MPI_INT, MPI_MAX, run->comm));
  *stop = news[SIGNAL] != 0;
  if (*stop) PetscCall(PetscPrintf(run->comm, "Stopped by %s.\n", SignalName(news[SIGNAL])));
  else if (self && news[DUE]) PetscCall(TryToSave(self, run, &saved));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The checkpoint goes first, in case time or space runs out: the results can be had from it. */
PetscErrorCode RestartFinish(Restart *self, Run *run, PetscErrorCode (*write)(void *), void *context)
{
  const char *folder = ResultsFolder(run->results);
  PetscBool saved = PETSC_FALSE;

  PetscFunctionBeginUser;
  PetscCheck(run->progress.iteration && run->iterate.feedback, run->comm, PETSC_ERR_ORDER, "Call GsisSolve() first");
  PetscCall(ResultsLock(run->results, run->comm, run->started));
  PetscCall(TryToSave(self, run, &saved));
  PetscCall(write(context));
  if (!saved || !self->enabled) PetscFunctionReturn(PETSC_SUCCESS);
  CallOnRoot(run->comm, RestartDropCase(folder));
  self->caseKept = PETSC_FALSE;
  if (!run->converged) PetscCall(PetscPrintf(run->comm, "To go on: gsis -restart %s\n", folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}
