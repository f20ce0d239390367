/* A faint face is to be as accurate as a bright one. So the system is solved in rounds, each for the change relative to
 * the last one's solution. Aggregates of faces are solved for exactly, which carries a change along a deep duct. */
#include "rays/clausing.h"
#include "rays/krylov.h"
#include <petscblaslapack.h>

typedef struct {
  const Traffic *traffic;
  PetscInt faces;
  PetscReal tolerance;
  PetscBool closed; /* nothing is supplied, so any multiple of a solution is one. The total emission is then held */
  PetscReal levels; /* their sum */
  Profile *x, *sent, *found;
  PetscReal *level;    /* the size of each face's unknowns */
  PetscReal *limiter;  /* the share of the arrivals' slope that the emission keeps */
  PetscReal *least;    /* the share of the chords' arrivals that is left, however negative `extra` is */
  PetscReal *kept;     /* that share on a face where it applies, and otherwise 1 */
  PetscInt *aggregate; /* -1 for a face that returns nothing */
  PetscBLASInt aggregates, pivot[AGGREGATES];
  PetscReal *coarse, total[AGGREGATES]; /* the aggregates' matrix, factorised; and the sums of their levels */
} System;

/* From what a face stops to what it sends back. */
static PetscReal Gain(const System *self, PetscInt f, int k)
{
  return self->traffic->radiator[f].returns * self->kept[f] * (k ? self->limiter[f] : 1);
}

static void Aggregate(System *self)
{
  const PetscInt *order = self->traffic->chords->enclosure->order;
  PetscInt64 count = 0, place = 0;

  for (PetscInt f = 0; f < self->faces; f++) count += Gain(self, f, 0) > 0;
  self->aggregates = (PetscBLASInt)PetscMin(count, AGGREGATES);
  for (const PetscInt *f = order; f < order + self->faces; f++)
    self->aggregate[*f] = Gain(self, *f, 0) > 0 ? (PetscInt)(place++ * self->aggregates / PetscMax(count, 1)) : -1;
}

static PetscErrorCode Factorise(System *self)
{
  const Chords *chords = self->traffic->chords;
  const PetscBLASInt n = self->aggregates;
  PetscBLASInt info = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(self->coarse, (size_t)n * n));
  PetscCall(PetscArrayzero(self->total, n));
  for (size_t i = 0; i < chords->count; i++)
    for (int e = 0; e < 2; e++) {
      const PetscInt from = chords->chord[i].end[e].face, to = chords->chord[i].end[!e].face;
      if (self->aggregate[from] >= 0 && self->aggregate[to] >= 0)
        self->coarse[self->aggregate[to] + n * self->aggregate[from]] -=
            Gain(self, to, 0) * self->traffic->share[i][e] * self->level[from];
    }
  PetscCall(SumOverRanks(chords->enclosure->comm, (size_t)n * n, self->coarse));
  self->levels = 0;
  for (PetscInt f = 0; f < self->faces; f++)
    if (self->aggregate[f] >= 0) self->total[self->aggregate[f]] += self->level[f], self->levels += self->level[f];
  for (PetscInt k = 0; k < n * n; k++)
    self->coarse[k] = self->coarse[k] / self->total[k % n] + (k % n == k / n) * (1 + REGULARISATION) +
                      self->closed * self->total[k / n] / self->levels;
  if (n) PetscCallBLAS("LAPACKgetrf", LAPACKgetrf_(&n, &n, self->coarse, &n, self->pivot, &info));
  if (info) self->aggregates = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From GMRES's vector to the change in the emission, in `sent`. The mean over each aggregate is replaced by the
 * aggregates' solution for it. */
static void Expand(const System *self, const Profile y[])
{
  PetscReal mean[AGGREGATES] = {0}, solution[AGGREGATES];
  PetscBLASInt n = self->aggregates, one = 1, info;

  for (PetscInt f = 0; f < self->faces && n; f++)
    if (self->aggregate[f] >= 0) mean[self->aggregate[f]] += y[f][0] * self->level[f] / self->total[self->aggregate[f]];
  memcpy(solution, mean, sizeof mean);
  if (n) LAPACKgetrs_("N", &n, &one, self->coarse, &n, (PetscBLASInt *)self->pivot, solution, &n, &info);
  for (PetscInt f = 0; f < self->faces; f++) {
    const PetscInt a = self->aggregate[f];
    for (int k = 0; k < PROFILE; k++) self->sent[f][k] = self->level[f] * y[f][k];
    if (a >= 0 && n) self->sent[f][0] += self->level[f] * (solution[a] - mean[a]);
  }
}

