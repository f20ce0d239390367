/* Velocity grids to suit the flow. */
#include "gas/model.h"
#include "solver/solver.h"

/* The grids resolve temperatures down to this share of the coldest boundary's. */
#define DEEPEST_COOLING 0.3

static const RuleOptions DRAFT = {.refinement = 1, .draft = PETSC_TRUE};

/* Whether a species' Maxwellian matters in a cell: it does not where molecules cross the whole domain unscattered. */
static PetscBool Collisional(const Gas *gas, const Moments *cell, PetscInt s, PetscReal width)
{
  Relaxation relaxation[GAS_MAX_SPECIES];
  Flow flow[GAS_MAX_SPECIES];

  for (PetscInt r = 0; r < gas->count; r++) flow[r] = cell[r].flow;
  ModelRelaxation(gas, flow, relaxation);
  return sqrt(flow[s].T / gas->species[s].mass) < 3 * width * relaxation[s].rate;
}

/* The Maxwellians that a grid must hold. */
typedef struct {
  PetscInt count;
  Flow *flow;
} Flows;

static void ListBoundaries(Gsis gsis, VelocityDemand *demand, Flows *list)
{
  for (PetscInt b = 0; b < gsis->boundaries->count; b++) {
    const Boundary *boundary = &gsis->boundaries->boundary[b];
    const PetscReal temperatures[] = {boundary->nominal.T, boundary->coldest, boundary->hottest};
    if (boundary->where->periodic) demand->aspect = VELOCITY_ENDLESS;
    for (int k = 0; k < 3; k++) {
      Flow flow = boundary->nominal;
      flow.T = temperatures[k];
      if (flow.T > 0) list->flow[list->count++] = flow;
      if (boundary->reflects && boundary->where->normalTo[k]) demand->mirror[k] = PETSC_TRUE;
    }
  }
}

/* The species' own Maxwellians and its targets, where collisions matter; and what the boundaries emit. */
static void ListIterate(Gsis gsis, PetscInt s, Flows *list)
{
  const PetscInt species = gsis->gas->count;
  const PetscReal width = BoundariesWidth(gsis->boundaries), mass = gsis->gas->species[s].mass;
  Target target[species * species];
  PetscReal densest = 0;

  for (PetscInt c = 0; c < gsis->mesh->owned; c++) densest = fmax(densest, gsis->iterate.moments[c * species + s].flow.n);
  MPI_Allreduce(MPI_IN_PLACE, &densest, 1, MPIU_REAL, MPI_MAX, gsis->comm);
  for (PetscInt c = 0; c < gsis->mesh->owned; c++) {
    const Moments *cell = gsis->iterate.moments + c * species;
    if (cell[s].flow.n < KNOB("FAINT", 1e-4) * densest) continue;
    if (Collisional(gsis->gas, cell, s, width)) list->flow[list->count++] = cell[s].flow;
    if (species == 1 || !KNOB("TG", 1)) continue;
    ModelTargets(gsis->gas, cell, NULL, target);
    for (const Target *with = target + s * species; with < target + (s + 1) * species; with++) {
      Flow flow = cell[s].flow;
      VectorAccumulate(1, with->du, flow.u);
      flow.T += fmax(with->dT, 0);
      if (sqrt(flow.T / mass) < 3 * KNOB("TG", 1) * width * with->rate) list->flow[list->count++] = flow;
    }
  }
  for (PetscInt f = 0; f < gsis->mesh->boundaryFaces; f++) {
    const Boundary *boundary = &gsis->boundaries->boundary[gsis->mesh->face[f].boundary];
    const Flow *flow = &gsis->iterate.boundary[f * species + s].emission.flow;
    if (boundary->nominal.T > 0 && flow->n >= KNOB("FAINT", 1e-4) * densest) list->flow[list->count++] = *flow;
  }
}

