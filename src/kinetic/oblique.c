#include "kinetic/oblique.h"
#include "base/vector.h"
#include "kinetic/slab.h"
#include <petscblaslapack.h>

static void Reflect(const PetscReal normal[3], PetscReal xi[3])
{
  const PetscReal along = VectorDot(xi, normal);
  for (int d = 0; d < 3; d++) xi[d] -= 2 * along * normal[d];
}

/* A reflection keeps the speed, so the search spreads out from the lane's own place in a list sorted by speed. */
static int32_t Nearest(const VelocityGrid *grid, const PetscReal normal[3], const PetscReal speed[],
                       const PetscInt lane[], PetscInt place)
{
  Node target = VelocityGridNode(grid, lane[place]);
  PetscReal best = INFINITY;
  int32_t found = -1;

  Reflect(normal, target.xi);
  for (int step = -1; step < 2; step += 2)
    for (PetscInt k = place + step; k >= 0 && k < grid->blocks * grid->width; k += step) {
      if (PetscSqr(speed[k] - speed[place]) >= best) break;
      const Node node = VelocityGridNode(grid, lane[k]);
      PetscReal distance = 0;
      for (int d = 0; d < 3; d++) distance += PetscSqr(node.xi[d] - target.xi[d]);
      if (node.weight == 0 || VectorDot(node.xi, normal) <= 0 || distance >= best * (1 - 1e-9)) continue;
      best = distance;
      found = (int32_t)lane[k];
    }
  return found;
}

PetscErrorCode ObliqueFindImages(const VelocityGrid *grid, const PetscReal normal[3], int32_t **image)
{
  const PetscInt lanes = grid->blocks * grid->width;
  PetscReal *speed;
  PetscInt *lane;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(lanes, image));
  PetscCall(PetscMalloc2(lanes, &speed, lanes, &lane));
  for (PetscInt i = 0; i < lanes; i++) {
    const Node node = VelocityGridNode(grid, i);
    speed[i] = sqrt(VectorDot(node.xi, node.xi));
    lane[i] = i;
  }
  PetscCall(PetscSortRealWithArrayInt(lanes, speed, lane));
  for (PetscInt k = 0; k < lanes; k++) {
    const Node node = VelocityGridNode(grid, lane[k]);
    (*image)[lane[k]] = VectorDot(node.xi, normal) < 0 ? Nearest(grid, normal, speed, lane, k) : -1;
  }
  PetscCall(PetscFree2(speed, lane));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where a lane's first component lies in the rows; its second is a block's width further on. */
static PetscInt Place(const VelocityGrid *grid, PetscInt lane)
{
  return lane / grid->width * grid->components * grid->width + lane % grid->width;
}

enum { INVARIANTS = 5 };

/* Mass, momentum and energy, in units of the bell's; a momentum that the grid does not carry is 0. */
static void Invariants(const VelocityGrid *grid, const Bell *bell, const PetscReal xi[3], PetscReal value[INVARIANTS])
{
  value[0] = 1;
  for (int d = 0; d < 3; d++) value[1 + d] = (xi[d] - bell->u[d]) / sqrt(bell->variance);
  value[4] = VectorDot(value + 1, value + 1);
  if (grid->axisymmetric) value[3] = 0;
}

/* Adds to the leaving lanes the multiple of bell times each invariant that makes up what they lack. */
static PetscErrorCode Conserve(const VelocityGrid *grid, const PetscReal normal[3], const int32_t image[],
                               const Bell *bell, const PetscReal *shape, PetscReal *rows)
{
  PetscReal matrix[INVARIANTS][INVARIANTS] = {{0}}, lack[INVARIANTS] = {0}, value[INVARIANTS];
  PetscReal singular[INVARIANTS], work[64], cutoff = 1e-10;
  PetscBLASInt n = INVARIANTS, one = 1, size = 64, rank, info;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < grid->blocks * grid->width; i++) {
    Node node = VelocityGridNode(grid, i);
    const PetscInt at = Place(grid, i);
    const PetscReal rate = node.weight * VectorDot(node.xi, normal);
    if (rate > 0) Reflect(normal, node.xi);
    Invariants(grid, bell, node.xi, value);
    for (int j = 0; j < INVARIANTS; j++) lack[j] += rate * value[j] * rows[at];
    if (grid->components == 2) lack[4] += rate * rows[at + grid->width] / bell->variance;
    for (int j = 0; j < INVARIANTS && image[i] >= 0; j++)
      for (int k = 0; k < INVARIANTS; k++)
        matrix[k][j] -= rate * shape[at] * value[k] * (value[j] + (j == 4 && grid->components == 2));
  }
  PetscCallBLAS("LAPACKgelss",
                LAPACKgelss_(&n, &n, &one, matrix[0], &n, lack, &n, singular, &cutoff, &rank, work, &size, &info));
  for (PetscInt i = 0; i < grid->blocks * grid->width && !info; i++) {
    PetscReal factor = 0;
    if (image[i] < 0) continue;
    Invariants(grid, bell, VelocityGridNode(grid, i).xi, value);
    for (int j = 0; j < INVARIANTS; j++) factor += lack[j] * value[j];
    for (PetscInt k = 0, at = Place(grid, i); k < grid->components; k++, at += grid->width)
      rows[at] += factor * shape[at];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ObliqueReflect(const VelocityGrid *grid, const PetscReal normal[3], const int32_t image[],
                              const Flow *flow, PetscReal *rows)
{
  const PetscInt row = grid->components * grid->width;
  const PetscReal across = VectorDot(flow->u, normal);
  Bell bell = BellOf(grid, flow);
  Slab slab;

  PetscFunctionBeginUser;
  for (int d = 0; d < 3; d++) bell.u[d] -= across * normal[d];
  PetscCall(SlabCreate((size_t)grid->blocks * row, &slab));
  PetscReal *shape = slab.values;
  for (PetscInt b = 0; b < grid->blocks; b++) BellAddTo(grid, &grid->block[b], &bell, 0, 1, shape + b * row);
  for (PetscInt i = 0; i < grid->blocks * grid->width; i++) {
    if (image[i] < 0) continue;
    PetscInt to = Place(grid, i), from = Place(grid, image[i]);
    const PetscReal ratio = fmin(shape[to] / shape[from], 2);
    for (PetscInt k = 0; k < grid->components; k++, to += grid->width, from += grid->width)
      rows[to] = shape[to] + ratio * (rows[from] - shape[from]);
  }
  PetscCall(Conserve(grid, normal, image, &bell, shape, rows));
  PetscCall(SlabDestroy(&slab));
  PetscFunctionReturn(PETSC_SUCCESS);
}
