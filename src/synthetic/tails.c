/* A species that some inflow lacks falls off exponentially against that stream. Such a tail may fall by decades in one
 * cell, which linear elements cannot hold, or meet the stream at many times its own speed of sound, where its own
 * Navier-Stokes equations are far from the truth and hard to solve.
 *
 * On cells that are wider than the free path, the species is then passive: it has the mixture's velocity and
 * temperature, takes nothing from the sweep, and diffuses as in the limit of Chapman and Enskog. Its equation is
 * linear. On smaller cells the sweep's flux counts, and the synthetic equations need only be robust. */
#include "synthetic/equations.h"
#include "synthetic/tuning.h"

/* A cell's length along the unit vector `way`. */
static PetscReal Extent(const Mesh *mesh, PetscInt c, const PetscReal way[3])
{
  PetscReal extent = 0;

  for (const MeshSide *side = mesh->side + mesh->sideStart[c]; side < mesh->side + mesh->sideStart[c + 1]; side++)
    extent = fmax(extent, 2 * fabs(VectorDot(side->offset, way)));
  return extent;
}

/* Whether the boundaries that feed gas give species s very different shares. */
static PetscBool Contrasts(const Boundaries *all, PetscInt s)
{
  const FeedShares feeds = BoundariesFeedShares(all, s);

  return feeds.most > exp(TAIL_SPAN) * feeds.least;
}

/* The factor by which the share of species s falls from a boundary face's feed to its cell, if that feed is no trace.
 */
static PetscReal FallFromFeed(const Equations *self, const MeshFace *face, PetscInt s)
{
  const PetscReal *supply = self->boundaries->boundary[face->boundary].supply;
  PetscReal all = 0;

  for (PetscInt r = 0; r < self->species; r++) all += supply[r];
  return supply[s] > BULK_SHARE * all ? supply[s] / (all * self->point[face->cell[0] * self->species + s].share) : 0;
}

