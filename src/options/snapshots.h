/* The rows of a table, grouped by their time, and the values between them in space and in time. */
#pragma once
#include "base/scatter.h"
#include "options/columns.h"
#include "options/places.h"

/* The columns of a row: three coordinates, the time, and then values. */
enum { COLUMN_TIME = 3, COLUMN_VALUES };

typedef struct {
  Columns columns;
  PetscInt first, count; /* of the columns of values that are in use */
  PetscBool along[3];    /* the table has this coordinate */
  PetscBool logarithmic; /* its first coordinate is the logarithm of the places' */

  Series time;       /* of each snapshot. One that comes twice is a jump */
  PetscInt *start;   /* the first row of each snapshot, and then the number of rows */
  Scatter **scatter; /* per snapshot; NULL if the table has no coordinate */

  /* The last two snapshots that were interpolated to places, and those places. */
  PetscInt held[2], places;
  PetscReal *value[2], (*x)[3];
} Snapshots;

static inline PetscReal *SnapshotsRow(const Snapshots *self, PetscInt r)
{
  return self->columns.value + (size_t)r * self->columns.width;
}

/* The caller has set the members above `time`. With `timed`, sorts the rows. `path` is for messages. */
PetscErrorCode SnapshotsSetUp(Snapshots *self, PetscBool timed, const char *path);
PetscErrorCode SnapshotsDestroy(Snapshots *self);
/* Fills in out[place * count + component]. At a jump, the later snapshot counts. */
PetscErrorCode SnapshotsEvaluate(Snapshots *self, const FieldPlaces *places, PetscReal t, PetscReal out[]);
/* Adds the jumps and marks to the places' timeline. */
PetscErrorCode SnapshotsScan(const Snapshots *self, const FieldPlaces *places, const char *subject);
