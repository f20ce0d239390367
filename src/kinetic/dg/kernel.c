/* With f = mean + slope . x in a cell, the upwind Galerkin equations are, summed over the sides that molecules enter by,
 *
 *   V xi . slope + sum a (mean + slope . d - u)                        = nu V (g - mean),
 *                  sum a (d (mean + slope . d - u) + C (slope - s))    = nu V K (grad g - slope).
 *
 * A side has the rate a = |xi . area|, the offset d and the covariance C. The upwind f has the mean u on it, and the
 * slope s. K is the cell's covariance. docs/theory.md derives them. */
#include "kinetic/dg/kernel.h"
#include "kinetic/dg/slope.h"

/* The limiter stops this share short of zero, so that round-off cannot cross it. */
#define MARGIN 1e-9

#define MOST_ROW (MOST_VECTORS * 6)

/* A side by which molecules enter. */
typedef struct {
  ElementSide at;
  const Real *row;
  PetscReal second[6]; /* d d + C */
} Inlet;

/* What the stages of a visit hand on, for one vector of lanes. Arrays are over the components of f. */
typedef struct {
  Real g[2], source[2][3]; /* the mean of g, and nu V K grad g */
  Real loss, inverse;      /* nu V + sum a, and 1 over that */
  Real flat[2];            /* the mean that a cell without a slope would have */
  Real turned;             /* about an axis: the rate of turning in, times the mean that does, less that of turning out */
} Work;

typedef struct {
  const DgKernel *kernel;
  const Element *element;
  const Slope *slope;
  const Collision *collision;
  ptrdiff_t vectors;
  Real *f, *edge;
  PetscReal time;            /* 1 / (nu V) */
  PetscReal turnIn, turnOut; /* times the cell's plane section */
  Work *work;
} Cell;

static const PetscReal NO_OFFSET[3] = {0};

INLINE int Basis(const Form form)
{
  return 1 + form.space;
}

INLINE void SetSources(const Form form, const Cell *cell)
{
  const Collision *at = cell->collision;
  const Term *last = at->term + cell->kernel->species - 1;

  for (const Term *term = at->term; term <= last; term++)
    for (ptrdiff_t v = 0; v < cell->vectors; v++) {
      const Nodes *nodes = &cell->kernel->nodes[v];
      const Real z = Exponent(form, nodes, term->steepness, term->rest);
      Real g[2];
      TermAt(form, nodes, term, z, Decay(z), g);
      UNROLL
      for (int i = 0; i < form.components; i++) cell->work[v].g[i] = term == at->term ? g[i] : cell->work[v].g[i] + g[i];
    }
  for (ptrdiff_t v = 0; v < cell->vectors; v++) {
    const Nodes *nodes = &cell->kernel->nodes[v];
    Work *work = &cell->work[v];
    UNROLL
    for (int d = 0; d < form.space + form.axisymmetric; d++) {
      const Quadratic *along = &cell->slope->along[d];
      const Real change = Exponent(form, nodes, along->square, along->linear);
      if (d == form.space) work->g[0] += work->g[0] * Max(change, Splat(-1));
      else work->source[0][d] = work->g[0] * change;
      if (form.components == 2) work->source[1][d] = work->g[1] * (change + 2 * at->variance * along->square);
    }
  }
}

/* Fills `row` with what enters through a boundary face. */
INLINE void Emit(const Form form, const Cell *cell, int side, const Real *mirrored, PetscBool tally, Real *restrict row)
{
  const Distribution *distribution = cell->kernel->distribution;
  const Inflow *inflow = &distribution->inflow[cell->element->face[side]];
  const PetscReal returned = inflow->returns ? inflow->density : 0;
  Real unit[2 * MOST_VECTORS];

  for (ptrdiff_t v = 0; v < cell->vectors; v++) {
    const Nodes *nodes = &cell->kernel->nodes[v];
    const Real rate = Max(-Project(form.space, nodes->xi, ElementSideAt(cell->element, form.space, side).area), Splat(0));
    const Real bell = inflow->unit.amplitude * Decay(Exponent(form, nodes, inflow->unit.steepness, inflow->unit.rest));
    UNROLL
    for (int i = 0; i < form.components; i++) {
      const ptrdiff_t at = (v * form.components + i) * Basis(form);
      const Real value = i ? bell * inflow->unit.variance : bell;
      unit[i * cell->vectors + v] = rate * value;
      UNROLL
      for (int j = 0; j < Basis(form); j++) row[at + j] = mirrored ? inflow->specular * mirrored[at + j] : Splat(0);
      row[at] += inflow->density * value;
      UNROLL
      for (int d = 0; d < form.space; d++) row[at + 1 + d] += returned * cell->slope->density[d] * value;
    }
  }
  if (tally)
    AddFlux(form, cell->kernel->nodes, cell->vectors, unit, -1, &distribution->unitInflux[cell->element->face[side]]);
}

