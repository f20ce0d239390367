/* The same problem on another mesh or other velocities. */
#include "accuracy/tuning.h"
#include "run/grids.h"
#include "run/memory.h"
#include "solver/solver.h"

static PetscErrorCode CheckSameDevice(const MeshSource *given, const MeshSource *other)
{
  PetscBool same = given->outline.boundaryCount == other->outline.boundaryCount && given->planes == other->planes;

  PetscFunctionBeginUser;
  for (PetscInt b = 0; same && b < given->outline.boundaryCount; b++)
    same = !strcmp(given->outline.boundary[b].name, other->outline.boundary[b].name);
  InputCheck(same, "Another mesh of %s has other boundaries", given->path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverCreateVariant(Gsis from, const Refinement *refinement, Gsis *variant)
{
  Run *given = &from->run;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(variant));
  Gsis gsis = *variant;
  Run *run = &gsis->run;
  *gsis = (struct GsisSolver){.cad = from->cad,
                              .chosen = from->chosen,
                              .estimate.target = from->estimate.target,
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
               .rayBudget = given->rayBudget,
               .gas = given->gas,
               .results = given->results,
               .heldBytes = given->heldBytes + (given->historyLength ? RunMemoryOfCells(given) : 0),
               .started = given->started};
  const SizePoint *point = gsis->refinement.point;
  PetscCall(PetscMalloc1(gsis->refinement.points, &gsis->refinement.point));
  PetscCall(PetscArraycpy(gsis->refinement.point, point, gsis->refinement.points));
  if (!refinement) {
    run->source = given->source, run->boundaries = given->boundaries, run->mesh = given->mesh;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(Silently(SolverCreateSource(gsis)));
  PetscCall(CheckSameDevice(given->source, run->source));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscReal SolverSizeRatio(Gsis coarse, Gsis fine)
{
  const MeshOutline *outline = &fine->run.source->outline;

  return pow((PetscReal)outline->cells / coarse->run.source->outline.cells, 1.0 / outline->dim);
}

/* Leaves NULL if Gmsh cannot make that mesh, or if its cells differ by less than `least` in the wanted sense. A script
 * may keep to sizes of its own. */
static PetscErrorCode Attempt(Gsis from, const Refinement *way, PetscBool finer, PetscReal least, Gsis *variant)
{
  PetscFunctionBeginUser;
  const PetscErrorCode code = SolverCreateVariant(from, way, variant);
  if (code != PETSC_ERR_USER_INPUT) PetscCall(code);
  if (code || (finer ? SolverSizeRatio(from, *variant) : SolverSizeRatio(*variant, from)) < least)
    PetscCall(GsisDestroy(variant));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverCreateFiner(Gsis from, const Refinement *wanted, Gsis *variant)
{
  Refinement halved = from->refinement, split = from->refinement;

  PetscFunctionBeginUser;
  *variant = NULL;
  halved.domain = split.domain = wanted->domain;
  halved.halvings++, split.splits++;
  if (from->cad->kind != CAD_NONE)
    PetscCall(
        Attempt(from, wanted, PETSC_TRUE, wanted->ratio > from->refinement.ratio ? LEAST_MESH_RATIO : 0, variant));
  if (!*variant && from->cad->kind == CAD_SCRIPT && !halved.splits)
    PetscCall(Attempt(from, &halved, PETSC_TRUE, LEAST_MESH_RATIO, variant));
  if (!*variant) PetscCall(SolverCreateVariant(from, &split, variant));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverCreateCoarser(Gsis from, Gsis *variant)
{
  const MeshSource *source = from->run.source;
  Refinement way = from->refinement, unsplit = from->refinement;

  PetscFunctionBeginUser;
  *variant = NULL;
  if (source->outline.cells < FEWEST_COARSENED(source->outline.dim)) PetscFunctionReturn(PETSC_SUCCESS);
  if (way.splits > 0) way.splits--;
  else if (way.halvings) way.halvings--;
  else way.ratio /= COARSE_RATIO(source->outline.dim);
  unsplit.splits--;
  if (from->cad->kind != CAD_NONE) PetscCall(Attempt(from, &way, PETSC_FALSE, LEAST_MESH_RATIO, variant));
  if (!*variant && source->levels) PetscCall(Attempt(from, &unsplit, PETSC_FALSE, LEAST_MESH_RATIO, variant));
  if (*variant)
    (*variant)->run.rayBudget *=
        (PetscReal)(*variant)->run.source->outline.boundaryFaces / source->outline.boundaryFaces;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateEquations(const Run *from, Gsis gsis)
{
  PetscFunctionBeginUser;
  PetscCall(RunCheckSizes(&gsis->run));
  PetscCall(RunCreateGrids(&gsis->run));
  PetscCall(SolverCreateEquations(gsis, from));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverStartVariant(Gsis from, PetscReal velocities, Gsis variant)
{
  Run *given = &from->run, *run = &variant->run;

  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < run->gas->count; s++) {
    run->requirement[s] = given->requirement[s];
    run->rule[s] = given->rule[s];
    if (velocities != 1) (void)RuleOptionsRefine(velocities, &run->rule[s]);
  }
  PetscCall(Silently(CreateEquations(given, variant)));
  if (run->molecular) PetscFunctionReturn(SolverCreateSweep(variant));
  if (!SolverCanStart(given, run)) PetscFunctionReturn(SolverStartCold(variant));
  run->tight = run->settled = PETSC_TRUE;
  PetscCall(Silently(SolverStartFrom(given, variant)));
  PetscFunctionReturn(PETSC_SUCCESS);
}
