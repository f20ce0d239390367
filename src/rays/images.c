#include "rays/images.h"

/* Isometries that differ by less than this, in units of the domain, are the same. */
#define SAME 1e-7

static const Isometry IDENTITY = {.matrix = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

static int Find(const Tracer *tracer, int count, const Isometry list[], const Isometry *wanted)
{
  const PetscReal size = VectorDistance(tracer->outline->lower, tracer->outline->upper);

  for (int i = 0; i < count; i++) {
    PetscReal miss = VectorDistance(list[i].shift, wanted->shift) / size;
    for (int d = 0; d < 3; d++) miss += VectorDistance(list[i].matrix[d], wanted->matrix[d]);
    if (miss < SAME) return i;
  }
  return -1;
}

static Isometry IsometryOf(const Portal *portal)
{
  Isometry isometry = IDENTITY;

  VectorScale(1, portal->shift, isometry.shift);
  if (portal->beyond >= 0) return isometry;
  for (int d = 0; d < 3; d++) VectorAccumulate(-2 * portal->normal[d], portal->normal, isometry.matrix[d]);
  VectorScale(2 * VectorDot(portal->normal, portal->centre), portal->normal, isometry.shift);
  return isometry;
}

static Isometry Compose(const Isometry *second, const Isometry *first)
{
  Isometry both = {0};

  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++) VectorAccumulate(second->matrix[i][k], first->matrix[k], both.matrix[i]);
  IsometryMove(second, first->shift, both.shift);
  return both;
}

/* Adds a boundary's planes to the `count` mirrors so far, and returns their new number. A curved one adds none. */
static int ListMirrors(const Tracer *tracer, PetscInt b, int count, Isometry mirror[], Images *self)
{
  int now = count;

  for (PetscInt p = 0; p < tracer->portals && now <= MOST_MIRRORS; p++) {
    const Portal *portal = &tracer->portal[p];
    if (portal->boundary != b || (tracer->outline->axisymmetric && portal->beyond < 0 && portal->normal[1] != 0))
      continue;
    mirror[now] = IsometryOf(portal);
    self->mirror[p] = Find(tracer, now + 1, mirror, &mirror[now]);
    now += self->mirror[p] == now;
  }
  for (PetscInt p = 0; p < tracer->portals && now > MOST_MIRRORS; p++)
    if (tracer->portal[p].boundary == b) self->mirror[p] = -1;
  return now > MOST_MIRRORS ? count : now;
}

/* Images are added by the number of passages that lead to them, and all of one number or none. So a ray passes only
 * listed images on its way to a listed one, whichever way it is followed. */
static void ListImages(const Tracer *tracer, int mirrors, const Isometry mirror[], int most, Images *self)
{
  Isometry found[MOST_IMAGES * (MOST_MIRRORS + 1)] = {IDENTITY};

  for (int count = 1; count > self->count && count <= most;) {
    const int first = self->count;
    self->count = count;
    for (int k = first * mirrors; k < self->count * mirrors; k++) {
      found[count] = Compose(&mirror[k % mirrors], &found[k / mirrors]);
      count += Find(tracer, count, found, &found[count]) < 0;
    }
  }
  memcpy(self->image, found, self->count * sizeof *found);
  for (int k = 0; k < self->count * mirrors; k++) {
    const Isometry next = Compose(&mirror[k % mirrors], &found[k / mirrors]);
    self->after[k / mirrors][k % mirrors] = Find(tracer, self->count, found, &next);
  }
}

PetscErrorCode ImagesCreate(const Tracer *tracer, const Boundaries *boundaries, PetscReal least, int most, Images *self)
{
  Isometry mirror[MOST_MIRRORS + 1];
  int mirrors = 0;

  PetscFunctionBeginUser;
  *self = (Images){0};
  PetscCall(PetscMalloc1(tracer->portals, &self->mirror));
  for (PetscInt p = 0; p < tracer->portals; p++) self->mirror[p] = -1;
  for (PetscInt b = 0; b < boundaries->count; b++)
    if (boundaries->boundary[b].reflects >= least || boundaries->boundary[b].where->periodic)
      mirrors = ListMirrors(tracer, b, mirrors, mirror, self);
  ListImages(tracer, mirrors, mirror, most, self);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ImagesDestroy(Images *self)
{
  return PetscFree(self->mirror);
}
