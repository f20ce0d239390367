/* The error of a run, from two variants of it, the probes. The first has other velocities. The second has those too,
 * and a finer mesh. So each differs from the one before in one thing. docs/accuracy.md has the method. */
#include "accuracy/error.h"
#include "accuracy/tuning.h"
#include "solver/solver.h"

enum { FIRST_PROBE, SECOND_PROBE, VARIANTS };

typedef struct {
  Gsis gsis;
  Reading *now, *before; /* after the last two iterations */
  PetscReal step;        /* the size of the last iteration's change in them, as a share of the scales */
  PetscBool solved;
} Probe;

typedef struct {
  Gsis gsis;
  Probe probe[VARIANTS];
  Reading *value, *scale, *layers, *part[ERROR_PARTS];
  Estimate *estimate;
} Study;

/* The totals can stand still for one iteration by chance, while the fields go on changing. So their step is taken to
 * fall no faster than the fields' change does. */
static PetscErrorCode Advance(const Study *self, Probe *probe)
{
  const Run *run = &probe->gsis->run;
  const Progress earlier = run->progress;
  const PetscInt count = ReadingsCount(run->source);
  PetscBool goesOn;

  PetscFunctionBeginUser;
  if (run->converged) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SolverGoesOn(probe->gsis, run->progress.iteration, &goesOn));
  InputCheck(!probe->gsis->stopped, "A signal has stopped the run");
  InputCheck(goesOn, "A run for comparison, on %" PetscInt_FMT " cells, has not converged", run->source->outline.cells);
  Silence(PETSC_TRUE);
  const PetscErrorCode code =
      SolverIterate(probe->gsis, run->maxIterations - run->progress.iteration - 1, &probe->solved);
  Silence(PETSC_FALSE);
  PetscCall(code);
  PetscCall(PetscArraycpy(probe->before, probe->now, count));
  PetscCall(SolverRead(probe->gsis, probe->now));
  if (earlier.iteration)
    probe->step = fmax(ErrorDistance(&self->gsis->run, probe->now, probe->before, self->scale),
                       probe->step * fmin(run->progress.change / earlier.change, 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A curve with few segments gains more than was asked for, which says nothing about the cells that matter. */
static PetscReal MeshRatio(Gsis coarse, Gsis fine)
{
  return fmin(SolverSizeRatio(coarse, fine), fine->refinement.ratio > coarse->refinement.ratio ? PROBE_MESH_RATIO : 2);
}

/* Fewer velocities are cheaper, but a grid may be as coarse as it can be. Fewer chords would be mostly noise. */
static PetscReal VelocityRatio(const Run *run)
{
  if (run->molecular) return 1 / PROBE_VELOCITY_RATIO;
  for (PetscInt s = 0; s < run->gas->count; s++) {
    RuleOptions rule = run->rule[s];
    if (!RuleOptionsRefine(PROBE_VELOCITY_RATIO, &rule)) return 1 / PROBE_VELOCITY_RATIO;
  }
  return PROBE_VELOCITY_RATIO;
}

/* The changes fall as a geometric series, at the rate of the second half of the run. */
static PetscReal Remainder(const Run *run)
{
  const Progress *last = &run->history[run->historyLength - 1], *middle = &run->history[(run->historyLength - 1) / 2];
  PetscReal largest = middle->change;

  for (const Progress *later = middle; later < last; later++) largest = fmax(largest, later->change);
  const PetscReal rate = pow(last->change / largest, 1.0 / PetscMax(last - middle, 1));
  return rate < 1 ? fmax(rate / (1 - rate), PROBE_REMAINDER) : PROBE_REMAINDER;
}

/* Sets the parts of the error from the probes as they stand. Gives the probe that is to iterate on, or NULL. */
static PetscErrorCode Evaluate(Study *self, Probe **unsettled)
{
  const Run *run = &self->gsis->run;
  const Probe *first = &self->probe[FIRST_PROBE], *second = &self->probe[SECOND_PROBE];
  const PetscReal ofMesh = ErrorFactor(MeshRatio(self->gsis, second->gsis), MESH_ORDER);
  const PetscReal ofVelocities = ErrorFactor(VelocityRatio(run), VELOCITY_ORDER);
  const PetscReal target = self->estimate->target, remainder = self->estimate->remainder;
  PetscReal *share = self->estimate->part;

  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(self->part[OF_MESH], self->layers, ReadingsCount(run->source)));
  PetscCall(PetscArrayzero(self->part[OF_VELOCITIES], ReadingsCount(run->source)));
  ErrorInclude(run, ofMesh, first->now, second->now, self->part[OF_MESH]);
  ErrorInclude(run, ofVelocities, self->value, first->now, self->part[OF_VELOCITIES]);
  PetscReal worst = 0;
  for (int k = 0; k < ERROR_PARTS; k++) worst += ErrorDistance(run, self->part[k], NULL, self->scale);
  const PetscInt fewest = target > 0 && worst > target ? REFINING_ITERATIONS : 0;
  worst *= fewest ? REFINING_SETTLED : PROBE_SETTLED;
  *unsettled = NULL;
  for (Probe *probe = self->probe; probe < self->probe + VARIANTS; probe++) {
    if (probe->gsis->run.converged) continue;
    const PetscReal open =
        probe->solved && probe->gsis->run.progress.iteration >= fewest ? remainder * ofMesh * probe->step : INFINITY;
    if (open > worst) worst = open, *unsettled = probe;
    ErrorInclude(run, remainder * ofMesh, probe->now, probe->before, self->part[OF_MESH]);
  }
  ErrorInclude(run, remainder * ofVelocities * !first->gsis->run.converged, first->now, first->before,
               self->part[OF_VELOCITIES]);
  for (int k = 0; k < ERROR_PARTS; k++) share[k] = ErrorDistance(run, self->part[k], NULL, self->scale);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The iteration's own error is of the size of -tol, unless it is slow. */
static PetscErrorCode Conclude(Study *self)
{
  const Run *run = &self->gsis->run;
  Gsis second = self->probe[SECOND_PROBE].gsis;
  const PetscInt count = ReadingsCount(run->source);
  Estimate *estimate = self->estimate;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count, &estimate->error));
  for (PetscInt i = 0; i < count * REALS_IN(Reading); i++)
    ((PetscReal *)estimate->error)[i] =
        ((PetscReal *)self->part[OF_MESH])[i] + ((PetscReal *)self->part[OF_VELOCITIES])[i] +
        fmax(estimate->remainder, 1) * run->tolerance * fabs(((PetscReal *)self->value)[i]);
  estimate->share = ErrorDistance(run, estimate->error, NULL, self->scale);
  estimate->resizable =
      second->run.source->outline.resizable && !second->refinement.splits && !second->refinement.halvings;
  estimate->ofLayers = ErrorDistance(run, self->layers, NULL, self->scale);
  estimate->ofAreas = 0;
  for (PetscInt b = 0; b < run->boundaries->count; b++)
    estimate->ofAreas = fmax(estimate->ofAreas, self->part[OF_MESH][b].totals.area / self->value[b].totals.area);
  estimate->faceted = run->source->outline.dim > 1 && second->refinement.splits > self->gsis->refinement.splits;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Conduct(Study *self)
{
  const Run *run = &self->gsis->run;
  Probe *first = &self->probe[FIRST_PROBE], *second = &self->probe[SECOND_PROBE];
  Refinement refinement = self->gsis->refinement;

  PetscFunctionBeginUser;
  PetscCall(SolverRead(self->gsis, self->value));
  PetscCall(ErrorScales(run, self->value, self->scale));
  PetscCall(ErrorOfLayers(run, self->value, self->layers));
  PetscCall(SolverCreateVariant(self->gsis, NULL, VelocityRatio(run), &first->gsis));
  first->gsis->run.tolerance = fmin(run->tolerance, PROBE_TOLERANCE);
  PetscCall(Advance(self, first));
  PetscCall(Advance(self, first));
  refinement.ratio *= PROBE_MESH_RATIO;
  PetscCall(SolverCreateFiner(first->gsis, &refinement, 1, &second->gsis));
  PetscCall(PetscPrintf(run->comm, "Estimating the error, with other velocities and on %" PetscInt_FMT " cells.\n",
                        second->gsis->run.source->outline.cells));
  PetscCall(Advance(self, second));
  for (Probe *unsettled = second; unsettled;) {
    PetscCall(Advance(self, unsettled));
    PetscCall(Evaluate(self, &unsettled));
  }
  PetscCall(Conclude(self));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverEstimate(Gsis gsis, Estimate *estimate)
{
  Study study = {.gsis = gsis, .estimate = estimate};
  Reading **sets[] = {&study.value,
                      &study.scale,
                      &study.layers,
                      &study.part[OF_MESH],
                      &study.part[OF_VELOCITIES],
                      &study.probe[FIRST_PROBE].now,
                      &study.probe[FIRST_PROBE].before,
                      &study.probe[SECOND_PROBE].now,
                      &study.probe[SECOND_PROBE].before};
  Progress *work = &estimate->probes;

  PetscFunctionBeginUser;
  work->seconds -= MPI_Wtime();
  estimate->error = NULL;
  if (!gsis->variant) estimate->remainder = Remainder(&gsis->run);
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(sets); k++)
    PetscCall(PetscCalloc1(ReadingsCount(gsis->run.source), sets[k]));
  const PetscErrorCode code = Conduct(&study);
  for (int k = VARIANTS - 1; k >= 0; k--) {
    if (!study.probe[k].gsis) continue;
    const Run *run = &study.probe[k].gsis->run;
    work->iteration += run->progress.iteration, work->sweeps += run->progress.sweeps;
    work->newtonSteps += run->progress.newtonSteps, work->krylovSteps += run->progress.krylovSteps;
    gsis->run.kineticSeconds += run->kineticSeconds, gsis->run.syntheticSeconds += run->syntheticSeconds;
    PetscCall(GsisDestroy(&study.probe[k].gsis));
  }
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(sets); k++) PetscCall(PetscFree(*sets[k]));
  work->seconds += MPI_Wtime();
  PetscFunctionReturn(code);
}
