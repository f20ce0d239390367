#include "velocity/order.h"

typedef struct {
  PetscReal key[3];
  PetscInt lane;
} Entry;

static int CompareEntries(const void *first, const void *second)
{
  const Entry *a = first, *b = second;

  for (int d = 0; d < 3; d++)
    if (a->key[d] != b->key[d]) return a->key[d] < b->key[d] ? -1 : 1;
  return 0;
}

PetscErrorCode NodeOrderCreate(const VelocityGrid *grid, NodeOrder *order)
{
  const PetscInt lanes = grid->blocks * grid->width;
  Entry *entry;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(lanes, &entry));
  PetscCall(PetscCalloc2(lanes, &order->node, lanes, &order->ofLane));
  for (PetscInt i = 0; i < lanes; i++) {
    const Node node = VelocityGridNode(grid, i);
    entry[i].lane = i;
    /* Rounded, so that another machine's round-off gives the same order. A zero's sign tells its side of a mirror. */
    for (int d = 0; d < 3; d++)
      entry[i].key[d] = copysign(round(1e9 * fabs(node.xi[d]) * sqrt(grid->mass) + 1.123), node.xi[d]);
  }
  qsort(entry, lanes, sizeof *entry, CompareEntries);
  order->count = 0;
  for (PetscInt i = 0; i < lanes; i++) {
    Node node = VelocityGridNode(grid, entry[i].lane);
    if (!i || CompareEntries(&entry[i - 1], &entry[i])) order->count++;
    node.weight += order->node[order->count - 1].weight;
    order->node[order->count - 1] = node;
    order->ofLane[entry[i].lane] = order->count - 1;
  }
  PetscCall(PetscFree(entry));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NodeOrderDestroy(NodeOrder *order)
{
  return PetscFree2(order->node, order->ofLane);
}
