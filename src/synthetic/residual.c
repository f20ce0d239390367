/* The balance of each cell. */
#include "synthetic/interior.h"

/* The tether takes hold at this gap, in thermal speeds or in ln T. */
#define SLACK 0.2

/* The radial push of the pressure and stress around the axis. */
PetscReal HoopSource(const Equations *self, PetscInt c, const Point *point)
{
  const MeshCell *cell = &self->mesh->cell[c];
  Moments moments;

  NavierStokes(self, c, point, &moments);
  return cell->hoop * (point->flow.n * point->flow.T + moments.stress[2][2] * PetscSqr(point->growth));
}

/* Where molecules fly freely, the sweep knows the velocity and temperature better than any continuum equation does. The
 * pull grows as the fifth power of the gap, so it bounds the correction and leaves a converged solution alone. In any
 * gas, a correction beyond a factor e or a thermal speed is held back too; the sweep's closure does not reach that far.
 */
static void Pull(const Tether *tether, PetscReal mass, const Point *point, Flux *gain)
{
  PetscReal slip[3];

  VectorSubtract(tether->u, point->flow.u, slip);
  const PetscReal warming = tether->logT - point->q[LOG_T];
  const PetscReal square = warming * warming + VectorDot(slip, slip) * mass / tether->T;
  const PetscReal gap = PetscSqr(square / PetscSqr(SLACK)), wild = square > 1 ? PetscSqr(sqrt(square) - 1) : 0;
  const PetscReal rate = tether->rate * point->flow.n * fmax(tether->thin * gap / (1 + gap), wild / (1 + wild)) + tether->pin * PetscSqr(point->growth);
  VectorAccumulate(rate * mass, slip, gain->momentum);
  gain->energy += rate * (mass * VectorDot(slip, point->flow.u) + 1.5 * tether->T * warming);
  if (point->growth > 0.6 && point->growth < 1 / 0.6) return;

  const PetscReal excess = 2 * (fabs(log(point->growth)) + log(0.6));
  const PetscReal added = tether->rate * point->flow.n * copysign(excess * excess / (1 + excess), 1 - point->growth);
  gain->mass += added * mass;
  VectorAccumulate(added * mass, point->flow.u, gain->momentum);
  gain->energy += added * (1.5 * point->flow.T + mass * VectorDot(point->flow.u, point->flow.u) / 2);
}

/* Per unit volume. */
void CellSource(const Equations *self, PetscInt c, const Point *cell, Flux gain[])
{
  const PetscInt species = self->species;
  ThermalForce thermal;
  Flow flow[species];

  flow[0] = cell[0].flow;
  thermal.soret = self->soret + (size_t)c * species * species;
  for (PetscInt s = 0; s < species; s++) {
    flow[s] = cell[s].flow;
    for (int d = 0; d < 3; d++) thermal.gradLogT[s][d] = cell[s].gradient[LOG_T][d];
  }
  ModelExchange(self->gas, flow, self->gas->thermalDiffusion ? &thermal : NULL, gain);
  for (PetscInt s = 0; s < species; s++) {
    const PetscReal density = self->gas->species[s].mass * flow[s].n;
    /* Fluxes cancel in the sum over all cells, which leaves this term alone: so it vanishes in the solution. */
    gain[s].mass = -self->restoringRate * self->surplus[s] * density;
    for (int d = 0; d < 3; d++) gain[s].momentum[d] += density * self->acceleration[d];
    gain[s].energy += density * VectorDot(self->acceleration, flow[s].u);
    if (self->tether[c * species + s].rate > 0)
      Pull(&self->tether[c * species + s], self->gas->species[s].mass, &cell[s], &gain[s]);
    if (!self->mesh->outline->axisymmetric) continue;
    gain[s].momentum[1] +=
        (HoopSource(self, c, &cell[s]) + self->hoopDefect[c * species + s] * PetscSqr(cell[s].growth)) /
        self->mesh->cell[c].volume;
  }
}

void EquationsAdd(const Equations *self, PetscReal factor, const Flux flux[], PetscReal residual[])
{
  for (PetscInt s = 0; s < self->species; s++, residual += self->variables) {
    const PetscReal weight = factor / self->scale[s];
    residual[0] += weight * flux[s].mass;
    for (PetscInt d = 0; d < self->variables - 2; d++) residual[1 + d] += weight * flux[s].momentum[d];
    residual[self->variables - 1] += weight * flux[s].energy;
  }
}

void EquationsResidual(Equations *self, PetscReal residual[])
{
  const Mesh *mesh = self->mesh;
  const PetscInt species = self->species;
  Flux gain[species];

  memset(residual, 0, sizeof(PetscReal) * mesh->owned * self->block);
  for (PetscInt c = 0; c < mesh->owned; c++) {
    CellSource(self, c, self->point + c * species, gain);
    EquationsAdd(self, -mesh->cell[c].volume, gain, residual + c * self->block);
  }
  InteriorFluxes(self, NULL);
  for (PetscInt f = 0; f < mesh->faces; f++) {
    const MeshFace *face = &mesh->face[f];
    const Point *left = self->point + face->cell[0] * species;
    Flux *flux = self->flux + f * species;
    if (f < mesh->boundaryFaces) BoundaryFlux(self, f, left, flux, NULL);

    for (int side = 0; side < 2; side++)
      if (face->cell[side] >= 0 && face->cell[side] < mesh->owned)
        EquationsAdd(self, side ? -face->area : face->area, flux, residual + face->cell[side] * self->block);
  }
}

void EquationsAddStorage(const Equations *self, const PetscReal unknowns[], const PetscReal step[], const PetscReal factor[],
                         PetscReal residual[])
{
  const PetscInt last = self->variables - 1;

  for (PetscInt s = 0; s < self->species; s++, unknowns += last + 1, step += last + 1, residual += last + 1) {
    const PetscReal density = factor[s] * self->gas->species[s].mass * exp(unknowns[0] - unknowns[last]);
    const PetscReal compression = step[0] - step[last];
    residual[0] += density * compression;
    residual[last] += 1.5 * factor[s] * exp(unknowns[0]) * step[0];
    for (PetscInt d = 1; d < last; d++) {
      residual[d] += density * (compression * unknowns[d] + step[d]);
      residual[last] += density * unknowns[d] * (compression * unknowns[d] / 2 + step[d]);
    }
  }
}
