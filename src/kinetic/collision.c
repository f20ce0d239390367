#include "kinetic/collision.h"
#include "base/simd.h"
#include "base/vector.h"

/* Beyond this Knudsen number, g no longer helps with the moments. */
#define FREE_KNUDSEN 10

static const int FIRST[] = {SUM_X, SUM_Y, SUM_Z}, THIRD[] = {SUM_QX, SUM_QY, SUM_QZ};
static const int SECOND[3][3] = {{SUM_XX, SUM_XY, SUM_XZ}, {SUM_XY, SUM_YY, SUM_YZ}, {SUM_XZ, SUM_YZ, SUM_ZZ}};

/* A bell is never narrower than the grid resolves; the quadratic term of g then makes up the temperature. */
Bell BellOf(const VelocityGrid *grid, const Flow *flow)
{
  const PetscReal variance = fmax(flow->T, grid->coldest) / grid->mass, area = 2 * PETSC_PI * variance;
  return (Bell){.amplitude = grid->mass * flow->n / (grid->dim == 2 ? area : area * sqrt(area)),
                .steepness = 0.5 / variance,
                .variance = variance,
                .u = {flow->u[0], flow->u[1], flow->u[2]}};
}

void BellAddTo(const VelocityGrid *grid, const VelocityBlock *block, const Bell *bell, PetscReal keep, PetscReal factor,
               PetscReal *row)
{
  const PetscInt vectors = grid->width / LANES;
  const Real *xi = (const Real *)block->lanes;
  Real *f = (Real *)row;

  for (PetscInt v = 0; v < vectors; v++) {
    Real square = {0};
    for (PetscInt d = 0; d < grid->dim; d++) square += PetscSqr(xi[d * vectors + v] - bell->u[d]);
    const Real value = factor * bell->amplitude * Decay(square * bell->steepness);
    f[v] = keep * f[v] + value;
    if (grid->components == 2) f[vectors + v] = keep * f[vectors + v] + bell->variance * value;
  }
}

static void SetRest(PetscReal steepness, const PetscReal u[3], Linear rest)
{
  rest[0] = steepness * VectorDot(u, u);
  VectorScale(-2 * steepness, u, rest + 1);
}

Gaussian GaussianOf(const Bell *bell)
{
  Gaussian gaussian = {.amplitude = bell->amplitude, .steepness = bell->steepness, .variance = bell->variance};
  SetRest(bell->steepness, bell->u, gaussian.rest);
  return gaussian;
}

static void AddExact(PetscReal mass, const Flow *now, const Target *target, PetscReal share, PetscReal exact[])
{
  const PetscReal density = share * mass * now->n, pressure = share * now->n * (now->T + target->dT);
  const PetscReal enthalpy = density * VectorDot(target->du, target->du) / 2 + 2.5 * pressure;

  exact[SUM_1] += density;
  for (int i = 0; i < 3; i++) {
    exact[FIRST[i]] += density * target->du[i];
    exact[THIRD[i]] += share * target->heatFlux[i] + enthalpy * target->du[i];
    for (int j = 0; j <= i; j++) exact[SECOND[i][j]] += density * target->du[i] * target->du[j] + (i == j) * pressure;
  }
}

/* 1 while a bell stands well inside the grid, falling to 0 as it leaves. */
static PetscReal Inside(const VelocityGrid *grid, const Bell *bell)
{
  PetscReal margin = grid->fastest - VectorNorm(bell->u);

  for (int d = 0; d < grid->dim; d++)
    margin = fmin(margin, fmin(grid->reach[d][0] + bell->u[d], grid->reach[d][1] - bell->u[d]));
  return PetscClipInterval(margin / sqrt(bell->variance) - 1, 0, 1);
}

/* Without collisions g says nothing about f, and the grid need not resolve it. Nor can a g that has left the grid be
 * trusted, unless the gas is so dense that f is nothing else. */
static PetscReal Deviation(const VelocityGrid *grid, const Bell *bell, PetscReal knudsen)
{
  return fmax(Inside(grid, bell), 1 / (1 + PetscSqr(100 * knudsen))) /
         (1 + PetscSqr(fmax(knudsen / FREE_KNUDSEN - 1, 0)));
}

