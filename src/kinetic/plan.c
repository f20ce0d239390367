#include "kinetic/plan.h"
#include "base/simd.h"
#include "base/vector.h"

static void FindFlows(const Mesh *mesh, const VelocityBlock *block, PetscInt width, Flows flows[])
{
  const Real *xi = (const Real *)block->lanes;
  const PetscInt vectors = width / LANES;

  for (PetscInt c = 0; c < mesh->near; c++) {
    Mask signs = {0};
    int64_t any = 0;
    for (PetscInt k = 0; k < mesh->sideStart[c + 1] - mesh->sideStart[c]; k++) {
      const PetscReal *area = mesh->side[mesh->sideStart[c] + k].area;
      if (mesh->side[mesh->sideStart[c] + k].neighbour == c) continue;
      for (PetscInt v = 0; v < vectors; v++) {
        const Real rate = xi[v] * area[0] + xi[vectors + v] * area[1] + xi[2 * vectors + v] * area[2];
        signs |= ((rate < 0) & 1 << k) | ((rate > 0) & 256 << k);
      }
    }
    for (int lane = 0; lane < LANES; lane++) any |= signs[lane];
    flows[c] = (Flows){.in = any & 255, .out = any >> 8};
  }
}

static PetscBool SameFlows(PetscInt cells, const Flows a[], const Flows b[])
{
  for (PetscInt c = 0; c < cells; c++)
    if (a[c].in != b[c].in || a[c].out != b[c].out) return PETSC_FALSE;
  return PETSC_TRUE;
}

/* 1 if the block's mean direction leads from cell c to its owned neighbour across this side, -1 if from there to c.
 * Periodic joins do not count: they would close every path into a loop. */
static int Leads(const Mesh *mesh, const MeshSide *side, const PetscReal direction[3])
{
  if (side->neighbour < 0 || side->neighbour >= mesh->owned || mesh->face[side->face].boundary >= 0) return 0;
  const PetscReal rate = VectorDot(side->area, direction);
  return (rate > 0) - (rate < 0);
}

/* The cells whose upwind neighbours are all done, as a stack for each tile. */
typedef struct {
  PetscInt *rank;        /* of each tile, from the most upwind one */
  PetscInt *top, *under; /* per rank and per cell; -1 ends a stack */
  PetscInt first;        /* all stacks before this rank are empty */
} Ready;

static void Push(const Geometry *geometry, Ready *ready, PetscInt c)
{
  const PetscInt rank = ready->rank[geometry->tile[c]];

  ready->under[c] = ready->top[rank];
  ready->top[rank] = c;
  ready->first = PetscMin(ready->first, rank);
}

static PetscInt Pop(const Geometry *geometry, Ready *ready)
{
  while (ready->first < geometry->tiles && ready->top[ready->first] < 0) ready->first++;
  if (ready->first == geometry->tiles) return -1;
  const PetscInt c = ready->top[ready->first];
  ready->top[ready->first] = ready->under[c];
  return c;
}

