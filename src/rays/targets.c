#include "rays/targets.h"

static PetscReal Drift(const Boundary *boundary, PetscInt s)
{
  return boundary->nominal.n > 0
             ? VectorNorm(boundary->nominal.u) * sqrt(boundary->all->gas->species[s].mass / boundary->nominal.T)
             : 0;
}

static void FindStreams(PetscInt s, Targets *self)
{
  const Boundaries *all = self->enclosure->boundaries;

  for (const Boundary *boundary = all->boundary; boundary < all->boundary + all->count; boundary++) {
    PetscReal drift[3];
    PetscBool known = Drift(boundary, s) < STREAM_DRIFT || self->lobes == 2 * MOST_STREAMS;
    if (known) continue;
    VectorScale(Drift(boundary, s) / VectorNorm(boundary->nominal.u), boundary->nominal.u, drift);
    if (all->outline->axisymmetric) drift[1] = 0;
    const Lobe lobe = LobeOf(drift);
    for (int k = 0; k < self->lobes; k += 2)
      known = known || (self->lobe[k].concentration == lobe.concentration &&
                        VectorDistance(self->lobe[k].axis[0], lobe.axis[0]) == 0);
    if (known) continue;
    VectorScale(-1, drift, drift);
    self->lobe[self->lobes++] = lobe;
    self->lobe[self->lobes++] = LobeOf(drift);
  }
}

