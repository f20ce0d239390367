#include "tree.h"
#include <math.h>
#include <stdlib.h>

enum { LEAF = 2, DEEPEST = 60 };
/* Triangles overlap by this share, so that no ray slips between two. */
#define OVERLAP 1e-5F

typedef struct {
  float lower[3], upper[3];
} Box;

static const Box EMPTY = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static float Least(float a, float b)
{
  return a < b ? a : b;
}

static float Most(float a, float b)
{
  return a > b ? a : b;
}

static void Include(Box *box, const Triangle *triangle)
{
  for (int d = 0; d < 3; d++) {
    const float margin = OVERLAP * sqrtf(triangle->area), at = triangle->corner[d];
    box->lower[d] = Least(box->lower[d], at + Least(Least(triangle->edge[0][d], triangle->edge[1][d]), 0) - margin);
    box->upper[d] = Most(box->upper[d], at + Most(Most(triangle->edge[0][d], triangle->edge[1][d]), 0) + margin);
  }
}

static float Surface(const Box *box)
{
  float sum = 0;

  for (int d = 0; d < 3; d++)
    sum += (box->upper[d] - box->lower[d]) * (box->upper[(d + 1) % 3] - box->lower[(d + 1) % 3]);
  return sum;
}

static int sortAxis;

static int ByCentre(const void *first, const void *second)
{
  const Triangle *a = first, *b = second;
  const int d = sortAxis;
  const float gap = 3 * (a->corner[d] - b->corner[d]) + a->edge[0][d] + a->edge[1][d] - b->edge[0][d] - b->edge[1][d];

  return (gap > 0) - (gap < 0);
}

/* Sorts along the axis with the best split by the surface-area heuristic. Returns the size of the first part. */
static int Split(Triangle triangle[], int count)
{
  float best = INFINITY, cost[count];
  int axis = 0, split = count / 2;

  for (sortAxis = 0; sortAxis < 3; sortAxis++) {
    Box before = EMPTY, after = EMPTY;
    qsort(triangle, count, sizeof *triangle, ByCentre);
    for (int i = count - 1; i > 0; i--) Include(&after, &triangle[i]), cost[i] = Surface(&after) * (float)(count - i);
    for (int i = 1; i < count; i++) {
      Include(&before, &triangle[i - 1]);
      cost[i] += Surface(&before) * (float)i;
      if (cost[i] < best) best = cost[i], axis = sortAxis, split = i;
    }
  }
  sortAxis = axis;
  qsort(triangle, count, sizeof *triangle, ByCentre);
  return split;
}

void TreeBuild(Tree *tree)
{
  struct Task {
    int branch, first, count, depth;
  } stack[DEEPEST + 2] = {{0, 0, tree->triangles, 0}};

  tree->branches = 1;
  for (int waiting = 1; waiting;) {
    const struct Task task = stack[--waiting];
    const int split = Split(tree->triangle + task.first, task.count);
    Branch *branch = &tree->branch[task.branch];
    for (int side = 0; side < 2; side++) {
      const int first = task.first + side * split, count = side ? task.count - split : split;
      Box box = EMPTY;
      for (int i = first; i < first + count; i++) Include(&box, &tree->triangle[i]);
      for (int d = 0; d < 3; d++) branch->lower[d][side] = box.lower[d], branch->upper[d][side] = box.upper[d];
      branch->first[side] = first, branch->count[side] = count;
      if (count <= LEAF || task.depth == DEEPEST) continue;
      stack[waiting++] = (struct Task){branch->first[side] = tree->branches++, first, count, task.depth + 1};
      branch->count[side] = 0;
    }
  }
}

static void Cross(const float a[3], const float b[3], float out[3])
{
  for (int d = 0; d < 3; d++) out[d] = a[(d + 1) % 3] * b[(d + 2) % 3] - a[(d + 2) % 3] * b[(d + 1) % 3];
}

static float Dot(const float a[3], const float b[3])
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Moeller and Trumbore's test, from the side that the normal points to. Returns the distance, or infinity. */
static float Meet(const Triangle *triangle, const float origin[3], const float way[3])
{
  float offset[3], p[3], q[3];

  for (int d = 0; d < 3; d++) offset[d] = origin[d] - triangle->corner[d];
  Cross(way, triangle->edge[1], p);
  Cross(offset, triangle->edge[0], q);
  const float scale = 1 / Dot(triangle->edge[0], p), u = scale * Dot(offset, p), v = scale * Dot(way, q);
  const float distance = scale * Dot(triangle->edge[1], q);
  return (u > -OVERLAP) & (v > -OVERLAP) & (u + v < 1 + OVERLAP) & (distance > 0) & (Dot(way, triangle->normal) < 0)
             ? distance
             : INFINITY;
}

int TreeHit(const Tree *tree, const float origin[3], const float way[3], int from, float *distance)
{
  const float inverse[] = {1 / way[0], 1 / way[1], 1 / way[2]};
  int stack[DEEPEST + 2], waiting = 0, hit = -1;
  float nearest = INFINITY;

  for (stack[waiting++] = 0; waiting;) {
    const Branch *branch = &tree->branch[stack[--waiting]];
    float enter[2] = {0, 0}, leave[2] = {nearest, nearest};
    for (int d = 0; d < 3; d++)
      for (int side = 0; side < 2; side++) {
        const float a = (branch->lower[d][side] - origin[d]) * inverse[d];
        const float b = (branch->upper[d][side] - origin[d]) * inverse[d];
        enter[side] = Most(enter[side], Least(a, b)), leave[side] = Least(leave[side], Most(a, b));
      }
    for (int k = 0, side = enter[0] < enter[1]; k < 2; k++, side = !side) { /* the nearer is taken off first */
      if (enter[side] > leave[side]) continue;
      if (!branch->count[side]) stack[waiting++] = branch->first[side];
      for (int i = branch->first[side]; i < branch->first[side] + branch->count[side]; i++) {
        const float at = Meet(&tree->triangle[i], origin, way);
        if (at < nearest && i != from) nearest = at, hit = i;
      }
    }
  }
  *distance = nearest;
  return hit;
}
