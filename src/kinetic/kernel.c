/* The steady delta form, with first-order upwind increments, amounts to this for each cell in upwind order:
 *
 *   sum over sides of (xi . area) (f + slope . offset) = rate (g - f),
 *
 * where each side takes the upwind cell's new f, and the slopes are those of the old f. The functions below are
 * compiled once per Form, so that their loops over directions and components unroll. */
#include "kinetic/kernel.h"
#include "kinetic/simd.h"

typedef struct {
  int space, dim, components, axisymmetric;
} Form;

/* The rows of a slot; there are `space` rows of slopes. */
enum { ROW_VALUE, ROW_OLD, ROW_TARGET, ROW_SLOPE };

PetscInt KernelSlotSize(const VelocityGrid *grid, PetscInt spaceDim)
{
  /* The odd cache line keeps the slots from all falling into the same cache sets. */
  return (ROW_SLOPE + spaceDim) * grid->components * grid->width + 8;
}

/* The kernel's arguments, in the terms of its loops. */
typedef struct {
  const Kernel *kernel;
  const Real *xi[3], *weight, *turn;
  PetscInt vectors, row, slot, collision;
} Work;

INLINE Real *Slot(const Work *work, PetscInt c)
{
  return (Real *)work->kernel->scratch + work->kernel->plan->slot[c] * work->slot;
}

INLINE const Collision *CollisionAt(const Work *work, PetscInt c)
{
  return (const Collision *)(work->kernel->collisions + (size_t)c * work->collision);
}

INLINE Real Project(const int dim, const Real a[], const PetscReal b[])
{
  Real sum = a[0] * b[0];
  UNROLL
  for (int d = 1; d < dim; d++) sum += a[d] * b[d];
  return sum;
}

/* Sets c = xi - u and returns z. */
INLINE Real Peculiar(const Form form, const Real xi[], const PetscReal u[], PetscReal steepness, Real c[])
{
  UNROLL
  for (int d = 0; d < form.dim; d++) c[d] = xi[d] - u[d];
  Real square = c[0] * c[0];
  UNROLL
  for (int d = 1; d < form.dim; d++) square += c[d] * c[d];
  return square * steepness;
}

INLINE void Velocity(const Form form, const Work *work, PetscInt v, Real xi[])
{
  UNROLL
  for (int d = 0; d < form.dim; d++) xi[d] = work->xi[d][v];
}

/* Adds one term to g[0], and to g[1] what its xi_z^2 moment has beyond variance times g[0]. */
INLINE void AddTerm(const Form form, const Term *term, const Real c[], Real z, Real bell, Real g[2])
{
  const Real cubic = Project(form.dim, c, term->cubic);
  g[0] += bell * (term->constant + term->quadratic * z + cubic * (z - (form.dim / 2.0 + 1)));
  g[1] += bell * (term->quadratic + cubic);
}

/* Evaluates the reference distribution, and moves f's equilibrium part to the synthetic solution. */
INLINE void Load(const Form form, const Work *work, PetscInt cell)
{
  const Kernel *kernel = work->kernel;
  const Collision *restrict at = CollisionAt(work, cell);
  const Real *restrict f = (const Real *)kernel->f + (size_t)cell * work->row;
  const Real *fresh = cell < kernel->mesh->owned ? NULL : (const Real *)kernel->fresh[cell - kernel->mesh->owned];
  Real *restrict slot = Slot(work, cell);

  for (PetscInt v = 0; v < work->vectors; v++) {
    Real xi[3], c[3], g[2] = {{0}};
    Velocity(form, work, v, xi);
    const Real swept = at->swept.amplitude * Decay(Peculiar(form, xi, at->swept.u, at->swept.steepness, c));
    const Real z = Peculiar(form, xi, at->now.u, at->now.steepness, c), bell = Decay(z);
    const Real now = at->now.amplitude * bell;
    const Real lag = now * (at->lag[0] + at->lag[1] * z + Project(form.dim, c, at->lag + 2));
    g[0] = bell * Project(form.dim, c, at->force);
    AddTerm(form, &at->term[0], c, z, bell, g);
    for (PetscInt r = 1; r < kernel->species; r++) {
      const Real other = Peculiar(form, xi, at->term[r].u, at->now.steepness, c);
      AddTerm(form, &at->term[r], c, other, Decay(other), g);
    }
    slot[ROW_VALUE * work->row + v] = f[v] + lag;
    slot[ROW_OLD * work->row + v] = at->keep * (f[v] - swept) + now;
    slot[ROW_TARGET * work->row + v] = g[0];
    if (form.components == 1) continue;
    const PetscInt w = work->vectors + v;
    slot[ROW_VALUE * work->row + w] = f[w] + at->now.variance * (lag + at->lag[1] * now);
    slot[ROW_OLD * work->row + w] = at->keep * (f[w] - at->swept.variance * swept) + at->now.variance * now;
    slot[ROW_TARGET * work->row + w] = at->now.variance * (g[0] + g[1]);
  }
  if (fresh) memcpy(slot + ROW_VALUE * work->row, fresh, work->row * sizeof(Real));
  if (kernel->guess)
    memcpy((Real *)kernel->guess + (size_t)cell * work->row, slot + ROW_VALUE * work->row, work->row * sizeof(Real));
}