static PetscErrorCode Demand(Gsis gsis, PetscInt s, PetscBool solved, VelocityDemand *demand)
{
  const MeshOutline *outline = &gsis->source->outline;
  const Boundary *shock = BoundariesShock(gsis->boundaries);
  const PetscReal width = BoundariesWidth(gsis->boundaries), mass = gsis->gas->species[s].mass;
  Relaxation relaxation[GAS_MAX_SPECIES];
  Flow guess[GAS_MAX_SPECIES];
  PetscReal coldest = INFINITY;
  Flows list = {0};

  PetscFunctionBeginUser;
  BoundariesGuess(gsis->boundaries, NULL, guess);
  ModelRelaxation(gsis->gas, guess, relaxation);
  *demand =
      (VelocityDemand){.mass = mass,
                       .spaceDim = outline->dim,
                       .axisymmetric = outline->axisymmetric,
                       .knudsen = sqrt(PETSC_PI * guess[s].T / (2 * mass)) / (relaxation[s].rate * width),
                       .aspect = VectorDistance(outline->lower, outline->upper) / width,
                       .anchorCount = shock ? 2 : 1,
                       .anchor = {shock ? shock->upstream->nominal : guess[s], shock ? shock->nominal : guess[s]}};
  PetscCall(PetscMalloc1(3 * gsis->boundaries->count + 1 + (solved ? gsis->mesh->owned * (gsis->gas->count + 1) + gsis->mesh->boundaryFaces : 0), &list.flow));
  ListBoundaries(gsis, demand, &list);
  for (int d = 0; d < 3; d++)
    if (demand->mirror[d] || (outline->axisymmetric && d > 0)) demand->anchor[0].u[d] = demand->anchor[1].u[d] = 0;
  list.flow[list.count++] = demand->anchor[0];
  for (PetscInt i = 0; i < list.count; i++) coldest = fmin(coldest, list.flow[i].T);
  if (solved) ListIterate(gsis, s, &list);
  PetscCall(VelocityDemandCover(demand, gsis->comm, DEEPEST_COOLING * coldest, list.count, list.flow));
  PetscCall(PetscFree(list.flow));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverChooseGrids(Gsis gsis, PetscBool solved)
{
  PetscFunctionBeginUser;
  if (!solved) PetscCall(SolverCheckSizes(gsis));
  for (PetscInt s = 0; s < gsis->gas->count; s++) PetscCall(Demand(gsis, s, solved, &gsis->demand[s]));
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
  if (KNOB("W", 0)) blocks.width = KNOB("W", 0);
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
  if (SolverUnknowns(gsis) < KNOB("DS", 0.5) * full) PetscFunctionReturn(SolverViewGrids(gsis));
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
  *misfits = ratio > KNOB("GROW", 1.5) || ratio < KNOB("SHRINK", 0.5);
  PetscCall(RuleDestroy(&rule));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverFollowFlow(Gsis gsis, PetscBool ending)
{
  PetscBool changed = PETSC_FALSE;

  PetscFunctionBeginUser;
  if (gsis->settled) PetscFunctionReturn(PETSC_SUCCESS);
  gsis->settled = ending || gsis->progress.change < fmax(KNOB("SETTLE", 5e-3), gsis->tolerance) || gsis->progress.iteration >= KNOB("LATE", 15);
  for (PetscInt s = 0; s < gsis->gas->count; s++) {
    PetscBool misfits = gsis->settled && gsis->drafting;
    VelocityDemand demand;
    PetscCall(Demand(gsis, s, PETSC_TRUE, &demand));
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

/* Tries the grid on the Maxwellians that are hardest for it: the coldest, and those that reach furthest. */
static PetscErrorCode SolverTestGrid(Gsis gsis, PetscInt s, PetscReal worst[2])
{
  enum { TRIALS = 7 };
  const PetscInt species = gsis->gas->count;
  const PetscReal mass = gsis->gas->species[s].mass, width = BoundariesWidth(gsis->boundaries);
  PetscReal score[TRIALS] = {0}, densest = 0;
  Flow trial[TRIALS] = {{0}};

  PetscFunctionBeginUser;
  worst[0] = worst[1] = 0;
  for (PetscInt c = 0; c < gsis->mesh->owned; c++) densest = fmax(densest, gsis->next.moments[c * species + s].flow.n);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &densest, 1, MPIU_REAL, MPI_MAX, gsis->comm));
  for (PetscInt c = 0; c < gsis->mesh->owned; c++) {
    const Flow *flow = &gsis->next.moments[c * species + s].flow;
    if (flow->n < 0.02 * densest || !Collisional(gsis->gas, gsis->next.moments + c * species, s, width)) continue;
    for (int k = 0; k < TRIALS; k++) {
      const PetscReal value = k == 6 ? -flow->T : (k % 2 ? 1 : -1) * flow->u[k / 2] + 4 * sqrt(flow->T / mass);
      if (trial[k].n > 0 && value <= score[k]) continue;
      score[k] = value;
      trial[k] = *flow;
    }
  }
  for (int k = 0; k < TRIALS && trial[k].n > 0; k++) {
    PetscReal error;
    PetscBool narrow;
    VelocityGridTest(gsis->grid[s], &trial[k], &error, &narrow);
    worst[narrow] = fmax(worst[narrow], error);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, worst, 2, MPIU_REAL, MPI_MAX, gsis->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckGrid(Gsis gsis, PetscInt s)
{
  PetscReal worst[2];

  PetscFunctionBeginUser;
  PetscCall(SolverTestGrid(gsis, s, worst));
  for (int narrow = 0; narrow < 2; narrow++)
    if (worst[narrow] > 0.01)
      PetscCall(Warn(gsis->comm,
                     "the velocity grid of %s is too %s for this flow: it misses a Maxwellian's density or energy by "
                     "%.2g%%. Raise -velocity_%d_%s.",
                     gsis->gas->species[s].name, narrow ? "narrow" : "coarse", 100 * worst[narrow], (int)s + 1,
                     narrow                  ? "range"
                     : gsis->rule[s].size[0] ? "size"
                                             : "size or -velocity_refinement"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverCheckGrids(Gsis gsis)
{
  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < gsis->gas->count; s++) PetscCall(CheckGrid(gsis, s));
  PetscFunctionReturn(PETSC_SUCCESS);
}
