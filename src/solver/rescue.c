/* What a run tries when its iteration is in trouble. Each remedy starts it again from the Navier-Stokes solution. */
#include "solver/solver.h"

/* Troubled iterations before a remedy is tried. */
#define MOST_TROUBLES 5
/* Grids are refined only while f has fewer values than this on each rank, and at most this often. */
#define SMALL_PROBLEM 5e7
#define MOST_REFINEMENTS 2

/* Far up a stream, a species that is absent from the inlet is only a beam of its fastest molecules, which can defeat
 * the synthetic equations. A faint background at the inlet covers that tail. */
static PetscErrorCode RaiseBackground(Gsis gsis, PetscBool *done)
{
  const PetscReal share = gsis->background > 0 ? 100 * gsis->background : 1e-8;
  PetscInt raised = -1;

  PetscFunctionBeginUser;
  if (share < 2e-6) SyntheticSetBackground(gsis->synthetic, share, &raised);
  if (raised < 0) PetscFunctionReturn(PETSC_SUCCESS);
  gsis->background = share;
  PetscCall(Warn(gsis->comm,
                 "%s thins out by more decades than the solver can follow. It now enters at every opening with at "
                 "least %g of its typical density, so trust no result below that level.",
                 gsis->gas->species[raised].name, share));
  PetscCall(KineticReset(gsis->kinetic));
  *done = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The Navier-Stokes solution can underrate how fast and hot a species gets, above all a heavy trace in a light stream.
 */
static PetscErrorCode RefineGrids(Gsis gsis, PetscBool *done)
{
  const PetscReal ranks = (PetscReal)gsis->chosen.spaceRanks * gsis->chosen.velocityRanks;

  PetscFunctionBeginUser;
  if (gsis->refinements == MOST_REFINEMENTS || (PetscReal)SolverUnknowns(gsis) > SMALL_PROBLEM * ranks)
    PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt s = 0; s < gsis->gas->count; s++) {
    PetscReal error[2];
    PetscBool wider = PETSC_FALSE;
    if (gsis->rule[s].size[0]) continue;
    PetscCall(SolverWidenDemand(gsis, s, 2 * SMALL_PROBLEM * ranks / gsis->source->outline.cells, &wider));
    *done = *done || wider;
    if (wider) continue;
    PetscCall(SolverTestGrid(gsis, s, error));
    const PetscBool fast = gsis->demand[s].speed > sqrt(gsis->demand[s].coldest / gsis->demand[s].mass);
    if (!fast && fmax(error[0], error[1]) < 1e-3) continue;
    gsis->rule[s].refinement *= 1.7;
    *done = PETSC_TRUE;
  }
  if (!*done) PetscFunctionReturn(PETSC_SUCCESS);
  gsis->refinements++;
  PetscCall(PetscPrintf(gsis->comm, "Starting again on larger velocity grids.\n"));
  PetscCall(KineticDestroy(&gsis->kinetic));
  PetscCall(SolverCreateGrids(gsis));
  PetscCall(SolverViewGrids(gsis));
  PetscCall(KineticCreate(&gsis->chosen, gsis->source, gsis->mesh, gsis->boundaries, gsis->grid, &gsis->kinetic));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverRescue(Gsis gsis, PetscBool remarked)
{
  const PetscInt last = gsis->historyLength - 1;
  PetscBool done = PETSC_FALSE, solved;

  PetscFunctionBeginUser;
  gsis->fresh++;
  /* A large change that has not halved in eight iterations is trouble too. */
  const PetscBool stalled = gsis->fresh > 12 && gsis->progress.change > fmax(1e-2, gsis->history[last - 8].change / 2);
  gsis->troubles += remarked || stalled;
  if (gsis->scheme == SCHEME_CIS || gsis->troubles < MOST_TROUBLES) PetscFunctionReturn(PETSC_SUCCESS);
  gsis->troubles = 0;
  PetscCall(RaiseBackground(gsis, &done));
  if (!done) PetscCall(RefineGrids(gsis, &done));
  if (!done) PetscFunctionReturn(PETSC_SUCCESS);
  gsis->fresh = 0;
  PetscCall(AndersonReset(gsis->anderson));
  PetscCall(SolverNavierStokes(gsis, NULL, &solved));
  PetscFunctionReturn(PETSC_SUCCESS);
}
