/* The runs that an answer is compared with, its levels. Each differs from the one that it starts from in one thing: the
 * mesh, the velocities or the domain. docs/accuracy.md has the method. */
#include "accuracy/chosen.h"
#include "accuracy/error.h"
#include "accuracy/tuning.h"
#include "solver/solver.h"

/* The changes fall as a geometric series, at the rate of the second half of the run. */
static PetscReal Rate(const Run *run)
{
  const Progress *last = &run->history[run->historyLength - 1], *middle = &run->history[(run->historyLength - 1) / 2];
  PetscReal largest = middle->change;

  for (const Progress *later = middle; later < last; later++) largest = fmax(largest, later->change);
  return pow(last->change / largest, 1.0 / PetscMax(last - middle, 1));
}

PetscReal SolverRemainder(const Run *run)
{
  const PetscReal rate = Rate(run);

  return rate < 1 ? fmax(rate / (1 - rate), LEAST_REMAINDER) : LEAST_REMAINDER;
}

static PetscErrorCode Advance(Gsis level, PetscReal *shown, PetscBool *solved)
{
  Run *run = &level->run;
  PetscBool goesOn;

  PetscFunctionBeginUser;
  PetscCall(SolverGoesOn(level, run->progress.iteration, &goesOn));
  InputCheck(!level->stopped, "A signal has stopped the run");
  InputCheck(goesOn, "A run for comparison, on %" PetscInt_FMT " cells, has not converged", run->source->outline.cells);
  PetscCall(Silently(SolverIterate(level, run->maxIterations - run->progress.iteration - 1, solved)));
  if (MPI_Wtime() - *shown < LEVEL_PROGRESS_SECONDS) PetscFunctionReturn(PETSC_SUCCESS);
  *shown = MPI_Wtime();
  PetscCall(PetscPrintf(run->comm, "  Iteration %" PetscInt_FMT " of that level changes it by %.2g\n",
                        run->progress.iteration, run->progress.change));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Reads the level anew. The readings can stand still for one iteration by chance, while the fields go on changing. So
 * what is pending is taken to fall no faster than the fields' change does. */
static PetscErrorCode Read(Gsis level, PetscReal remainder, PetscBool first, Comparison *comparison)
{
  const Run *run = &level->run;
  const PetscInt count = ReadingsCount(run->source);
  const PetscReal falling = first ? 0 : fmin(run->progress.change / run->history[run->historyLength - 2].change, 1);
  PetscReal *now = (PetscReal *)comparison->other, *pending = (PetscReal *)comparison->pending, *before;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count * REALS_IN(Reading), &before));
  PetscCall(PetscArraycpy(before, now, count * REALS_IN(Reading)));
  PetscCall(SolverRead(level, comparison->other));
  for (PetscInt i = 0; i < count * REALS_IN(Reading); i++)
    pending[i] = first || run->converged ? 0 : fmax(remainder * fabs(now[i] - before[i]), falling * pending[i]);
  PetscCall(PetscFree(before));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* For a level that others start from. A coarse mesh may keep a flow from settling quite. */