INLINE Inlet InletOf(const Form form, ElementSide at, const Real *row)
{
  Inlet inlet = {at, row, {0}};

  UNROLL
  for (int i = 0; i < form.space; i++) {
    UNROLL
    for (int j = 0; j <= i; j++) inlet.second[SYMMETRIC(i, j)] = at.covariance[SYMMETRIC(i, j)] + at.offset[i] * at.offset[j];
  }
  return inlet;
}

/* The inverse of a matrix is its adjugate, which this fills, times the result. */
INLINE Real Invert(const int n, Real m[3][3], Real adjugate[3][3])
{
  if (n == 1) return adjugate[0][0] = Splat(1), 1 / m[0][0];
  if (n == 2) {
    adjugate[0][0] = m[1][1], adjugate[0][1] = -m[0][1], adjugate[1][0] = -m[1][0], adjugate[1][1] = m[0][0];
    return 1 / (m[0][0] * m[1][1] - m[0][1] * m[1][0]);
  }
  UNROLL
  for (int i = 0; i < 3; i++) {
    UNROLL
    for (int j = 0; j < 3; j++)
      adjugate[j][i] = m[(i + 1) % 3][(j + 1) % 3] * m[(i + 2) % 3][(j + 2) % 3] -
                       m[(i + 1) % 3][(j + 2) % 3] * m[(i + 2) % 3][(j + 1) % 3];
  }
  return 1 / (m[0][0] * adjugate[0][0] + m[0][1] * adjugate[1][0] + m[0][2] * adjugate[2][0]);
}

/* Eliminates the mean, and stores the slope. About an axis, the last inlet is the angle before. */
INLINE void Solve(const Form form, const Cell *cell, const int ins, const Inlet inlet[])
{
  const int n = form.space, count = ins + form.axisymmetric;
  const PetscReal rate = cell->collision->rate, volume = cell->element->volume;
  const PetscReal turning = cell->turnIn > 0 ? cell->turnIn + cell->turnOut : 0;
  PetscReal collisions[6];

  UNROLL
  for (int k = 0; k < TRIANGLE(n); k++) collisions[k] = rate * cell->element->values[k];
  for (ptrdiff_t v = 0; v < cell->vectors; v++) {
    const Nodes *nodes = &cell->kernel->nodes[v];
    Work *work = &cell->work[v];
    Real a[MESH_MAX_SIDES + 1], loss = Splat(rate), first[3] = {{0}}, second[6], matrix[3][3], adjugate[3][3];
    UNROLL
    for (int j = 0; j < TRIANGLE(n); j++) second[j] = Splat(collisions[j]);
    for (int k = 0; k < count; k++) {
      a[k] = k == ins ? turning * nodes->turn : Max(-Project(n, nodes->xi, inlet[k].at.area), Splat(0));
      loss += a[k];
      UNROLL
      for (int j = 0; j < n; j++) first[j] = k ? first[j] + a[k] * inlet[k].at.offset[j] : a[k] * inlet[k].at.offset[j];
      UNROLL
      for (int j = 0; j < TRIANGLE(n); j++) second[j] += a[k] * inlet[k].second[j];
    }
    const Real inverse = work->inverse = 1 / (work->loss = loss);
    UNROLL
    for (int j = 0; j < n; j++) {
      const Real coupling = (first[j] + volume * nodes->xi[j]) * inverse;
      UNROLL
      for (int i = 0; i < n; i++) matrix[i][j] = second[SYMMETRIC(i, j)] - first[i] * coupling;
    }
    const Real scale = Invert(n, matrix, adjugate);

    UNROLL
    for (int i = 0; i < form.components; i++) {
      const ptrdiff_t at = (v * form.components + i) * Basis(form);
      Real gain = rate * work->g[i], right[3] = {work->source[i][0], work->source[i][1], work->source[i][2]};
      for (int k = 0; k < count; k++) {
        const Real *upwind = inlet[k].row + at;
        const Real mean = Affine(n, upwind[0], upwind + 1, inlet[k].at.farOffset);
        gain += a[k] * mean;
        UNROLL
        for (int j = 0; j < n; j++) {
          Real moment = mean * inlet[k].at.offset[j];
          UNROLL
          for (int l = 0; l < n && n > 1; l++) moment += upwind[1 + l] * inlet[k].at.covariance[SYMMETRIC(j, l)];
          right[j] += a[k] * moment;
        }
      }
      const Real flat = work->flat[i] = gain * inverse;
      UNROLL
      for (int j = 0; j < n; j++) right[j] -= first[j] * flat;
      UNROLL
      for (int j = 0; j < n; j++) {
        Real sum = adjugate[j][0] * right[0];
        UNROLL
        for (int l = 1; l < n; l++) sum += adjugate[j][l] * right[l];
        cell->f[at + 1 + j] = sum * scale;
      }
    }
  }
}