/* Venkatakrishnan's function, for a reconstruction that moves by `step` where the neighbours leave `room`. */
INLINE Real Venkatakrishnan(Real room, Real step, Real threshold)
{
  const Real shared = room * (room + step) + threshold;
  return (shared + room * step) / (shared + (step + step) * step);
}

/* Limited gradients of the old f. The second component follows the first one's limiter. */
INLINE void Slope(const Form form, const Work *work, PetscInt cell, const PetscInt points, const PetscInt sides)
{
  const Mesh *mesh = work->kernel->mesh;
  const MeshWeight *restrict stencil = mesh->stencil + mesh->stencilStart[cell];
  const MeshSide *restrict side = mesh->side + mesh->sideStart[cell];
  const PetscReal smoothness = PetscSqr(work->kernel->smoothness);
  Real *slot = Slot(work, cell);
  const Real *around[points + 1], *old = slot + ROW_OLD * work->row;

  for (PetscInt k = 0; k < points; k++) around[k] = Slot(work, stencil[k].cell) + ROW_OLD * work->row;
  for (PetscInt v = 0; v < work->vectors; v++) {
    Real slope[2][3] = {{{0}}}, above = {0}, below = {0}, rise = {0}, fall = {0};
    for (PetscInt k = 0; k < points; k++) {
      UNROLL
      for (int i = 0; i < form.components; i++) {
        const Real difference = around[k][i * work->vectors + v] - old[i * work->vectors + v];
        UNROLL
        for (int d = 0; d < form.space; d++) slope[i][d] += difference * stencil[k].weight[d];
        if (i == 0) above = Max(above, difference);
        if (i == 0) below = Min(below, difference);
      }
    }
    for (PetscInt k = 0; k < sides; k++) {
      const Real step = Project(form.space, slope[0], side[k].offset);
      rise = Max(rise, step);
      fall = Min(fall, step);
    }
    const Real threshold = smoothness * old[v] * old[v] + 1e-280;
    const Real limiter = Min(Venkatakrishnan(above, rise, threshold), Venkatakrishnan(below, fall, threshold));
    UNROLL
    for (int i = 0; i < form.components; i++) {
      UNROLL
      for (int d = 0; d < form.space; d++)
        slot[(ROW_SLOPE + d) * work->row + i * work->vectors + v] = limiter * slope[i][d];
    }
  }
}

INLINE Real AtFace(const Form form, const Work *work, const Real *slot, PetscInt index, const PetscReal offset[])
{
  Real value = slot[ROW_VALUE * work->row + index];
  UNROLL
  for (int d = 0; d < form.space; d++) value += slot[(ROW_SLOPE + d) * work->row + index] * offset[d];
  return value;
}

/* Sums mass, momentum and energy; with two components, energy takes the place of the third momentum. */
INLINE void AddFlux(const Form form, const Real xi[], Real rate, const Real f[], Real sum[])
{
  const Real mass = rate * f[0];

  sum[0] += mass;
  UNROLL
  for (int d = 0; d < form.dim; d++) {
    const Real momentum = mass * xi[d];
    sum[1 + d] += momentum;
    sum[form.dim + 1] += momentum * xi[d];
  }
  if (form.components == 2) sum[form.dim + 1] += rate * f[1];
}