PetscErrorCode TailsClassify(Equations *self)
{
  const Mesh *mesh = self->mesh;
  const PetscInt species = self->species;
  struct {
    PetscReal mach, paths; /* of the stream in the species' terms; and its free paths in a cell */
  } mean[GAS_MAX_SPECIES] = {{0}};
  struct {
    PetscReal share, dilution, ratio; /* the second is the inverse of the first; the third is between neighbours */
    PetscReal fall;
  } most[GAS_MAX_SPECIES] = {{0}};
  Flow flow[GAS_MAX_SPECIES];

  PetscFunctionBeginUser;
  if (species == 1) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt c = 0; c < mesh->owned; c++) {
    const Point *cell = self->point + c * species;
    for (PetscInt s = 0; s < species; s++) flow[s] = cell[s].flow;
    Flow mixture = GasMixtureFlow(self->gas, flow);
    const PetscReal speed = VectorNorm(mixture.u), weight = mesh->cell[c].volume / mesh->outline->volume;
    if (speed > 0) VectorScale(1 / speed, mixture.u, mixture.u);
    const PetscReal extent = Extent(mesh, c, mixture.u);
    for (PetscInt s = 0; s < species; s++) {
      mean[s].mach += weight * speed * sqrt(self->gas->species[s].mass / mixture.T);
      mean[s].paths += weight * extent / cell[s].freePath;
      most[s].share = fmax(most[s].share, cell[s].share);
      most[s].dilution = fmax(most[s].dilution, 1 / cell[s].share);
      for (const MeshSide *side = mesh->side + mesh->sideStart[c]; side < mesh->side + mesh->sideStart[c + 1]; side++)
        if (side->neighbour >= 0)
          most[s].ratio = fmax(most[s].ratio, cell[s].share / self->point[side->neighbour * species + s].share);
    }
  }
  for (PetscInt i = 0; i < mesh->boundaryFaces * species; i++)
    most[i % species].fall = fmax(most[i % species].fall, FallFromFeed(self, &mesh->face[i / species], i % species));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, most, 4 * (int)species, MPIU_REAL, MPI_MAX, mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, mean, 2 * (int)species, MPIU_REAL, MPI_SUM, mesh->comm));
  for (PetscInt s = 0; s < species; s++) {
    const PetscReal span = log(most[s].share * most[s].dilution);
    const PetscBool fast = mean[s].mach > TAIL_MACH, steep = span > PASSIVE_SPAN || most[s].ratio > PASSIVE_RATIO;
    const PetscBool falls = span >= TAIL_SPAN && Contrasts(self->boundaries, s);
    self->bulk[s] = falls && most[s].share > BULK_SHARE && most[s].fall < BULK_FALL;
    self->coarse[s] = mean[s].paths > PASSIVE_PATHS;
    if (!falls) self->tail[s] = TAIL_NONE;
    else if (self->bulk[s]) self->tail[s] = fast ? TAIL_FAST : TAIL_SLOW;
    else if (!fast && !steep) self->tail[s] = TAIL_SLOW;
    else self->tail[s] = self->coarse[s] ? TAIL_PASSIVE : TAIL_FAST;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The share beyond which species s is passive, or 0. */
static PetscReal PassiveShare(const Equations *self, PetscInt s, PetscBool cold)
{
  if (self->tail[s] == TAIL_NONE) return 0;
  if (self->bulk[s]) return cold || self->coarse[s] ? BULK_PASSIVE_SHARE : DEEP_PASSIVE_SHARE;
  return cold || self->tail[s] == TAIL_PASSIVE ? PASSIVE_SHARE : 0;
}

void TailsWeigh(Equations *self, PetscBool cold, const Moments *swept)
{
  for (PetscInt i = 0; i < self->mesh->cells * self->species; i++) {
    const PetscReal faint = PassiveShare(self, i % self->species, cold);
    Point *point = &self->point[i];
    /* On fine cells, a bulk species is active as far as its molecules fly. */
    const PetscBool flown = swept && self->bulk[i % self->species] && !self->coarse[i % self->species];
    const PetscReal share = point->share * (flown ? fmax(swept[i].flow.n / point->density, 1) : 1);
    /* The least part of what the sweep leaks would swamp a cell. So this weight is exactly 1 in a dense gas. */
    const PetscReal dense = cold ? 1 : 1 - SmoothStep(point->freePath / (PASSIVE_KNUDSEN * self->length) - 1);
    point->passive = faint > 0 ? dense * exp(-PetscSqr(share / faint)) : 0;
  }
}

/* The friction grows so that only the share 1 - passive of the slip is left. The mixture takes the reaction. */
void TailsCouple(const Equations *self, PetscInt c, const Point *cell, Flux gain[])
{
  const PetscInt species = self->species;
  PetscReal share[species], passive = 0;
  Flux sum = {0};
  Flow mean = {0};

  for (PetscInt s = 0; s < species; s++) passive += cell[s].passive;
  if (passive == 0) return;
  const PetscReal across = MeshCellSurface(self->mesh, c) / self->mesh->cell[c].volume;
  PointShares(species, cell, share);
  for (PetscInt s = 0; s < species; s++) {
    mean.T += share[s] * cell[s].flow.T;
    VectorAccumulate(share[s], cell[s].flow.u, mean.u);
  }
  for (PetscInt s = 0; s < species; s++) {
    const PetscReal mass = self->gas->species[s].mass, weight = cell[s].passive;
    const PetscReal crossing = sqrt(mean.T / mass + VectorDot(mean.u, mean.u)) * across;
    const PetscReal count =
        cell[s].flow.n * weight / (1 - weight + PASSIVE_SLIP) * (cell[s].dragRate + weight * weight * crossing);
    Flux own = {0};
    for (int d = 0; d < 3; d++) own.momentum[d] = count * mass * (mean.u[d] - cell[s].flow.u[d]);
    own.energy = 1.5 * count * (mean.T - cell[s].flow.T) + VectorDot(own.momentum, mean.u);
    FluxAdd(&gain[s], 1, &own);
    FluxAdd(&sum, 1, &own);
  }
  for (PetscInt s = 0; s < species; s++) FluxAdd(&gain[s], -share[s], &sum);
}

Flow TailsFlow(const Equations *self, PetscInt s, const Point *cell, PetscReal weight)
{
  const Point *point = &cell[s];
  const PetscReal mass = self->gas->species[s].mass, variance = point->flow.T / mass;
  PetscReal meanMass = 0;
  Flow flow = point->flow;

  for (PetscInt r = 0; r < self->species; r++) meanMass += cell[r].share * self->gas->species[r].mass;
  for (int d = 0; d < 3; d++)
    flow.u[d] -= weight * variance / (point->dragRate + sqrt(variance) / self->length) *
                 (point->shareGradient[d] + (1 - mass / meanMass) * point->gradient[LOG_P][d] +
                  point->soret * point->gradient[LOG_T][d]);
  return flow;
}
