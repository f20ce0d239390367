/* Finds the sources. Everything that a plan takes from the flow is rounded coarsely, so that it does not depend on the
 * last digits of an inexact solve. */
#include "kinetic/flight/plan.h"
#include "kinetic/flight/tuning.h"
#include "rays/sample.h"

/* One species. Arrays are over sites, or over boundary faces. */
typedef struct {
  const Survey *survey;
  const Tracer *tracer;
  PetscInt s, cells, faces;
  Light *light;
  TargetLight *target; /* per cell and partner */
  Reach *reach;
  PetscReal *radius; /* per face: of its patch; 0 if it is in none, or its patch is no source */
  PetscReal wallT;   /* that of most walls */
  PetscReal ambient; /* the brightness around the sources */
  Source *list;
  PetscInt count;
} Planner;

/* `length` is that of the patch's outline in the plane of an axisymmetric mesh. */
static PetscReal PatchRadius(const MeshOutline *outline, PetscReal area, PetscReal length)
{
  if (outline->axisymmetric) return fmin(sqrt(area / PETSC_PI), length / 2);
  return outline->dim == 3 ? sqrt(area / PETSC_PI) : area / 2;
}

/* Whether the domain has room to see a whole boundary from afar. */
static PetscBool MayBeSmall(const Boundary *boundary)
{
  const MeshOutline *outline = boundary->all->outline;
  const MeshBoundary *where = boundary->where;

  return where->area > 0 &&
         PATCH_RADII * PatchRadius(outline, where->area, where->area / (2 * PETSC_PI * where->centre[1])) <
             VectorDistance(outline->lower, outline->upper);
}

static PetscBool LetInTheSameGas(const Boundary *a, const Boundary *b)
{
  PetscBool same =
      a->uniform && b->uniform && a->nominal.T == b->nominal.T && VectorDistance(a->nominal.u, b->nominal.u) == 0;

  for (PetscInt s = 0; s < a->all->gas->count; s++) same = same && a->supply[s] == b->supply[s];
  return same;
}

PetscInt PlanStreamOf(const Boundaries *boundaries, PetscInt b)
{
  PetscInt first = 0;

  while (first < b && !LetInTheSameGas(&boundaries->boundary[first], &boundaries->boundary[b])) first++;
  return first;
}

/* A stream is wider than its molecules spread across half of the domain. A narrower jet is a patch. */
static PetscBool IsStream(const Survey *survey, const Boundary *boundary, PetscInt s, const Light *light)
{
  const Boundaries *all = survey->boundaries;
  const PetscReal speed = VectorNorm(boundary->nominal.u),
                  thermal = sqrt(boundary->nominal.T / all->gas->species[s].mass);
  PetscReal area = 0;

  if (!boundary->uniform || light->power == 0 || speed < STREAM_RATIO * PETSC_SQRT2 * thermal) return PETSC_FALSE;
  for (const Boundary *other = all->boundary; other < all->boundary + all->count; other++)
    if (LetInTheSameGas(boundary, other)) area += other->where->area;
  return PatchRadius(all->outline, area, INFINITY) * speed >
             thermal * VectorDistance(all->outline->lower, all->outline->upper) / 2 &&
         (survey->forced || light->rate * BoundariesLength(all) < STREAM_DEPTH * speed);
}

static PetscBool MayHavePatch(const Boundary *boundary)
{
  PetscBool supplies = PETSC_FALSE;

  for (PetscInt s = 0; s < boundary->all->gas->count; s++) supplies = supplies || boundary->supply[s] > 0;
  return (boundary->nominal.T > 0 && MayBeSmall(boundary)) || (supplies && boundary->varies) ||
         boundary->hottest > (1 + PATCH_CONTRAST) * boundary->coldest;
}

PetscErrorCode PlanIsLikely(const Survey *survey, PetscBool *likely)
{
  const Mesh *mesh = survey->mesh;
  const Boundaries *boundaries = survey->boundaries;

  PetscFunctionBeginUser;
  *likely = survey->forced && survey->flux;
  for (PetscInt s = 0; s < boundaries->gas->count; s++) {
    PetscReal most[] = {0, 0, 0}; /* of the brightness, of 1 over it, and of the reasons to look closer */
    for (PetscInt f = 0; f < mesh->boundaryFaces; f++) {
      const Boundary *boundary = &boundaries->boundary[mesh->face[f].boundary];
      const Light light = LightOfFace(survey, s, f);
      most[0] = fmax(most[0], light.brightness);
      if (IsStream(survey, boundary, s, &light) || (survey->flux && MayHavePatch(boundary))) most[2] = 1;
    }
    for (PetscInt c = 0; c < mesh->owned && survey->flux; c++) {
      const PetscReal brightness = LightOfCell(survey, s, c).brightness;
      most[0] = fmax(most[0], brightness), most[1] = fmax(most[1], 1 / brightness);
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, most, 3, MPIU_REAL, MPI_MAX, mesh->comm));
    *likely = *likely || most[2] > 0 || most[0] * most[1] > Dilution(mesh->outline, SOURCE_RADII);
  }
  *likely = *likely && mesh->outline->dim > 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static const Boundary *BoundaryOf(const Planner *self, PetscInt face)
{
  return &self->survey->boundaries->boundary[self->tracer->portal[face].boundary];
}

