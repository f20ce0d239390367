/* The synthetic equations' flux through one face. */
#include "synthetic/equations.h"

/* Relative jumps of this size between the two reconstructions mark a discontinuity. */
#define ROUGH Tune("rough", 0.2)
/* The least reference speed of the low-Mach dissipation, over the speed of sound. */
#define LEAST_MACH Tune("mach", 0.03)

void NavierStokes(const Equations *self, const Medium *medium, const Flow *flow, const PetscReal gradient[VARIABLES][3],
                  PetscReal radius, Moments *moments)
{
  const PetscReal(*shear)[3] = gradient + VELOCITY;
  const PetscReal hoop = self->mesh->outline->axisymmetric ? flow->u[1] / radius : 0;
  const PetscReal dilatation = 2 * (shear[0][0] + shear[1][1] + shear[2][2] + hoop) / 3;

  moments->flow = *flow;
  for (int i = 0; i < 3; i++) {
    for (int j = 0; j < 3; j++) moments->stress[i][j] = -medium->viscosity * (shear[i][j] + shear[j][i]);
    moments->stress[i][i] += medium->viscosity * dilatation;
    moments->heatFlux[i] = -medium->conductivity * flow->T * gradient[LOG_T][i];
  }
  moments->stress[2][2] -= 2 * medium->viscosity * hoop;
}

void AddViscousFlux(const Moments *moments, const PetscReal normal[3], PetscReal factor, Flux *flux)
{
  for (int d = 0; d < 3; d++) {
    const PetscReal traction = factor * VectorDot(moments->stress[d], normal);
    flux->momentum[d] += traction;
    flux->energy += traction * moments->flow.u[d] + factor * moments->heatFlux[d] * normal[d];
  }
}

/* The high-order terms shrink and grow with the gas that carries them, so they never drain a cell that has all but
 * emptied. The share `blend` of the viscous flux, which they cancel, must do the same. */
static inline void AddClosure(const Closure *closure, const Flux *viscous, const Point *left, const Point *right,
                              Flux *flux)
{
  const PetscReal momentum = left->growth[1] * right->growth[1], energy = left->growth[2] * right->growth[2];

  flux->mass += left->growth[0] * right->growth[0] * closure->defect.mass;
  for (int d = 0; d < 3; d++)
    flux->momentum[d] +=
        momentum * closure->defect.momentum[d] + (1 + closure->blend * (momentum - 1)) * viscous->momentum[d];
  flux->energy += energy * closure->defect.energy + (1 + closure->blend * (energy - 1)) * viscous->energy;
}

static inline Flow Extrapolate(const Point *point, const PetscReal step[VARIABLES], PetscReal limiter)
{
  Flow flow = point->flow;

  flow.n *= exp(limiter * (step[LOG_P] - step[LOG_T]));
  flow.T *= exp(limiter * step[LOG_T]);
  for (int d = 0; d < 3; d++) flow.u[d] += limiter * step[VELOCITY + d];
  return flow;
}

/* Second-order states, which fall back smoothly to first order where they disagree. Being differentiable, this limiter
 * can stay inside Newton's method without chattering. All species share the carrier's roughness, so that the
 * dissipation does not pull them apart. */
static void Reconstruct(const Equations *self, const MeshFace *face, const Point *left, const Point *right,
                        Riemann riemann[], PetscReal roughness[])
{
  const PetscInt species = self->species;
  PetscReal step[species][2][VARIABLES], own[species], shared = 0, pressure = 0;

  for (PetscInt s = 0; s < species; s++) {
    PetscReal jump[VARIABLES];
    for (int i = 0; i < VARIABLES; i++) {
      step[s][0][i] = VectorDot(left[s].gradient[i], face->offset[0]);
      step[s][1][i] = VectorDot(right[s].gradient[i], face->offset[1]);
      jump[i] = right[s].q[i] + step[s][1][i] - left[s].q[i] - step[s][0][i];
    }
    const PetscReal n = left[s].flow.n + right[s].flow.n, p = n * (left[s].flow.T + right[s].flow.T) / 2;
    own[s] = PetscSqr(jump[LOG_P]) + PetscSqr(jump[LOG_T]);
    shared += p * own[s] + self->gas->species[s].mass * n * VectorDot(jump + VELOCITY, jump + VELOCITY);
    pressure += p;
  }
  for (PetscInt s = 0; s < species; s++) {
    const PetscReal square = (own[s] + shared / pressure) / (2 * ROUGH * ROUGH);
    roughness[s] = square / (1 + square);
    riemann[s].left = Extrapolate(&left[s], step[s][0], 1 - roughness[s]);
    riemann[s].right = Extrapolate(&right[s], step[s][1], 1 - roughness[s]);
  }
}