static PetscErrorCode Converge(Gsis level, Comparison *comparison)
{
  Run *run = &level->run;
  PetscReal shown = MPI_Wtime();
  PetscBool solved = PETSC_FALSE, first = PETSC_TRUE;

  PetscFunctionBeginUser;
  run->tolerance = fmax(run->tolerance, LEVEL_TOLERANCE);
  if (level->estimate.target > 0) run->tolerance = fmin(run->tolerance, TOLERANCE_SHARE * level->estimate.target);
  if (run->scheme == SCHEME_GSIS && !run->molecular)
    run->maxIterations = PetscMin(run->maxIterations, LEVEL_ITERATIONS);
  while (!run->converged &&
         !(run->progress.iteration == run->maxIterations && solved && run->progress.change < USABLE_CHANGE)) {
    PetscCall(Advance(level, &shown, &solved));
    if (!run->converged && run->progress.iteration < run->maxIterations - 2) continue;
    PetscCall(Read(level, fmax(SolverRemainder(run), 1), first, comparison));
    first = PETSC_FALSE;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The sizes that a level's readings are to settle against: those of the totals, and those of the figures that are
 * judged by themselves. */
enum { OF_TOTALS, OF_FAINT, SCALES };

static PetscErrorCode FindScales(Gsis base, const Reading value[], Reading *scale[SCALES])
{
  const Run *run = &base->run;

  PetscFunctionBeginUser;
  PetscCall(ErrorScales(run, value, scale[OF_TOTALS]));
  if (base->chosen) ChosenScales(run->source, base->chosen, value, scale[OF_FAINT]);
  for (PetscInt b = 0; b < run->boundaries->count && !base->chosen; b++)
    for (PetscInt s = 0; s < run->gas->count && run->boundaries->boundary[b].type->solid; s++)
      scale[OF_FAINT][b].impingement.mean[s] = BoundariesHave(run->boundaries, s) * value[b].impingement.mean[s];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A large difference leads to a refinement, which costs more than to make sure of it. A faint reading can stand still
 * until the fields have nearly settled. */
static PetscBool IsSettled(const Run *level, PetscReal error, PetscReal pending)
{
  const PetscBool large = error > DEFAULT_ACCURACY;

  return (!large || level->progress.iteration >= LARGE_ITERATIONS) && level->progress.change < SETTLED_CHANGE &&
         fmax(pending, level->progress.massImbalance) <=
             fmax(LEVEL_SETTLED * fmin(error, DEFAULT_ACCURACY), NEGLIGIBLE_PENDING);
}

/* Iterates a level that has started from `base` only until its difference from that shows. */
static PetscErrorCode Settle(Gsis base, Gsis level, int part, Reading *room[SCALES + 2], Comparison *comparison)
{
  const Run *run = &base->run;
  const PetscReal remainder = SolverRemainder(run);
  Reading *error = room[SCALES], *ofPending = room[SCALES + 1];
  PetscReal shown = MPI_Wtime();
  PetscBool settled = PETSC_FALSE;

  PetscFunctionBeginUser;
  PetscCall(FindScales(base, comparison->own, room));
  while (!settled && !level->run.converged) {
    PetscCall(Advance(level, &shown, &settled));
    if (level->run.molecular && !settled) continue;
    settled = settled && (level->run.molecular || (level->run.surveyed && !level->run.drafting));
    const PetscBool first = level->run.progress.iteration == 1;
    PetscCall(Read(level, remainder, first, comparison));
    Comparison unchanged = *comparison;
    unchanged.other = unchanged.own;
    ComparisonError(comparison, part, run, comparison->own, error);
    ComparisonError(&unchanged, part, run, comparison->own, ofPending);
    for (int k = 0; k < SCALES; k++)
      settled = settled && !first &&
                IsSettled(&level->run, ErrorShareOf(run, error, room[k]), ErrorShareOf(run, ofPending, room[k]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A level that has started cold can pass through the readings of `base` on its way, so it converges. */
static PetscErrorCode Compare(Gsis base, Gsis level, int part, Comparison *comparison)
{
  const PetscInt count = ReadingsCount(base->run.source);
  Reading *room[SCALES + 2];

  PetscFunctionBeginUser;
  PetscCall(SolverRead(base, comparison->own));
  if (!SolverCanStart(&base->run, &level->run)) PetscFunctionReturn(Converge(level, comparison));
  PetscCall(PetscCalloc4(count, &room[0], count, &room[1], count, &room[2], count, &room[3]));
  const PetscErrorCode code = Settle(base, level, part, room, comparison);
  PetscCall(PetscFree4(room[0], room[1], room[2], room[3]));
  PetscFunctionReturn(code);
}

/* Books the work of a level, and destroys it. */
static PetscErrorCode Discard(Gsis gsis, Gsis *level)
{
  PetscFunctionBeginUser;
  if (!*level) PetscFunctionReturn(PETSC_SUCCESS);
  SolverBookWork(gsis, *level);
  PetscCall(GsisDestroy(level));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fewer velocities are cheaper, but a grid may be as coarse as it can be. */
static PetscReal VelocityRatio(const Run *run)
{
  for (PetscInt s = 0; s < run->gas->count; s++) {
    RuleOptions rule = run->rule[s];
    if (!RuleOptionsRefine(LEVEL_VELOCITY_RATIO, &rule)) return 1 / LEVEL_VELOCITY_RATIO;
  }
  return LEVEL_VELOCITY_RATIO;
}

/* If another level is to start from it, it converges. */
static PetscErrorCode VaryVelocities(Gsis gsis, Gsis base, PetscBool converge, Gsis *level)
{
  Comparison *comparison = &gsis->comparison[OF_VELOCITIES];

  PetscFunctionBeginUser;
  comparison->spacing = 1 / VelocityRatio(&base->run);
  PetscCall(SolverCreateVariant(base, NULL, level));
  PetscCall(SolverStartVariant(base, 1 / comparison->spacing, *level));
  if (converge) PetscCall(SolverRead(base, comparison->own));
  PetscCall(converge ? Converge(*level, comparison) : Compare(base, *level, OF_VELOCITIES, comparison));
  PetscCall(ComparisonSpread(comparison, &base->run, &(*level)->run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Only collisions send back a molecule that has left the walls for good. */
static PetscBool DependsOnDomain(Gsis gsis)
{
  const Run *run = &gsis->run;

  return (run->source->outline.extensible || (gsis->cad->place == GAS_AROUND && gsis->cad->extent == 0)) &&
         (!run->molecular || MolecularGetSizes(run->molecular).colliding);
}

/* The user may have given a script the size that it would otherwise choose. */
static PetscErrorCode VaryDomain(Gsis gsis, Gsis base, Gsis *level)
{
  Refinement larger = base->refinement;

  PetscFunctionBeginUser;
  if (!DependsOnDomain(gsis)) PetscFunctionReturn(PETSC_SUCCESS);
  larger.domain *= LEVEL_DOMAIN_RATIO;
  PetscCall(SolverCreateVariant(base, &larger, level));
  if ((*level)->run.source->outline.volume < (1 + SAME_AREA) * base->run.source->outline.volume)
    PetscFunctionReturn(PETSC_SUCCESS);
  gsis->comparison[OF_DOMAIN].spacing = 1.0 / LEVEL_DOMAIN_RATIO;
  PetscCall(SolverStartVariant(base, 1, *level));
  PetscCall(Compare(base, *level, OF_DOMAIN, &gsis->comparison[OF_DOMAIN]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A curve with few segments gains or loses more than was asked for, which says nothing about the cells that matter. */
static void NoteOtherMesh(Gsis gsis, Gsis coarse, Gsis fine)
{
  Gsis other = coarse == gsis ? fine : coarse;
  const PetscReal asked = fine->refinement.ratio / coarse->refinement.ratio;
  const PetscReal ratio = fmin(SolverSizeRatio(coarse, fine), asked > 1 ? asked : 2);
  const MeshOutline *outline = &other->run.source->outline;

  gsis->comparison[OF_MESH].spacing = other == coarse ? ratio : 1 / ratio;
  gsis->estimate.comparedCells = outline->cells;
  gsis->estimate.resizable = outline->resizable && fine->refinement.splits <= 0 && !fine->refinement.halvings;
  gsis->estimate.faceted = outline->dim > 1 && fine->refinement.splits > coarse->refinement.splits;
}

static PetscErrorCode Begin(Gsis gsis)
{
  PetscFunctionBeginUser;
  for (int k = 0; k < ERROR_PARTS; k++) {
    PetscCall(ComparisonDestroy(&gsis->comparison[k]));
    PetscCall(ComparisonCreate(&gsis->run, k, &gsis->comparison[k]));
  }
  gsis->estimate.seconds -= MPI_Wtime();
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolveCoarse(Gsis gsis, Gsis *coarse, Gsis *other)
{
  PetscFunctionBeginUser;
  PetscCall(SolverCreateCoarser(gsis, coarse));
  if ((gsis->uncoarsened = !*coarse)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(
      PetscPrintf(gsis->run.comm, "Coarse level: %" PetscInt_FMT " cells\n", (*coarse)->run.source->outline.cells));
  PetscCall(SolverStartVariant(gsis, 1, *coarse));
  PetscCall(Converge(*coarse, &gsis->comparison[OF_MESH]));
  PetscCall(VaryVelocities(gsis, *coarse, PETSC_FALSE, other));
  PetscCall(Discard(gsis, other));
  PetscCall(VaryDomain(gsis, *coarse, other));
  NoteOtherMesh(gsis, *coarse, gsis);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What keeps a coarse level from its answer may spare the run itself, so that is no error. A signal is left noted. */
PetscErrorCode SolverSolveCoarse(Gsis gsis, Gsis *coarse)
{
  Gsis other = NULL;

  PetscFunctionBeginUser;
  PetscCall(Begin(gsis));
  const PetscErrorCode code = SolveCoarse(gsis, coarse, &other);
  if (code != PETSC_ERR_USER_INPUT) PetscCall(code);
  PetscCall(Discard(gsis, &other));
  if (code) PetscCall(PetscPrintf(gsis->run.comm, "  That level is of no use. %s\n", ErrorMessage()));
  if (code) PetscCall(Discard(gsis, coarse));
  if (*coarse) SolverBookWork(gsis, *coarse);
  gsis->estimate.seconds += MPI_Wtime();
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The finer mesh is swept with the fewer velocities. Fewer chords would be mostly noise there. */
static PetscErrorCode SolveFine(Gsis gsis, Gsis *few, Gsis *other)
{
  Comparison *ofMesh = &gsis->comparison[OF_MESH];
  Refinement finer = gsis->refinement;

  PetscFunctionBeginUser;
  PetscCall(VaryVelocities(gsis, gsis, !gsis->run.molecular, few));
  Gsis base = gsis->run.molecular ? gsis : *few;
  PetscCall(VaryDomain(gsis, base, other));
  PetscCall(Discard(gsis, other));
  finer.ratio *= FINE_RATIO;
  PetscCall(SolverCreateFiner(base, &finer, other));
  PetscCall(PetscPrintf(gsis->run.comm, "Finer level: %" PetscInt_FMT " cells\n", (*other)->run.source->outline.cells));
  NoteOtherMesh(gsis, gsis, *other);
  PetscCall(SolverStartVariant(base, 1, *other));
  (*other)->run.maxIterations = gsis->run.maxIterations;
  PetscCall(Compare(base, *other, OF_MESH, ofMesh));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverSolveFine(Gsis gsis)
{
  Gsis few = NULL, other = NULL;

  PetscFunctionBeginUser;
  PetscCall(Begin(gsis));
  const PetscErrorCode code = SolveFine(gsis, &few, &other);
  PetscCall(Discard(gsis, &other));
  PetscCall(Discard(gsis, &few));
  gsis->estimate.seconds += MPI_Wtime();
  PetscFunctionReturn(code);
}