INLINE void StoreFlux(const Form form, Real sum[], PetscReal sign, Flux *flux)
{
  sum[form.dim + 1] *= 0.5;
  AddLanes(form.dim + 2, sum, sign, (PetscReal *)flux);
}

/* Fills `row` with what enters through a boundary face. */
INLINE void Enter(const Form form, const Work *work, const MeshSide *side, Real *restrict row)
{
  const Inflow *inflow = &work->kernel->inflow[side->face];
  const Real *trace = (const Real *)work->kernel->trace[side->face];
  Real sum[5] = {{0}};

  for (PetscInt v = 0; v < work->vectors; v++) {
    Real xi[3], c[3], unit[2];
    Velocity(form, work, v, xi);
    unit[0] = inflow->unit.amplitude * Decay(Peculiar(form, xi, inflow->unit.u, inflow->unit.steepness, c));
    unit[1] = unit[0] * inflow->unit.variance;
    AddFlux(form, xi, work->weight[v] * Min(Project(form.space, xi, side->area), Splat(0)), unit, sum);
    UNROLL
    for (int i = 0; i < form.components; i++) {
      const PetscInt index = i * work->vectors + v;
      row[index] = inflow->density * unit[i] + (trace ? inflow->specular * trace[index] : Splat(0));
    }
  }
  StoreFlux(form, sum, 1, &work->kernel->unitInflux[side->face]);
}

INLINE void Leave(const Form form, const Work *work, const Real *slot, PetscInt cell, const MeshSide *side)
{
  const Kernel *kernel = work->kernel;
  const MeshFace *face = &kernel->mesh->face[side->face];
  Real *trace = side->neighbour < 0 ? (Real *)kernel->trace[side->face] : NULL, sum[5] = {{0}};

  for (PetscInt v = 0; v < work->vectors; v++) {
    Real xi[3], f[2];
    Velocity(form, work, v, xi);
    const Real rate = Max(Project(form.space, xi, side->area), Splat(0));
    UNROLL
    for (int i = 0; i < form.components; i++) {
      const PetscInt index = i * work->vectors + v;
      f[i] = AtFace(form, work, slot, index, side->offset);
      if (trace) trace[index] = Select(rate > 0, f[i], trace[index]);
    }
    AddFlux(form, xi, work->weight[v] * rate, f, sum);
  }
  (void)cell;
  const PetscReal along =
      side->area[0] * face->normal[0] + side->area[1] * face->normal[1] + side->area[2] * face->normal[2];
  StoreFlux(form, sum, along > 0 ? 1 : -1, &kernel->flux[side->face]);
}

INLINE void AddMoments(const Form form, const Real c[], const Real f[], Real sum[])
{
  const Real x = f[0] * c[0], y = f[0] * c[1], z = form.dim == 3 ? f[0] * c[2] : Splat(0);
  const Real xx = x * c[0], yy = y * c[1], zz = form.dim == 3 ? z * c[2] : f[1], energy = 0.5 * (xx + yy + zz);

  sum[SUM_1] += f[0];
  sum[SUM_X] += x;
  sum[SUM_Y] += y;
  sum[SUM_XX] += xx;
  sum[SUM_YY] += yy;
  sum[SUM_ZZ] += zz;
  sum[SUM_XY] += x * c[1];
  sum[SUM_QX] += energy * c[0];
  sum[SUM_QY] += energy * c[1];
  if (form.space < 3) return;
  sum[SUM_Z] += z;
  sum[SUM_XZ] += x * c[2];
  sum[SUM_YZ] += y * c[2];
  sum[SUM_QZ] += energy * c[2];
}

/* The sides of a cell, by what the block's molecules do there. */
typedef struct {
  int ins, outs, entries, losses; /* the first `losses` of `out` do not lead back into the cell */
  const MeshSide *in[MESH_MAX_SIDES], *out[MESH_MAX_SIDES], *entry[MESH_MAX_SIDES];
  const Real *upwind[MESH_MAX_SIDES];
  Real entering[MESH_MAX_SIDES][2 * VELOCITY_MAX_WIDTH / LANES];
} Sides;