void CollisionSet(const VelocityGrid *grid, const CollisionInput *input, Collision *collision, PetscReal exact[SUMS])
{
  const Flow *now = input->now;
  const Bell bell = BellOf(grid, now);
  const PetscReal mass = grid->mass, T = bell.variance * mass;
  PetscReal rate = 0;

  for (PetscInt r = 0; r < input->species; r++) rate += input->target[r].rate;
  const PetscReal knudsen = sqrt(now->T / mass) / (rate * input->width);
  *collision = (Collision){.rate = rate * input->volume,
                           .deviation = Deviation(grid, &bell, knudsen),
                           .steepness = bell.steepness,
                           .variance = bell.variance};
  for (int i = 0; i < SUMS; i++) exact[i] = 0;
  for (PetscInt k = 0; k < input->species; k++) {
    const Target *target = &input->target[(input->self + k) % input->species];
    const PetscReal share = target->rate / rate, amplitude = share * bell.amplitude;
    const PetscReal quadratic = amplitude * (now->T - T + target->dT) / T;
    Term *term = &collision->term[k];
    PetscReal u[3], cubic[3];
    /* exp(-z) (amplitude + quadratic (z - dim/2) + (cubic . c) (z - dim/2 - 1)), with c = xi - u */
    for (int d = 0; d < 3; d++) u[d] = now->u[d] + target->du[d];
    *term = (Term){0};
    SetRest(bell.steepness, u, term->rest);
    VectorScale(amplitude * 2 * mass / (5 * now->n * T * T), target->heatFlux, cubic);

    LinearAdd(quadratic, cubic, u, term->growth);
    VectorScale(-grid->dim / 2.0 - 1, cubic, cubic);
    LinearAdd(amplitude - quadratic * grid->dim / 2, cubic, u, term->base);
    AddExact(mass, now, target, share * collision->deviation, exact);
  }
  /* The body force acts on the Maxwellian part of f. */
  PetscReal force[3];
  VectorScale(bell.amplitude / (rate * bell.variance), input->acceleration, force);
  LinearAdd(0, force, now->u, collision->term[0].base);
  for (int d = 0; d < 3; d++) {
    const PetscReal kick = input->acceleration[d] / rate;
    exact[FIRST[d]] += collision->deviation * mass * now->n * kick;
    exact[THIRD[d]] += collision->deviation * 2.5 * now->n * T * kick;
  }
}

/* From sums over powers of xi to those over powers of xi - u. */
static void Centre(const PetscReal raw[SUMS], const PetscReal u[3], PetscReal sums[SUMS])
{
  PetscReal first[3], second[3][3], trace = 0;

  sums[SUM_1] = raw[SUM_1];
  for (int i = 0; i < 3; i++) sums[FIRST[i]] = first[i] = raw[FIRST[i]] - u[i] * raw[SUM_1];
  for (int i = 0; i < 3; i++) {
    for (int j = 0; j < 3; j++)
      sums[SECOND[i][j]] = second[i][j] = raw[SECOND[i][j]] - u[i] * raw[FIRST[j]] - u[j] * first[i];
    trace += second[i][i];
  }
  for (int i = 0; i < 3; i++)
    sums[THIRD[i]] = raw[THIRD[i]] - VectorDot(second[i], u) - u[i] * (trace / 2 + VectorDot(u, first)) -
                     raw[FIRST[i]] * VectorDot(u, u) / 2;
}

PetscBool CollisionMoments(PetscReal mass, const Flow *now, const PetscReal kernel[SUMS], const PetscReal exact[SUMS],
                           Moments *moments)
{
  PetscReal sums[SUMS] = {0}, du[3], pressure = 0;

  Centre(kernel, now->u, sums);
  for (int k = 0; k < SUMS; k++) sums[k] += exact[k];
  const PetscReal density = sums[SUM_1];
  for (int i = 0; i < 3; i++) du[i] = sums[FIRST[i]] / density;
  for (int i = 0; i < 3; i++) {
    for (int j = 0; j < 3; j++) moments->stress[i][j] = sums[SECOND[i][j]] - density * du[i] * du[j];
    pressure += moments->stress[i][i] / 3;
    moments->flow.u[i] = now->u[i] + du[i];
  }
  moments->flow.n = density / mass;
  moments->flow.T = pressure / moments->flow.n;
  if (density <= 0 || pressure <= 0) {
    *moments = (Moments){.flow = *now};
    if (density <= 0) moments->flow.n /= 4;
    return PETSC_FALSE;
  }
  for (int i = 0; i < 3; i++) {
    moments->heatFlux[i] =
        sums[THIRD[i]] - VectorDot(moments->stress[i], du) - du[i] * (1.5 * pressure + density * VectorDot(du, du) / 2);
    moments->stress[i][i] -= pressure;
  }
  return PETSC_TRUE;
}