/* The model's g is negative in its far tails, and would take away more molecules than a cell has. There g is raised
 * until f is zero. The sums of g include that, so the collisions still conserve. */
INLINE Real NotNegative(const Cell *cell, Real flat, Real loss, Real *g)
{
  *g -= Min(flat, Splat(0)) * loss * cell->time;
  return Max(flat, Splat(0));
}

/* The largest factor up to 1 on the slope at which neither the mean nor any outflow is negative. With the whole slope
 * the mean lies `drop` below `flat`, and the lowest outflow `lowest` above the mean. The factor is continuous. */
INLINE Real Limiter(Real flat, Real drop, Real lowest)
{
  const Real room = (1 - MARGIN) * flat;
  return room / Max(drop - lowest, room + 1e-280);
}

/* Limits the slope, takes the mean from the cell's balance, and fills each outlet's row of `flux`. */
INLINE void Balance(const Form form, const Cell *cell, const int outs, const int side[], Real flux[][2 * MOST_VECTORS])
{
  const int n = form.space;

  for (ptrdiff_t v = 0; v < cell->vectors; v++) {
    Work *work = &cell->work[v];
    Real a[MESH_MAX_SIDES], step[MESH_MAX_SIDES];
    for (int k = 0; k < outs; k++)
      a[k] = Max(Project(n, cell->kernel->nodes[v].xi, ElementSideAt(cell->element, n, side[k]).area), Splat(0));
    UNROLL
    for (int i = 0; i < form.components; i++) {
      Real *f = cell->f + (v * form.components + i) * Basis(form), drop = {0}, lowest = {0};
      for (int k = 0; k < outs; k++) {
        step[k] = Project(n, f + 1, ElementSideAt(cell->element, n, side[k]).offset);
        drop += a[k] * step[k];
        lowest = Min(lowest, Where(a[k] > 0, step[k]));
      }
      drop *= work->inverse;
      const Real flat = NotNegative(cell, work->flat[i], work->loss, &work->g[i]);
      const Real limiter = Limiter(flat, drop, lowest), mean = flat - limiter * drop;
      for (int k = 0; k < outs; k++) flux[k][i * cell->vectors + v] = a[k] * (mean + limiter * step[k]);
      f[0] = mean;
      UNROLL
      for (int j = 1; j <= n; j++) f[j] *= limiter;
    }
  }
}

/* The same about an axis, where molecules also turn on to the next angle. f is the mean of its values at the two edges
 * of its angle (the diamond rule), except in the first angle, which nothing enters. */