static PetscErrorCode ReadyCreate(const Geometry *geometry, const PetscReal direction[3], Ready *ready)
{
  PetscReal *position;

  PetscFunctionBeginUser;
  ready->first = 0;
  PetscCall(
      PetscMalloc3(geometry->tiles, &ready->rank, geometry->tiles, &ready->top, geometry->mesh->owned, &ready->under));
  PetscCall(PetscMalloc1(geometry->tiles, &position));
  for (PetscInt t = 0; t < geometry->tiles; t++) {
    position[t] = VectorDot(geometry->tileCentre[t], direction);
    ready->top[t] = t;
  }
  PetscCall(PetscSortRealWithArrayInt(geometry->tiles, position, ready->top));
  for (PetscInt t = 0; t < geometry->tiles; t++) {
    ready->rank[ready->top[t]] = t;
    ready->top[t] = -1;
  }
  PetscCall(PetscFree(position));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Upwind cells first, and one tile at a time. A loop of cells, which warped meshes can have, is cut anywhere: the flux
 * across the cut lags one sweep. */
static PetscErrorCode Order(const Geometry *geometry, const PetscReal direction[3], PetscInt waiting[],
                            PetscInt order[])
{
  const Mesh *mesh = geometry->mesh;
  PetscInt cut = 0;
  Ready ready;

  PetscFunctionBeginUser;
  PetscCall(ReadyCreate(geometry, direction, &ready));
  for (PetscInt c = mesh->owned - 1; c >= 0; c--) {
    waiting[c] = 0;
    for (PetscInt k = mesh->sideStart[c]; k < mesh->sideStart[c + 1]; k++)
      waiting[c] += Leads(mesh, &mesh->side[k], direction) < 0;
    if (!waiting[c]) Push(geometry, &ready, c);
  }
  for (PetscInt done = 0; done < mesh->owned; done++) {
    PetscInt c = Pop(geometry, &ready);
    while (c < 0 && waiting[cut] <= 0) cut++;
    order[done] = c = c < 0 ? cut : c;
    waiting[c] = 0;
    for (const MeshSide *side = mesh->side + mesh->sideStart[c]; side < mesh->side + mesh->sideStart[c + 1]; side++)
      if (Leads(mesh, side, direction) > 0 && --waiting[side->neighbour] == 0) Push(geometry, &ready, side->neighbour);
  }
  PetscCall(PetscFree3(ready.rank, ready.top, ready.under));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  const Mesh *mesh;
  Plan *plan;
  PetscInt *reached; /* stages that each cell has been through */
  PetscInt *lastUse; /* the last step that needs its slot */
} Schedule;

static void Append(Schedule *schedule, PetscInt c, Stage stage)
{
  schedule->reached[c] = stage + 1;
  schedule->lastUse[c] = schedule->plan->steps;
  schedule->plan->step[schedule->plan->steps++] = (uint32_t)c << 2 | stage;
}

static void NeedSlope(Schedule *schedule, PetscInt c)
{
  const Mesh *mesh = schedule->mesh;

  if (schedule->reached[c] > STAGE_SLOPE) return;
  if (!schedule->reached[c]) Append(schedule, c, STAGE_LOAD);
  for (PetscInt k = mesh->stencilStart[c]; k < mesh->stencilStart[c + 1]; k++)
    if (!schedule->reached[mesh->stencil[k].cell]) Append(schedule, mesh->stencil[k].cell, STAGE_LOAD);
  for (PetscInt k = mesh->stencilStart[c]; k < mesh->stencilStart[c + 1]; k++)
    schedule->lastUse[mesh->stencil[k].cell] = schedule->plan->steps;
  Append(schedule, c, STAGE_SLOPE);
}

static void NeedSolve(Schedule *schedule, PetscInt c)
{
  const Mesh *mesh = schedule->mesh;
  Flows *flows = schedule->plan->flows;
  PetscInt upwind[MESH_MAX_SIDES], count = 0;

  NeedSlope(schedule, c);
  for (PetscInt k = 0; k < mesh->sideStart[c + 1] - mesh->sideStart[c]; k++) {
    const PetscInt neighbour = mesh->side[mesh->sideStart[c] + k].neighbour;
    if (neighbour < 0 || !(flows[c].in >> k & 1)) continue;
    NeedSlope(schedule, upwind[count++] = neighbour);
    if (schedule->reached[neighbour] > STAGE_SOLVE) continue;
    flows[c].early |= 1 << k;
    flows[neighbour].guessed = 1;
  }
  while (count) schedule->lastUse[upwind[--count]] = schedule->plan->steps;
  Append(schedule, c, STAGE_SOLVE);
}

/* The slot freed last is taken first, since it is the likeliest to be in cache. */
static PetscErrorCode AssignSlots(const Schedule *schedule)
{
  Plan *plan = schedule->plan;
  PetscInt *first, *next, *spare, spares = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(plan->steps, &first, schedule->mesh->cells, &next, schedule->mesh->cells, &spare));
  for (PetscInt i = 0; i < plan->steps; i++) first[i] = -1;
  for (PetscInt i = 0; i < plan->steps; i++) {
    const PetscInt c = plan->step[i] >> 2;
    if ((plan->step[i] & 3) == STAGE_LOAD) {
      plan->slot[c] = (int32_t)(spares ? spare[--spares] : plan->slots++);
      next[c] = first[schedule->lastUse[c]];
      first[schedule->lastUse[c]] = c;
    }
    for (PetscInt done = first[i]; done >= 0; done = next[done]) spare[spares++] = plan->slot[done];
  }
  PetscCall(PetscFree3(first, next, spare));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Build(const Geometry *geometry, const PetscReal direction[3], Plan *plan)
{
  const Mesh *mesh = geometry->mesh;
  Schedule schedule = {.mesh = mesh, .plan = plan};
  PetscInt *order;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(mesh->cells + mesh->near + mesh->owned, &plan->step, mesh->cells, &plan->slot));
  PetscCall(PetscMalloc3(mesh->cells, &schedule.reached, mesh->cells, &schedule.lastUse, mesh->owned, &order));
  PetscCall(Order(geometry, direction, schedule.reached, order));
  PetscCall(PetscArrayzero(schedule.reached, mesh->cells));
  for (PetscInt i = 0; i < mesh->owned; i++) NeedSolve(&schedule, order[i]);
  PetscCall(AssignSlots(&schedule));
  PetscCall(PetscFree3(schedule.reached, schedule.lastUse, order));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PlanSetGet(PlanSet *set, const Geometry *geometry, const VelocityBlock *block, PetscInt width,
                          const Plan **plan)
{
  const Mesh *mesh = geometry->mesh;
  Flows *flows;
  Plan *made;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(mesh->cells + 1, &flows));
  FindFlows(mesh, block, width, flows);
  for (PetscInt i = 0; i < set->count; i++) {
    if (!SameFlows(mesh->near, set->plan[i]->flows, flows)) continue;
    *plan = set->plan[i];
    PetscCall(PetscFree(flows));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  if (set->count == set->capacity) {
    set->capacity = 2 * set->capacity + 8;
    PetscCall(PetscRealloc(set->capacity * sizeof(Plan *), &set->plan));
  }
  PetscCall(PetscNew(&made));
  *plan = set->plan[set->count++] = made;
  made->flows = flows;
  PetscCall(Build(geometry, block->direction, made));
  set->slots = PetscMax(set->slots, made->slots);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PlanSetClear(PlanSet *set)
{
  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < set->count; i++) {
    PetscCall(PetscFree2(set->plan[i]->step, set->plan[i]->slot));
    PetscCall(PetscFree(set->plan[i]->flows));
    PetscCall(PetscFree(set->plan[i]));
  }
  PetscCall(PetscFree(set->plan));
  *set = (PlanSet){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
