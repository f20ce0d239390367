/* What a solved flow tells its caller. */
#include "base/locale.h"
#include "io/totals.h"
#include "run/flight.h"
#include "solver/solver.h"

static PetscErrorCode Sample(const void *kinetic, PetscInt s, PetscInt count, const PetscInt id[],
                             const PetscReal offset[][3], PetscReal values[])
{
  return KineticSample(kinetic, s, count, id, offset, values);
}

/* Of a wall whose emission does not show its temperature. */
static PetscReal Warming(const Run *run, PetscInt f)
{
  const MeshFace *face = &run->mesh->face[f];
  Emission emission[GAS_MAX_SPECIES];

  return BoundaryAnswer(&run->boundaries->boundary[face->boundary], face, NULL, run->swept.flux + f * run->gas->count,
                        emission, NULL);
}

static void DescribeSurfaces(Run *run, Flow surface[])
{
  for (PetscInt f = 0; f < run->mesh->boundaryFaces; f++) {
    const Boundary *boundary = &run->boundaries->boundary[run->mesh->face[f].boundary];

    if (boundary->type->solid) surface[f] = *BoundaryFlowAt(boundary, run->mesh->face[f].id);
    if (!boundary->balances) continue;
    if (run->boundaries->scatter) surface[f].T *= 1 + run->next.scattered[(size_t)f * run->gas->count].warming;
    else if (boundary->retains) surface[f].T *= 1 + Warming(run, f);
    else surface[f].T = run->next.boundary[(size_t)f * run->gas->count].emission.flow.T;
  }
}

/* `held` has room for each face's growth, and then for its state. */
static void DescribeHeld(const Run *run, PetscReal held[], Solution *solution)
{
  const PetscInt faces = run->mesh->boundaryFaces, size = BoundariesStateSize(run->boundaries);

  for (PetscInt b = 0; b < run->boundaries->count; b++)
    if (run->boundaries->boundary[b].surface) solution->growth = held, solution->surfaceState = held + faces;
  for (PetscInt f = 0; f < faces && solution->growth; f++)
    held[f] = RunGetSurface(run, f, held + faces + (size_t)f * size);
}

