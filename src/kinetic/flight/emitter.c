#include "kinetic/flight/emitter.h"
#include "kinetic/lanes.h"

/* The speeds reach so many standard deviations either side of the most likely one. */
#define SPEED_REACH 4.4
/* These change the answer only where the cells do not resolve the flow. Over a cell, the variance of ln n and ln T levels
 * off at the first, and that of the velocity at this share of the gas's own. Both are measured at so many points. */
#define MOST_VARIATION 0.5
#define MOST_SHEAR 0.6
#define PROFILE_POINTS 32

/* Rays need no velocity grid, so no gas is too cold for them. */
static VelocityGrid Continuum(PetscReal mass)
{
  return (VelocityGrid){.mass = mass, .dim = 3};
}

void EmitterSetCell(PetscReal mass, const CollisionInput *input, PetscReal share, Emitter *self)
{
  const VelocityGrid grid = Continuum(mass);
  PetscReal storage[REALS_IN(Collision) + GAS_MAX_SPECIES * REALS_IN(Term)], exact[SUMS];
  Collision *collision = (Collision *)storage;

  CollisionSet(&grid, input, collision, exact);
  const PetscReal density = exact[SUM_1], du[] = {exact[SUM_X] / density, exact[SUM_Y] / density, exact[SUM_Z] / density};
  *self = (Emitter){.strength = share * collision->rate,
                    .variance = ((exact[SUM_XX] + exact[SUM_YY] + exact[SUM_ZZ]) / density - VectorDot(du, du)) / 3,
                    .terms = input->species};
  for (int d = 0; d < 3; d++) self->u[d] = input->now->u[d] + du[d];
  self->total.mass = self->strength * density;
  VectorScale(self->total.mass, self->u, self->total.momentum);
  self->total.energy = self->total.mass * (VectorDot(self->u, self->u) + 3 * self->variance) / 2;
  /* A body force's term can outweigh a thin gas's own spread. */
  self->variance = fmax(self->variance, collision->variance / 4);
  memcpy(self->term, collision->term, input->species * sizeof(Term));
}

void EmitterSetFace(PetscReal mass, const Flow *flow, const MeshFace *face, PetscReal share, Emitter *self)
{
  const VelocityGrid grid = Continuum(mass);
  const Bell bell = BellOf(&grid, flow);
  const Gaussian gaussian = GaussianOf(&bell);
  const Flux flux = HalfRangeFlux(mass, flow, face->normal, -1);

  *self = (Emitter){.strength = share * face->area, .variance = bell.variance, .terms = 1};
  FluxAdd(&self->total, -self->strength, &flux);
  VectorScale(-1, face->normal, self->inward);
  VectorScale(1, flow->u, self->u);
  self->term[0] = (Term){.steepness = bell.steepness, .base = {bell.amplitude}};
  memcpy(self->term[0].rest, gaussian.rest, sizeof(Linear));
}

static PetscReal At(const Linear linear, const PetscReal x[3])
{
  return linear[0] + VectorDot(linear + 1, x);
}

/* The points of a cell, weighted by their density. */
typedef struct {
  PetscReal offset[PROFILE_POINTS][3], weight[PROFILE_POINTS];
} Cloud;

/* Shifts a field to a mean of zero, and returns its variance. */
static PetscReal Centre(const Cloud *cloud, Linear field)
{
  PetscReal mean = 0, square = 0;

  for (int k = 0; k < PROFILE_POINTS; k++) {
    mean += cloud->weight[k] * At(field, cloud->offset[k]);
    square += cloud->weight[k] * PetscSqr(At(field, cloud->offset[k]));
  }
  field[0] -= mean;
  return square - mean * mean;
}

/* Scales `count` fields so that their `variance` levels off at `most`. Returns what is left of it. */
static PetscReal LevelOff(PetscReal variance, PetscReal most, int count, Linear field[])
{
  const PetscReal kept = 1 / sqrt(1 + PetscSqr(variance / most));

  for (int i = 0; i < 4 * count; i++) field[i / 4][i % 4] *= sqrt(kept);
  return kept * variance;
}

/* Shifts a logarithm so that its factor has the given mean. */
static void Normalise(const Cloud *cloud, PetscReal mean, Linear field)
{
  PetscReal sum = 0;

  for (int k = 0; k < PROFILE_POINTS; k++) sum += cloud->weight[k] * exp(At(field, cloud->offset[k]));
  field[0] += log(mean / sum);
}

/* A cell's temperature counts the differences of velocity within it as heat. Taking those out of it keeps a fast jet
 * from breaking up into one beam for each cell. */