INLINE void BalanceTurning(const Cell *cell, PetscBool last, const int outs, const int side[],
                           Real flux[][2 * MOST_VECTORS])
{
  const PetscReal *section = ElementSideAt(cell->element, 2, cell->element->sides).offset;
  const PetscReal diamond = cell->turnIn > 0;

  for (ptrdiff_t v = 0; v < cell->vectors; v++) {
    const Nodes *nodes = &cell->kernel->nodes[v];
    Work *work = &cell->work[v];
    Real *f = cell->f + 3 * v, *edge = cell->edge + 3 * v, a[MESH_MAX_SIDES], step[MESH_MAX_SIDES];
    Real drop = {0}, lowest = {0};
    for (int k = 0; k < outs; k++) {
      const ElementSide at = ElementSideAt(cell->element, 2, side[k]);
      a[k] = Max(Project(2, nodes->xi, at.area), Splat(0));
      step[k] = Project(2, f + 1, at.offset);
      drop += a[k] * step[k];
      lowest = Min(lowest, Where(a[k] > 0, step[k]));
    }
    const Real onward = cell->turnOut * nodes->turn, entered = Affine(2, edge[0], edge + 1, section);
    const Real tilt = (1 + diamond) * Project(2, f + 1, section);
    const Real unlimited = work->flat[0] - (drop + onward * tilt) * work->inverse;
    const Real ahead = tilt + diamond * (unlimited - entered);
    /* The balance counts the turning out once, where the solve counted it twice. */
    const Real share = diamond * onward * work->inverse, rescale = 1 / (1 - share);
    const Real flat = NotNegative(cell, work->flat[0] - share * entered, work->loss, &work->g[0]) * rescale;
    drop = (drop + onward * ahead) * work->inverse * rescale;
    const Real limiter = Limiter(flat, drop, Min(lowest, Where(onward > 0, ahead))), mean = flat - limiter * drop;
    for (int k = 0; k < outs; k++) flux[k][v] = a[k] * (mean + limiter * step[k]);
    work->turned = cell->turnIn * entered - cell->turnOut * (mean + limiter * ahead);
    if (last) {
      edge[0] = mean + limiter * diamond * (unlimited - edge[0]);
      for (int j = 1; j < 3; j++) edge[j] = limiter * (f[j] + diamond * (f[j] - edge[j]));
    }
    f[0] = mean, f[1] *= limiter, f[2] *= limiter;
  }
}

INLINE void Tally(const Form form, const Cell *cell, PetscInt c, const int outs, const int side[],
                  Real flux[][2 * MOST_VECTORS])
{
  const DgKernel *kernel = cell->kernel;
  PetscReal *total = kernel->distribution->sums + (size_t)c * CELL_SUMS;
  Real sum[SUMS] = {{0}}, ofTarget[SUMS] = {{0}};

  for (ptrdiff_t v = 0; v < cell->vectors; v++) {
    const Real *f = cell->f + v * form.components * Basis(form);
    AddMoments(form, &kernel->nodes[v], (Real[]){f[0], f[(form.components - 1) * Basis(form)]}, sum);
    if (form.axisymmetric) sum[SUM_TURN] += kernel->nodes[v].weight[SUM_TURN] * cell->work[v].turned;
  }
  AddSums(form, sum, total);
  for (ptrdiff_t v = 0; v < cell->vectors; v++) AddMoments(form, &kernel->nodes[v], cell->work[v].g, ofTarget);
  AddSums(form, ofTarget, total + SUMS);
  for (int k = 0; k < outs; k++)
    AddFlux(form, kernel->nodes, cell->vectors, flux[k], cell->element->against >> side[k] & 1 ? -1 : 1,
            &kernel->distribution->flux[cell->element->face[side[k]]]);
}

INLINE void Stream(const Form form, const Cell *cell, const Visit visit, const int ins, const int outs)
{
  const DgKernel *kernel = cell->kernel;
  const PetscBool tally = kernel->tally && visit.last;
  const ptrdiff_t row = cell->vectors * form.components * Basis(form);
  Real emitted[MESH_MAX_SIDES][MOST_ROW], flux[MESH_MAX_SIDES][2 * MOST_VECTORS];
  Inlet inlet[MESH_MAX_SIDES + 1];
  int side[MESH_MAX_SIDES];

  ListSides(visit.in, ins, side);
  for (int k = 0; k < ins; k++) {
    const PetscInt neighbour = cell->element->neighbour[side[k]];
    inlet[k] = InletOf(form, ElementSideAt(cell->element, form.space, side[k]), (const Real *)kernel->f + neighbour * row);
    if (__builtin_expect(neighbour >= 0 && !(visit.cut >> side[k] & 1), 1)) continue;
    inlet[k].row = (const Real *)kernel->trace[kernel->elements->mesh->sideStart[visit.cell] + side[k]];
    inlet[k].at.farOffset = NO_OFFSET;
    if (neighbour >= 0) continue;
    Emit(form, cell, side[k], inlet[k].row, tally, emitted[k]);
    inlet[k].row = emitted[k];
  }
  if (form.axisymmetric) inlet[ins] = InletOf(form, ElementSideAt(cell->element, 2, cell->element->sides), cell->edge);
  Solve(form, cell, ins, inlet);
  ListSides(visit.out, outs, side);
  if (form.axisymmetric) BalanceTurning(cell, visit.last, outs, side, flux);
  else Balance(form, cell, outs, side, flux);
  if (tally) Tally(form, cell, visit.cell, outs, side, flux);
}

