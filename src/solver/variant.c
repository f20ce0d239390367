/* The same problem on another mesh or other velocities, started from a flow that has converged. */
#include "accuracy/transfer.h"
#include "accuracy/tuning.h"
#include "run/flight.h"
#include "run/grids.h"
#include "run/memory.h"
#include "solver/solver.h"

static PetscErrorCode CheckSameDevice(const MeshSource *given, const MeshSource *finer)
{
  PetscBool same = given->outline.boundaryCount == finer->outline.boundaryCount && given->planes == finer->planes;

  PetscFunctionBeginUser;
  for (PetscInt b = 0; same && b < given->outline.boundaryCount; b++)
    same = !strcmp(given->outline.boundary[b].name, finer->outline.boundary[b].name);
  InputCheck(same, "A finer mesh of %s has other boundaries", given->path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The flow has taken shape, so its grids and its first flight are final from the start. */
static PetscErrorCode SetUp(const Run *from, Gsis gsis)
{
  Run *run = &gsis->run;
  PetscBool found;
  Flux *flux;

  PetscFunctionBeginUser;
  if (!run->source) PetscCall(SolverCreateSource(gsis));
  PetscCall(CheckSameDevice(from->source, run->source));
  PetscCall(RunCheckSizes(run));
  PetscCall(RunCreateGrids(run));
  PetscCall(SolverCreateEquations(gsis, from));
  if (run->molecular) PetscFunctionReturn(SolverCreateSweep(gsis));
  PetscCall(PetscMalloc1(run->mesh->boundaryFaces * run->gas->count + 1, &flux));
  PetscCall(TransferFlow(from, run, flux));
  const PetscErrorCode code = RunChooseFlight(run, flux, &found);
  PetscCall(PetscFree(flux));
  PetscCall(code);
  PetscCall(SolverCreateSweep(gsis));
  PetscCall(SyntheticOpen(run->synthetic, run->iterate.moments)); /* its first solve is to start from the sweep */
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverCreateVariant(Gsis from, const Refinement *refinement, PetscReal velocities, Gsis *variant)
{
  Run *given = &from->run;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(variant));
  Gsis gsis = *variant;
  Run *run = &gsis->run;
  *gsis = (struct GsisSolver){.cad = from->cad,
                              .variant = PETSC_TRUE,
                              .borrowsMesh = !refinement,
                              .refinement = refinement ? *refinement : from->refinement};
  *run = (Run){.comm = given->comm,
               .scheme = given->scheme,
               .tolerance = given->tolerance,
               .maxIterations = given->maxIterations,
               .andersonDepth = given->andersonDepth,
               .sweeps = given->sweeps,
               .layout = given->layout,
               .flightMode = given->flightMode,
               .gas = given->gas,
               .results = given->results,
               .tight = PETSC_TRUE,
               .settled = PETSC_TRUE,
               .surveyed = PETSC_TRUE,
               .heldBytes = given->heldBytes + RunMemoryOfCells(given),
               .started = given->started};
  if (!refinement) run->source = given->source, run->boundaries = given->boundaries, run->mesh = given->mesh;
  const SizePoint *point = gsis->refinement.point;
  PetscCall(PetscMalloc1(gsis->refinement.points, &gsis->refinement.point));
  PetscCall(PetscArraycpy(gsis->refinement.point, point, gsis->refinement.points));
  for (PetscInt s = 0; s < run->gas->count; s++) {
    run->requirement[s] = given->requirement[s];
    run->rule[s] = given->rule[s];
    if (velocities != 1) (void)RuleOptionsRefine(velocities, &run->rule[s]);
  }
  Silence(PETSC_TRUE);
  const PetscErrorCode code = SetUp(given, gsis);
  Silence(PETSC_FALSE);
  PetscFunctionReturn(code);
}

PetscReal SolverSizeRatio(Gsis coarse, Gsis fine)
{
  const MeshOutline *outline = &fine->run.source->outline;

  return pow((PetscReal)outline->cells / coarse->run.source->outline.cells, 1.0 / outline->dim);
}

/* A script may keep to sizes of its own, and then gives no more cells for a higher ratio. */
PetscErrorCode SolverCreateFiner(Gsis from, const Refinement *wanted, PetscReal velocities, Gsis *variant)
{
  Refinement way[] = {*wanted, from->refinement, from->refinement};
  const PetscBool offered[] = {from->cad->kind != CAD_NONE, from->cad->kind == CAD_SCRIPT && !way[1].splits};

  PetscFunctionBeginUser;
  way[1].halvings++, way[2].splits++;
  for (int k = 0; k < 2; k++) {
    if (!offered[k]) continue;
    const PetscErrorCode code = SolverCreateVariant(from, &way[k], velocities, variant);
    if (code != PETSC_ERR_USER_INPUT) PetscCall(code);
    if ((*variant)->run.grid[0] &&
        (code || wanted->ratio <= from->refinement.ratio || SolverSizeRatio(from, *variant) >= LEAST_MESH_RATIO))
      PetscFunctionReturn(code);
    PetscCall(GsisDestroy(variant));
  }
  PetscFunctionReturn(SolverCreateVariant(from, &way[2], velocities, variant));
}
