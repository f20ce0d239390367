/* A species' drift and diffusion through a vector of faces, exact for a share that is an exponential. */
#pragma once
#include "synthetic/convection.h"
#include "synthetic/tuning.h"

typedef struct {
  Real share[2]; /* on both sides */
  Real speed;    /* the diffusion coefficient over the distance between the cells */
  Real drift;    /* what the velocity lacks of the drift: its diffusion down that part of the slope which is not in the
                    shares */
} Diffusion;

/* z / (exp(z) - 1), for z >= 0. */
INLINE Real Bernoulli(Real z)
{
  const Real square = z * z, large = Max(z, Splat(0.2)), decay = Decay(large);

  return Select(z < 0.2, 1 - z / 2 + square * (1.0 / 12 - square * (1.0 / 720 - square * (1.0 / 30240))),
                large * decay / (1 - decay));
}

/* The harmonic mean of the share between two cells, to fourth order for an exponential. It stays within six times the
 * lesser share, so that no cell is swamped by the stress or heat flux of a far richer neighbour. */
INLINE Real DiffusionMeanShare(const Real share[2])
{
  const Real product = share[0] * share[1];

  return 6 * product / (share[0] + share[1] + 4 * Sqrt(product));
}

/* Scharfetter and Gummel's flux, per unit density, for a gas that moves at `velocity`. */
INLINE Real DiffusionFlux(const Diffusion *self, Real velocity)
{
  const Real drift = velocity + self->drift;

  return self->speed * Bernoulli(Abs(drift) / self->speed) * (self->share[0] - self->share[1]) +
         drift * Select(drift > 0, self->share[0], self->share[1]);
}

/* Turns the transport of the whole gas into that of a species, which has `share` at the face. What the fitted flux adds
 * to that share of the molecules is taken from the upwind side. A `rough` flux is each side's own gas instead. */
INLINE void DiffusionFit(const Diffusion *self, const Riemann *at, Real share, Real rough, Transport *by)
{
  const Real n = 0.5 * (at->left.n + at->right.n),
             velocity = (at->left.n * by->speed[0] + at->right.n * by->speed[1]) / n;
  const Real flux = DiffusionFlux(self, velocity), added = 0.5 * n * (flux - share * velocity);
  const Real own = flux / share, sign = own / Sqrt(own * own + PetscSqr(UPWIND_SMOOTHING * at->sound));
  const Real speed[] = {added * (1 + sign) / at->left.n, added * (1 - sign) / at->right.n};

  for (int side = 0; side < 2; side++) {
    const Real plain = rough * self->share[side];
    by->speed[side] = (1 - rough) * (share * by->speed[side] + speed[side]) + plain * by->speed[side];
    by->work[side] = (1 - rough) * (share * by->work[side] + speed[side]) + plain * by->work[side];
  }
  by->pressure *= share;
}
