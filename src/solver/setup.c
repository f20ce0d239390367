#include "base/case.h"
#include "solver/solver.h"
#include <petscsnes.h>

const char *const Schemes[] = {"gsis", "cis", NULL};

PetscErrorCode GsisLoadCase(MPI_Comm comm, const char *name)
{
  return CaseLoad(comm, name);
}

PetscErrorCode GsisCreate(MPI_Comm comm, Gsis *gsis)
{
  PetscFunctionBeginUser;
  PetscCall(DMInitializePackage());
  PetscCall(SNESInitializePackage());
  PetscCall(PetscNew(gsis));
  (*gsis)->comm = comm;
  (*gsis)->started = MPI_Wtime();
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadIteration(Gsis gsis)
{
  PetscInt scheme = SCHEME_GSIS;

  PetscFunctionBeginUser;
  PetscCall(OptionsSection("Outer iteration"));
  PetscCall(OptionsChoice("-scheme", "With the synthetic equations, or sweeps alone", Schemes, &scheme, NULL));
  gsis->scheme = (Scheme)scheme;
  gsis->layout.alone = scheme == SCHEME_CIS;
  gsis->tolerance = 1e-6;
  gsis->maxIterations = scheme == SCHEME_GSIS ? 300 : 20000;
  /* A long history misleads Anderson's fit if the sweep also depends on the last f. */
  gsis->andersonDepth = scheme == SCHEME_CIS ? 0 : KineticIsStateless(&gsis->layout) ? 20 : 5;
  PetscCall(OptionsReal("-tol", "Largest relative change of density, velocity and temperature in a converged iteration",
                        RANGE_POSITIVE, &gsis->tolerance, NULL));
  PetscCall(OptionsInt("-max_it", "Most outer iterations; 20000 for cis", RANGE_POSITIVE, &gsis->maxIterations, NULL));
  PetscCall(OptionsInt("-anderson", "Iterations that Anderson acceleration looks back on; 5 for fv, 0 for cis",
                       RANGE_NONNEGATIVE, &gsis->andersonDepth, NULL));
  PetscCall(OptionsInt("-sweeps", "Sweeps per outer iteration; 0 means one, and only -transport fv gains from more",
                       RANGE_NONNEGATIVE, &gsis->sweeps, NULL));
  InputCheck(gsis->andersonDepth <= ANDERSON_MAX_DEPTH, "-anderson is %" PetscInt_FMT "; it must be from 0 to %d",
             gsis->andersonDepth, ANDERSON_MAX_DEPTH);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateIterates(Gsis gsis)
{
  const Mesh *mesh = gsis->mesh;
  const size_t species = gsis->gas->count, cells = mesh->cells * species, boundary = mesh->boundaryFaces * species;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(cells, &gsis->iterate.moments));
  PetscCall(PetscCalloc1(cells, &gsis->next.moments));
  PetscCall(PetscCalloc1(boundary, &gsis->iterate.boundary));
  PetscCall(PetscCalloc1(boundary, &gsis->next.boundary));
  PetscCall(PetscCalloc6(boundary, &gsis->swept.direct, mesh->owned * species, &gsis->swept.transfer, cells,
                         &gsis->swept.moments, mesh->faces * species, &gsis->swept.flux, boundary, &gsis->swept.influx,
                         mesh->owned * species, &gsis->swept.turning));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisSetFromOptions(Gsis gsis)
{
  Constant constants[SOLVER_CONSTANTS];
  PetscReal mach;

  PetscFunctionBeginUser;
  PetscCheck(!gsis->gas, gsis->comm, PETSC_ERR_ORDER, "GsisSetFromOptions() has been called already");
  PetscCall(RestartCreateFromOptions(gsis->comm, &gsis->restart));
  PetscCall(KineticOptionsRead(gsis->comm, &gsis->layout));
  PetscCall(SolverReadFlight(gsis));
  PetscCall(ReadIteration(gsis));
  PetscCall(GasCreateFromOptions(gsis->comm, &gsis->gas));
  PetscCall(RuleOptionsRead(gsis->gas, gsis->rule));
  PetscCall(BoundariesReadMach(&mach));
  SolverMeshConstants(gsis->gas, mach, constants);
  PetscCall(MeshSourceCreateFromOptions(gsis->comm, SOLVER_CONSTANTS, constants, &gsis->source));
  PetscCall(BoundariesCreateFromOptions(gsis->gas, gsis->source, &gsis->boundaries));
  PetscCall(ResultsCreateFromOptions(gsis->source, gsis->gas, &gsis->results));
  PetscCall(SolverChooseGrids(gsis, PETSC_FALSE));
  PetscCall(SolverCheckMemory(gsis));
  PetscCall(MeshCreate(gsis->source, gsis->comm, &gsis->mesh));
  PetscCall(SyntheticCreateFromOptions(gsis->mesh, gsis->boundaries, &gsis->synthetic));
  PetscCall(FlightCreate(gsis->source, gsis->mesh, gsis->boundaries, &gsis->flight));
  PetscCall(CreateIterates(gsis));
  PetscCall(RestartLoad(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The Navier-Stokes solution is the start, and shows which speeds and temperatures the velocity grids must hold. The
 * conventional scheme gets the same grids, but as a baseline it starts from the plain guess. */
static PetscErrorCode Start(Gsis gsis)
{
  PetscBool solved, found;

  PetscFunctionBeginUser;
  PetscCall(SolverNavierStokes(gsis, RestartGuess(gsis), &solved));
  PetscCall(PetscPrintf(gsis->comm, "Start: Navier-Stokes %s %" PetscInt_FMT " Newton steps\n",
                        solved ? "solution, in" : "equations not solved after", gsis->progress.newtonSteps));
  PetscCall(SolverChooseFlight(gsis, &found));
  PetscCall(SolverChooseGrids(gsis, PETSC_TRUE));
  if (gsis->scheme == SCHEME_CIS) {
    PetscCall(SyntheticOpen(gsis->synthetic, NULL));
    PetscCall(SyntheticGetIterate(gsis->synthetic, &gsis->iterate));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* An earlier run's grids may have left a stream to a first flight that this run does not have. */
static PetscErrorCode Resume(Gsis gsis)
{
  PetscBool found, narrow = PETSC_FALSE;
  VelocityDemand demand;

  PetscFunctionBeginUser;
  PetscCall(gsis->surveyed ? SolverViewFlight(gsis) : SolverChooseFlight(gsis, &found));
  for (PetscInt s = 0; s < gsis->gas->count && !narrow; s++) {
    PetscCall(SolverDemand(gsis, s, PETSC_FALSE, &demand));
    narrow = VelocityDemandFallsShort(&gsis->demand[s], &demand);
  }
  if (narrow) PetscCall(SolverChooseGrids(gsis, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverCreateSweep(Gsis gsis)
{
  PetscInt total = gsis->kinetic ? KineticFeedbackSize(gsis->kinetic) : 0;

  PetscFunctionBeginUser;
  PetscCall(KineticDestroy(&gsis->kinetic));
  PetscCall(KineticCreate(&gsis->chosen, gsis->source, gsis->mesh, gsis->boundaries, gsis->grid, &gsis->kinetic));
  const PetscInt feedback = KineticFeedbackSize(gsis->kinetic);
  PetscCall(PetscFree2(gsis->iterate.feedback, gsis->next.feedback));
  PetscCall(PetscCalloc2(feedback + 1, &gsis->iterate.feedback, feedback + 1, &gsis->next.feedback));
  gsis->swept.feedback = gsis->next.feedback;
  total = total || feedback;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPIU_INT, MPI_MAX, gsis->comm));
  if (total) PetscCall(AndersonDestroy(&gsis->anderson));
  if (!gsis->anderson) PetscCall(AndersonCreate(gsis->mesh, gsis->gas, feedback, gsis->andersonDepth, &gsis->anderson));
  AndersonSkip(gsis->anderson);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisSetUp(Gsis gsis)
{
  PetscFunctionBeginUser;
  PetscCheck(gsis->synthetic, gsis->comm, PETSC_ERR_ORDER, "Call GsisSetFromOptions() first");
  if (gsis->kinetic) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SolverViewProblem(gsis));
  PetscCall(RestartHasGrids(gsis->restart) ? Resume(gsis) : Start(gsis));
  PetscCall(SolverCheckMemory(gsis));
  PetscCall(SolverViewGrids(gsis));
  if (SolverGridsFollow(gsis) && !RestartGuess(gsis) && gsis->maxIterations > 1) PetscCall(SolverDraftGrids(gsis));
  PetscCall(SolverCreateSweep(gsis));
  PetscCall(RestartResume(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisDestroy(Gsis *solver)
{
  Gsis gsis = *solver;

  PetscFunctionBeginUser;
  if (!gsis) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscFree(gsis->history));
  PetscCall(PetscFree(gsis->iterate.moments));
  PetscCall(PetscFree(gsis->next.moments));
  PetscCall(PetscFree(gsis->iterate.boundary));
  PetscCall(PetscFree(gsis->next.boundary));
  PetscCall(PetscFree6(gsis->swept.direct, gsis->swept.transfer, gsis->swept.moments, gsis->swept.flux,
                       gsis->swept.influx, gsis->swept.turning));
  PetscCall(PetscFree2(gsis->iterate.feedback, gsis->next.feedback));
  PetscCall(AndersonDestroy(&gsis->anderson));
  PetscCall(KineticDestroy(&gsis->kinetic));
  PetscCall(FlightDestroy(&gsis->flight));
  for (PetscInt s = 0; s < GAS_MAX_SPECIES; s++) PetscCall(VelocityGridDestroy(&gsis->grid[s]));
  PetscCall(SyntheticDestroy(&gsis->synthetic));
  PetscCall(RestartDestroy(&gsis->restart));
  PetscCall(ResultsDestroy(&gsis->results));
  PetscCall(MeshDestroy(&gsis->mesh));
  PetscCall(BoundariesDestroy(&gsis->boundaries));
  PetscCall(MeshSourceDestroy(&gsis->source));
  PetscCall(GasDestroy(&gsis->gas));
  PetscCall(PetscFree(*solver));
  PetscFunctionReturn(PETSC_SUCCESS);
}
