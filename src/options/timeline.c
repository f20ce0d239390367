#include "options/timeline.h"

PetscErrorCode TimelineCreate(PetscReal end, const Measurand *measure, Timeline **timeline)
{
  PetscFunctionBeginUser;
  PetscCall(PetscNew(timeline));
  **timeline = (Timeline){.end = end, .measure = measure == &MeasureReduced ? NULL : measure, .shortest = INFINITY};
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TimelineDestroy(Timeline **timeline)
{
  Timeline *self = *timeline;

  PetscFunctionBeginUser;
  if (!self) PetscFunctionReturn(PETSC_SUCCESS);
  while (self->values) {
    TimelineValue *value = self->values;

    self->values = value->next;
    PetscCall(value->destroy(value->source));
    PetscCall(PetscFree(value->name));
    PetscCall(PetscFree(value->text));
    PetscCall(PetscFree(value));
  }
  PetscCall(SeriesDestroy(&self->jumps));
  PetscCall(SeriesDestroy(&self->marks));
  PetscCall(PetscFree(*timeline));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal Next(const Series *times, PetscReal t)
{
  const PetscInt i = SeriesAbove(times, t);

  return i < times->count ? times->at[i] : INFINITY;
}

PetscReal TimelineNextJump(const Timeline *timeline, PetscReal t)
{
  return Next(&timeline->jumps, t);
}

PetscReal TimelineNextMark(const Timeline *timeline, PetscReal t)
{
  return Next(&timeline->marks, t);
}

void *TimelineFind(const Timeline *timeline, const char *name, const char *text)
{
  for (const TimelineValue *value = timeline->values; value; value = value->next)
    if (!strcmp(value->name, name) && !strcmp(value->text, text)) return value->source;
  return NULL;
}

PetscErrorCode TimelineKeep(Timeline *timeline, const char *name, const char *text, void *source,
                            PetscErrorCode (*destroy)(void *source))
{
  TimelineValue *value;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&value));
  *value = (TimelineValue){.next = timeline->values, .source = source, .destroy = destroy};
  timeline->values = value;
  PetscCall(PetscStrallocpy(name, &value->name));
  PetscCall(PetscStrallocpy(text, &value->text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TimelineShare(Timeline *timeline, MPI_Comm comm)
{
  PetscFunctionBeginUser;
  PetscCall(SeriesBroadcast(&timeline->jumps, comm));
  PetscCall(SeriesBroadcast(&timeline->marks, comm));
  PetscCallMPI(MPI_Bcast(&timeline->shortest, 1, MPIU_REAL, 0, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