INLINE void SortSides(const Form form, const Work *work, PetscInt cell, Sides *sides)
{
  const Mesh *mesh = work->kernel->mesh;
  const MeshSide *side = mesh->side + mesh->sideStart[cell];
  const unsigned flows = work->kernel->plan->flows[cell];

  sides->ins = sides->entries = sides->losses = 0;
  sides->outs = __builtin_popcount(flows >> FLOWS_OUT);
  for (unsigned left = flows >> FLOWS_OUT, last = sides->outs; left; left &= left - 1) {
    const MeshSide *out = side + __builtin_ctz(left);
    sides->out[out->neighbour == cell ? (int)--last : sides->losses++] = out;
  }
  for (unsigned left = flows & ((1 << FLOWS_OUT) - 1); left; left &= left - 1) {
    const MeshSide *in = side + __builtin_ctz(left);
    if (in->neighbour == cell) continue; /* a period of one cell: what enters has just left */
    if (in->neighbour >= 0) {
      sides->upwind[sides->ins] = Slot(work, in->neighbour);
      sides->in[sides->ins++] = in;
    } else {
      Enter(form, work, in, sides->entering[sides->entries]);
      sides->entry[sides->entries++] = in;
    }
  }
}

/* Adds transport through the sides to the equation loss f = gain. */
INLINE void Transport(const Form form, const Work *work, const Sides *sides, const Real *slot, PetscInt v,
                      const Real xi[], Real *loss, Real gain[])
{
  Real reach[3] = {{0}};

  for (int k = 0; k < sides->losses; k++) {
    const Real rate = Max(Project(form.space, xi, sides->out[k]->area), Splat(0));
    *loss += rate;
    UNROLL
    for (int d = 0; d < form.space; d++) reach[d] += rate * sides->out[k]->offset[d];
  }
  UNROLL
  for (int i = 0; i < form.components; i++) {
    UNROLL
    for (int d = 0; d < form.space; d++)
      gain[i] -= reach[d] * slot[(ROW_SLOPE + d) * work->row + i * work->vectors + v];
  }
  for (int k = 0; k < sides->ins; k++) {
    const Real rate = Min(Project(form.space, xi, sides->in[k]->area), Splat(0));
    UNROLL
    for (int i = 0; i < form.components; i++)
      gain[i] -= rate * AtFace(form, work, sides->upwind[k], i * work->vectors + v, sides->in[k]->farOffset);
  }
  for (int k = 0; k < sides->entries; k++) {
    const Real rate = Min(Project(form.space, xi, sides->entry[k]->area), Splat(0));
    UNROLL
    for (int i = 0; i < form.components; i++) gain[i] -= rate * sides->entering[k][i * work->vectors + v];
  }
}

/* About an axis, molecules also turn from one angle to the next. f is the mean of its values at the two edges of its
 * angle (the diamond rule), except in the first angle, which nothing enters. */
INLINE void Solve(const Form form, const Work *work, PetscInt cell)
{
  const Kernel *kernel = work->kernel;
  const Collision *at = CollisionAt(work, cell);
  const PetscReal rate = at->rate, deviation = at->deviation, u[3] = {at->now.u[0], at->now.u[1], at->now.u[2]};
  const PetscReal hoop = form.axisymmetric ? kernel->mesh->cell[cell].hoop : 0;
  const PetscReal turnIn = hoop * kernel->block->turnIn, turnOut = hoop * kernel->block->turnOut;
  Real *slot = Slot(work, cell), *f = (Real *)kernel->f + (size_t)cell * work->row, sum[SUMS] = {{0}};
  Real *edge = form.axisymmetric ? (Real *)kernel->turning + (size_t)cell * work->row : NULL;
  Sides sides;

  SortSides(form, work, cell, &sides);
  for (PetscInt v = 0; v < work->vectors; v++) {
    Real xi[3], c[3], gain[2], departure[2], loss = Splat(rate);
    Velocity(form, work, v, xi);
    UNROLL
    for (int i = 0; i < form.components; i++) gain[i] = rate * slot[ROW_TARGET * work->row + i * work->vectors + v];
    Transport(form, work, &sides, slot, v, xi, &loss, gain);
    if (form.axisymmetric) {
      loss += work->turn[v] * (turnIn > 0 ? 2 * turnOut : turnOut);
      if (turnIn > 0) gain[0] += work->turn[v] * (turnIn + turnOut) * edge[v];
    }
    const Real inverse = 1 / loss;
    UNROLL
    for (int i = 0; i < form.components; i++) {
      const PetscInt index = i * work->vectors + v;
      const Real value = gain[i] * inverse;
      f[index] = slot[ROW_VALUE * work->row + index] = value;
      departure[i] = work->weight[v] * (value - deviation * slot[ROW_TARGET * work->row + index]);
    }
    if (form.axisymmetric) {
      const Real entered = turnIn > 0 ? edge[v] : f[v];
      edge[v] = 2 * f[v] - entered;
      sum[SUM_TURN] += work->weight[v] * xi[1] * work->turn[v] * (turnIn * entered - turnOut * edge[v]);
    }
    Peculiar(form, xi, u, 1, c);
    AddMoments(form, c, departure, sum);
  }
  AddLanes(form.axisymmetric ? SUM_TURN + 1
           : form.space == 3 ? SUMS
                             : SUMS_2D,
           sum, 1, kernel->sums + (size_t)cell * SUMS);
  for (int k = 0; k < sides.outs; k++) Leave(form, work, slot, cell, sides.out[k]);
}