void EmitterSetProfile(const Mesh *mesh, PetscInt c, const Moments moments[], PetscInt row, const Tracer *tracer, const Site *site, Emitter *self)
{
  const Flow *own = &moments[c * row].flow;
  Linear *profile = self->profile;
  Sobol sobol = SobolStart(0, 0);
  PetscReal unit[SOBOL_DIMENSIONS], shear = 0;
  Cloud cloud;

  for (const MeshWeight *w = mesh->stencil + mesh->stencilStart[c]; w < mesh->stencil + mesh->stencilStart[c + 1]; w++) {
    const Flow *other = &moments[w->cell * row].flow;
    VectorAccumulate(log(other->n / own->n), w->weight, profile[PROFILE_N] + 1);
    VectorAccumulate(log(other->T / own->T), w->weight, profile[PROFILE_T] + 1);
    for (int d = 0; d < 3; d++) VectorAccumulate(other->u[d] - own->u[d], w->weight, profile[PROFILE_U + d] + 1);
  }
  for (int k = 0; k < PROFILE_POINTS; k++) {
    SobolNext(&sobol, unit);
    shear += cloud.weight[k] = SitePoint(tracer, site, unit, cloud.offset[k]);
    VectorAccumulate(-1, site->centre, cloud.offset[k]);
  }
  for (int k = 0; k < PROFILE_POINTS; k++) cloud.weight[k] /= shear;
  shear = 0;
  LevelOff(Centre(&cloud, profile[PROFILE_N]), MOST_VARIATION, 1, &profile[PROFILE_N]);
  Normalise(&cloud, 1, profile[PROFILE_N]);
  for (int k = 0; k < PROFILE_POINTS; k++) cloud.weight[k] *= exp(At(profile[PROFILE_N], cloud.offset[k]));
  for (int d = 0; d < 3; d++) shear += Centre(&cloud, profile[PROFILE_U + d]) / (3 * self->variance);
  shear = LevelOff(shear, MOST_SHEAR, 3, &profile[PROFILE_U]);
  LevelOff(Centre(&cloud, profile[PROFILE_T]), MOST_VARIATION, 1, &profile[PROFILE_T]);
  Normalise(&cloud, 1 - shear, profile[PROFILE_T]);
}

/* The emitter's terms, moved by `shift` and made `stretch` times as wide: that f times factor v^power and the step in
 * speed. The terms are taken at scale xi + fixed. */
static void Sample(const Emitter *self, const PetscReal shift[3], PetscReal stretch, const PetscReal direction[3], int power, PetscReal factor, Spectrum *spectrum)
{
  static const union {
    double each[SPEEDS];
    Real lanes[SPEED_VECTORS];
  } middle = {{0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5}};
  /* The peak and the width of v^3 exp(-(v - drift)^2 / 2), in thermal speeds. */
  const PetscReal thermal = stretch * sqrt(self->variance), scale = 1 / stretch;
  const PetscReal drift = (VectorDot(self->u, direction) + VectorDot(shift, direction)) / thermal;
  const PetscReal peak = (drift + sqrt(drift * drift + 12)) / 2, width = peak / sqrt(peak * peak + 3);
  const PetscReal slowest = thermal * fmax(peak - SPEED_REACH * width, 0);
  const PetscReal step = (thermal * (peak + SPEED_REACH * sqrt(width)) - slowest) / SPEEDS;
  PetscReal fixed[3];

  for (int d = 0; d < 3; d++) fixed[d] = self->u[d] - scale * (self->u[d] + shift[d]);
  for (int v = 0; v < SPEED_VECTORS; v++) {
    const Real speed = spectrum->speed[v] = slowest + step * middle.lanes[v];
    Real f = {0}, xi[3];
    for (int d = 0; d < 3; d++) xi[d] = scale * direction[d] * speed + fixed[d];
    for (const Term *term = self->term; term < self->term + (int)self->terms; term++) {
      const Real z = Affine(3, term->steepness * Dot(xi, xi) + term->rest[0], xi, term->rest + 1);
      f += Decay(z) * (Affine(3, Splat(term->base[0]), xi, term->base + 1) + z * Affine(3, Splat(term->growth[0]), xi, term->growth + 1));
    }
    spectrum->mass[v] = factor * step * scale * scale * scale * f * speed * speed * (power == 3 ? speed : Splat(1));
  }
}

void EmitterRadiance(const Emitter *self, const PetscReal direction[3], Spectrum *spectrum)
{
  Sample(self, (PetscReal[3]){0}, 1, direction, 3, 1, spectrum);
}

void EmitterSpectrum(const Emitter *self, const PetscReal offset[3], const PetscReal direction[3], PetscReal factor,
                     Spectrum *spectrum)
{
  PetscReal shift[3] = {0};

  if (VectorDot(self->inward, self->inward) > 0) {
    Sample(self, shift, 1, direction, 3, factor * self->strength * fmax(VectorDot(self->inward, direction), 0), spectrum);
    return;
  }
  for (int d = 0; d < 3; d++) shift[d] = At(self->profile[PROFILE_U + d], offset);
  Sample(self, shift, exp(At(self->profile[PROFILE_T], offset) / 2), direction, 2,
         factor * self->strength * exp(At(self->profile[PROFILE_N], offset)), spectrum);
}
