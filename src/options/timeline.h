/* The span of a run in time, and what its options do within it. Times are in the user's units: seconds with -units si,
 * and otherwise reference units.
 *
 * A jump is a time at which a value is discontinuous. A mark is one at which it has turned, or has gone a further fifth
 * of a rise or fall; steps that pass one mark each miss no smooth pulse. Both are the same on every rank. */
#pragma once
#include "options/measure.h"
#include "options/series.h"

/* An option as it was first read, so that it is parsed and scanned once. */
typedef struct TimelineValue {
  struct TimelineValue *next;
  char *name, *text;
  void *source;
  PetscErrorCode (*destroy)(void *source);
} TimelineValue;

typedef struct {
  PetscReal end;
  PetscReal now;            /* at which options are read; the caller sets it */
  const Measurand *measure; /* of time; NULL in reference units */
  PetscInt uses;            /* counts the reads of values that depend on t */
  /* The least time between two jumps or two reversals of any one value, or the least width at half height of a smooth
   * pulse; INFINITY if there is none. */
  PetscReal shortest;
  Series jumps, marks; /* sorted, above 0 and up to `end` */
  TimelineValue *values;
} Timeline;

PetscErrorCode TimelineCreate(PetscReal end, const Measurand *measure, Timeline **timeline);
PetscErrorCode TimelineDestroy(Timeline **timeline);
/* The first after t, or INFINITY. */
PetscReal TimelineNextJump(const Timeline *timeline, PetscReal t);
PetscReal TimelineNextMark(const Timeline *timeline, PetscReal t);

/* For the readers of options. */

/* What was kept for an option with this text, or NULL. */
void *TimelineFind(const Timeline *timeline, const char *name, const char *text);
PetscErrorCode TimelineKeep(Timeline *timeline, const char *name, const char *text, void *source,
                            PetscErrorCode (*destroy)(void *source));
/* Collective. Gives every rank the jumps, the marks and `shortest` of rank 0. */
PetscErrorCode TimelineShare(Timeline *timeline, MPI_Comm comm);