static PetscBool InStream(const Planner *self, PetscInt site)
{
  return site >= self->cells &&
         IsStream(self->survey, BoundaryOf(self, site - self->cells), self->s, &self->light[site]);
}

/* The median by area. */
static PetscErrorCode FindWallTemperature(Planner *self)
{
  PetscInt *face, count = 0;
  PetscReal *T, area = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(self->faces, &T, self->faces, &face));
  for (PetscInt f = 0; f < self->faces; f++) {
    if (!BoundaryOf(self, f)->type->solid || self->light[self->cells + f].power == 0) continue;
    T[count] = self->light[self->cells + f].T;
    area += self->tracer->portal[face[count++] = f].area / 2;
  }
  PetscCall(PetscSortRealWithArrayInt(count, T, face));
  for (PetscInt k = 0; k < count && area > 0; area -= self->tracer->portal[face[k++]].area) self->wallT = T[k];
  PetscCall(PetscFree2(T, face));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsHotOrCold(const Planner *self, PetscInt face)
{
  return BoundaryOf(self, face)->type->solid &&
         (BoundaryOf(self, face)->capture[self->s] < 1 || BoundaryOf(self, face)->supply[self->s] > 0) &&
         fabs(log(self->light[self->cells + face].T / self->wallT)) > PATCH_CONTRAST;
}

static PetscBool Supplies(const Boundary *boundary, PetscInt face, PetscInt s)
{
  return boundary->supply[s] > 0 && BoundaryAmountAt(boundary, face)[s] >= PATCH_SUPPLY * boundary->meanAmount[s];
}

/* A boundary's patch is the faces that supply its gas, and its hot or cold ones. */
static void FindPatch(Planner *self, const Boundary *boundary)
{
  PetscReal area = 0, length = 0;

  for (PetscInt f = 0; f < self->faces; f++) {
    const Portal *portal = &self->tracer->portal[f];
    if (BoundaryOf(self, f) != boundary || self->light[self->cells + f].power == 0 || InStream(self, self->cells + f))
      continue;
    if (!Supplies(boundary, f, self->s) && !IsHotOrCold(self, f)) continue;
    self->radius[f] = 1;
    area += portal->area;
    length += portal->area / (2 * PETSC_PI * portal->centre[1]);
  }
  for (PetscInt f = 0; f < self->faces; f++)
    if (BoundaryOf(self, f) == boundary && self->radius[f] > 0)
      self->radius[f] = PatchRadius(self->tracer->outline, area, length);
}

static void DropPatchUnlessSmall(Planner *self, const Boundary *boundary)
{
  PetscReal excess = 0;

  for (PetscInt f = 0; f < self->faces; f++)
    if (BoundaryOf(self, f) == boundary && self->radius[f] > 0)
      excess += self->light[self->cells + f].power * (self->reach[self->cells + f].patch - PATCH_REACH);
  for (PetscInt f = 0; f < self->faces && excess < 0 && !self->survey->forced; f++)
    if (BoundaryOf(self, f) == boundary) self->radius[f] = 0;
}

static PetscBool InPatch(const Planner *self, PetscInt site)
{
  return site >= self->cells && self->radius[site - self->cells] > 0;
}

