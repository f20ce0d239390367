#include "velocity/grid.h"

typedef struct {
  Node node;
  PetscReal key;
  PetscInt index;
} Entry;

/* The nodes in block order: group g is entries start[g] to start[g + 1]. */
typedef struct {
  Entry *entry;
  PetscInt groups, *start;
} Grouping;

static int CompareEntries(const void *first, const void *second)
{
  const Entry *a = first, *b = second;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : (a->index > b->index) - (a->index < b->index);
}

/* Rounded, so that round-off in the nodes cannot change the order. */
static PetscReal Cosine(const Node *node, int d)
{
  return round(1e6 * node->xi[d] / sqrt(VectorDot(node->xi, node->xi) + 1e-300) + 0.123);
}

/* Halves a set of nodes across its widest spread of directions, until each part fits a block. */
static void Bisect(Grouping *grouping, PetscInt from, PetscInt to, PetscInt width)
{
  const PetscInt parts = (to - from + width - 1) / width;
  PetscReal widest = -1;
  int axis = 0;

  if (parts == 1) grouping->start[++grouping->groups] = to;
  if (parts <= 1) return;
  for (int d = 0; d < 3; d++) {
    PetscReal low = INFINITY, high = -INFINITY;
    for (PetscInt i = from; i < to; i++) {
      low = fmin(low, Cosine(&grouping->entry[i].node, d));
      high = fmax(high, Cosine(&grouping->entry[i].node, d));
    }
    if (high - low <= widest) continue;
    widest = high - low;
    axis = d;
  }
  for (PetscInt i = from; i < to; i++) grouping->entry[i].key = Cosine(&grouping->entry[i].node, axis);
  qsort(grouping->entry + from, to - from, sizeof(Entry), CompareEntries);
  const PetscInt middle = from + (PetscInt)((PetscInt64)(to - from) * (parts / 2) / parts);
  Bisect(grouping, from, middle, width);
  Bisect(grouping, middle, to, width);
}

static int Orthant(const Node *node)
{
  return (signbit(node->xi[0]) ? 1 : 0) + (signbit(node->xi[1]) ? 2 : 0) + (signbit(node->xi[2]) ? 4 : 0);
}

/* Groups the nodes on the forward side of every mirror. No group spans two orthants. */
static void Group(const Rule *rule, int mirrors, PetscInt width, Grouping *grouping)
{
  PetscInt count = 0;

  grouping->groups = grouping->start[0] = 0;
  for (int orthant = 0; orthant < 8; orthant++) {
    const PetscInt from = count;
    for (PetscInt i = 0; i < rule->count && !(orthant & mirrors); i++)
      if (Orthant(&rule->node[i]) == orthant) grouping->entry[count++] = (Entry){.node = rule->node[i], .index = i};
    Bisect(grouping, from, count, width);
  }
}

/* Wide blocks spread the cost of visiting a cell over more nodes, but must stay full and narrow in direction. */
static PetscInt ChooseWidth(const VelocityDemand *demand, const Rule *rule, int mirrors, Grouping *grouping)
{
  const PetscInt images = 1 << __builtin_popcount(mirrors);
  const PetscInt least = demand->spaceDim == 1 ? 4 : demand->spaceDim == 3 ? 32 : demand->axisymmetric ? 8 : 16;
  PetscInt best = 16;
  PetscReal cheapest = INFINITY;

  for (PetscInt width = 16; width <= VELOCITY_MAX_WIDTH; width *= 2) {
    Group(rule, mirrors, width, grouping);
    const PetscReal cost = grouping->groups * (width + 16.0);
    if (width > 16 && (grouping->groups * images < least || cost >= cheapest)) continue;
    cheapest = cost;
    best = width;
  }
  return best;
}

/* Fills a block with a group's image in the axes of `flips`, at one of the `angles` positions on each ring. */
static void Fill(const VelocityGrid *grid, const Entry entry[], PetscInt count, int flips, PetscInt angle,
                 PetscInt angles, VelocityBlock *block)
{
  const PetscReal step = PETSC_PI / angles, half = angle < angles / 2 ? angle + 0.5 : angles - angle - 0.5;

  for (PetscInt lane = 0; lane < grid->width; lane++) {
    Node node = entry[PetscMin(lane, count - 1)].node;
    block->lanes[LANE_TURN * grid->width + lane] = node.xi[1];
    if (grid->axisymmetric) {
      node.xi[2] = node.xi[1] * sin(half * step);
      node.xi[1] *= cos(half * step) * (angle < angles / 2 ? -1 : 1);
    }
    for (int d = 0; d < 3; d++) {
      const PetscReal xi = flips >> d & 1 ? -node.xi[d] : node.xi[d];
      block->lanes[d * grid->width + lane] = xi;
      block->direction[d] += xi / sqrt(VectorDot(node.xi, node.xi) + 1e-300) / grid->width;
    }
    block->lanes[LANE_WEIGHT * grid->width + lane] = lane < count ? node.weight / angles : 0;
  }
  /* turnOut - turnIn is minus the cosine of the angle, so that a uniform gas stays uniform. */
  if (angle > 0) block->turnIn = sin(angle * step) / (2 * sin(step / 2));
  if (angle + 1 < angles) block->turnOut = sin((angle + 1) * step) / (2 * sin(step / 2));
}

