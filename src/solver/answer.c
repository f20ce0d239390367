/* What a solved flow tells its caller. */
#include "io/totals.h"
#include "solver/solver.h"

static PetscErrorCode Sample(const void *kinetic, PetscInt s, PetscInt count, const PetscInt id[],
                             const PetscReal offset[][3], PetscReal values[])
{
  return KineticSample(kinetic, s, count, id, offset, values);
}

/* The caller frees `report`. */
static PetscErrorCode Describe(Gsis gsis, Solution *solution, BoundaryReport **report)
{
  PetscFunctionBeginUser;
  PetscCheck(gsis->historyLength, gsis->comm, PETSC_ERR_ORDER, "Call GsisSolve() first");
  PetscCall(PetscCalloc1(gsis->boundaries->count, report));
  for (PetscInt b = 0; b < gsis->boundaries->count; b++) {
    const Boundary *boundary = &gsis->boundaries->boundary[b];
    (*report)[b] = (BoundaryReport){.type = boundary->type->name, .solid = boundary->type->solid};
    if (boundary->type->solid) VectorScale(1, boundary->nominal.u, (*report)[b].velocity);
  }
  *solution = (Solution){.gas = gsis->gas,
                         .source = gsis->source,
                         .mesh = gsis->mesh,
                         .moments = gsis->next.moments,
                         .flux = SyntheticFluxes(gsis->synthetic),
                         .boundary = *report,
                         .grid = gsis->grid,
                         .sample = gsis->layout.keep ? Sample : NULL,
                         .context = gsis->kinetic,
                         .transport = KineticTransportName(&gsis->layout),
                         .scheme = Schemes[gsis->scheme],
                         .converged = gsis->converged,
                         .historyLength = gsis->historyLength,
                         .history = gsis->history,
                         .unknowns = SolverUnknowns(gsis),
                         .spaceRanks = gsis->chosen.spaceRanks,
                         .velocityRanks = gsis->chosen.velocityRanks,
                         .totalSeconds = MPI_Wtime() - gsis->started,
                         .kineticSeconds = gsis->kineticSeconds,
                         .syntheticSeconds = gsis->syntheticSeconds};
  for (PetscInt s = 0; s < gsis->gas->count; s++) solution->velocities[s] = gsis->grid[s]->nodes;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteResults(Gsis gsis)
{
  BoundaryReport *report;
  Solution solution;

  PetscFunctionBeginUser;
  PetscCall(Describe(gsis, &solution, &report));
  PetscCall(KineticCountBounded(gsis->kinetic, solution.bounded));
  PetscCall(SyntheticCountUnresolved(gsis->synthetic, solution.unresolved));
  SolverDescribeFlight(gsis, &solution, report);
  PetscCall(ResultsWrite(gsis->results, &solution));
  PetscCall(PetscFree(report));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisWrite(Gsis gsis)
{
  return RestartFinish(gsis, WriteResults);
}

PetscErrorCode GsisGetSpeciesCount(Gsis gsis, PetscInt *count)
{
  PetscFunctionBeginUser;
  PetscCheck(gsis->gas, gsis->comm, PETSC_ERR_ORDER, "Call GsisSetFromOptions() first");
  if (count) *count = gsis->gas->count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisGetConvergence(Gsis gsis, PetscBool *converged, PetscInt *iterations)
{
  if (converged) *converged = gsis->converged;
  if (iterations) *iterations = gsis->progress.iteration;
  return PETSC_SUCCESS;
}

PetscErrorCode GsisGetBoundary(Gsis gsis, const char *name, PetscReal massFlow[], PetscReal force[3], PetscReal *heat)
{
  BoundaryReport *report;
  BoundaryTotals *totals;
  Solution solution;
  char key[NAME_LENGTH];
  PetscInt b = 0;

  PetscFunctionBeginUser;
  PetscCheck(gsis->historyLength, gsis->comm, PETSC_ERR_ORDER, "Call GsisSolve() first");
  OptionsKey(name, key);
  while (b < gsis->boundaries->count && strcmp(gsis->boundaries->boundary[b].where->key, key) != 0) b++;
  InputCheck(b < gsis->boundaries->count, "The mesh has no boundary '%s'", name);
  PetscCall(Describe(gsis, &solution, &report));
  PetscCall(PetscMalloc1(gsis->boundaries->count, &totals));
  PetscCall(SolutionGetTotals(&solution, totals));
  if (massFlow) PetscCall(PetscArraycpy(massFlow, totals[b].massFlow, gsis->gas->count));
  if (force) PetscCall(PetscArraycpy(force, totals[b].force, 3));
  if (heat) *heat = totals[b].heat;
  PetscCall(PetscFree(totals));
  PetscCall(PetscFree(report));
  PetscFunctionReturn(PETSC_SUCCESS);
}
