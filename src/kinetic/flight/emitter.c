#include "kinetic/flight/emitter.h"

/* The speeds reach so many standard deviations either side of the most likely one. */
#define SPEED_REACH 4.4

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

void EmitterSetSlope(const Slope *slope, PetscInt dim, Emitter *self)
{
  for (int d = 0; d < 3; d++) {
    self->slope[d] = slope->along[d];
    self->slope[d].linear[0] -= (3 - dim) * self->variance * slope->along[d].square;
  }
}

INLINE Real Along(const Linear linear, const PetscReal direction[3], Real speed)
{
  return linear[0] + speed * VectorDot(linear + 1, direction);
}

void EmitterTerms(const Emitter *self, const PetscReal direction[3], int power, PetscReal factor, Spectrum *spectrum)
{
  static const union {
    double each[SPEEDS];
    Real lanes[SPEED_VECTORS];
  } middle = {{0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5}};
  /* The peak and the width of v^3 exp(-(v - drift)^2 / 2), in thermal speeds. */
  const PetscReal thermal = sqrt(self->variance), drift = VectorDot(self->u, direction) / thermal;
  const PetscReal peak = (drift + sqrt(drift * drift + 12)) / 2, width = peak / sqrt(peak * peak + 3);
  const PetscReal slowest = thermal * fmax(peak - SPEED_REACH * width, 0);
  const PetscReal step = (thermal * (peak + SPEED_REACH * sqrt(width)) - slowest) / SPEEDS;

  for (int v = 0; v < SPEED_VECTORS; v++) {
    const Real speed = spectrum->speed[v] = slowest + step * middle.lanes[v];
    Real f = {0};
    for (const Term *term = self->term; term < self->term + (int)self->terms; term++) {
      const Real z = term->steepness * speed * speed + Along(term->rest, direction, speed);
      f += Decay(z) * (Along(term->base, direction, speed) + z * Along(term->growth, direction, speed));
    }
    spectrum->mass[v] = factor * step * f * speed * speed * (power == 3 ? speed : Splat(1));
  }
}

void EmitterSpectrum(const Emitter *self, const PetscReal offset[3], const PetscReal direction[3], PetscReal factor,
                     Spectrum *spectrum)
{
  Quadratic change = {{1}, 0};

  if (VectorDot(self->inward, self->inward) > 0) {
    EmitterTerms(self, direction, 3, factor * self->strength * fmax(VectorDot(self->inward, direction), 0), spectrum);
    return;
  }
  EmitterTerms(self, direction, 2, factor * self->strength, spectrum);
  for (int d = 0; d < 3; d++) QuadraticAdd(offset[d], &self->slope[d], &change);
  for (int v = 0; v < SPEED_VECTORS; v++) {
    const Real speed = spectrum->speed[v];
    spectrum->mass[v] *= Max(Along(change.linear, direction, speed) + change.square * speed * speed, Splat(0));
  }
}
