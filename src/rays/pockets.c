/* Every wall supplies a flow in proportion to its area, every face between cells passes as much as its own area, and
 * the core takes all. Once that flow is greatest, the cells that cannot reach the core are the pockets, and their
 * mouths are minimum cuts. The flow is pushed as in Goldberg and Tarjan's method, with exact labels in each pass. */
#include "rays/pockets.h"
#include "base/forest.h"
#include "rays/tuning.h"

enum { UNREACHED = -1 };

typedef struct {
  const Tracer *tracer;
  const PetscInt *region;
  PetscReal *excess, *flow; /* per cell; per face, along its normal */
  PetscInt *label;          /* per cell: the steps to the core */
  PetscInt *queue, core, reached;
} FlowGraph;

static PetscBool Joins(const FlowGraph *self, PetscInt c, const TracerSide *side)
{
  return side->neighbour >= 0 && self->region[side->neighbour] == self->region[c];
}

/* What more can leave the cell through this side, or enter it if `sense` is -1. */
static PetscReal Spare(const FlowGraph *self, const TracerSide *side, PetscReal sense)
{
  const PetscReal area = self->tracer->area[side->face], spare = area - sense * side->sign * self->flow[side->face];
  return spare > PETSC_SMALL * area ? spare : 0;
}

/* The core is the wide part around each region's widest cell. It comes first in the queue. */
static PetscErrorCode FindCores(FlowGraph *self, const PetscReal clearance[])
{
  const PetscInt cells = self->tracer->outline->cells;
  PetscInt *widest;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(cells, &widest));
  for (PetscInt c = 0; c < cells; c++) widest[c] = c, self->label[c] = UNREACHED;
  for (PetscInt c = 0; c < cells; c++)
    if (self->region[c] >= 0 && clearance[c] > clearance[widest[self->region[c]]]) widest[self->region[c]] = c;
  for (PetscInt c = 0; c < cells; c++)
    if (self->region[c] == c) self->label[self->queue[self->core++] = widest[c]] = 0;
  for (PetscInt i = 0; i < self->core; i++)
    for (int k = 0; k < TracerCountSides(self->tracer, self->queue[i]); k++) {
      const TracerSide side = TracerSideOf(self->tracer, self->queue[i], k);
      if (Joins(self, self->queue[i], &side) && self->label[side.neighbour] == UNREACHED &&
          CORE_RANGE * clearance[side.neighbour] > clearance[widest[self->region[side.neighbour]]])
        self->label[self->queue[self->core++] = side.neighbour] = 0;
    }
  self->reached = self->core;
  PetscCall(PetscFree(widest));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Relabel(FlowGraph *self)
{
  while (self->reached > self->core) self->label[self->queue[--self->reached]] = UNREACHED;
  for (PetscInt i = 0; i < self->reached; i++)
    for (int k = 0; k < TracerCountSides(self->tracer, self->queue[i]); k++) {
      const TracerSide side = TracerSideOf(self->tracer, self->queue[i], k);
      if (Joins(self, self->queue[i], &side) && self->label[side.neighbour] == UNREACHED && Spare(self, &side, -1) > 0)
        self->label[self->queue[self->reached++] = side.neighbour] = self->label[self->queue[i]] + 1;
    }
}

/* Returns whether anything has moved. */
static PetscBool Push(FlowGraph *self)
{
  PetscBool moved = PETSC_FALSE;

  for (PetscInt i = self->reached - 1; i >= self->core; i--) {
    const PetscInt c = self->queue[i];
    for (int k = 0; k < TracerCountSides(self->tracer, c) && self->excess[c] > 0; k++) {
      const TracerSide side = TracerSideOf(self->tracer, c, k);
      if (!Joins(self, c, &side) || self->label[side.neighbour] != self->label[c] - 1) continue;
      const PetscReal amount = fmin(self->excess[c], Spare(self, &side, 1));
      self->flow[side.face] += side.sign * amount;
      self->excess[c] -= amount, self->excess[side.neighbour] += amount;
      moved = PETSC_TRUE;
    }
  }
  return moved;
}

PetscErrorCode PocketsFind(const Tracer *tracer, const PetscReal wall[], const PetscReal clearance[],
                           const PetscInt region[], PetscInt pocket[])
{
  const PetscInt cells = tracer->outline->cells;
  FlowGraph network = {.tracer = tracer, .region = region};

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc4(cells, &network.excess, tracer->outline->faces, &network.flow, cells, &network.label, cells,
                         &network.queue));
  PetscCall(FindCores(&network, clearance));
  for (PetscInt c = 0; c < cells; c++) network.excess[c] = POCKET_MOUTH * wall[c];
  for (int pass = 0; pass < CUT_PASSES; pass++) {
    Relabel(&network);
    if (!Push(&network)) break;
  }
  ForestStart(cells, pocket);
  for (PetscInt c = 0; c < cells; c++)
    for (int k = 0; k < TracerCountSides(tracer, c) && region[c] >= 0 && network.label[c] == UNREACHED; k++) {
      const TracerSide side = TracerSideOf(tracer, c, k);
      if (Joins(&network, c, &side) && network.label[side.neighbour] == UNREACHED)
        ForestJoin(pocket, c, side.neighbour);
    }
  for (PetscInt c = 0; c < cells; c++) pocket[c] = ForestRoot(pocket, c);
  for (PetscInt c = 0; c < cells; c++)
    if (region[c] < 0 || network.label[c] != UNREACHED) pocket[c] = -1;
  PetscCall(PetscFree4(network.excess, network.flow, network.label, network.queue));
  PetscFunctionReturn(PETSC_SUCCESS);
}
