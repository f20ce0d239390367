#include "kinetic/plan.h"
#include "base/vector.h"
#include "kinetic/simd.h"

static void FindFlows(const Mesh *mesh, const VelocityBlock *block, PetscInt width, uint16_t flows[])
{
  const Real *xi = (const Real *)block->lanes;
  const PetscInt vectors = width / LANES;

  for (PetscInt c = 0; c < mesh->owned; c++) {
    flows[c] = 0;
    for (PetscInt k = 0; k < mesh->sideStart[c + 1] - mesh->sideStart[c]; k++) {
      const PetscReal *area = mesh->side[mesh->sideStart[c] + k].area;
      Mask signs = {0};
      for (PetscInt v = 0; v < vectors; v++) {
        const Real rate = xi[v] * area[0] + xi[vectors + v] * area[1] + xi[2 * vectors + v] * area[2];
        signs |= ((rate < 0) & 1) | ((rate > 0) & 1 << FLOWS_OUT);
      }
      int64_t any = 0;
      for (int lane = 0; lane < LANES; lane++) any |= signs[lane];
      flows[c] |= (uint16_t)(any << k);
    }
  }
}

/* 1 if the block's mean direction leads from cell c to its owned neighbour across this side, -1 if from there to c.
 * Periodic joins do not count: they would close every path into a loop. */
static int Leads(const Mesh *mesh, const MeshSide *side, const PetscReal direction[3])
{
  if (side->neighbour < 0 || side->neighbour >= mesh->owned || mesh->face[side->face].boundary >= 0) return 0;
  const PetscReal rate = VectorDot(side->area, direction);
  return (rate > 0) - (rate < 0);
}

/* Upwind cells first. Of the cells that become ready, the nearest in memory goes next, so that a structured mesh is
 * swept row by row. A loop of cells, which warped meshes can have, is cut anywhere: the flux across the cut lags one
 * sweep. */
static void Order(const Mesh *mesh, const PetscReal direction[3], PetscInt waiting[], PetscInt stack[],
                  PetscInt order[])
{
  PetscInt top = 0, cut = 0;

  for (PetscInt c = mesh->owned - 1; c >= 0; c--) {
    waiting[c] = 0;
    for (PetscInt k = mesh->sideStart[c]; k < mesh->sideStart[c + 1]; k++)
      waiting[c] += Leads(mesh, &mesh->side[k], direction) < 0;
    if (!waiting[c]) stack[top++] = c;
  }
  for (PetscInt done = 0; done < mesh->owned; done++) {
    while (!top && waiting[cut] <= 0) cut++;
    const PetscInt c = order[done] = top ? stack[--top] : cut, bottom = top;
    waiting[c] = 0;
    for (PetscInt k = mesh->sideStart[c]; k < mesh->sideStart[c + 1]; k++) {
      const PetscInt next = mesh->side[k].neighbour;
      if (Leads(mesh, &mesh->side[k], direction) <= 0 || --waiting[next] != 0) continue;
      PetscInt at = top++;
      for (; at > bottom && PetscAbsInt(stack[at - 1] - c) < PetscAbsInt(next - c); at--) stack[at] = stack[at - 1];
      stack[at] = next;
    }
  }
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
  PetscInt upwind[MESH_MAX_SIDES], count = 0;

  NeedSlope(schedule, c);
  for (PetscInt k = 0; k < mesh->sideStart[c + 1] - mesh->sideStart[c]; k++) {
    const PetscInt neighbour = mesh->side[mesh->sideStart[c] + k].neighbour;
    if (neighbour >= 0 && schedule->plan->flows[c] >> k & 1) NeedSlope(schedule, upwind[count++] = neighbour);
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

static PetscErrorCode Build(const Mesh *mesh, const PetscReal direction[3], Plan *plan)
{
  Schedule schedule = {.mesh = mesh, .plan = plan};
  PetscInt *order;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(mesh->cells + mesh->near + mesh->owned, &plan->step, mesh->cells, &plan->slot));
  PetscCall(PetscMalloc3(mesh->cells, &schedule.reached, mesh->cells, &schedule.lastUse, mesh->owned, &order));
  Order(mesh, direction, schedule.reached, schedule.lastUse, order);
  PetscCall(PetscArrayzero(schedule.reached, mesh->cells));
  for (PetscInt i = 0; i < mesh->owned; i++) NeedSolve(&schedule, order[i]);
  PetscCall(AssignSlots(&schedule));
  PetscCall(PetscFree3(schedule.reached, schedule.lastUse, order));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PlanSetGet(PlanSet *set, const Mesh *mesh, const VelocityBlock *block, PetscInt width, const Plan **plan)
{
  uint16_t *flows;
  Plan *made;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(mesh->owned + 1, &flows));
  FindFlows(mesh, block, width, flows);
  for (PetscInt i = 0; i < set->count; i++) {
    if (memcmp(set->plan[i]->flows, flows, mesh->owned * sizeof *flows) != 0) continue;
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
  PetscCall(Build(mesh, block->direction, made));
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
