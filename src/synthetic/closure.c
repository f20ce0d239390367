/* The high-order terms: what a sweep knows and the Navier-Stokes fluxes do not.
 *
 * Where the mesh resolves the free path, a face takes the whole difference between the sweep's flux and its own. The
 * synthetic equations are then a pure correction, and leave the kinetic solution as it is. On coarser cells the sweep's
 * flux is ruled by its upwind dissipation, so a face takes only the cells' stress and heat flux, less their
 * Navier-Stokes parts. That keeps the continuum limit. */
#include "synthetic/interior.h"
#include "synthetic/tuning.h"

static PetscReal Blend(const Equations *self, const MeshFace *face, PetscInt s)
{
  const PetscReal gap = VectorDot(face->offset[0], face->normal) - VectorDot(face->offset[1], face->normal);
  const PetscReal square = self->point[face->cell[0] * self->species + s].freePath *
                           self->point[face->cell[1] * self->species + s].freePath / (gap * gap);
  return square / (PetscSqr(BLEND_PATH) + square);
}

static Moments HighOrder(const Equations *self, const Swept *swept, PetscInt c, PetscInt s)
{
  const PetscInt i = c * self->species + s;
  Moments rest;

  NavierStokes(self, c, &self->point[i], &rest);
  for (int j = 0; j < 3; j++) {
    for (int k = 0; k < 3; k++) rest.stress[j][k] = swept->moments[i].stress[j][k] - rest.stress[j][k];
    rest.heatFlux[j] = swept->moments[i].heatFlux[j] - rest.heatFlux[j];
    rest.internalFlux[j] = swept->moments[i].internalFlux[j] - rest.internalFlux[j];
  }
  return rest;
}

/* `flux` holds the face's flux without a closure, and `viscous` its Navier-Stokes part. */
static void CloseInterior(Equations *self, PetscInt f, const Swept *swept, const Traction viscous[],
                          PetscBool kineticOnly)
{
  const PetscInt species = self->species;
  const MeshFace *face = &self->mesh->face[f];
  const PetscReal near[] = {VectorDot(face->offset[0], face->normal), -VectorDot(face->offset[1], face->normal)};
  Closure *closure = self->closure + f * species;

  for (PetscInt s = 0, i = f * species; s < species; s++, i++, closure++) {
    PetscReal u[3] = {0};
    for (int side = 0; side < 2; side++)
      VectorAccumulate(near[1 - side] / (near[0] + near[1]), self->point[face->cell[side] * species + s].flow.u, u);
    closure->blend = kineticOnly ? 1 : Blend(self, face, s);
    VectorScale(closure->blend, viscous[i].force, closure->viscous.force);
    closure->viscous.heat = closure->blend * viscous[i].heat;
    closure->viscous.internal = closure->blend * viscous[i].internal;
    FluxAdd(&closure->defect, closure->blend, &swept->flux[i]);
    FluxAdd(&closure->defect, -closure->blend, &self->flux[i]);
    AddTraction(&closure->viscous, u, &closure->defect);
    for (int side = 0; side < 2; side++) {
      const Moments rest = HighOrder(self, swept, face->cell[side], s);
      const Traction traction =
          TractionOf(&rest, face->normal, (1 - closure->blend) * near[1 - side] / (near[0] + near[1]));
      AddTraction(&traction, rest.flow.u, &closure->defect);
    }
  }
}

