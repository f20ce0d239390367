/* The steady delta form, with first-order upwind increments, amounts to this for each cell in upwind order:
 *
 *   sum over sides of (xi . area) (f + step) = rate (g - f),
 *
 * where each side takes the upwind cell's new f, and the steps from cell to face follow the slopes of the old f. The
 * functions below are compiled once per Form, so that their loops over directions and components unroll. */
#include "kinetic/kernel.h"
#include "base/simd.h"

typedef struct {
  int space, dim, components, axisymmetric;
} Form;

/* The rows of a slot. A side that molecules leave by has one of its own: first its step, then its flux. */
enum { ROW_OLD, ROW_TARGET, ROW_GUESS, ROW_SIDE };

PetscInt KernelSlotSize(const VelocityGrid *grid, PetscInt spaceDim)
{
  /* The odd cache line keeps the slots from all falling into the same cache sets. */
  return (ROW_SIDE + 2 * spaceDim) * grid->components * grid->width + 8;
}

/* A vector of nodes. */
typedef struct {
  Real xi[3], square, turn;
  Real energy, weight[SUMS]; /* the weight times |xi|^2 / 2, and times what each sum takes of f */
} Nodes;

/* The kernel's arguments, in the terms of its loops. */
typedef struct {
  const Kernel *kernel;
  const Nodes *nodes;
  const Flows *flows;
  const int32_t *slotOf;
  const size_t *recordStart;
  const PetscReal *records, *collisions;
  Real *scratch, *f;
  ptrdiff_t vectors, row, slot, collision;
} Work;

INLINE Real *Slot(const Work *work, PetscInt c)
{
  return work->scratch + work->slotOf[c] * work->slot;
}

INLINE const Record *RecordAt(const Work *work, PetscInt c)
{
  return (const Record *)(work->records + work->recordStart[c]);
}

INLINE const Collision *CollisionAt(const Work *work, PetscInt c)
{
  return (const Collision *)(work->collisions + c * work->collision);
}

/* start + a . b */
INLINE Real Affine(const int dim, Real start, const Real a[], const PetscReal b[])
{
  UNROLL
  for (int d = 0; d < dim; d++) start += a[d] * b[d];
  return start;
}

INLINE Real Project(const int dim, const Real a[], const PetscReal b[])
{
  return Affine(dim - 1, a[0] * b[0], a + 1, b + 1);
}

INLINE Real Evaluate(const Form form, const Nodes *nodes, const Linear linear)
{
  return Affine(form.dim, Splat(linear[0]), nodes->xi, linear + 1);
}

INLINE Real Exponent(const Form form, const Nodes *nodes, PetscReal steepness, const Linear rest)
{
  return Affine(form.dim, steepness * nodes->square + rest[0], nodes->xi, rest + 1);
}

/* One g_sr, and its moment of xi_z^2. */
INLINE void TermAt(const Form form, const Nodes *nodes, const Term *term, PetscReal variance, Real z, Real bell,
                   Real g[2])
{
  const Real growth = Evaluate(form, nodes, term->growth), factor = Evaluate(form, nodes, term->base) + z * growth;
  g[0] = bell * factor;
  g[1] = bell * variance * (factor + growth);
}

