/* Velocity grids to suit the flow. */
#include "solver/solver.h"

/* These change the path to the answer, and the answer within the grids' own error. A draft is used if it has under this
 * share of the nodes. The grids follow the flow until its change is this small, or for so many iterations; a draft that
 * is smaller still is kept longer in proportion. Until then a grid is replaced when the flow asks for this many times
 * its nodes, or for this share of them. */
#define DRAFT_SHARE 0.5
#define SETTLED_CHANGE 5e-3
#define SETTLED_ITERATION 15
#define OUTGROWN 1.5
#define OVERSIZED 0.5

static const RuleOptions DRAFT = {.refinement = 1, .draft = PETSC_TRUE};

PetscErrorCode SolverChooseGrids(Gsis gsis, PetscBool solved)
{
  PetscFunctionBeginUser;
  if (!solved) PetscCall(SolverCheckSizes(gsis));
  for (PetscInt s = 0; s < gsis->gas->count; s++) PetscCall(SolverDemand(gsis, s, solved, &gsis->demand[s]));
  PetscCall(SolverCreateGrids(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverCreateGrids(Gsis gsis)
{
  const MeshOutline *outline = &gsis->source->outline;
  BlockOptions blocks = {.width = gsis->layout.blockWidth,
                         .sides = 2.0 * outline->faces / outline->cells,
                         .normalCount = MESH_SAMPLED_NORMALS,
                         .normal = outline->normal};
  PetscMPIInt ranks;

  PetscFunctionBeginUser;
  for (int d = 0; d < 3; d++) blocks.forward[d] = BoundariesMirrorForward(gsis->boundaries, d);
  for (PetscInt s = 0; s < gsis->gas->count; s++) {
    PetscCall(VelocityGridDestroy(&gsis->grid[s]));
    PetscCall(VelocityGridCreate(&gsis->demand[s], gsis->drafting ? &DRAFT : &gsis->rule[s], &blocks, &gsis->grid[s]));
  }
  PetscCallMPI(MPI_Comm_size(gsis->comm, &ranks));
  gsis->chosen = gsis->layout;
  KineticChooseLayout(ranks, gsis->gas->count, gsis->grid, &gsis->chosen);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverDraftGrids(Gsis gsis)
{
  const PetscInt64 full = SolverUnknowns(gsis);

  PetscFunctionBeginUser;
  gsis->drafting = PETSC_TRUE;
  PetscCall(SolverCreateGrids(gsis));
  gsis->thrift = DRAFT_SHARE * (PetscReal)full / (PetscReal)SolverUnknowns(gsis);
  if (gsis->thrift > 1) PetscFunctionReturn(SolverViewGrids(gsis));
  gsis->drafting = PETSC_FALSE;
  PetscCall(SolverCreateGrids(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether a species' grid is too narrow, or clearly too small or too large, for a new demand. */
static PetscErrorCode Misfits(Gsis gsis, PetscInt s, const VelocityDemand *demand, PetscBool *misfits)
{
  const RuleOptions *options = gsis->drafting ? &DRAFT : &gsis->rule[s];
  Rule rule;

  PetscFunctionBeginUser;
  *misfits = options->range[0] == 0 && VelocityDemandFallsShort(&gsis->demand[s], demand);
  if (*misfits || options->size[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(RuleCreate(demand, options, &rule));
  const PetscReal ratio = (PetscReal)rule.count * rule.angles / gsis->grid[s]->nodes;
  *misfits = ratio > OUTGROWN || ratio < OVERSIZED;
  PetscCall(RuleDestroy(&rule));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscBool SolverHasTakenShape(Gsis gsis)
{
  return gsis->progress.change < fmax(SETTLED_CHANGE / fmax(gsis->thrift, 1), gsis->tolerance) ||
         gsis->progress.iteration >= SETTLED_ITERATION;
}

PetscErrorCode SolverFollowFlow(Gsis gsis, PetscBool last)
{
  PetscBool changed = PETSC_FALSE;

  PetscFunctionBeginUser;
  if (gsis->settled || !SolverGridsFollow(gsis)) PetscFunctionReturn(PETSC_SUCCESS);
  gsis->settled = last;
  for (PetscInt s = 0; s < gsis->gas->count; s++) {
    PetscBool misfits = gsis->settled && gsis->drafting;
    VelocityDemand demand;
    PetscCall(SolverDemand(gsis, s, PETSC_TRUE, &demand));
    if (!misfits) PetscCall(Misfits(gsis, s, &demand, &misfits));
    if (misfits) gsis->demand[s] = demand;
    changed = changed || misfits;
  }
  if (!changed) PetscFunctionReturn(PETSC_SUCCESS);
  gsis->drafting = gsis->drafting && !gsis->settled;
  PetscCall(SolverCreateGrids(gsis));
  PetscCall(SolverCheckMemory(gsis));
  PetscCall(SolverViewGrids(gsis));
  PetscCall(SolverCreateSweep(gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscInt64 SolverUnknowns(Gsis gsis)
{
  PetscInt64 values = 0;
  for (PetscInt s = 0; s < gsis->gas->count; s++)
    values += (PetscInt64)gsis->grid[s]->nodes * gsis->grid[s]->components;
  return values * gsis->source->outline.cells;
}