/* The caller frees `report`, `surface` and `held`, with PetscFree3(). */
static PetscErrorCode Describe(Run *run, Solution *solution, BoundaryReport **report, Flow **surface, PetscReal **held)
{
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc3(run->boundaries->count, report, run->mesh->boundaryFaces, surface,
                         (size_t)run->mesh->boundaryFaces * (BoundariesStateSize(run->boundaries) + 1) + 1, held));
  for (PetscInt b = 0; b < run->boundaries->count; b++) {
    const Boundary *boundary = &run->boundaries->boundary[b];
    (*report)[b] = (BoundaryReport){.type = boundary->type->name, .solid = boundary->type->solid};
    VectorScale(1, boundary->centre, (*report)[b].centre);
  }
  DescribeSurfaces(run, *surface);
  *solution = (Solution){.gas = run->gas,
                         .source = run->source,
                         .mesh = run->mesh,
                         .moments = run->next.moments,
                         .flux = RunFluxes(run),
                         .boundary = *report,
                         .arrivals = run->swept.flux,
                         .surface = *surface,
                         .boundaries = run->boundaries,
                         .grid = run->grid,
                         .sample = run->layout.keep ? Sample : NULL,
                         .context = run->kinetic,
                         .transport = KineticTransportName(&run->layout),
                         .scheme = Schemes[run->scheme],
                         .converged = run->converged,
                         .historyLength = run->historyLength,
                         .history = run->history,
                         .unknowns = RunUnknowns(run),
                         .spaceRanks = run->chosen.spaceRanks,
                         .velocityRanks = run->chosen.velocityRanks,
                         .totalSeconds = MPI_Wtime() - run->started,
                         .kineticSeconds = run->kineticSeconds,
                         .syntheticSeconds = run->syntheticSeconds};
  for (PetscInt s = 0; s < run->gas->count && !run->molecular; s++) solution->velocities[s] = run->grid[s]->nodes;
  if (run->clock) solution->clock = (ClockReading){PETSC_TRUE, run->clock->fast, run->clock->now, run->clock->steps};
  DescribeHeld(run, *held, solution);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverRead(Gsis gsis, Reading reading[])
{
  BoundaryReport *report;
  Solution solution;
  Flow *surface;
  PetscReal *held;

  PetscFunctionBeginUser;
  PetscCall(RunFinish(&gsis->run));
  PetscCall(Describe(&gsis->run, &solution, &report, &surface, &held));
  PetscCall(ResultsRead(gsis->run.results, &solution, reading));
  PetscCall(PetscFree3(report, surface, held));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverRecord(Gsis gsis, const Instant *instant, PetscBool output)
{
  BoundaryReport *report;
  Solution solution;
  Flow *surface;
  PetscReal *held;

  PetscFunctionBeginUser;
  PetscCall(ResultsLock(gsis->run.results, gsis->run.comm));
  if (output && instant->time > 0) PetscCall(RunFinish(&gsis->run));
  PetscCall(Describe(&gsis->run, &solution, &report, &surface, &held));
  solution.converged = PETSC_TRUE;                                           /* this step has */
  if (instant->time == 0) solution.moments = gsis->run.clock->start.moments; /* chords would give a steady flow's */
  PetscCall(ResultsRecord(gsis->run.results, &solution, instant, output));
  PetscCall(PetscFree3(report, surface, held));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A run has not converged if it misses its accuracy, or lacks the estimate that it was asked for. */
static PetscBool HasConverged(Gsis gsis)
{
  const Estimate *estimate = &SolverFinest(gsis)->estimate;

  return SolverFinest(gsis)->run.converged &&
         (estimate->error ? estimate->target == 0 || estimate->share <= estimate->target : !gsis->demanded);
}

static PetscErrorCode WriteResults(void *context)
{
  Gsis gsis = context;
  Run *run = &SolverFinest(gsis)->run;
  BoundaryReport *report;
  Solution solution;
  Flow *surface;
  PetscReal *held;

  PetscFunctionBeginUser;
  PetscCheck(run->historyLength, run->comm, PETSC_ERR_ORDER, "Call GsisSolve() first");
  PetscCall(RunFinish(run));
  PetscCall(Describe(run, &solution, &report, &surface, &held));
  solution.converged = HasConverged(gsis);
  solution.estimate = gsis->estimating ? &SolverFinest(gsis)->estimate : NULL;
  if (run->kinetic) PetscCall(KineticCountBounded(run->kinetic, solution.bounded));
  if (run->kinetic) PetscCall(SyntheticCountBounded(run->synthetic, solution.bounded));
  if (run->kinetic) PetscCall(SyntheticCountUnresolved(run->synthetic, solution.unresolved));
  RunDescribeFlight(run, &solution, report);
  PetscCall(ResultsWrite(run->results, &solution));
  PetscCall(PetscFree3(report, surface, held));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The checkpoint is of the mesh that the options give, so that they can go on from it. */
PetscErrorCode GsisWrite(Gsis gsis)
{
  USE_C_LOCALE;
  const PetscErrorCode code = RestartFinish(gsis->restart, &gsis->run, WriteResults, gsis);

  ResultsUnlock(gsis->run.results);
  return code;
}

PetscErrorCode GsisGetSpeciesCount(Gsis gsis, PetscInt *count)
{
  Run *run = &gsis->run;

  PetscFunctionBeginUser;
  PetscCheck(run->gas, run->comm, PETSC_ERR_ORDER, "Call GsisSetFromOptions() first");
  if (count) *count = run->gas->count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisGetConvergence(Gsis gsis, PetscBool *converged, PetscInt *iterations)
{
  if (converged) *converged = HasConverged(gsis);
  if (iterations) *iterations = SolverFinest(gsis)->run.progress.iteration;
  return PETSC_SUCCESS;
}

static PetscErrorCode GetTotals(const Run *run, const Reading reading[], const char *name, PetscReal massFlow[],
                                PetscReal force[3], PetscReal *heat)
{
  char key[NAME_LENGTH];
  PetscInt b = 0;

  PetscFunctionBeginUser;
  MeshBoundaryKey(&run->source->outline, name, key);
  while (b < run->boundaries->count && strcmp(run->boundaries->boundary[b].where->key, key) != 0) b++;
  InputCheck(b < run->boundaries->count, "The mesh has no boundary '%s'", name);
  if (massFlow) PetscCall(PetscArraycpy(massFlow, reading[b].totals.massFlow, run->gas->count));
  if (force) PetscCall(PetscArraycpy(force, reading[b].totals.force, 3));
  if (heat) *heat = reading[b].totals.heat;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisGetBoundary(Gsis gsis, const char *name, PetscReal massFlow[], PetscReal force[3], PetscReal *heat)
{
  USE_C_LOCALE;
  const Run *run = &gsis->run;
  Reading *reading;

  PetscFunctionBeginUser;
  PetscCheck(run->historyLength, run->comm, PETSC_ERR_ORDER, "Call GsisSolve() first");
  PetscCall(PetscMalloc1(ReadingsCount(run->source), &reading));
  PetscCall(SolverRead(SolverFinest(gsis), reading));
  const PetscErrorCode code = GetTotals(run, reading, name, massFlow, force, heat);
  PetscCall(PetscFree(reading));
  PetscFunctionReturn(code);
}

PetscErrorCode GsisGetBoundaryError(Gsis gsis, const char *name, PetscReal massFlow[], PetscReal force[3],
                                    PetscReal *heat)
{
  USE_C_LOCALE;
  PetscFunctionBeginUser;
  PetscCheck(SolverFinest(gsis)->estimate.error, gsis->run.comm, PETSC_ERR_ORDER,
             "GsisSolve() has made no estimate; see -estimate_error");
  PetscCall(GetTotals(&gsis->run, SolverFinest(gsis)->estimate.error, name, massFlow, force, heat));
  PetscFunctionReturn(PETSC_SUCCESS);
}