INLINE void Run(const Form form, const DgKernel *kernel, const Visit *visit, const Visit *end)
{
  const ptrdiff_t vectors = kernel->distribution->grid->width / LANES, row = vectors * form.components * Basis(form);
  const PetscReal *sources = kernel->distribution->sources;
  const int n = form.space;
  Work work[MOST_VECTORS];

  for (; visit < end; visit++) {
    const PetscInt c = visit->cell, later = visit[SCHEDULE_AHEAD].cell;
    const Slope *slope = (const Slope *)(sources + (size_t)c * kernel->sourceSize);
    Cell cell = {.kernel = kernel,
                 .element = ElementAt(kernel->elements, c),
                 .slope = slope,
                 .collision = (const Collision *)(slope + 1),
                 .time = 1 / ((const Collision *)(slope + 1))->rate,
                 .vectors = vectors,
                 .f = (Real *)kernel->f + c * row,
                 .work = work};
    if (form.axisymmetric) {
      const PetscReal section = *ElementSideAt(cell.element, 2, cell.element->sides).area;
      cell.edge = (Real *)kernel->turning + c * row;
      cell.turnIn = section * kernel->block->turnIn;
      cell.turnOut = section * kernel->block->turnOut;
    }
    PrefetchAll(sources + (size_t)later * kernel->sourceSize, kernel->sourceSize * sizeof(PetscReal));
    PrefetchAll(ElementAt(kernel->elements, later), kernel->elements->stride * sizeof(PetscReal));
    SetSources(form, &cell);
    /* The usual counts of sides are passed as constants, so that the loops over them unroll too. */
    const int ins = __builtin_popcount(visit->in), outs = __builtin_popcount(visit->out);
    if (ins == n && outs == n) Stream(form, &cell, *visit, n, n);
    else if (n > 1 && ins == 1 && outs == n) Stream(form, &cell, *visit, 1, n);
    else if (n > 1 && ins == n && outs == 1) Stream(form, &cell, *visit, n, 1);
    else if (n == 3 && ins == 2 && outs == 2) Stream(form, &cell, *visit, 2, 2);
    else Stream(form, &cell, *visit, ins, outs);
  }
}

#define RUNNER(name, ...)                                                                              \
  static __attribute__((noinline)) void name(const DgKernel *kernel, const Visit *begin, const Visit *end) \
  {                                                                                                    \
    Run((Form){__VA_ARGS__}, kernel, begin, end);                                                      \
  }
RUNNER(RunLine, 1, 2, 2, 0)
RUNNER(RunPlane, 2, 2, 2, 0)
RUNNER(RunAboutAxis, 2, 3, 1, 1)
RUNNER(RunSpace, 3, 3, 1, 0)

void DgKernelRun(const DgKernel *kernel, const Visit *begin, const Visit *end)
{
  const MeshOutline *outline = kernel->elements->mesh->outline;

  (outline->axisymmetric ? RunAboutAxis : outline->dim == 3 ? RunSpace : outline->dim == 2 ? RunPlane : RunLine)(kernel, begin, end);
}

void DgKernelSetBlock(DgKernel *kernel, PetscInt block)
{
  const VelocityGrid *grid = kernel->distribution->grid;

  kernel->block = &grid->block[block];
  for (ptrdiff_t v = 0; v < grid->width / LANES; v++)
    SetNodes((const Real *)kernel->block->lanes + v, grid->width / LANES, &kernel->nodes[v]);
}

void DgTrace(const VelocityGrid *grid, PetscInt space, const PetscReal *row, const PetscReal offset[], PetscReal *trace)
{
  const Real *from = (const Real *)row;
  Real *to = (Real *)trace;

  for (PetscInt k = 0; k < grid->components * grid->width / LANES; k++, from += 1 + space, to += 1 + space) {
    to[0] = Affine((int)space, from[0], from + 1, offset);
    for (PetscInt d = 1; d <= space; d++) to[d] = from[d];
  }
}

PetscReal DgKernelFlops(const VelocityGrid *grid, PetscInt space, PetscInt species)
{
  const PetscReal d = space, v = grid->dim, n = grid->components;
  const PetscReal source = species * (6 * v + 25 + 2 * n) + d * (2 * v + 2 + n);
  const PetscReal matrix = d * (5 * d + d * d + 1) + d * (3 + 2 * d) + d * d * d + 2;
  const PetscReal solve = d * (2 * d * d + 5 * d + 2) + 2 * d * (d + 1) + 2, balance = d * (2 * d + 7) + 9;
  return (source + matrix + 2 * d * d) / n + solve + balance + 2 * (d * (v + 2) + 4 * v + 1) / n;
}