static PetscErrorCode Apply(void *context, const PetscReal y[], PetscReal product[])
{
  const System *self = context;
  PetscReal growth = 0;

  PetscFunctionBeginUser;
  Expand(self, (const Profile *)y);
  PetscCall(TrafficMass(self->traffic, self->sent, self->found));
  for (PetscInt f = 0; f < self->faces && self->closed; f++) growth += self->sent[f][0] / self->levels;
  for (PetscInt f = 0; f < self->faces; f++) {
    for (int k = 0; k < PROFILE; k++)
      product[PROFILE * f + k] = (self->sent[f][k] - Gain(self, f, k) * self->found[f][k]) / self->level[f];
    if (self->aggregate[f] >= 0) product[PROFILE * f] += growth;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* No corner of a face is to emit less than nothing. */
static PetscReal Limiter(const System *self, PetscInt f, PetscReal emitted)
{
  const Enclosure *enclosure = self->traffic->chords->enclosure;
  PetscReal fall = 0;

  for (int i = 0; i < enclosure->facet[f].corners; i++) {
    float at[2];
    FacetLocate(enclosure, f, enclosure->facet[f].corner[i], at);
    for (int h = 0; h < 2; h++) {
      const PetscReal *middle = self->traffic->middle[f][h], *slope = self->found[f] + 1 + 2 * h;
      fall = fmax(fall, Gain(self, f, 0) * (slope[0] * (middle[0] - at[0]) + slope[1] * (middle[1] - at[1])));
    }
  }
  return fall > STEEPEST_EMISSION * emitted ? STEEPEST_EMISSION * emitted / fall : 1;
}

/* A loss cannot outlast the arrivals that it was found for. */
static PetscReal Extra(const System *self, const PetscReal extra[], PetscInt f)
{
  return extra ? fmax(extra[f], (self->least[f] - 1) * fmax(self->found[f][0], 0)) : 0;
}

/* Gives the residual over the levels, and tells whether it is small on every face. No face is known better than the
 * largest residual that is left, so no level is below that. */
static PetscBool Residual(const System *self, const PetscReal extra[], PetscBool limit, Profile residual[])
{
  const Chords *chords = self->traffic->chords;
  PetscReal doubt = 0, brightest = PETSC_REAL_MIN;

  for (PetscInt f = 0; f < self->faces; f++) {
    const PetscReal area = chords->footprint[f].weight;
    const PetscReal found = self->found[f][0], arrived = fmax(found + Extra(self, extra, f), 0);
    const PetscReal emitted = self->traffic->radiator[f].supply + self->traffic->radiator[f].returns * arrived;
    self->kept[f] = extra && Extra(self, extra, f) > extra[f] ? self->least[f] : 1;
    if (limit && area > 0) self->limiter[f] = Limiter(self, f, emitted);
    PetscReal largest = 0;
    for (int k = 0; k < PROFILE; k++)
      largest =
          fmax(largest, fabs(residual[f][k] = (k ? Gain(self, f, k) * self->found[f][k] : emitted) - self->x[f][k]));
    self->level[f] = emitted;
    if (area > 0) brightest = fmax(brightest, emitted / area);
    if (area > 0 && largest > 10 * self->tolerance * emitted) doubt = fmax(doubt, largest / area);
  }
  for (PetscInt f = 0; f < self->faces; f++) {
    self->level[f] += fmax(doubt * chords->footprint[f].weight, PETSC_REAL_MIN / PETSC_MACHINE_EPSILON);
    for (int k = 0; k < PROFILE; k++) residual[f][k] /= self->level[f];
  }
  return doubt <= FAINTEST_EMISSION * brightest;
}

static PetscErrorCode Converge(System *self, PetscReal extra[], PetscInt *steps)
{
  Profile *y;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(self->faces, &y));
  for (int round = 0; round < MOST_ROUNDS; round++) {
    PetscCall(TrafficMass(self->traffic, self->x, self->found));
    for (PetscInt f = 0; f < self->faces && extra && !round; f++)
      self->least[f] = LEAST_ARRIVING * fmin(fmax(1 + extra[f] / self->found[f][0], PETSC_SMALL), 1);
    if (Residual(self, extra, round < LIMITED_ROUNDS, y)) break;
    PetscCall(Factorise(self));
    PetscCall(KrylovSolve(PROFILE * self->faces, Apply, self, fmax(ROUND_REDUCTION, self->tolerance), y[0], steps));
    Expand(self, y);
    for (PetscInt f = 0; f < self->faces; f++)
      for (int k = 0; k < PROFILE; k++)
        self->x[f][k] =
            self->aggregate[f] >= 0 ? self->x[f][k] + self->sent[f][k] : !k * self->traffic->radiator[f].supply;
  }
  for (PetscInt f = 0; f < self->faces && extra; f++) extra[f] = Extra(self, extra, f);
  PetscCall(PetscFree(y));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ClausingSolve(const Traffic *traffic, PetscReal extra[], PetscInt *steps)
{
  const PetscInt faces = traffic->chords->enclosure->faces;
  System self = {
      .traffic = traffic, .faces = faces, .tolerance = traffic->chords->fine ? WALL_TOLERANCE : PILOT_TOLERANCE};

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc7(faces, &self.x, faces, &self.sent, faces, &self.found, faces, &self.level, faces,
                         &self.limiter, faces, &self.aggregate, AGGREGATES * AGGREGATES, &self.coarse));
  PetscCall(PetscCalloc2(faces, &self.least, faces, &self.kept));
  for (PetscInt f = 0; f < faces; f++) self.kept[f] = 1;
  Aggregate(&self);
  self.closed = PETSC_TRUE;
  for (PetscInt f = 0; f < faces; f++) {
    const Radiator *radiator = &traffic->radiator[f];
    self.closed = self.closed && radiator->supply == 0;
    for (int k = 0; k < PROFILE; k++)
      self.x[f][k] = radiator->rate * (k ? radiator->slope[(k - 1) / 2][(k - 1) % 2] : 1);
  }
  PetscCall(Converge(&self, extra, steps));
  for (PetscInt f = 0; f < faces; f++) {
    Radiator *radiator = &traffic->radiator[f];
    radiator->rate = fmax(self.x[f][0], 0);
    for (int k = 0; k < RADIATOR_SLOPES; k++)
      radiator->slope[k / 2][k % 2] = radiator->rate > 0 ? self.x[f][1 + k] / radiator->rate : 0;
  }
  PetscCall(PetscFree2(self.least, self.kept));
  PetscCall(PetscFree7(self.x, self.sent, self.found, self.level, self.limiter, self.aggregate, self.coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}