static PetscErrorCode Throughput(const Survey *survey, PetscInt s, PetscReal *flow)
{
  const Mesh *mesh = survey->mesh;

  PetscFunctionBeginUser;
  *flow = 0;
  for (PetscInt f = 0; f < mesh->boundaryFaces; f++)
    *flow += mesh->face[f].area * fabs(survey->flux[f * survey->boundaries->gas->count + s].mass) / 2;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, flow, 1, MPIU_REAL, MPI_SUM, mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets `ambient` to 0 if there is no source. Each cell that has been probed counts `weight` times. */
static PetscErrorCode FindAmbient(Planner *self, PetscReal weight)
{
  PetscReal flow, power[2] = {0}, darkest[2] = {0}; /* of the patches, and of the other sources */

  PetscFunctionBeginUser;
  PetscCall(Throughput(self->survey, self->s, &flow));
  for (PetscInt i = 0; i < self->cells + self->faces; i++) {
    const Reach *reach = &self->reach[i];
    const int other = !InPatch(self, i);
    if (other && (reach->source < SOURCE_REACH || InStream(self, i))) continue;
    const PetscReal sent = self->light[i].power * (other ? reach->source : 1) * (i < self->cells ? weight : 1);
    power[other] += sent;
    darkest[other] += sent * log(reach->darkest + 1e-300);
  }
  if (BoundariesClosed(self->survey->boundaries, self->s) || power[1] < SOURCE_FLOW * flow) power[1] = darkest[1] = 0;
  self->ambient = power[0] + power[1] > 0 ? exp((darkest[0] + darkest[1]) / (power[0] + power[1])) : 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal PowerOfTwo(PetscReal x)
{
  return exp2(round(log2(x)));
}

/* The sweep keeps the ambient brightness, or it would see the source as a small dark one. */
static PetscReal Excess(const Planner *self, PetscInt site)
{
  const PetscReal odds = self->light[site].brightness / self->ambient - 1,
                  rounded = odds > LEAST_ODDS ? PowerOfTwo(odds) : 0;
  return rounded > MOST_ODDS ? 1 : rounded / (1 + rounded);
}

/* What the site would send far by rays. */
static PetscReal Importance(const Planner *self, PetscInt site)
{
  if (InPatch(self, site)) return self->light[site].power;
  if (self->reach[site].halo < HALO_REACH || InStream(self, site)) return 0;
  return self->light[site].power * Excess(self, site) * self->reach[site].halo;
}

static void Add(Planner *self, Source source, const PetscReal drift[3])
{
  if (source.share == 0) return;
  source.species = self->s;
  for (int d = 0; d < 3; d++) source.drift[d] = round(2 * drift[d]) / 2;
  self->list[self->count++] = source;
}

/* Shares out the rays among the sources from `first` on. */
static void Allot(Planner *self, PetscInt first, PetscReal perCell)
{
  const PetscReal rays = self->survey->refinement * perCell * pow(self->cells, 1 - 1.0 / self->tracer->outline->dim);
  PetscReal total = 0;

  for (const Source *source = self->list + first; source < self->list + self->count; source++)
    total += source->importance;
  for (Source *source = self->list + first; source < self->list + self->count; source++) {
    source->importance = PowerOfTwo(rays * source->importance / total);
    source->rays = fmax(source->importance,
                        source->kind == SOURCE_CELL && source->transparent == 0 ? OPAQUE_CELL_RAYS : FEWEST_RAYS);
  }
}

/* Rays carry all of a hot or cold face's molecules, and take back those that the sweep emits in their place. */
static void AddFaces(Planner *self, SourceKind kind, PetscReal least)
{
  const PetscInt first = self->count;

  for (PetscInt i = self->cells; i < self->cells + self->faces; i++) {
    const PetscBool heated = InPatch(self, i) && IsHotOrCold(self, i - self->cells);
    const PetscReal share = kind == SOURCE_AMBIENT ? heated * (Excess(self, i) - 1) : heated ? 1 : Excess(self, i);
    if (InPatch(self, i) || Importance(self, i) > least)
      Add(self, (Source){.kind = kind, .site = i, .share = share, .T = self->wallT, .importance = Importance(self, i)},
          self->light[i].drift);
  }
  Allot(self, first, FACE_RAYS);
}

/* `share` is the cells' part in all that flies far. */
static void AddCells(Planner *self, PetscReal least, PetscReal share)
{
  const PetscInt first = self->count, species = self->survey->boundaries->gas->count;

  for (PetscInt k = 0; k < self->cells * species; k++) {
    const PetscInt c = k / species;
    const PetscReal importance = Importance(self, c) * self->target[k].share;
    if (importance > least)
      Add(self,
          (Source){.kind = SOURCE_CELL,
                   .site = c,
                   .partner = k % species,
                   .share = Excess(self, c),
                   .transparent =
                       self->light[c].rate * SiteAt(self->tracer, c).size < TRANSPARENT_CELL * self->light[c].speed,
                   .importance = importance},
          self->target[k].drift);
  }
  Allot(self, first, share * CELL_RAYS);
}

static PetscErrorCode AddSources(Planner *self)
{
  PetscReal total = 0, count = 0, inCells = 0;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < self->cells + self->faces; i++) {
    total += Importance(self, i);
    count += Importance(self, i) > 0;
    if (i < self->cells) inCells = total;
  }
  AddFaces(self, SOURCE_FACE, DIMMEST * total / count);
  AddFaces(self, SOURCE_AMBIENT, DIMMEST * total / count);
  if (inCells <= DIMMEST_GAS * total) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SurveyTargets(self->survey, self->s, self->target));
  AddCells(self, DIMMEST * total / count, inCells / total);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void AddStream(Planner *self, PetscInt stream)
{
  const PetscInt first = self->count;
  PetscReal brightest = 0;

  for (int pass = 0; pass < 2; pass++)
    for (PetscInt i = self->cells; i < self->cells + self->faces; i++) {
      if (!InStream(self, i) ||
          PlanStreamOf(self->survey->boundaries, self->tracer->portal[i - self->cells].boundary) != stream)
        continue;
      brightest = fmax(brightest, self->light[i].brightness);
      if (pass && self->light[i].brightness > STREAM_FAINTEST * brightest)
        Add(self, (Source){.kind = SOURCE_STREAM + stream, .site = i, .share = 1, .importance = self->light[i].power},
            self->light[i].drift);
    }
  Allot(self, first, STREAM_RAYS);
}

static PetscErrorCode PlanSpecies(Planner *self)
{
  const Boundaries *all = self->survey->boundaries;

  PetscFunctionBeginUser;
  PetscCall(SurveyLight(self->survey, self->s, self->light));
  PetscCall(PetscArrayzero(self->radius, self->faces));
  if (self->survey->flux) {
    PetscCall(FindWallTemperature(self));
    for (PetscInt b = 0; b < all->count; b++) FindPatch(self, &all->boundary[b]);
    PetscCall(SurveyReach(self->survey, self->tracer, self->light, self->radius, GLANCE, self->reach));
    for (PetscInt b = 0; b < all->count; b++) DropPatchUnlessSmall(self, &all->boundary[b]);
    PetscCall(FindAmbient(self, 2 * GLANCE));
  }
  if (self->ambient > 0) {
    PetscCall(SurveyReach(self->survey, self->tracer, self->light, self->radius, 1, self->reach));
    PetscCall(FindAmbient(self, 1));
  }
  if (self->ambient > 0) PetscCall(AddSources(self));
  for (PetscInt b = 0; b < all->count; b++) AddStream(self, b);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsIndex(PetscReal value, PetscInt from, PetscInt to)
{
  return value >= from && value < to && value == floor(value);
}

PetscBool PlanIsRetired(const FlightPlan *plan)
{
  for (const Source *source = plan->source; source < plan->source + plan->count; source++)
    if (source->kind == SOURCE_RETIRED) return PETSC_TRUE;
  return PETSC_FALSE;
}

PetscBool PlanIsSound(const FlightPlan *plan, const Boundaries *boundaries)
{
  const PetscInt cells = boundaries->outline->cells, kinds = SOURCE_STREAM + boundaries->count;
  PetscReal order = -1;

  for (const Source *source = plan->source; source < plan->source + plan->count; source++) {
    const PetscBool cell = source->kind == SOURCE_CELL;
    const PetscReal place =
        ((source->species * kinds + source->kind) * (cells + boundaries->outline->boundaryFaces) + source->site) *
            boundaries->gas->count +
        source->partner;
    if (!IsIndex(source->species, 0, boundaries->gas->count) || !IsIndex(source->kind, 0, kinds) ||
        !IsIndex(source->partner, 0, boundaries->gas->count) ||
        !IsIndex(source->site, cell ? 0 : cells, cell ? cells : cells + boundaries->outline->boundaryFaces) ||
        !IsIndex(source->rays, 1, PETSC_MAX_INT) || place <= order || !(source->importance > 0) ||
        !isfinite(source->share + source->importance + VectorNorm(source->drift)))
      return PETSC_FALSE;
    order = place;
  }
  return PETSC_TRUE;
}

PetscErrorCode PlanCreate(const Survey *survey, const Tracer *tracer, FlightPlan *plan)
{
  const PetscInt cells = tracer->outline->cells, faces = tracer->outline->boundaryFaces;
  const size_t targets = (size_t)cells * survey->boundaries->gas->count;
  Planner blank = {.survey = survey, .tracer = tracer, .cells = cells, .faces = faces};

  PetscFunctionBeginUser;
  *plan = (FlightPlan){0};
  PetscCall(PetscMalloc5(targets, &blank.target, cells + faces, &blank.light, cells + faces, &blank.reach, faces,
                         &blank.radius, targets + 2 * faces, &blank.list));
  for (; blank.s < survey->boundaries->gas->count; blank.s++) {
    Planner planner = blank;
    PetscCall(PlanSpecies(&planner));
    if (!planner.count) continue;
    PetscCall(PetscRealloc((plan->count + planner.count) * sizeof(Source), &plan->source));
    PetscCall(PetscArraycpy(plan->source + plan->count, planner.list, planner.count));
    plan->count += planner.count;
  }
  PetscCall(PetscFree5(blank.target, blank.light, blank.reach, blank.radius, blank.list));
  PetscFunctionReturn(PETSC_SUCCESS);
}
