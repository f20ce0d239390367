/* A weight changes by its cube times the multipliers of its two faces, which is the least change in a norm that favours
 * the light ones. So the heavy chords take the correction, and those that were aimed at a source keep their accuracy.
 */
#include "rays/balance.h"
#include "rays/krylov.h"
#include <petscblaslapack.h>

/* A face's conditions are on 1 and on the three components of the direction. */
enum { CONDITIONS = 4 };

typedef struct {
  Quad sum, gram[CONDITIONS]; /* the second becomes its inverse, times `scale` */
  PetscReal scale;            /* the square of a typical heavy weight; the unknowns are the multipliers times this */
} Face;

typedef struct {
  const Enclosure *enclosure;
  size_t count;
  Chord *chord;
  PetscBool plane; /* only the direction within the plane counts */
  Quad used;       /* 1 for each condition that applies */
  Face *face;
  Quad *multiplier, *change;
} Balance;

INLINE Quad Terms(const Balance *self, const ChordEnd *end)
{
  const float scale = self->plane ? 1 / sqrtf(end->way[0] * end->way[0] + end->way[1] * end->way[1]) : 1;
  return self->used * (Quad){1, scale * end->way[0], scale * end->way[1], end->way[2]};
}

/* A weight's change, over the weight. */
INLINE PetscReal Growth(const Balance *self, const Chord *chord, const Quad terms[2])
{
  const Quad both = terms[0] * self->multiplier[chord->end[0].face] + terms[1] * self->multiplier[chord->end[1].face];
  return chord->weight * chord->weight * ((both[0] + both[1]) + (both[2] + both[3]));
}

static Quad Precondition(const Face *face, Quad lack)
{
  return face->gram[0] * lack[0] + face->gram[1] * lack[1] + face->gram[2] * lack[2] + face->gram[3] * lack[3];
}

static void SetMultipliers(const Balance *self, const PetscReal x[])
{
  for (PetscInt f = 0; f < self->enclosure->faces; f++)
    self->multiplier[f] = ((const Quad *)x)[f] / self->face[f].scale;
}

static PetscErrorCode Apply(void *context, const PetscReal x[], PetscReal y[])
{
  const Balance self = *(const Balance *)context;
  const PetscInt faces = self.enclosure->faces;

  PetscFunctionBeginUser;
  SetMultipliers(&self, x);
  PetscCall(PetscArrayzero(self.change, faces));
  for (const Chord *chord = self.chord; chord < self.chord + self.count; chord++) {
    const Quad terms[] = {Terms(&self, &chord->end[0]), Terms(&self, &chord->end[1])};
    const PetscReal change = chord->weight * Growth(&self, chord, terms);
    for (int e = 0; e < 2; e++) self.change[chord->end[e].face] += change * terms[e];
  }
  PetscCall(SumOverRanks(self.enclosure->comm, (size_t)CONDITIONS * faces, self.change));
  for (PetscInt f = 0; f < faces; f++) ((Quad *)y)[f] = Precondition(&self.face[f], self.change[f]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A face without chords is left alone. */
static void Invert(Face *face)
{
  PetscReal matrix[CONDITIONS][CONDITIONS], inverse[CONDITIONS][CONDITIONS] = {{0}};
  PetscBLASInt n = CONDITIONS, info;
  const PetscReal size = face->gram[0][0];

  face->scale = size > 0 ? size / face->sum[0] : 1;
  memcpy(matrix, face->gram, sizeof matrix);
  for (int k = 0; k < CONDITIONS; k++) matrix[k][k] += REGULARISATION * size, inverse[k][k] = face->scale;
  LAPACKpotrf_("U", &n, matrix[0], &n, &info);
  if (info) memset(inverse, 0, sizeof inverse);
  else LAPACKpotrs_("U", &n, &n, matrix[0], &n, inverse[0], &n, &info);
  memcpy(face->gram, inverse, sizeof inverse);
}

/* Gives the right-hand side, and the largest error of a face over its area. */
static PetscErrorCode Measure(const Balance *self, const Optics optics[], Quad right[], PetscReal *worst)
{
  const Enclosure *enclosure = self->enclosure;

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(self->face, enclosure->faces));
  for (const Chord *chord = self->chord; chord < self->chord + self->count; chord++)
    for (const ChordEnd *end = chord->end; end < chord->end + 2; end++) {
      const Quad terms = chord->weight * Terms(self, end);
      self->face[end->face].sum += terms;
      for (int k = 0; k < CONDITIONS; k++) self->face[end->face].gram[k] += chord->weight * terms[k] * terms;
    }
  PetscCall(SumOverRanks(enclosure->comm, (size_t)enclosure->faces * REALS_IN(Face), self->face));
  *worst = 0;
  for (PetscInt f = 0; f < enclosure->faces; f++) {
    const PetscReal *normal = enclosure->facet[f].axis[0], area = optics[f].stops * EnclosureArea(enclosure, f);
    const PetscReal mean = self->plane ? PETSC_PI / 4 : 2.0 / 3;
    const Quad lack =
        area * self->used * (Quad){1, mean * normal[0], mean * normal[1], mean * normal[2]} - self->face[f].sum;
    Invert(&self->face[f]);
    right[f] = Precondition(&self->face[f], lack);
    for (int k = 0; k < CONDITIONS && self->face[f].sum[0] > 0; k++) *worst = fmax(*worst, fabs(lack[k]) / area);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One solve, unless no face is off by more than `tolerance`. */
static PetscErrorCode Adjust(Balance *self, const Optics optics[], PetscReal reduction, PetscReal tolerance, Quad x[],
                             PetscInt *steps, PetscBool *done)
{
  PetscReal worst = 0;

  PetscFunctionBeginUser;
  PetscCall(Measure(self, optics, x, &worst));
  if ((*done = worst < tolerance)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(KrylovSolve(CONDITIONS * self->enclosure->faces, Apply, self, reduction, (PetscReal *)x, steps));
  SetMultipliers(self, (const PetscReal *)x);
  for (Chord *own = self->chord; own < self->chord + self->count; own++)
    own->weight *=
        fmax(1 + Growth(self, own, (Quad[]){Terms(self, &own->end[0]), Terms(self, &own->end[1])}), LEAST_KEPT);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The directions take out most of the noise in a duct's conductance. To make them exact would take ten times as long.
 */
PetscErrorCode BalanceWeights(const Enclosure *enclosure, const Optics optics[], PetscBool fine, size_t count,
                              Chord chord[])
{
  const PetscInt faces = enclosure->faces;
  const PetscReal tolerance = fine ? WALL_TOLERANCE : PILOT_TOLERANCE;
  Balance self = {.enclosure = enclosure,
                  .count = count,
                  .chord = chord,
                  .plane = EnclosureIsPlane(enclosure),
                  .used = {1, 1, 1, enclosure->outline->dim == 3}};
  PetscBool done = PETSC_FALSE;
  PetscInt steps = 0;
  Quad *x;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc4(faces, &self.face, faces, &self.multiplier, faces, &self.change, faces, &x));
  if (fine) PetscCall(Adjust(&self, optics, DIRECTION_REDUCTION, tolerance, x, &steps, &done));
  self.used = (Quad){1};
  for (int round = 0; round < MOST_ROUNDS && steps < KRYLOV_STEPS && !done; round++)
    PetscCall(Adjust(&self, optics, tolerance, 10 * tolerance, x, &steps, &done));
  PetscCall(PetscFree4(self.face, self.multiplier, self.change, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}