/* Evaluates the reference distribution, and moves f's equilibrium part to the synthetic solution. */
INLINE void Load(const Form form, const Work *work, PetscInt cell, const int guessed)
{
  const Collision *restrict at = CollisionAt(work, cell);
  const Real *restrict f = work->f + cell * work->row;
  Real *slot = Slot(work, cell), *restrict old = slot + ROW_OLD * work->row;
  Real *restrict target = slot + ROW_TARGET * work->row, *restrict guess = slot + ROW_GUESS * work->row;
  const PetscReal variance = at->now.variance, keep = at->keep;
  const PetscReal add[] = {at->now.amplitude, at->now.amplitude * variance};
  const PetscReal drop[] = {keep * at->swept.amplitude, keep * at->swept.amplitude * at->swept.variance};

  for (ptrdiff_t v = 0; v < work->vectors; v++) {
    const Nodes *nodes = &work->nodes[v];
    const Real swept = Decay(Exponent(form, nodes, at->swept.steepness, at->swept.rest));
    const Real z = Exponent(form, nodes, at->now.steepness, at->now.rest), bell = Decay(z);
    Real g[2];
    TermAt(form, nodes, &at->term[0], variance, z, bell, g);
    UNROLL
    for (int i = 0; i < form.components; i++) {
      const ptrdiff_t index = i * work->vectors + v;
      old[index] = keep * f[index] - drop[i] * swept + add[i] * bell;
      target[index] = g[i];
      if (guessed)
        guess[index] =
            f[index] + (i ? variance * bell : bell) * (Evaluate(form, nodes, at->lag) + (i ? z + 1 : z) * at->warming);
    }
  }
  for (const Term *term = at->term + 1; term < at->term + work->kernel->species; term++)
    for (ptrdiff_t v = 0; v < work->vectors; v++) {
      const Real z = Exponent(form, &work->nodes[v], at->now.steepness, term->rest);
      Real g[2];
      TermAt(form, &work->nodes[v], term, variance, z, Decay(z), g);
      UNROLL
      for (int i = 0; i < form.components; i++) target[i * work->vectors + v] += g[i];
    }
  const PetscInt ghost = cell - work->kernel->geometry->mesh->owned;
  if (guessed && ghost >= 0 && work->kernel->fresh[ghost])
    memcpy(guess, work->kernel->fresh[ghost], work->row * sizeof(Real));
  if (guessed && work->kernel->guess)
    memcpy((Real *)work->kernel->guess + cell * work->row, guess, work->row * sizeof(Real));
}

/* Venkatakrishnan's function, for a reconstruction that moves by `step` where the neighbours leave `room`. */
INLINE Real Venkatakrishnan(Real room, Real step, Real threshold)
{
  const Real shared = room * (room + step) + threshold;
  return (shared + room * step) / (shared + (step + step) * step);
}

/* Lists the sides in a mask. */
INLINE void ListSides(unsigned mask, const int count, int side[])
{
  for (int k = 0; k < count; k++, mask &= mask - 1) side[k] = __builtin_ctz(mask);
}

/* The limited steps of the old f, from the centre to the `outs` sides that molecules leave by. The second component
 * follows the first one's limiter. */
INLINE void Slope(const Form form, const Work *work, PetscInt cell, const int points, const int outs)
{
  const Record *record = RecordAt(work, cell);
  const PetscReal *restrict weight = RecordWeights(record, form.space), *offset[MESH_MAX_SIDES];
  const PetscReal smoothness = PetscSqr(work->kernel->smoothness);
  Real *slot = Slot(work, cell), *out[MESH_MAX_SIDES];
  const Real *around[MESH_MAX_SIDES * (MESH_MAX_SIDES + 1)], *old = slot + ROW_OLD * work->row;
  int side[MESH_MAX_SIDES];

  ListSides(work->flows[cell].out, outs, side);
  for (int k = 0; k < outs; k++) {
    offset[k] = RecordOffset(record, form.space, side[k]);
    out[k] = slot + (ROW_SIDE + side[k]) * work->row;
  }
  for (int k = 0; k < points; k++) around[k] = Slot(work, RecordStencil(record, form.space)[k]) + ROW_OLD * work->row;
  for (ptrdiff_t v = 0; v < work->vectors; v++) {
    Real slope[2][3] = {{{0}}}, step[MESH_MAX_SIDES], above = {0}, below = {0}, largest = {0};
    for (int k = 0; k < points; k++) {
      UNROLL
      for (int i = 0; i < form.components; i++) {
        const Real difference = around[k][i * work->vectors + v] - old[i * work->vectors + v];
        UNROLL
        for (int d = 0; d < form.space; d++) slope[i][d] += difference * weight[k * form.space + d];
        if (i == 0) above = Max(above, difference);
        if (i == 0) below = Min(below, difference);
      }
    }
    for (int k = 0; k < outs; k++) {
      step[k] = Project(form.space, slope[0], offset[k]);
      largest = k ? Max(largest, Abs(step[k])) : Abs(step[k]);
    }
    const Real limiter = Venkatakrishnan(Min(above, -below), largest, smoothness * old[v] * old[v] + 1e-280);
    for (int k = 0; k < outs; k++) {
      out[k][v] = limiter * step[k];
      if (form.components == 2) out[k][work->vectors + v] = limiter * Project(form.space, slope[1], offset[k]);
    }
  }
}