static PetscErrorCode CreateBlocks(const Grouping *grouping, int mirrors, PetscInt angles, VelocityGrid *grid)
{
  const size_t size = (size_t)LANE_ARRAYS * grid->width;
  PetscInt image[8], images = 0;

  PetscFunctionBeginUser;
  /* Backward images come first: meshes mostly lie on the forward side of their mirrors. */
  for (int flips = 7; flips >= 0; flips--) image[flips] = flips & ~mirrors ? -1 : images++;
  grid->families = grouping->groups;
  grid->blocks = grid->families * images * angles;
  PetscCall(PetscCalloc1(grid->blocks, &grid->block));
  PetscCall(PetscMalloc(grid->blocks * size * sizeof(PetscReal) + 64, &grid->storage));
  PetscReal *lanes = (PetscReal *)(((uintptr_t)grid->storage + 63) & ~(uintptr_t)63);

  for (PetscInt g = 0; g < grouping->groups; g++)
    for (int flips = 0; flips < 8; flips++)
      for (PetscInt angle = 0; angle < angles && image[flips] >= 0; angle++) {
        const PetscInt b = (g * images + image[flips]) * angles + angle;
        VelocityBlock *block = &grid->block[b];
        block->lanes = lanes + b * size;
        block->family = g;
        Fill(grid, grouping->entry + grouping->start[g], grouping->start[g + 1] - grouping->start[g], flips, angle,
             angles, block);
        for (int d = 0; d < 3; d++)
          block->mirror[d] = mirrors >> d & 1 ? (g * images + image[flips ^ 1 << d]) * angles + angle : -1;
        if (grid->axisymmetric) block->mirror[1] = b + angles - 1 - 2 * angle;
      }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode VelocityGridCreate(const VelocityDemand *demand, const RuleOptions *options, PetscInt width,
                                  VelocityGrid **created)
{
  VelocityGrid *grid;
  Grouping grouping;
  Rule rule;
  int mirrors = 0;

  PetscFunctionBeginUser;
  PetscCall(RuleCreate(demand, options, &rule));
  PetscCall(RuleAnchor(demand, &rule));
  for (int d = 0; d < (demand->axisymmetric ? 1 : demand->spaceDim); d++) mirrors |= (demand->mirror[d] ? 1 : 0) << d;

  PetscCall(PetscMalloc2(rule.count, &grouping.entry, rule.count + 1, &grouping.start));
  PetscCall(PetscNew(&grid));
  *grid = (VelocityGrid){.type = rule.type,
                         .mass = demand->mass,
                         .coldest = rule.coldest,
                         .dim = VelocityDemandDim(demand),
                         .components = 4 - VelocityDemandDim(demand),
                         .axisymmetric = demand->axisymmetric,
                         .nodes = rule.count * rule.angles,
                         .width = width ? width : ChooseWidth(demand, &rule, mirrors, &grouping)};
  Group(&rule, mirrors, grid->width, &grouping);
  PetscCall(CreateBlocks(&grouping, mirrors, rule.angles, grid));
  for (PetscInt i = 0; i < grid->blocks * grid->width; i++) {
    const Node node = VelocityGridNode(grid, i);
    grid->fastest = fmax(grid->fastest, VectorNorm(node.xi));
    for (int d = 0; d < 3; d++) grid->reach[d][node.xi[d] > 0] = fmax(grid->reach[d][node.xi[d] > 0], fabs(node.xi[d]));
  }
  PetscCall(PetscFree2(grouping.entry, grouping.start));
  PetscCall(RuleDestroy(&rule));
  *created = grid;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode VelocityGridDestroy(VelocityGrid **grid)
{
  PetscFunctionBeginUser;
  if (!*grid) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscFree((*grid)->block));
  PetscCall(PetscFree((*grid)->storage));
  PetscCall(PetscFree(*grid));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void VelocityGridTest(const VelocityGrid *grid, const Flow *flow, PetscReal *error, PetscBool *narrow)
{
  const PetscReal thermal = sqrt(flow->T / grid->mass);
  PetscReal density = 0, energy = 0, reach[3][2] = {{0}};

  for (PetscInt i = 0; i < grid->blocks * grid->width; i++) {
    const Node node = VelocityGridNode(grid, i);
    PetscReal square = 0;
    for (PetscInt d = 0; d < grid->dim; d++) {
      const PetscReal c = (node.xi[d] - flow->u[d]) / thermal;
      square += c * c;
      reach[d][c > 0] = fmax(reach[d][c > 0], fabs(c));
    }
    const PetscReal share = node.weight * exp(-square / 2) / PetscPowRealInt(sqrt(2 * PETSC_PI) * thermal, grid->dim);
    density += share;
    energy += share * square / grid->dim;
  }
  *error = fmax(fabs(density - 1), fabs(energy - 1));
  *narrow = PETSC_FALSE;
  for (PetscInt d = 0; d < (grid->axisymmetric ? 2 : grid->dim); d++)
    if (fmin(reach[d][0], reach[d][1]) < 3) *narrow = PETSC_TRUE;
}
