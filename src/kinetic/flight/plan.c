/* Finds the sources. Everything that a plan takes from the flow is rounded coarsely, so that it does not depend on the
 * last digits of an inexact solve. */
#include "kinetic/flight/plan.h"
#include "kinetic/flight/sample.h"

/* All of these change the answer within the sweep's ray effects. A stream is flown from this speed ratio on, if it
 * collides less than so often across the domain's width; but not through faces that let in less than this share. */
#define STREAM_RATIO 4
#define STREAM_DEPTH 1
#define STREAM_FAINTEST 1e-6
/* A wall is a hot or cold patch where its temperature is this share off that of most walls. */
#define PATCH_CONTRAST 0.1
/* A patch is a source if this share of its molecules gets far. So is any site, if all such sites together send out
 * this share of the flow through the domain. */
#define PATCH_REACH 0.5
#define SOURCE_REACH 0.3
#define SOURCE_FLOW 0.1
/* Once there is a source, all sites fly whose molecules reach its halo this often, except for the dimmest, which send
 * at most this share of what does. */
#define HALO_REACH 0.02
#define DIMMEST 2e-3
/* Rays from the faces, the cells and a stream, for each cell in a section of the mesh; and from any one site. */
#define FACE_RAYS 500
#define CELL_RAYS 2000
#define STREAM_RAYS 200
#define FEWEST_RAYS 32