/* Makes a patch of the faces that have this `key`. */
static PetscErrorCode PatchCreate(const Enclosure *enclosure, const PetscInt keyOf[], PetscInt key, Patch *self)
{
  PetscFunctionBeginUser;
  *self = (Patch){0};
  for (PetscInt f = 0; f < enclosure->faces; f++) self->count += keyOf[f] == key;
  PetscCall(PetscMalloc2(self->count, &self->face, self->count, &self->upTo));
  for (PetscInt k = 0, i = 0; k < enclosure->faces; k++) {
    const PetscInt f = enclosure->order[k];
    if (keyOf[f] != key) continue;
    VectorAccumulate(EnclosureArea(enclosure, f), enclosure->tracer.portal[f].centre, self->centre);
    self->chamber = EnclosureChamber(enclosure, f);
    self->face[i] = f;
    self->upTo[i++] = self->area += EnclosureArea(enclosure, f);
  }
  VectorScale(1 / self->area, self->centre, self->centre);
  if (enclosure->outline->axisymmetric) self->centre[1] = 0;
  for (PetscInt i = 0; i < self->count; i++) {
    const Facet *facet = &enclosure->facet[self->face[i]];
    self->upTo[i] /= self->area;
    for (int k = 0; k < facet->corners; k++)
      self->radius = fmax(self->radius, VectorDistance(facet->corner[k], self->centre));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The median by area. */
static PetscErrorCode UsualTemperature(const Enclosure *enclosure, const Glow glow[], PetscReal *usual)
{
  PetscReal *T, left = enclosure->area / 2;
  PetscInt *face;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(enclosure->faces, &T, enclosure->faces, &face));
  for (PetscInt f = 0; f < enclosure->faces; f++) T[f] = glow[face[f] = f].T;
  PetscCall(PetscSortRealWithArrayInt(enclosure->faces, T, face));
  for (PetscInt k = 0; k < enclosure->faces && left > 0; k++) {
    left -= EnclosureStops(enclosure, face[k]) * EnclosureArea(enclosure, face[k]);
    *usual = T[k];
  }
  PetscCall(PetscFree2(T, face));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives each face its grade: 0 if it is heated, else from 1 up as it gets fainter, or -1 if nothing is to aim at it.
 * Brightness counts from that of the faintest face, so that a small disturbance is served as a flow into vacuum is. */
static PetscErrorCode Grade(Targets *self, PetscInt s, const Glow glow[], PetscInt grade[])
{
  const Enclosure *enclosure = self->enclosure;
  PetscReal least = INFINITY, most = 0, darkest = INFINITY, usual = 1, heated = 0;

  PetscFunctionBeginUser;
  PetscCall(UsualTemperature(enclosure, glow, &usual));
  for (PetscInt f = 0; f < enclosure->faces; f++)
    if (EnclosureStops(enclosure, f)) least = fmin(least, glow[f].emitted), most = fmax(most, glow[f].emitted);
  self->brightest = most - least;
  for (PetscInt f = 0; f < enclosure->faces; f++) {
    self->ambient[f] = fmax(glow[f].ambient - least, 0) + LEAST_CONTRAST * least + GAS_ABSENT * most;
    grade[f] = EnclosureStops(enclosure, f) && glow[f].emitted > LEAST_CONTRAST * most &&
                       fabs(log(glow[f].T / usual)) > HEATED_CONTRAST
                   ? 0
                   : -1;
    if (!grade[f]) heated += EnclosureArea(enclosure, f);
    if (EnclosureArea(enclosure, f) > 0) darkest = fmin(darkest, self->ambient[f]);
  }
  for (PetscInt f = 0; f < enclosure->faces; f++) {
    const Boundary *boundary = EnclosureBoundary(enclosure, f);
    const PetscReal excess = glow[f].emitted - least;
    if (!grade[f] && heated < SMALL_SHARE * enclosure->area) continue;
    const PetscBool wide = Drift(boundary, s) >= STREAM_DRIFT && boundary->where->area > SMALL_SHARE * enclosure->area;
    grade[f] = EnclosureStops(enclosure, f) && !wide && excess > AIMED_CONTRAST * darkest
                   ? 1 + (PetscInt)(log(self->brightest / excess) / log(PATCH_RANGE))
                   : -1;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindPatches(Targets *self, PetscInt s, const Glow glow[])
{
  const Enclosure *enclosure = self->enclosure;
  const PetscInt chambers = enclosure->holes.count + 1;
  PetscInt *key, *list, count = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(enclosure->faces, &key, enclosure->faces, &list));
  PetscCall(Grade(self, s, glow, key));
  for (PetscInt f = 0; f < enclosure->faces; f++)
    if (key[f] >= 0) list[count++] = key[f] = key[f] * chambers + EnclosureChamber(enclosure, f);
  PetscCall(PetscSortRemoveDupsInt(&count, list));
  for (; self->patches < PetscMin(count, MOST_PATCHES); self->patches++) {
    Patch *patch = &self->patch[self->patches];
    const PetscInt grade = list[self->patches] / chambers;
    PetscCall(PatchCreate(enclosure, key, list[self->patches], patch));
    patch->brightness = grade ? self->brightest * pow(PATCH_RANGE, 1 - (PetscReal)grade) : INFINITY;
    for (PetscInt i = 0; i < patch->count; i++) self->patchOf[patch->face[i]] = self->patches;
  }
  PetscCall(PetscFree2(key, list));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A power of two, so that Sobol's points are evenly spread. */
static uint16_t Rounded(PetscReal rays)
{
  return rays < FEWEST_AIMED ? 0 : (uint16_t)(1 << PetscMin(ilogb(PETSC_SQRT2 * rays), 15));
}

/* A face or a cell, as far as its rays depend on it. */
typedef struct {
  const PetscReal *x;
  PetscInt chamber;
  PetscReal ambient, spread, aimed;
} Viewpoint;

/* The share of the arrivals that an image of target k could bring, if nothing hid it. */
static PetscReal Share(const Targets *self, const Viewpoint *from, PetscInt k, int image)
{
  const Enclosure *enclosure = self->enclosure;
  const Patch *patch = k < self->patches ? &self->patch[k] : NULL;
  const PetscReal brightness = patch ? patch->brightness : self->brightest;
  const PetscReal area = patch ? patch->area : enclosure->holes.hole[k - self->patches].area;
  PetscReal centre[3], radius;

  if (brightness < AIMED_CONTRAST * from->ambient) return 0;
  if (patch && patch->chamber != from->chamber && area > PATCH_BEYOND_HOLE * self->widestHole) return 0;
  IsometryMove(&enclosure->images.image[image], TargetCentre(self, k, &radius), centre);
  const PetscReal distance = fmax(VectorDistance(centre, from->x) - radius, radius / 2);
  return fmin(brightness * area / (EnclosureIsPlane(enclosure) ? 2 * distance : PETSC_PI * distance * distance) /
                  from->ambient,
              1);
}

static void Allot(const Targets *self, const Viewpoint *from, uint16_t rays[])
{
  const Enclosure *enclosure = self->enclosure;
  const PetscInt aims = self->firstHalo - self->firstTarget;
  PetscReal total = 0, radius;

  rays[SPREAD] = Rounded(fmax(self->refinement * from->spread, 2 * FEWEST_AIMED));
  rays[TO_WALLS] = enclosure->duct ? rays[SPREAD] : 0;
  for (PetscInt i = 0; i < aims; i++) total += Share(self, from, i % self->count, (int)(i / self->count));
  const PetscReal aimed = self->refinement * from->aimed * fmin(AIMED_BUDGET / total, 1);
  for (PetscInt i = 0; i < aims; i++)
    rays[self->firstTarget + i] = Rounded(aimed * Share(self, from, i % self->count, (int)(i / self->count)));
  for (PetscInt k = 0; k < self->strategies - self->firstHalo; k++)
    rays[self->firstHalo + k] = VectorDistance(TargetCentre(self, k, &radius), from->x) > HALO_DISTANCE * radius
                                    ? rays[self->firstTarget + k] / 2
                                    : 0;
}

/* The pilot is not `informed`, and may be biased. */
static void AllotFace(const Targets *self, PetscInt s, PetscInt f, PetscBool informed, uint16_t rays[])
{
  const Enclosure *enclosure = self->enclosure;
  const PetscReal all = enclosure->budget * SPREAD_RAYS * (EnclosureIsPlane(enclosure) ? PLANE_FACTOR : 1);
  const PetscReal spread = PetscClipInterval(all / enclosure->faces, informed ? USUAL_SPREAD : FEWEST_SPREAD,
                                             MOST_SPREAD(enclosure->outline->dim));
  const int against = Drift(EnclosureBoundary(enclosure, f), s) < STREAM_DRIFT;

  Allot(self,
        &(Viewpoint){enclosure->tracer.portal[f].centre, EnclosureChamber(enclosure, f), self->ambient[f],
                     EnclosureStops(enclosure, f) ? spread : fmax(spread / 4, FEWEST_SPREAD),
                     fmax(AIMED_RAYS, spread / 2)},
        rays);
  if (informed) rays[SPREAD] = PetscMax(rays[SPREAD], FEWEST_SPREAD);
  if (enclosure->duct && EnclosureStops(enclosure, f)) /* few of a long face's rays get beyond it */
    rays[SPREAD] = Rounded(
        rays[SPREAD] * fmax(2 * enclosure->facet[f].size / (LONG_FACE * BoundariesLength(enclosure->boundaries)), 1));
  for (int k = against; k < self->lobes; k += 2)
    rays[FIRST_LOBE + k] =
        Rounded(self->refinement * (against ? STREAM_RECEIVED : STREAM_SENT) * fmax(spread / STREAM_RECEIVED, 1));
}

void TargetsAllotCell(const Targets *self, PetscInt c, uint16_t rays[])
{
  const Enclosure *enclosure = self->enclosure;
  const PetscInt dim = enclosure->outline->dim;
  const PetscReal spread = PetscClipInterval(enclosure->budget * CELL_RAYS_IN_ALL / enclosure->outline->cells,
                                             CELL_SPREAD(dim), MOST_SPREAD(dim));

  Allot(self,
        &(Viewpoint){enclosure->tracer.cell[c].centre, enclosure->holes.chamber[c],
                     self->ambient[enclosure->nearest[c]], spread * (EnclosureIsPlane(enclosure) ? PLANE_FACTOR : 1),
                     CELL_AIMED(dim)},
        rays);
  rays[TO_WALLS] = Rounded(CELL_TO_WALLS * rays[TO_WALLS]);
  for (int k = 0; k < self->lobes; k++) rays[FIRST_LOBE + k] = k % 2 ? Rounded(self->refinement * CELL_STREAM) : 0;
}

PetscErrorCode TargetsCreate(const Enclosure *enclosure, PetscInt s, PetscReal refinement, const Glow glow[],
                             PetscBool halos, Targets *self)
{
  const Holes *holes = &enclosure->holes;

  PetscFunctionBeginUser;
  *self = (Targets){.enclosure = enclosure, .refinement = refinement};
  PetscCall(PetscCalloc2(enclosure->faces, &self->patchOf, enclosure->faces, &self->ambient));
  FindStreams(s, self);
  for (PetscInt f = 0; f < enclosure->faces; f++) self->patchOf[f] = EnclosureStops(enclosure, f);
  PetscCall(PatchCreate(enclosure, self->patchOf, 1, &self->walls));
  for (PetscInt f = 0; f < enclosure->faces; f++) self->patchOf[f] = -1;
  if (glow && enclosure->outline->dim > 1) PetscCall(FindPatches(self, s, glow));
  for (PetscInt h = 0; h < holes->count; h++) self->widestHole = fmax(self->widestHole, holes->hole[h].area);
  if (holes->count) self->holeLines = Rounded(refinement * HOLE_LINES / sqrt(holes->count));
  if (holes->count <= MOST_PAIRED) self->pairLines = Rounded(refinement * PAIR_LINES);
  self->count = glow ? self->patches + holes->count : 0;
  self->firstTarget = FIRST_LOBE + self->lobes;
  self->firstHalo = self->firstTarget + self->count * enclosure->images.count;
  self->strategies = self->firstHalo + (halos && !EnclosureIsPlane(enclosure) ? self->count : 0);
  PetscCall(PetscCalloc1((size_t)enclosure->faces * self->strategies, &self->rays));
  for (PetscInt f = 0; f < enclosure->faces; f++)
    if (EnclosureArea(enclosure, f) > 0) AllotFace(self, s, f, glow != NULL, self->rays + (size_t)f * self->strategies);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TargetsDestroy(Targets *self)
{
  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < self->patches; k++) PetscCall(PetscFree2(self->patch[k].face, self->patch[k].upTo));
  PetscCall(PetscFree2(self->walls.face, self->walls.upTo));
  PetscCall(PetscFree2(self->patchOf, self->ambient));
  PetscCall(PetscFree(self->rays));
  *self = (Targets){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
