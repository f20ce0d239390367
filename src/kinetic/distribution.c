#include "kinetic/distribution.h"

static PetscErrorCode CreateVectors(Distribution *self)
{
  const Mesh *mesh = self->mesh;
  const PetscInt row = self->grid->components * self->grid->width;
  const size_t block = (size_t)mesh->cells * row;
  PetscSection section;
  PetscInt start, end;

  PetscFunctionBeginUser;
  PetscCall(DMClone(mesh->dm, &self->dm));
  PetscCall(PetscSectionCreate(mesh->comm, &section));
  PetscCall(DMPlexGetChart(self->dm, &start, &end));
  PetscCall(PetscSectionSetChart(section, start, end));
  for (PetscInt c = 0; c < mesh->owned; c++) PetscCall(PetscSectionSetDof(section, c, row));
  PetscCall(PetscSectionSetUp(section));
  PetscCall(DMSetLocalSection(self->dm, section));
  PetscCall(PetscSectionDestroy(&section));

  PetscCall(SlabCreate(block * (self->last - self->first), &self->storage));
  for (PetscInt b = 0; b < self->last - self->first; b++) {
    PetscCall(VecCreateMPIWithArray(mesh->comm, row, mesh->owned * row, PETSC_DECIDE, self->storage.values + b * block,
                                    &self->f[b]));
    PetscCall(VecSetDM(self->f[b], self->dm));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode DistributionCreate(MPI_Comm sharing, const Geometry *geometry, const Boundaries *boundaries,
                                  const VelocityGrid *grid, PetscInt first, PetscInt last, Distribution **created)
{
  const Mesh *mesh = geometry->mesh;
  const PetscInt species = boundaries->gas->count;
  Distribution *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&self));
  *(*created = self) = (Distribution){
      .mesh = mesh, .geometry = geometry, .grid = grid, .species = species, .first = first, .last = last};
  self->cells = first < last ? mesh->cells : 0;
  self->owned = first < last ? mesh->owned : 0;
  PetscCall(PetscCalloc2(last - first, &self->f, last - first, &self->plan));
  PetscCall(PetscCalloc6((size_t)self->cells * CollisionSize(species), &self->collisions, (size_t)self->owned * SUMS,
                         &self->sums, mesh->boundaryFaces, &self->trace, mesh->boundaryFaces, &self->inflow,
                         mesh->faces, &self->flux, mesh->boundaryFaces, &self->unitInflux));
  PetscCall(CreateVectors(self));
  for (PetscInt b = first; b < last; b++)
    PetscCall(PlanSetGet(&self->plans, geometry, &grid->block[b], grid->width, &self->plan[b - first]));
  PetscCall(SlabCreate(KernelScratchSize(grid, mesh), &self->scratch));
  PetscCall(SlabCreate(grid->axisymmetric ? (size_t)mesh->owned * grid->width : 0, &self->turning));
  PetscCall(MirrorCreate(sharing, mesh, boundaries, grid, first, last, &self->mirror));
  PetscCall(CircuitCreate(mesh, grid, species, self->mirror, &self->circuit));
  PetscCall(ExchangeCreate(mesh, grid->components * grid->width, &self->exchange));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode DistributionDestroy(Distribution **distribution)
{
  Distribution *self = *distribution;

  PetscFunctionBeginUser;
  if (!self) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt b = 0; b < self->last - self->first; b++) PetscCall(VecDestroy(&self->f[b]));
  PetscCall(DMDestroy(&self->dm));
  PetscCall(SlabDestroy(&self->storage));
  PetscCall(SlabDestroy(&self->scratch));
  PetscCall(SlabDestroy(&self->turning));
  PetscCall(PlanSetClear(&self->plans));
  PetscCall(CircuitDestroy(&self->circuit));
  PetscCall(MirrorDestroy(&self->mirror));
  PetscCall(ExchangeDestroy(&self->exchange));
  PetscCall(PetscFree2(self->f, self->plan));
  PetscCall(PetscFree6(self->collisions, self->sums, self->trace, self->inflow, self->flux, self->unitInflux));
  PetscCall(PetscFree(*distribution));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SweepBlock(Distribution *self, PetscInt b, Kernel *kernel)
{
  PetscFunctionBeginUser;
  kernel->block = &self->grid->block[b];
  kernel->plan = self->plan[b - self->first];
  MirrorRows(self->mirror, b, self->trace);
  PetscCall(VecGetArray(self->f[b - self->first], &kernel->f));
  PetscCall(ExchangeReceive(self->exchange, kernel->block->direction, &kernel->fresh));
  if (self->circuit) kernel->guess = CircuitOpen(self->circuit, b);
  KernelSweep(kernel);
  PetscCall(ExchangeSend(self->exchange, kernel->block->direction, kernel->f));
  if (self->circuit) PetscCall(CircuitClose(self->circuit, b, kernel));
  PetscCall(VecRestoreArray(self->f[b - self->first], &kernel->f));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode DistributionSweep(Distribution *self, PetscReal smoothness)
{
  const Mesh *mesh = self->mesh;
  const VelocityGrid *grid = self->grid;
  Kernel kernel = {.geometry = self->geometry,
                   .grid = grid,
                   .species = self->species,
                   .smoothness = smoothness,
                   .collisions = self->collisions,
                   .inflow = self->inflow,
                   .trace = self->trace,
                   .scratch = self->scratch.values,
                   .turning = self->turning.values,
                   .sums = self->sums,
                   .flux = self->flux,
                   .unitInflux = self->unitInflux};

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(self->sums, (size_t)self->owned * SUMS));
  PetscCall(PetscArrayzero(self->flux, mesh->faces));
  PetscCall(PetscArrayzero(self->unitInflux, mesh->boundaryFaces));
  for (PetscInt b = self->first; b < self->last; b++) PetscCall(SweepBlock(self, b, &kernel));
  for (PetscInt b = self->first; b < self->last && mesh->peerCount; b++) {
    PetscCall(VecGetArray(self->f[b - self->first], &kernel.f));
    PetscCall(ExchangeFinish(self->exchange, grid->block[b].direction, kernel.f));
    PetscCall(VecRestoreArray(self->f[b - self->first], &kernel.f));
  }
  PetscCall(PetscLogFlops(KernelFlops(grid, mesh->outline->dim, self->species) * grid->components * grid->width *
                          mesh->owned * (self->last - self->first)));
  PetscFunctionReturn(PETSC_SUCCESS);
}