/* Adds a row's mass, momentum and energy to a face; with two components, energy takes the third momentum's place. */
INLINE void AddFlux(const Form form, const Work *work, const Real *row, PetscReal sign, Flux *flux)
{
  Real sum[5] = {{0}}, hidden = {0};

  for (ptrdiff_t v = 0; v < work->vectors; v++) {
    const Nodes *nodes = &work->nodes[v];
    sum[0] += row[v] * nodes->weight[SUM_1];
    sum[1] += row[v] * nodes->weight[SUM_X];
    sum[2] += row[v] * nodes->weight[SUM_Y];
    if (form.space == 3) sum[3] += row[v] * nodes->weight[SUM_Z];
    sum[form.dim + 1] += row[v] * nodes->energy;
    if (form.components == 2) hidden += row[work->vectors + v] * nodes->weight[SUM_1];
  }
  if (form.components == 2) sum[3] += 0.5 * hidden;
  AddLanes(form.dim + 2, sum, sign, (PetscReal *)flux);
}

/* Fills `row` with the flux that enters through a boundary face. */
INLINE void Enter(const Form form, const Work *work, const PetscReal area[], PetscInt face, Real *restrict row)
{
  const Inflow *inflow = &work->kernel->inflow[face];
  const Real *trace = (const Real *)work->kernel->trace[face];
  Real unit[2 * VELOCITY_MAX_WIDTH / LANES];

  for (ptrdiff_t v = 0; v < work->vectors; v++) {
    const Real rate = Max(-Project(form.space, work->nodes[v].xi, area), Splat(0));
    const Real bell = Decay(Exponent(form, &work->nodes[v], inflow->unit.steepness, inflow->unit.rest));
    UNROLL
    for (int i = 0; i < form.components; i++) {
      const ptrdiff_t index = i * work->vectors + v;
      unit[index] = rate * bell * (inflow->unit.amplitude * (i ? inflow->unit.variance : 1));
      row[index] = inflow->density * unit[index] + (trace ? inflow->specular * rate * trace[index] : Splat(0));
    }
  }
  AddFlux(form, work, unit, -1, &work->kernel->unitInflux[face]);
}

/* Fills `row` with the flux from a neighbour that is not solved yet. */
INLINE void Anticipate(const Form form, const Work *work, const PetscReal area[], const Real *slot, int mate,
                       Real *restrict row)
{
  const Real *guess = slot + ROW_GUESS * work->row, *step = slot + (ROW_SIDE + mate) * work->row;

  for (ptrdiff_t v = 0; v < work->vectors; v++) {
    const Real rate = Max(-Project(form.space, work->nodes[v].xi, area), Splat(0));
    UNROLL
    for (int i = 0; i < form.components; i++)
      row[i * work->vectors + v] = rate * (guess[i * work->vectors + v] + step[i * work->vectors + v]);
  }
}

/* Keeps the f that arrives at a reflecting face. */
INLINE void Trace(const Form form, const Work *work, const PetscReal area[], const Real *flux, Real *restrict trace)
{
  for (ptrdiff_t v = 0; v < work->vectors; v++) {
    const Real rate = Project(form.space, work->nodes[v].xi, area), inverse = 1 / Select(rate > 0, rate, Splat(1));
    UNROLL
    for (int i = 0; i < form.components; i++)
      trace[i * work->vectors + v] =
          Select(rate > 0, inverse * flux[i * work->vectors + v], trace[i * work->vectors + v]);
  }
}

INLINE void AddMoments(const Form form, const Nodes *nodes, const Real f[], Real sum[])
{
  const int count = form.space == 3 ? SUMS : SUMS_2D;

  UNROLL
  for (int k = 0; k < count; k++)
    if (k != SUM_TURN && (k != SUM_ZZ || form.components == 1)) sum[k] += f[0] * nodes->weight[k];
  if (form.components == 1) return;
  sum[SUM_ZZ] += f[1] * nodes->weight[SUM_1];
  sum[SUM_QX] += 0.5 * f[1] * nodes->weight[SUM_X];
  sum[SUM_QY] += 0.5 * f[1] * nodes->weight[SUM_Y];
}