/* Rhie and Chow's idea for a mixture. A jump in a partial pressure drives that species against its own inertia and
 * viscosity, and against friction with the rest. So tightly coupled species leak together, by the total pressure, and
 * part from each other only as fast as they really diffuse. */
static void Dissipation(const Equations *self, const Medium *left, const Medium *right, PetscReal gap,
                        Riemann riemann[])
{
  const PetscInt species = self->species;
  PetscReal density[species], resistance[species], friction[species], jump[species];
  PetscReal totalDensity = 0, totalPressure = 0, totalResistance = 0, totalJump = 0;

  for (PetscInt s = 0; s < species; s++) {
    const Flow *a = &riemann[s].left, *b = &riemann[s].right;
    density[s] = riemann[s].mass * (a->n + b->n) / 2;
    jump[s] = b->n * b->T - a->n * a->T;
    totalDensity += density[s];
    totalPressure += (a->n * a->T + b->n * b->T) / 2;
    totalJump += jump[s];
  }
  for (PetscInt s = 0; s < species; s++) {
    Riemann *at = &riemann[s];
    const PetscReal own = 5 * (at->left.T + at->right.T) / (6 * at->mass),
                    drag = gap * (left[s].dragRate + right[s].dragRate) / 2;
    const PetscReal sound = (own * own + drag * drag * 5 * totalPressure / (3 * totalDensity)) / (own + drag * drag);
    const PetscReal slow = (VectorDot(at->left.u, at->left.u) + VectorDot(at->right.u, at->right.u)) / 2 +
                           PetscSqr(LEAST_MACH) * sound +
                           PetscSqr((left[s].viscosity + right[s].viscosity) * 2 / (density[s] * gap));
    at->sound = sqrt(sound);
    at->reference = at->sound * sqrt(slow / (slow + sound));
    resistance[s] = Tune("leak", 2) * density[s] * at->reference;
    friction[s] = 2 * density[s] * drag;
    totalResistance += resistance[s];
  }
  for (PetscInt s = 0; s < species; s++)
    riemann[s].leak = -(jump[s] + friction[s] * totalJump / totalResistance) / (resistance[s] + friction[s]);
}