static void CloseBoundary(Equations *self, PetscInt f, const Iterate *iterate, const Swept *swept)
{
  const PetscInt species = self->species;
  const MeshFace *face = &self->mesh->face[f];
  const Point *cell = self->point + face->cell[0] * species;
  Flow inside[species];
  Flux convected[species];

  if (face->area == 0) return;
  for (PetscInt s = 0; s < species; s++) self->closure[f * species + s].viscous = BoundaryTraction(self, f, &cell[s]);
  BoundaryArrivals(self, f, cell, inside, convected);
  for (PetscInt s = 0, i = f * species; s < species; s++, i++) {
    Flow unit = iterate->boundary[i].emission.flow;
    unit.n = 1;
    const Flux exact = HalfRangeFlux(self->gas->species[s].mass, &unit, face->normal, -1);
    self->bias[i] = swept->influx[i];
    FluxAdd(&self->bias[i], -1, &exact);
    self->closure[i].defect = swept->flux[i];
    if (self->boundaries->scatter) self->unseen[i] = swept->unseen[i];
    if (swept->direct[i] > 0)
      self->direct[i] = (Direct){swept->flux[i], swept->direct[i] / fmax(swept->flux[i].mass, swept->direct[i])};
    /* Where few molecules arrive, few more will when the state changes. */
    self->closure[i].shortfall = PetscClipInterval(1 - swept->flux[i].mass / convected[s].mass, 0, MOST_SHORTFALL);
    FluxAdd(&self->closure[i].defect, self->closure[i].shortfall - 1, &convected[s]);
  }
}

/* The source around the axis is blended as the cell's radial faces are. */
static void CloseHoop(Equations *self, PetscInt c, const Swept *swept)
{
  const Mesh *mesh = self->mesh;

  for (PetscInt s = 0, i = c * self->species; s < self->species; s++, i++) {
    PetscReal blend = 0, area = 1e-300;
    for (const MeshSide *side = mesh->side + mesh->sideStart[c]; side < mesh->side + mesh->sideStart[c + 1]; side++) {
      if (side->neighbour < 0) continue;
      blend += fabs(side->area[1]) * self->closure[side->face * self->species + s].blend;
      area += fabs(side->area[1]);
    }
    blend /= area;
    self->hoopDefect[i] = blend * (swept->turning[i] - HoopSource(self, c, &self->point[i])) +
                          (1 - blend) * mesh->cell[c].hoop * HighOrder(self, swept, c, s).stress[2][2];
  }
}

PetscErrorCode EquationsClose(Equations *self, const Iterate *iterate, const Swept *swept, PetscBool kineticOnly)
{
  const Mesh *mesh = self->mesh;
  Traction *viscous;
  Flux *diffused;

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(self->closure, mesh->faces * self->species));
  PetscCall(PetscArrayzero(self->bias, mesh->boundaryFaces * self->species));
  PetscCall(PetscArrayzero(self->direct, mesh->boundaryFaces * self->species));
  PetscCall(PetscArrayzero(self->unseen, mesh->boundaryFaces * self->species));
  PetscCall(PetscArrayzero(self->hoopDefect, mesh->owned * self->species));
  PetscCall(PetscArrayzero(self->penalty, mesh->owned * self->species));
  PetscCall(PetscArrayzero(self->transfer, mesh->owned * self->species));
  if (!swept) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscArraycpy(self->transfer, swept->transfer, mesh->owned * self->species));
  for (PetscInt i = 0; i < mesh->owned * self->species; i++) PenaltySet(self, i / self->species, i % self->species);
  for (PetscInt f = 0; f < mesh->boundaryFaces; f++) CloseBoundary(self, f, iterate, swept);
  PetscCall(PetscMalloc2(mesh->faces * self->species, &viscous, mesh->faces * self->species, &diffused));
  /* The Knudsen diffusion is no part of the gas's physics, so it is taken back in full, whatever the blend. */
  InteriorFluxes(self, NULL);
  PetscCall(PetscArraycpy(diffused, self->flux, mesh->faces * self->species));
  self->knudsenWeight = 0;
  InteriorFluxes(self, viscous);
  self->knudsenWeight = 1;
  for (PetscInt i = mesh->boundaryFaces * self->species; i < mesh->faces * self->species; i++) {
    self->closure[i].defect = self->flux[i];
    FluxAdd(&self->closure[i].defect, -1, &diffused[i]);
  }
  for (PetscInt f = mesh->boundaryFaces; f < mesh->faces; f++) CloseInterior(self, f, swept, viscous, kineticOnly);
  PetscCall(PetscFree2(viscous, diffused));
  for (PetscInt c = 0; c < mesh->owned && mesh->outline->axisymmetric; c++) CloseHoop(self, c, swept);
  PetscFunctionReturn(PETSC_SUCCESS);
}