/* One species. Arrays are over sites, or over boundary faces. */
typedef struct {
  const Survey *survey;
  const Tracer *tracer;
  PetscInt s, cells, faces;
  Light *light;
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

static PetscBool IsStream(const Survey *survey, const Boundary *boundary, PetscInt s, const Light *light)
{
  const PetscReal speed = VectorNorm(boundary->nominal.u), mass = boundary->all->gas->species[s].mass;

  return boundary->uniform && light->power > 0 && speed >= STREAM_RATIO * sqrt(2 * boundary->nominal.T / mass) &&
         !MayBeSmall(boundary) && (survey->forced || light->rate * BoundariesWidth(boundary->all) < STREAM_DEPTH * speed);
}

static PetscBool MayHavePatch(const Boundary *boundary)
{
  return (boundary->nominal.T > 0 && MayBeSmall(boundary)) || boundary->hottest > (1 + PATCH_CONTRAST) * boundary->coldest;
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
  return site >= self->cells && IsStream(self->survey, BoundaryOf(self, site - self->cells), self->s, &self->light[site]);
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
  return BoundaryOf(self, face)->type->solid && fabs(log(self->light[self->cells + face].T / self->wallT)) > PATCH_CONTRAST;
}

/* A boundary's patch is all of it if it supplies gas, and otherwise its hot or cold faces. */
static void FindPatch(Planner *self, const Boundary *boundary)
{
  PetscReal area = 0, length = 0;

  for (PetscInt f = 0; f < self->faces; f++) {
    const Portal *portal = &self->tracer->portal[f];
    if (BoundaryOf(self, f) != boundary || self->light[self->cells + f].power == 0 || InStream(self, self->cells + f)) continue;
    if (boundary->supply[self->s] == 0 && !IsHotOrCold(self, f)) continue;
    self->radius[f] = 1;
    area += portal->area;
    length += portal->area / (2 * PETSC_PI * portal->centre[1]);
  }
  for (PetscInt f = 0; f < self->faces; f++)
    if (BoundaryOf(self, f) == boundary && self->radius[f] > 0) self->radius[f] = PatchRadius(self->tracer->outline, area, length);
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

/* Leaves `ambient` at 0 if there is no source. */
static PetscErrorCode FindAmbient(Planner *self)
{
  PetscReal flow, power[2] = {0}, darkest[2] = {0}; /* of the patches, and of the other sources */

  PetscFunctionBeginUser;
  PetscCall(Throughput(self->survey, self->s, &flow));
  for (PetscInt i = 0; i < self->cells + self->faces; i++) {
    const Reach *reach = &self->reach[i];
    const int other = !InPatch(self, i);
    if (other && (reach->source < SOURCE_REACH || InStream(self, i))) continue;
    const PetscReal sent = self->light[i].power * (other ? reach->source : 1);
    power[other] += sent;
    darkest[other] += sent * reach->darkest;
  }
  if (BoundariesClosed(self->survey->boundaries, self->s) || power[1] < SOURCE_FLOW * flow) power[1] = darkest[1] = 0;
  if (power[0] + power[1] > 0) self->ambient = exp((darkest[0] + darkest[1]) / (power[0] + power[1]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal PowerOfTwo(PetscReal x)
{
  return exp2(round(log2(x)));
}

/* The sweep keeps the ambient brightness, or it would see the source as a small dark one. */
static PetscReal Excess(const Planner *self, PetscInt site)
{
  const PetscReal odds = self->light[site].brightness / self->ambient - 1, rounded = odds > 0.1 ? PowerOfTwo(odds) : 0;
  return rounded > 128 ? 1 : rounded / (1 + rounded);
}

/* What the site would send far by rays. */
static PetscReal Importance(const Planner *self, PetscInt site)
{
  if (InPatch(self, site)) return self->light[site].power;
  if (self->reach[site].halo < HALO_REACH || InStream(self, site)) return 0;
  return self->light[site].power * Excess(self, site) * self->reach[site].halo;
}

static void Add(Planner *self, PetscInt kind, PetscInt site, PetscReal share, PetscReal importance)
{
  Source *source = &self->list[self->count];

  if (share == 0) return;
  *source = (Source){.species = self->s, .kind = kind, .site = site, .share = share, .T = self->wallT, .importance = importance};
  for (int d = 0; d < 3; d++) source->drift[d] = round(2 * self->light[site].drift[d]) / 2;
  self->count++;
}

/* Shares out the rays among the sources from `first` on. */
static void Allot(Planner *self, PetscInt first, PetscReal perCell)
{
  const PetscReal rays = perCell * pow(self->cells, 1 - 1.0 / self->tracer->outline->dim);
  PetscReal total = 0;

  for (const Source *source = self->list + first; source < self->list + self->count; source++) total += source->importance;
  for (Source *source = self->list + first; source < self->list + self->count; source++) {
    source->importance = PowerOfTwo(rays * source->importance / total);
    source->rays = fmax(source->importance, FEWEST_RAYS);
  }
}

static void AddSources(Planner *self)
{
  PetscReal total = 0, count = 0, inCells = 0;

  for (PetscInt i = 0; i < self->cells + self->faces; i++) {
    total += Importance(self, i);
    count += Importance(self, i) > 0;
    if (i < self->cells) inCells = total;
  }
  for (SourceKind kind = SOURCE_FACE; kind <= SOURCE_CELL; kind++) {
    const PetscInt first = self->count;
    for (PetscInt i = 0; i < self->cells + self->faces; i++) {
      const PetscBool heated = InPatch(self, i) && IsHotOrCold(self, i - self->cells);
      if ((i < self->cells) != (kind == SOURCE_CELL) || Importance(self, i) == 0) continue;
      if (!InPatch(self, i) && (Importance(self, i) < DIMMEST * total / count || (i < self->cells && inCells < DIMMEST * total))) continue;
      Add(self, kind, i, kind == SOURCE_AMBIENT ? heated * (Excess(self, i) - 1) : heated ? 1 : Excess(self, i), Importance(self, i));
    }
    Allot(self, first, kind == SOURCE_CELL ? CELL_RAYS : FACE_RAYS);
  }
}

static void AddStream(Planner *self, const Boundary *boundary)
{
  const PetscInt first = self->count;
  PetscReal brightest = 0;

  for (int pass = 0; pass < 2; pass++)
    for (PetscInt i = self->cells; i < self->cells + self->faces; i++) {
      if (BoundaryOf(self, i - self->cells) != boundary || !InStream(self, i)) continue;
      brightest = fmax(brightest, self->light[i].brightness);
      if (pass && self->light[i].brightness > STREAM_FAINTEST * brightest)
        Add(self, SOURCE_STREAM + (PetscInt)(boundary - boundary->all->boundary), i, 1, self->light[i].power);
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
    PetscCall(SurveyReach(self->survey, self->tracer, self->light, self->radius, self->reach));
    for (PetscInt b = 0; b < all->count; b++) DropPatchUnlessSmall(self, &all->boundary[b]);
    PetscCall(FindAmbient(self));
  }
  if (self->ambient > 0) AddSources(self);
  for (PetscInt b = 0; b < all->count; b++) AddStream(self, &all->boundary[b]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsIndex(PetscReal value, PetscInt from, PetscInt to)
{
  return value >= from && value < to && value == floor(value);
}

PetscBool PlanIsSound(const FlightPlan *plan, const Boundaries *boundaries)
{
  const PetscInt cells = boundaries->outline->cells, kinds = SOURCE_STREAM + boundaries->count;
  PetscReal order = 0;

  for (const Source *source = plan->source; source < plan->source + plan->count; source++) {
    const PetscBool cell = source->kind == SOURCE_CELL;
    if (!IsIndex(source->species, 0, boundaries->gas->count) || !IsIndex(source->kind, 0, kinds) ||
        !IsIndex(source->site, cell ? 0 : cells, cell ? cells : cells + boundaries->outline->boundaryFaces) ||
        !IsIndex(source->rays, 1, PETSC_MAX_INT) || source->species * kinds + source->kind < order ||
        !(source->importance > 0) || !isfinite(source->share + source->importance + VectorNorm(source->drift)))
      return PETSC_FALSE;
    order = source->species * kinds + source->kind;
  }
  return PETSC_TRUE;
}

PetscErrorCode PlanCreate(const Survey *survey, const Tracer *tracer, FlightPlan *plan)
{
  const PetscInt cells = tracer->outline->cells, faces = tracer->outline->boundaryFaces;
  Planner blank = {.survey = survey, .tracer = tracer, .cells = cells, .faces = faces};

  PetscFunctionBeginUser;
  *plan = (FlightPlan){0};
  PetscCall(PetscMalloc4(cells + faces, &blank.light, cells + faces, &blank.reach, faces, &blank.radius,
                         cells + 2 * faces, &blank.list));
  for (; blank.s < survey->boundaries->gas->count; blank.s++) {
    Planner planner = blank;
    PetscCall(PlanSpecies(&planner));
    if (!planner.count) continue;
    PetscCall(PetscRealloc((plan->count + planner.count) * sizeof(Source), &plan->source));
    PetscCall(PetscArraycpy(plan->source + plan->count, planner.list, planner.count));
    plan->count += planner.count;
  }
  PetscCall(PetscFree4(blank.light, blank.reach, blank.radius, blank.list));
  PetscFunctionReturn(PETSC_SUCCESS);
}
