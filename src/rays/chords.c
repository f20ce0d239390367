#include "rays/chords.h"
#include "rays/weight.h"

typedef struct {
  Chords *chords;
  const Targets *targets;
} Drawing;

static void Take(void *context, PetscInt count, Path path[])
{
  const Drawing *self = context;
  const Enclosure *enclosure = self->targets->enclosure;

  for (const Path *own = path; own < path + count; own++) {
    Chord chord = {
        .weight = WeightOfChord(self->targets, self->chords->optics, own), .fate = own->fate, .half = own->half};
    for (int e = 0; e < 2; e++) {
      PetscReal way[3];
      VectorScale(1, own->end[e].way, way);
      TracerTurn(&enclosure->tracer, own->end[e].x, PETSC_FALSE, way);
      chord.end[e] = (ChordEnd){(int32_t)own->end[e].face, {0}, {(float)way[0], (float)way[1], (float)way[2]}};
      FacetLocate(enclosure, own->end[e].face, own->end[e].x, chord.end[e].at);
    }
    if (!(chord.weight > 0)) continue;
    if (self->chords->length) self->chords->length[self->chords->count] = (float)own->length;
    self->chords->chord[self->chords->count++] = chord;
  }
}

static PetscErrorCode Reserve(Chords *self, size_t more)
{
  PetscFunctionBeginUser;
  if (self->count + more <= self->room) PetscFunctionReturn(PETSC_SUCCESS);
  self->room = 2 * (self->count + more);
  PetscCall(PetscRealloc(self->room * sizeof(Chord), &self->chord));
  if (self->enclosure->boundaries->timeline) PetscCall(PetscRealloc(self->room * sizeof(float), &self->length));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static size_t RaysFrom(const Targets *targets, PetscInt face)
{
  size_t count = 0;

  for (PetscInt k = 0; k < targets->strategies; k++) count += targets->rays[(size_t)face * targets->strategies + k];
  return count;
}

static size_t RaysThrough(const Targets *targets, PetscInt first, PetscInt second)
{
  return first == second ? 2 * targets->holeLines : targets->pairLines;
}

PetscReal ChordsEstimate(const Targets *targets)
{
  const PetscReal holes = targets->enclosure->holes.count;
  PetscReal count = holes * (RaysThrough(targets, 0, 0) + (holes - 1) * RaysThrough(targets, 0, 1));

  for (PetscInt f = 0; f < targets->enclosure->faces; f++) count += (PetscReal)RaysFrom(targets, f);
  return count;
}

static PetscErrorCode Draw(const Targets *targets, Chords *self)
{
  const Enclosure *enclosure = self->enclosure;
  const PetscInt holes = enclosure->holes.count;
  const Drawer drawer = {targets, self->optics, Take, &(Drawing){self, targets}};

  PetscFunctionBeginUser;
  PetscCall(Reserve(self, (size_t)(ChordsEstimate(targets) / (2 * enclosure->ranks))));
  for (PetscInt k = enclosure->rank; k < enclosure->faces; k += enclosure->ranks) {
    const PetscInt f = enclosure->order[k];
    PetscCall(Reserve(self, RaysFrom(targets, f)));
    DrawFrom(&drawer, f, enclosure->tracer.portal[f].cell, targets->rays + (size_t)f * targets->strategies);
  }
  for (PetscInt k = enclosure->rank; k < holes * holes; k += enclosure->ranks) {
    PetscCall(Reserve(self, RaysThrough(targets, k / holes, k % holes)));
    if (RaysThrough(targets, k / holes, k % holes)) DrawThrough(&drawer, k / holes, k % holes);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void FinishHalf(Half *self)
{
  PetscReal c[2][2];

  for (int i = 0; i < 2; i++) self->mean[i] /= self->weight;
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++)
      c[i][j] = self->inverse[i][j] / self->weight - self->mean[i] * self->mean[j] + (i == j) * REGULARISATION;
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++)
      self->inverse[i][j] = (i == j ? c[!i][!j] : -c[i][j]) / (c[0][0] * c[1][1] - c[0][1] * c[1][0]);
}

static PetscErrorCode MeasureFootprints(Chords *self)
{
  const Enclosure *enclosure = self->enclosure;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(enclosure->faces, &self->footprint));
  for (const Chord *chord = self->chord; chord < self->chord + self->count; chord++)
    for (const ChordEnd *end = chord->end; end < chord->end + 2; end++) {
      Footprint *sum = &self->footprint[end->face];
      Half *half = &sum->half[chord->half];
      half->weight += chord->weight;
      sum->squares += chord->weight * chord->weight;
      for (int d = 0; d < 3; d++) sum->lack[d] -= chord->weight * end->way[d];
      for (int i = 0; i < 2; i++) {
        half->mean[i] += chord->weight * end->at[i];
        for (int j = 0; j < 2; j++) half->inverse[i][j] += chord->weight * end->at[i] * end->at[j];
      }
    }
  PetscCall(SumOverRanks(enclosure->comm, (size_t)enclosure->faces * REALS_IN(Footprint), self->footprint));
  for (PetscInt f = 0; f < enclosure->faces; f++) {
    Footprint *own = &self->footprint[f];
    own->weight = own->half[0].weight + own->half[1].weight;
    VectorAccumulate(2 * own->weight / 3, enclosure->facet[f].axis[0], own->lack);
    for (int h = 0; h < 2; h++)
      if (own->half[h].weight > 0) FinishHalf(&own->half[h]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ChordsCreate(const Targets *targets, const Optics optics[], PetscBool fine, Chords *self)
{
  PetscFunctionBeginUser;
  *self = (Chords){.enclosure = targets->enclosure, .optics = optics, .fine = fine};
  PetscCall(Draw(targets, self));
  self->total = (PetscReal)self->count;
  PetscCall(SumOverRanks(self->enclosure->comm, 1, &self->total));
  PetscCall(BalanceWeights(self->enclosure, optics, fine, self->count, self->chord));
  PetscCall(MeasureFootprints(self));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ChordsDestroy(Chords *self)
{
  PetscFunctionBeginUser;
  PetscCall(PetscFree(self->chord));
  PetscCall(PetscFree(self->length));
  PetscCall(PetscFree(self->footprint));
  *self = (Chords){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

Path ChordPath(const Chords *self, const Chord *chord)
{
  const ChordEnd *end = chord->end;
  Path path = {.end = {{.way = {end->way[0], end->way[1], end->way[2]}, .face = end->face}},
               .cell = self->enclosure->tracer.portal[end->face].cell,
               .fate = chord->fate};

  FacetPlace(self->enclosure, end->face, end->at, path.end[0].x);
  return path;
}
