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
    moments->heatFlux[i] = -medium->conduction * gradient[LOG_T][i];
  }
  moments->stress[2][2] -= 2 * medium->viscosity * hoop;
}

Traction TractionOf(const Moments *moments, const PetscReal normal[3], PetscReal factor)
{
  Traction traction = {.heat = factor * VectorDot(moments->heatFlux, normal)};
  for (int d = 0; d < 3; d++) traction.force[d] = factor * VectorDot(moments->stress[d], normal);
  return traction;
}

void AddTraction(const Traction *traction, const PetscReal u[3], Flux *flux)
{
  VectorAccumulate(1, traction->force, flux->momentum);
  flux->energy += VectorDot(traction->force, u) + traction->heat;
}

/* The high-order terms shrink and grow with the gas that carries them, so they never drain a cell that has all but
 * emptied. */
static inline void AddClosure(const Closure *closure, Traction viscous, const PetscReal u[3], const Point *left,
                              const Point *right, Flux *flux)
{
  VectorAccumulate(-1, closure->viscous.force, viscous.force);
  viscous.heat -= closure->viscous.heat;
  AddTraction(&viscous, u, flux);
  FluxAdd(flux, left->growth * right->growth, &closure->defect);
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

static inline PetscReal Gap(const MeshFace *face, PetscReal span[3])
{
  VectorSubtract(face->offset[0], face->offset[1], span);
  return VectorDot(span, face->normal);
}

/* The mean of the cells' gradients, with its normal part corrected to the difference between the cells. */
Traction InteriorTraction(const Equations *self, PetscInt f, PetscInt s, const Point *left, const Point *right, PetscReal u[3])
{
  const MeshFace *face = &self->mesh->face[f];
  const Medium *first = &self->medium[face->cell[0] * self->species + s], *second = &self->medium[face->cell[1] * self->species + s];
  PetscReal span[3], gradient[VARIABLES][3];
  const PetscReal across = 1 / Gap(face, span), b = VectorDot(face->offset[0], face->normal) * across, a = 1 - b;
  const Medium medium = {.viscosity = a * first->viscosity + b * second->viscosity,
                         .conduction = a * first->conduction + b * second->conduction};
  Flow flow = {0};
  Moments moments;

  for (int d = 0; d < 3; d++) u[d] = flow.u[d] = a * left->flow.u[d] + b * right->flow.u[d];
  for (int i = VELOCITY; i < VARIABLES; i++) {
    for (int d = 0; d < 3; d++) gradient[i][d] = a * left->gradient[i][d] + b * right->gradient[i][d];
    VectorAccumulate((right->q[i] - left->q[i] - VectorDot(gradient[i], span)) * across, face->normal, gradient[i]);
  }
  NavierStokes(self, &medium, &flow, gradient, face->centre[1], &moments);
  return TractionOf(&moments, face->normal, 1);
}

void InteriorFlux(Equations *self, PetscInt f, const Point *left, const Point *right, PetscBool firstOrder, Flux flux[])
{
  const PetscInt species = self->species;
  const MeshFace *face = &self->mesh->face[f];
  PetscReal span[3], u[3], *roughness = self->roughness + f * species;
  Riemann riemann[species];

  for (PetscInt s = 0; s < species; s++) {
    riemann[s].mass = self->gas->species[s].mass;
    riemann[s].left = left[s].flow;
    riemann[s].right = right[s].flow;
  }
  if (!firstOrder) Reconstruct(self, face, left, right, riemann, roughness);
  Dissipation(self, self->medium + face->cell[0] * species, self->medium + face->cell[1] * species, Gap(face, span), riemann);
  for (PetscInt s = 0; s < species; s++) {
    const Traction viscous = InteriorTraction(self, f, s, &left[s], &right[s], u);
    riemann[s].roughness = roughness[s];
    flux[s] = self->convection->flux(&riemann[s], face->normal);
    AddClosure(&self->closure[f * species + s], viscous, u, &left[s], &right[s], &flux[s]);
  }
}

/* The arriving molecules carry half of the Navier-Stokes stress and heat flux. */
Traction BoundaryTraction(const Equations *self, PetscInt f, PetscInt s, const Point *point)
{
  const MeshFace *face = &self->mesh->face[f];
  const PetscInt c = face->cell[0];
  Moments moments;

  NavierStokes(self, &self->medium[c * self->species + s], &point->flow, point->gradient, self->mesh->cell[c].centre[1], &moments);
  return TractionOf(&moments, face->normal, Tune("half", 0.5));
}

/* The half-range flux of the Maxwellian at the face, and the frozen difference from the sweep's own. */
void BoundaryArrivals(const Equations *self, PetscInt f, const Point *cell, Flow inside[], Flux out[])
{
  const MeshFace *face = &self->mesh->face[f];

  for (PetscInt s = 0; s < self->species; s++) {
    const PetscReal mass = self->gas->species[s].mass;
    PetscReal step[VARIABLES];

    for (int i = 0; i < VARIABLES; i++) step[i] = VectorDot(cell[s].gradient[i], face->offset[0]);
    const PetscReal size = PetscSqr(step[LOG_P]) + PetscSqr(step[LOG_T]) + VectorDot(step + VELOCITY, step + VELOCITY) * mass / cell[s].flow.T;
    inside[s] = Extrapolate(&cell[s], step, 1 / (1 + size * Tune("edge", 2)));
    out[s] = HalfRangeFlux(mass, &inside[s], face->normal, 1);
    AddClosure(&self->closure[f * self->species + s], BoundaryTraction(self, f, s, &cell[s]), inside[s].u, &cell[s], &cell[s], &out[s]);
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
