/* The default sweep is a function of the iterate alone, and is never negative. */
#include "check.h"
#include "options/program.h"
#include "solver/solver.h"

static PetscErrorCode Start(const char *name, const char *options, Gsis *gsis)
{
  PetscFunctionBeginUser;
  PetscCall(PetscOptionsClear(NULL));
  PetscCall(PetscOptionsInsertString(NULL, options));
  PetscCall(PetscOptionsInsertString(NULL, "-max_it 2 -checkpoint false"));
  PetscCall(GsisLoadCase(PETSC_COMM_WORLD, name));
  PetscCall(GsisCreate(PETSC_COMM_WORLD, gsis));
  PetscCall(GsisSetFromOptions(*gsis));
  PetscCall(GsisSolve(*gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Copies all that a sweep found into a new array. */
static PetscErrorCode Sweep(Gsis gsis, char **found, size_t *size)
{
  const size_t species = gsis->run.gas->count;
  const size_t cells = gsis->run.mesh->owned * species * sizeof(Moments),
               faces = gsis->run.mesh->faces * species * sizeof(Flux);
  const size_t feedback = KineticFeedbackSize(gsis->run.kinetic) * sizeof(PetscReal);

  PetscFunctionBeginUser;
  PetscCall(RunSweep(&gsis->run));
  *size = cells + faces + feedback;
  PetscCall(PetscMalloc(*size, found));
  PetscCall(PetscMemcpy(*found, gsis->run.swept.moments, cells));
  PetscCall(PetscMemcpy(*found + cells, gsis->run.swept.flux, faces));
  PetscCall(PetscMemcpy(*found + cells + faces, gsis->run.swept.feedback, feedback));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Powers of two are undone exactly. */
static void ScaleDensities(Gsis gsis, PetscReal factor)
{
  for (PetscInt i = 0; i < gsis->run.mesh->cells * gsis->run.gas->count; i++)
    gsis->run.iterate.moments[i].flow.n *= factor;
}

static PetscErrorCode CheckSameBits(Gsis gsis)
{
  char *first, *other, *again;
  size_t size;

  PetscFunctionBeginUser;
  PetscCall(Sweep(gsis, &first, &size));
  ScaleDensities(gsis, 4);
  PetscCall(Sweep(gsis, &other, &size));
  ScaleDensities(gsis, 0.25);
  PetscCall(Sweep(gsis, &again, &size));
  CheckTrue(memcmp(first, other, size) != 0);
  CheckTrue(memcmp(first, again, size) == 0);
  PetscCall(PetscFree(first));
  PetscCall(PetscFree(other));
  PetscCall(PetscFree(again));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Empties the domain, so that the boundaries send their molecules into a vacuum. */
static PetscErrorCode CheckNotNegative(Gsis gsis, PetscReal thinning)
{
  const PetscInt species = gsis->run.gas->count;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < gsis->run.mesh->cells * species; i++) {
    gsis->run.iterate.moments[i].flow.n *= thinning;
    VectorScale(thinning, gsis->run.iterate.moments[i].heatFlux, gsis->run.iterate.moments[i].heatFlux);
  }
  PetscCall(RunSweep(&gsis->run));
  CheckTrue(gsis->run.swept.repairs == 0);
  for (PetscInt i = 0; i < gsis->run.mesh->owned * species; i++)
    CheckTrue(gsis->run.swept.moments[i].flow.n > 0 && gsis->run.swept.moments[i].flow.T > 0);
  for (PetscInt i = 0; i < gsis->run.mesh->boundaryFaces * species; i++)
    CheckTrue(gsis->run.swept.flux[i].mass >= 0 && gsis->run.swept.flux[i].energy >= 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Check(const char *name, const char *options)
{
  Gsis gsis;

  PetscFunctionBeginUser;
  PetscCall(Start(name, options, &gsis));
  PetscCall(CheckSameBits(gsis));
  PetscCall(CheckNotNegative(gsis, 1));
  PetscCall(CheckNotNegative(gsis, 1e-9));
  PetscCall(GsisDestroy(&gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Body(int *status)
{
  PetscFunctionBeginUser;
  PetscCall(Check("plates", "-bc_left_temperature 2 -bc_right_accommodation 0.5"));
  PetscCall(Check("cylinder", "-gas Ar -kn 30 -mach 10 -mesh_parameters nx=12,ny=8,triangles=1"));
  PetscCall(Check("nozzle_axi", "-kn 10 -mesh_parameters nx=12,ny=4 -velocity_refinement 0.5"));
  PetscCall(Check("elbow", "-mesh_parameters size=0.6 -first_flight false -velocity_refinement 0.5"));
  *status = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return ProgramRun(argc, argv, "", Body);
}
