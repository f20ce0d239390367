/* One number over the span of a run, as straight pieces, and the jumps and marks that follow from it. */
#pragma once
#include "options/timeline.h"

#define HISTORY_MOST_JUMPS 100000

/* The times do not fall. One that comes twice is a jump. It starts as {0}. */
typedef struct {
  Series t, value;
} History;

PetscErrorCode HistoryAppend(History *history, PetscReal t, PetscReal value);
PetscErrorCode HistoryDestroy(History *history);
/* Adds its jumps and marks to the timeline. A rise or fall of less than `noise` times its range gets no marks.
 * `subject` leads the message of a refusal. */
PetscErrorCode HistoryEnter(const History *history, PetscReal noise, const char *subject, Timeline *timeline);