/* About an axis, molecules also turn from one angle to the next. f is the mean of its values at the two edges of its
 * angle (the diamond rule), except in the first angle, which nothing enters. */
INLINE void Balance(const Form form, const Work *work, PetscInt cell, const int ins, const Real *const in[],
                    const int outs, const int side[])
{
  const Kernel *kernel = work->kernel;
  const Record *record = RecordAt(work, cell);
  const PetscReal rate = CollisionAt(work, cell)->rate, deviation = CollisionAt(work, cell)->deviation;
  const PetscReal hoop = form.axisymmetric ? kernel->geometry->mesh->cell[cell].hoop : 0;
  const PetscReal turnIn = hoop * kernel->block->turnIn, turnOut = hoop * kernel->block->turnOut;
  const PetscReal *area[MESH_MAX_SIDES], hold = CollisionAt(work, cell)->keep > 0 ? record->hold : 0;
  Real *slot = Slot(work, cell), *f = work->f + cell * work->row, *out[MESH_MAX_SIDES], sum[SUMS] = {{0}};
  Real *edge = form.axisymmetric ? (Real *)kernel->turning + cell * work->row : NULL;

  for (int k = 0; k < outs; k++) {
    area[k] = RecordArea(record, form.space, side[k]);
    out[k] = slot + (ROW_SIDE + side[k]) * work->row;
  }
  for (ptrdiff_t v = 0; v < work->vectors; v++) {
    const Nodes *nodes = &work->nodes[v];
    Real leaving[MESH_MAX_SIDES], departure[2], loss = Splat(rate);
    for (int k = 0; k < outs; k++) loss += leaving[k] = Max(Project(form.space, nodes->xi, area[k]), Splat(0));
    if (form.axisymmetric) loss += nodes->turn * (turnIn > 0 ? 2 * turnOut : turnOut);
    const Real inverse = 1 / loss;
    UNROLL
    for (int i = 0; i < form.components; i++) {
      const ptrdiff_t index = i * work->vectors + v;
      const Real target = slot[ROW_TARGET * work->row + index];
      Real gain = rate * target;
      for (int k = 0; k < ins; k++) gain += in[k][index];
      for (int k = 0; k < outs; k++) gain -= leaving[k] * out[k][index];
      if (form.axisymmetric && turnIn > 0) gain += nodes->turn * (turnIn + turnOut) * edge[v];
      const Real value = gain * inverse;
      f[index] = value + (hold - hold * rate * inverse) * (f[index] - value);
      for (int k = 0; k < outs; k++) out[k][index] = leaving[k] * (value + out[k][index]);
      departure[i] = value - deviation * target;
      if (!form.axisymmetric) continue;
      const Real entered = turnIn > 0 ? edge[v] : value;
      edge[v] = 2 * value - entered;
      sum[SUM_TURN] += nodes->weight[SUM_TURN] * (turnIn * entered - turnOut * edge[v]);
    }
    AddMoments(form, nodes, departure, sum);
  }
  AddLanes(form.space == 3 ? SUMS : SUMS_2D + form.axisymmetric, sum, 1, kernel->sums + (size_t)cell * SUMS);
}

/* Across a period of one cell, what enters has just left. Such sides take no part in the balance, but have a flux. */
INLINE void Loop(const Form form, const Work *work, PetscInt cell, int side)
{
  const Record *record = RecordAt(work, cell);
  Real row[2 * VELOCITY_MAX_WIDTH / LANES];

  for (ptrdiff_t v = 0; v < work->vectors; v++) {
    const Real rate = Max(Project(form.space, work->nodes[v].xi, RecordArea(record, form.space, side)), Splat(0));
    for (int i = 0; i < form.components; i++)
      row[i * work->vectors + v] = rate * work->f[cell * work->row + i * work->vectors + v];
  }
  AddFlux(form, work, row, record->against >> side & 1 ? -1 : 1, &work->kernel->flux[record->face[side]]);
}

