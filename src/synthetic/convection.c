#include "synthetic/convection.h"
#include "base/options.h"
#include "base/vector.h"
#include "boundary/halfrange.h"

/* Adds what a side's gas carries at `speed`, with `work` times the work of its pressure. */
static inline void Carry(PetscReal mass, const Flow *flow, PetscReal speed, PetscReal work, Flux *flux)
{
  const PetscReal rate = mass * flow->n * speed;

  flux->mass += rate;
  for (int d = 0; d < 3; d++) flux->momentum[d] += rate * flow->u[d];
  flux->energy += rate * VectorDot(flow->u, flow->u) / 2 + flow->n * flow->T * (1.5 * speed + work);
}

static inline Flux Rusanov(const Riemann *at, const PetscReal normal[3])
{
  const PetscReal left = VectorDot(at->left.u, normal), right = VectorDot(at->right.u, normal);
  const PetscReal fastest = at->sound + sqrt((left * left + right * right) / 2 + 0.01 * at->sound * at->sound);
  Flux flux = {0};

  Carry(at->mass, &at->left, (left + fastest) / 2, left / 2, &flux);
  Carry(at->mass, &at->right, (right - fastest) / 2, right / 2, &flux);
  for (int d = 0; d < 3; d++) flux.momentum[d] += (at->left.n * at->left.T + at->right.n * at->right.T) / 2 * normal[d];
  return flux;
}

/* The forward parts of Liou's splittings of the Mach number and the pressure. */
static inline void Split(PetscReal mach, PetscReal alpha, PetscReal *speed, PetscReal *pressure)
{
  const PetscReal m = PetscClipInterval(mach, -1, 1), bump = PetscSqr(m * m - 1), ramp = PetscSqr(m + 1) / 4;

  *speed = ramp + bump / 8 + PetscMax(mach - 1, 0);
  *pressure = ramp * (2 - m) + alpha * m * bump;
}

/* AUSM+up (Liou 2006), with the mixture's pressure-driven leak as its pressure diffusion. */
static inline Flux Ausm(const Riemann *at, const PetscReal normal[3])
{
  const PetscReal slowness = 1 / at->sound, left = VectorDot(at->left.u, normal) * slowness;
  const PetscReal right = VectorDot(at->right.u, normal) * slowness, scale = at->reference * slowness;
  const PetscReal alpha = 3.0 / 16 * (5 * scale * scale - 4);
  PetscReal forward, backward, pushLeft, pushRight;
  Flux flux = {0};

  Split(left, alpha, &forward, &pushLeft);
  Split(-right, alpha, &backward, &pushRight);
  const PetscReal speed =
      at->sound * (forward - backward) + at->leak * PetscMax(1 - (left * left + right * right) / 2, 0);
  const PetscReal pressure =
      pushLeft * at->left.n * at->left.T + pushRight * at->right.n * at->right.T -
      0.75 * pushLeft * pushRight * at->mass * (at->left.n + at->right.n) * at->reference * at->sound * (right - left);
  Carry(at->mass, speed > 0 ? &at->left : &at->right, speed, speed, &flux);
  for (int d = 0; d < 3; d++) flux.momentum[d] += pressure * normal[d];
  return flux;
}

/* AUSM+up keeps slow shear flows sharp; Rusanov's flux takes over in shocks, where it is the more robust. */
static Flux Hybrid(const Riemann *at, const PetscReal normal[3])
{
  const Flux sharp = Ausm(at, normal), robust = Rusanov(at, normal);
  Flux flux = {0};

  FluxAdd(&flux, 1 - at->roughness, &sharp);
  FluxAdd(&flux, at->roughness, &robust);
  return flux;
}

static const Convection registry[] = {{"hybrid", Hybrid}, {"ausm", Ausm}, {"rusanov", Rusanov}};

PetscErrorCode ConvectionRead(const Convection **convection)
{
  const char *names[PETSC_STATIC_ARRAY_LENGTH(registry) + 1] = {NULL};
  PetscInt choice = 0;

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(registry); i++) names[i] = registry[i].name;
  PetscCall(OptionsChoice("-flux", "Convective flux; hybrid is AUSM+up in smooth flow and Rusanov's in shocks", names,
                          &choice, NULL));
  *convection = &registry[choice];
  PetscFunctionReturn(PETSC_SUCCESS);
}