void InteriorFlux(Equations *self, PetscInt f, const Point *left, const Point *right, PetscBool firstOrder, Flux flux[])
{
  const PetscInt species = self->species;
  const MeshFace *face = &self->mesh->face[f];
  const Medium *mediumLeft = self->medium + face->cell[0] * species,
               *mediumRight = self->medium + face->cell[1] * species;
  const PetscReal *normal = face->normal;
  PetscReal span[3], *roughness = self->roughness + f * species;
  Riemann riemann[species];

  for (int d = 0; d < 3; d++) span[d] = face->offset[0][d] - face->offset[1][d];
  const PetscReal gap = VectorDot(span, normal), across = 1 / gap, b = VectorDot(face->offset[0], normal) * across,
                  a = 1 - b;
  for (PetscInt s = 0; s < species; s++) {
    riemann[s].mass = self->gas->species[s].mass;
    riemann[s].left = left[s].flow;
    riemann[s].right = right[s].flow;
  }
  if (!firstOrder) Reconstruct(self, face, left, right, riemann, roughness);
  Dissipation(self, mediumLeft, mediumRight, gap, riemann);

  for (PetscInt s = 0; s < species; s++) {
    const Medium medium = {.viscosity = a * mediumLeft[s].viscosity + b * mediumRight[s].viscosity,
                           .conductivity = a * mediumLeft[s].conductivity + b * mediumRight[s].conductivity};
    Flow flow = {.T = a * left[s].flow.T + b * right[s].flow.T};
    PetscReal gradient[VARIABLES][3];
    Moments moments;
    Flux viscous = {0};

    for (int d = 0; d < 3; d++) flow.u[d] = a * left[s].flow.u[d] + b * right[s].flow.u[d];
    for (int i = VELOCITY; i < VARIABLES; i++) {
      for (int d = 0; d < 3; d++) gradient[i][d] = a * left[s].gradient[i][d] + b * right[s].gradient[i][d];
      const PetscReal missing = (right[s].q[i] - left[s].q[i] - VectorDot(gradient[i], span)) * across;
      for (int d = 0; d < 3; d++) gradient[i][d] += missing * normal[d];
    }
    NavierStokes(self, &medium, &flow, gradient, face->centre[1], &moments);
    AddViscousFlux(&moments, normal, 1, &viscous);
    riemann[s].roughness = roughness[s];
    flux[s] = self->convection->flux(&riemann[s], normal);
    AddClosure(&self->closure[f * species + s], &viscous, &left[s], &right[s], &flux[s]);
  }
}

/* The arriving molecules carry the half-range flux of the Maxwellian at the face, their share of the Navier-Stokes
 * stress and heat flux, and the frozen difference from the sweep's own half-range flux. */
void BoundaryArrivals(const Equations *self, PetscInt f, const Point *cell, Flow inside[], Flux out[])
{
  const MeshFace *face = &self->mesh->face[f];

  for (PetscInt s = 0; s < self->species; s++) {
    const PetscReal mass = self->gas->species[s].mass;
    PetscReal step[VARIABLES], share;
    Moments moments;
    Flux viscous = {0};

    for (int i = 0; i < VARIABLES; i++) step[i] = VectorDot(cell[s].gradient[i], face->offset[0]);
    const PetscReal size = PetscSqr(step[LOG_P]) + PetscSqr(step[LOG_T]) +
                           VectorDot(step + VELOCITY, step + VELOCITY) * mass / cell[s].flow.T;
    inside[s] = Extrapolate(&cell[s], step, 1 / (1 + size * Tune("edge", 2)));
    out[s] = HalfRangeFlux(mass, &inside[s], face->normal, 1, &share);
    NavierStokes(self, &self->medium[face->cell[0] * self->species + s], &inside[s], cell[s].gradient, face->centre[1],
                 &moments);
    AddViscousFlux(&moments, face->normal, share * Tune("half", 1), &viscous);
    AddClosure(&self->closure[f * self->species + s], &viscous, &cell[s], &cell[s], &out[s]);
  }
}

void BoundaryFlux(const Equations *self, PetscInt f, const Point *cell, Flux flux[], BoundaryState state[])
{
  const PetscInt species = self->species;
  const MeshFace *face = &self->mesh->face[f];
  const Boundary *boundary = &self->boundaries->boundary[face->boundary];
  Flow inside[species];
  Flux out[species];
  Emission emission[species];
  const BoundaryPoint point = {face, inside, out, self->bias + f * species, self->shockSurplus};

  if (face->area == 0) { /* the axis */
    for (PetscInt s = 0; s < species; s++) {
      flux[s] = (Flux){0};
      if (state) state[s] = (BoundaryState){{cell[s].flow, 0}, cell[s].flow, cell[s].flow};
    }
    return;
  }
  BoundaryArrivals(self, f, cell, inside, out);
  boundary->type->emit(boundary, &point, emission);
  for (PetscInt s = 0; s < species; s++) {
    flux[s] = BoundaryReturn(self->gas->species[s].mass, &point, s, &emission[s]);
    FluxAdd(&flux[s], 1, &out[s]);
    if (!state) continue;
    state[s].emission = emission[s];
    state[s].corrected = inside[s];
  }
}