INLINE void Solve(const Form form, const Work *work, PetscInt cell, const int ins, const int outs)
{
  const Record *record = RecordAt(work, cell);
  const Flows flows = work->flows[cell];
  const Real *in[MESH_MAX_SIDES];
  Real made[MESH_MAX_SIDES][2 * VELOCITY_MAX_WIDTH / LANES];
  int side[MESH_MAX_SIDES];

  ListSides(flows.in, ins, side);
  for (int k = 0; k < ins; k++) {
    const PetscInt neighbour = record->neighbour[side[k]];
    const PetscReal *area = RecordArea(record, form.space, side[k]);
    in[k] = made[k];
    if (neighbour < 0) Enter(form, work, area, record->face[side[k]], made[k]);
    else if (flows.early >> side[k] & 1)
      Anticipate(form, work, area, Slot(work, neighbour), record->mate[side[k]], made[k]);
    else in[k] = Slot(work, neighbour) + (ROW_SIDE + record->mate[side[k]]) * work->row;
  }
  ListSides(flows.out, outs, side);
  Balance(form, work, cell, ins, in, outs, side);
  for (int k = 0; k < outs; k++) {
    const Real *flux = Slot(work, cell) + (ROW_SIDE + side[k]) * work->row;
    const PetscInt face = record->face[side[k]];
    AddFlux(form, work, flux, record->against >> side[k] & 1 ? -1 : 1, &work->kernel->flux[face]);
    if (record->neighbour[side[k]] < 0 && work->kernel->trace[face])
      Trace(form, work, RecordArea(record, form.space, side[k]), flux, (Real *)work->kernel->trace[face]);
  }
}

INLINE void Prefetch(const void *start, size_t bytes)
{
  for (size_t at = 0; at < bytes; at += 64) __builtin_prefetch((const char *)start + at, 0, 2);
}

/* Asks for what a step will read from memory. */
INLINE void Prepare(const Form form, const Work *work, PetscInt cell, Stage stage)
{
  if (stage == STAGE_LOAD) {
    Prefetch(work->f + cell * work->row, work->row * sizeof(Real));
    Prefetch(CollisionAt(work, cell), work->collision * sizeof(PetscReal));
  } else if (stage == STAGE_SLOPE) {
    Prefetch(RecordAt(work, cell), (work->recordStart[cell + 1] - work->recordStart[cell] + 7) * sizeof(PetscReal));
  } else {
    Prefetch(work->kernel->sums + (size_t)cell * SUMS, (SUMS + 7) * sizeof(PetscReal));
    if (form.axisymmetric) Prefetch((Real *)work->kernel->turning + cell * work->row, work->row * sizeof(Real));
  }
}

/* The counts of a quadrilateral or hexahedron are passed as constants, so that its loops over sides unroll too. */
INLINE void Step(const Form form, const Work *work, PetscInt cell, Stage stage)
{
  const Flows flows = work->flows[cell];
  const int ins = __builtin_popcount(flows.in), outs = __builtin_popcount(flows.out), space = form.space;

  if (stage == STAGE_LOAD) {
    if (flows.guessed) Load(form, work, cell, 1);
    else Load(form, work, cell, 0);
  } else if (stage == STAGE_SLOPE) {
    const Record *record = RecordAt(work, cell);
    for (int k = 0; k < record->sides; k++)
      if (flows.out >> k & 1) {
        __builtin_prefetch(&work->kernel->flux[record->face[k]].mass);
        __builtin_prefetch(&work->kernel->flux[record->face[k]].mass + LANES - 1);
      }
    if (record->points == 2 * space && outs == space) Slope(form, work, cell, 2 * space, space);
    else if (record->points == 2 * space && outs == space + 1) Slope(form, work, cell, 2 * space, space + 1);
    else Slope(form, work, cell, record->points, outs);
  } else if (ins == space && outs == space) Solve(form, work, cell, space, space);
  else if (ins == space + 1 && outs == space + 1) Solve(form, work, cell, space + 1, space + 1);
  else Solve(form, work, cell, ins, outs);
  for (unsigned left = stage == STAGE_SOLVE ? RecordAt(work, cell)->loops : 0; left; left &= left - 1)
    Loop(form, work, cell, __builtin_ctz(left));
}

