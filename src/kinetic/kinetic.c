/* Everything per cell is worked out once, on the home mesh; it then goes to the ranks that sweep that cell, and their
 * partial sums come back. */
#include "kinetic/kinetic.h"
#include "kinetic/distribution.h"
#include "kinetic/layout.h"
#include "kinetic/storage.h"

struct Kinetic {
  KineticOptions options;
  const Gas *gas;
  const Mesh *home, *mesh;
  Mesh *ownMesh;
  MPI_Comm space, sharing;
  PetscReal width;
  PetscBool started;
  Distribution *distribution[GAS_MAX_SPECIES];
  PetscSF sourceRoute[GAS_MAX_SPECIES], sumRoute[GAS_MAX_SPECIES]; /* from `home` to each distribution's cells */
  Geometry *geometry;                                              /* of `mesh` */
  BoundaryState *boundary;                                         /* on `mesh` */

  /* On the home mesh. */
  Flow *before;
  PetscReal *collisions, *exact, *sums; /* the first two: species after species */
  Flux *flux;
};

static PetscLogEvent eventSource, eventSweep, eventMoments;

PetscErrorCode KineticCreate(const KineticOptions *options, const MeshSource *source, const Mesh *home,
                             const Boundaries *boundaries, VelocityGrid *const grid[], Kinetic **kinetic)
{
  const PetscInt species = boundaries->gas->count;
  PetscInt first[GAS_MAX_SPECIES], last[GAS_MAX_SPECIES];
  PetscMPIInt rank;
  Kinetic *self;

  PetscFunctionBeginUser;
  PetscCall(PetscLogEventRegister("KineticSource", DM_CLASSID, &eventSource));
  PetscCall(PetscLogEventRegister("KineticSweep", DM_CLASSID, &eventSweep));
  PetscCall(PetscLogEventRegister("KineticMoments", DM_CLASSID, &eventMoments));
  PetscCall(PetscNew(&self));
  *(*kinetic = self) = (Kinetic){
      .options = *options, .gas = boundaries->gas, .home = home, .mesh = home, .width = BoundariesWidth(boundaries)};
  PetscCallMPI(MPI_Comm_rank(home->comm, &rank));
  const PetscMPIInt part = rank % (PetscMPIInt)options->velocityRanks;
  PetscCallMPI(MPI_Comm_split(home->comm, part, rank, &self->space));
  PetscCallMPI(MPI_Comm_split(home->comm, rank - part, rank, &self->sharing));
  if (options->velocityRanks > 1) {
    PetscCall(MeshCreate(source, self->space, &self->ownMesh));
    self->mesh = self->ownMesh;
  }

  PetscCall(GeometryCreate(self->mesh, &self->geometry));
  LayoutBlocks(species, grid, options->velocityRanks, part, first, last);
  for (PetscInt s = 0; s < species; s++) {
    PetscCall(DistributionCreate(self->sharing, self->geometry, boundaries, grid[s], first[s], last[s],
                                 &self->distribution[s]));
    PetscCall(MeshRouteCreate(home, self->mesh, self->distribution[s]->cells, &self->sourceRoute[s]));
    PetscCall(MeshRouteCreate(home, self->mesh, self->distribution[s]->owned, &self->sumRoute[s]));
  }
  const size_t rows = (size_t)home->owned * species;
  PetscCall(PetscCalloc6(self->mesh->boundaryFaces * species, &self->boundary, rows, &self->before,
                         rows * CollisionSize(species), &self->collisions, rows * SUMS, &self->exact,
                         (size_t)home->owned * SUMS, &self->sums, home->faces, &self->flux));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode KineticDestroy(Kinetic **kinetic)
{
  Kinetic *self = *kinetic;

  PetscFunctionBeginUser;
  if (!self) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt s = 0; s < self->gas->count; s++) {
    PetscCall(DistributionDestroy(&self->distribution[s]));
    PetscCall(PetscSFDestroy(&self->sourceRoute[s]));
    PetscCall(PetscSFDestroy(&self->sumRoute[s]));
  }
  PetscCall(PetscFree6(self->boundary, self->before, self->collisions, self->exact, self->sums, self->flux));
  PetscCall(GeometryDestroy(&self->geometry));
  PetscCall(MeshDestroy(&self->ownMesh));
  PetscCallMPI(MPI_Comm_free(&self->space));
  PetscCallMPI(MPI_Comm_free(&self->sharing));
  PetscCall(PetscFree(*kinetic));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Targets(const Kinetic *self, const Moments *moments, PetscInt c, Target target[])
{
  const Mesh *mesh = self->home;
  const PetscInt species = self->gas->count;
  const Moments *here = moments + c * species;
  PetscReal soret[species * species];
  Flow flow[species];
  ThermalForce thermal;

  thermal.soret = soret;
  for (PetscInt s = 0; s < species && self->gas->thermalDiffusion; s++) {
    flow[s] = here[s].flow;
    for (int d = 0; d < 3; d++) thermal.gradLogT[s][d] = 0;
    for (const MeshWeight *w = mesh->stencil + mesh->stencilStart[c]; w < mesh->stencil + mesh->stencilStart[c + 1];
         w++) {
      const PetscReal difference = log(moments[w->cell * species + s].flow.T / flow[s].T);
      for (int d = 0; d < 3; d++) thermal.gradLogT[s][d] += w->weight[d] * difference;
    }
  }
  if (self->gas->thermalDiffusion) {
    ModelThermalDiffusion(self->gas, flow, soret);
    ModelFadeThermalDiffusion(self->gas, flow, &thermal, self->width, soret);
  }
  ModelTargets(self->gas, here, self->gas->thermalDiffusion ? &thermal : NULL, target);
}

static PetscErrorCode SetSources(Kinetic *self, const Iterate *iterate, const PetscReal acceleration[3],
                                 const Swept *last)
{
  const Mesh *home = self->home;
  const PetscInt species = self->gas->count, size = CollisionSize(species);
  Target target[species * species];

  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < home->owned; c++) {
    Targets(self, iterate->moments, c, target);
    for (PetscInt s = 0; s < species; s++) {
      const size_t i = (size_t)c * species + s, row = (size_t)s * home->owned + c;
      const CollisionInput input = {.now = &iterate->moments[i].flow,
                                    .before = self->started ? &self->before[i] : NULL,
                                    .swept = self->started ? &last->moments[i].flow : NULL,
                                    .target = target + s * species,
                                    .self = s,
                                    .species = species,
                                    .volume = home->cell[c].volume,
                                    .width = self->width,
                                    .acceleration = acceleration};
      CollisionSet(self->distribution[s]->grid, &input, (Collision *)(self->collisions + row * size),
                   self->exact + row * SUMS);
      self->before[i] = *input.now;
    }
  }
  PetscCall(
      MeshSumBoundaryFaces(home, self->mesh, species * REALS_IN(BoundaryState), iterate->boundary, self->boundary));
  for (PetscInt s = 0; s < species; s++) {
    Distribution *distribution = self->distribution[s];
    PetscCall(MeshRouteSend(self->sourceRoute[s], size, self->collisions + (size_t)s * home->owned * size,
                            distribution->collisions));
    for (PetscInt f = 0; f < self->mesh->boundaryFaces; f++) {
      Emission emission = self->boundary[f * species + s].emission;
      const PetscReal density = emission.flow.n;
      emission.flow.n = 1;
      const Bell unit = BellOf(distribution->grid, &emission.flow);
      distribution->inflow[f] = (Inflow){GaussianOf(&unit), density, emission.specular};
    }
    PetscCall(MirrorPrepare(distribution->mirror, self->boundary + s, species, !self->started));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From the kernel's totals over `count` faces to one species' fluxes per unit area. */
static void StoreFluxes(const Kinetic *self, PetscInt s, PetscInt count, Flux out[])
{
  const PetscBool planar = self->distribution[s]->grid->dim == 2, swirlFree = self->home->outline->dim < 3;

  for (PetscInt f = 0; f < count; f++) {
    Flux total = self->flux[f], *flux = &out[f * self->gas->count + s];
    if (planar) total.energy = total.momentum[2];
    if (swirlFree) total.momentum[2] = 0;
    *flux = (Flux){0};
    if (self->home->face[f].area > 0) FluxAdd(flux, 1 / self->home->face[f].area, &total);
  }
}

static PetscErrorCode Gather(Kinetic *self, const Iterate *iterate, Swept *swept)
{
  const Mesh *home = self->home;
  const PetscInt species = self->gas->count;

  PetscFunctionBeginUser;
  swept->repairs = 0;
  for (PetscInt s = 0; s < species; s++) {
    const Distribution *distribution = self->distribution[s];
    PetscCall(MeshRouteSum(self->sumRoute[s], SUMS, distribution->sums, self->sums));
    for (PetscInt c = 0; c < home->owned; c++) {
      const size_t i = (size_t)c * species + s;
      const PetscReal *sums = self->sums + (size_t)c * SUMS,
                      *exact = self->exact + ((size_t)s * home->owned + c) * SUMS;
      swept->repairs +=
          !CollisionMoments(distribution->grid->mass, &iterate->moments[i].flow, sums, exact, &swept->moments[i]);
      swept->turning[i] = sums[SUM_TURN];
    }
    PetscCall(MeshSumFaces(self->mesh, home, REALS_IN(Flux), distribution->flux, self->flux));
    StoreFluxes(self, s, home->faces, swept->flux);
    PetscCall(MeshSumBoundaryFaces(self->mesh, home, REALS_IN(Flux), distribution->unitInflux, self->flux));
    StoreFluxes(self, s, home->boundaryFaces, swept->influx);
  }
  PetscCall(MeshUpdateGhosts(home, species * REALS_IN(Moments), swept->moments));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &swept->repairs, 1, MPIU_INT, MPI_SUM, home->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode KineticSweep(Kinetic *self, const Iterate *iterate, const PetscReal acceleration[3], Swept *swept)
{
  PetscFunctionBeginUser;
  PetscCall(PetscLogEventBegin(eventSource, 0, 0, 0, 0));
  PetscCall(SetSources(self, iterate, acceleration, swept));
  PetscCall(PetscLogEventEnd(eventSource, 0, 0, 0, 0));

  PetscCall(PetscLogEventBegin(eventSweep, 0, 0, 0, 0));
  for (PetscInt s = 0; s < self->gas->count; s++)
    PetscCall(DistributionSweep(self->distribution[s], self->options.smoothness));
  PetscCall(PetscLogEventEnd(eventSweep, 0, 0, 0, 0));

  PetscCall(PetscLogEventBegin(eventMoments, 0, 0, 0, 0));
  PetscCall(Gather(self, iterate, swept));
  PetscCall(PetscLogEventEnd(eventMoments, 0, 0, 0, 0));
  self->started = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode KineticReset(Kinetic *self)
{
  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < self->gas->count; s++) {
    PetscCall(PetscArrayzero(self->distribution[s]->storage.values, self->distribution[s]->storage.count));
    PetscCall(MirrorReset(self->distribution[s]->mirror));
  }
  self->started = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

KineticStorage KineticGetStorage(Kinetic *self)
{
  return (KineticStorage){&self->started, self->before, self->distribution};
}

PetscErrorCode KineticScale(Kinetic *self, PetscReal factor)
{
  for (PetscInt s = 0; s < self->gas->count; s++) {
    const Slab f = self->distribution[s]->storage;
    for (size_t i = 0; i < f.count; i++) f.values[i] *= factor;
  }
  return PETSC_SUCCESS;
}