INLINE void Prefetch(const void *start, size_t bytes)
{
  for (size_t at = 0; at < bytes; at += 64) __builtin_prefetch((const char *)start + at);
}

INLINE void Sweep(const Form form, const Kernel *kernel)
{
  const Mesh *mesh = kernel->mesh;
  const Plan *plan = kernel->plan;
  const Real *lanes = (const Real *)kernel->block->lanes;
  const PetscInt vectors = kernel->grid->width / LANES, ahead = 9;
  const Work work = {.kernel = kernel,
                     .xi = {lanes + LANE_X * vectors, lanes + LANE_Y * vectors, lanes + LANE_Z * vectors},
                     .weight = lanes + LANE_WEIGHT * vectors,
                     .turn = lanes + LANE_TURN * vectors,
                     .vectors = vectors,
                     .row = form.components * vectors,
                     .slot = KernelSlotSize(kernel->grid, form.space) / LANES,
                     .collision = CollisionSize(kernel->species)};

  for (PetscInt i = 0; i < plan->steps; i++) {
    const PetscInt cell = plan->step[i] >> 2;
    if (i + ahead < plan->steps && (plan->step[i + ahead] & 3) == STAGE_LOAD) {
      const size_t next = plan->step[i + ahead] >> 2;
      Prefetch((const Real *)kernel->f + next * work.row, work.row * sizeof(Real));
      Prefetch(CollisionAt(&work, (PetscInt)next), work.collision * sizeof(PetscReal));
    }
    if ((plan->step[i] & 3) == STAGE_LOAD) {
      Load(form, &work, cell);
    } else if ((plan->step[i] & 3) == STAGE_SOLVE) {
      Solve(form, &work, cell);
    } else {
      const PetscInt points = mesh->stencilStart[cell + 1] - mesh->stencilStart[cell];
      const PetscInt sides = mesh->sideStart[cell + 1] - mesh->sideStart[cell];
      if (points == 2 * form.space && sides == points) Slope(form, &work, cell, 2 * form.space, 2 * form.space);
      else Slope(form, &work, cell, points, sides);
    }
  }
}

void KernelSweep(const Kernel *kernel)
{
  if (kernel->grid->axisymmetric) Sweep((Form){2, 3, 1, 1}, kernel);
  else if (kernel->mesh->outline->dim == 1) Sweep((Form){1, 2, 2, 0}, kernel);
  else if (kernel->mesh->outline->dim == 2) Sweep((Form){2, 2, 2, 0}, kernel);
  else Sweep((Form){3, 3, 1, 0}, kernel);
}

PetscReal KernelFlops(const VelocityGrid *grid, PetscInt spaceDim, PetscInt species)
{
  const PetscReal d = spaceDim, v = grid->dim, n = grid->components;
  const PetscReal load = (species + 1) * (3 * v + 24) + species * (2 * v + 10) + 4 * v + 7 * n;
  const PetscReal slope = 2 * d * (n * (2 * d + 1) + 2 * d + 3) + 22 + n * d;
  const PetscReal solve =
      d * (6 * d + 1 + n * (2 * d + 4)) + 5 * n + 10 * v + d * (2 * d * (n + 1) + 4 * v + 2 * n + 1);
  return (load + slope + solve) / n;
}