static void SetNodes(const Real *lanes, ptrdiff_t vectors, Nodes *nodes)
{
  const Real x = lanes[LANE_X * vectors], y = lanes[LANE_Y * vectors], z = lanes[LANE_Z * vectors];
  const Real w = lanes[LANE_WEIGHT * vectors], turn = lanes[LANE_TURN * vectors];
  const Real square = x * x + y * y + z * z, energy = 0.5 * w * square;

  *nodes = (Nodes){{x, y, z},
                   square,
                   turn,
                   energy,
                   {[SUM_1] = w,
                    [SUM_X] = w * x,
                    [SUM_Y] = w * y,
                    [SUM_Z] = w * z,
                    [SUM_XX] = w * x * x,
                    [SUM_YY] = w * y * y,
                    [SUM_ZZ] = w * z * z,
                    [SUM_XY] = w * x * y,
                    [SUM_XZ] = w * x * z,
                    [SUM_YZ] = w * y * z,
                    [SUM_QX] = energy * x,
                    [SUM_QY] = energy * y,
                    [SUM_QZ] = energy * z,
                    [SUM_TURN] = w * y * turn}};
}

INLINE void Sweep(const Form form, const Kernel *kernel, const ptrdiff_t vectors)
{
  const Plan *plan = kernel->plan;
  const PetscInt ahead = 8;
  Nodes nodes[VELOCITY_MAX_WIDTH / LANES];
  const Work work = {.kernel = kernel,
                     .nodes = nodes,
                     .flows = plan->flows,
                     .slotOf = plan->slot,
                     .recordStart = kernel->geometry->start,
                     .records = kernel->geometry->records,
                     .collisions = kernel->collisions,
                     .scratch = (Real *)kernel->scratch,
                     .f = (Real *)kernel->f,
                     .vectors = vectors,
                     .row = form.components * vectors,
                     .slot = KernelSlotSize(kernel->grid, form.space) / LANES,
                     .collision = CollisionSize(kernel->species)};

  for (ptrdiff_t v = 0; v < vectors; v++) SetNodes((const Real *)kernel->block->lanes + v, vectors, &nodes[v]);
  for (PetscInt i = 0; i < plan->steps; i++) {
    if (i + ahead < plan->steps) Prepare(form, &work, plan->step[i + ahead] >> 2, plan->step[i + ahead] & 3);
    Step(form, &work, plan->step[i] >> 2, plan->step[i] & 3);
  }
}

/* Large plane grids have the widest blocks, and there a constant width pays. */
void KernelSweep(const Kernel *kernel)
{
  const PetscInt space = kernel->geometry->mesh->outline->dim, vectors = kernel->grid->width / LANES;

  if (kernel->grid->axisymmetric) Sweep((Form){2, 3, 1, 1}, kernel, vectors);
  else if (space == 1) Sweep((Form){1, 2, 2, 0}, kernel, vectors);
  else if (space == 2 && vectors * LANES == VELOCITY_MAX_WIDTH)
    Sweep((Form){2, 2, 2, 0}, kernel, VELOCITY_MAX_WIDTH / LANES);
  else if (space == 2) Sweep((Form){2, 2, 2, 0}, kernel, vectors);
  else Sweep((Form){3, 3, 1, 0}, kernel, vectors);
}

PetscReal KernelFlops(const VelocityGrid *grid, PetscInt spaceDim, PetscInt species)
{
  const PetscReal d = spaceDim, v = grid->dim, n = grid->components;
  const PetscReal load = (species + 1) * (2 * v + 21) + species * (4 * v + 4 * n) + 5 * n;
  const PetscReal slope = 2 * d * (n * (2 * d + 1) + 2) + d * (2 * d * n + 2) + 15;
  const PetscReal solve = d * (2 * d + 1 + 5 * n + 2 * (d + 1 + n)) + 4 * n + 25;
  return (load + slope + solve) / n;
}
