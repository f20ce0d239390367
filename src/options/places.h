/* Values that depend on the position, the time or the pressure, and the places at which they are wanted. */
#pragma once
#include "options/timeline.h"
#include "options/value.h"

#define FIELD_MAX_COMPONENTS 32

/* Where the values are wanted, in the user's units. The arrays count on rank 0 alone. */
typedef struct {
  MPI_Comm comm;
  PetscInt count, corners;
  const PetscReal (*x)[3];
  const PetscReal (*corner)[3]; /* further points, at which a formula must not be infinite */
  const Measurand *length;      /* NULL if the value may not depend on the position */
  PetscReal size;               /* of the whole mesh */
  Timeline *timeline;           /* NULL in a steady run, and for a value that is timeless */
  PetscBool timeless;           /* it can depend on t in no run, as the initial state cannot */
  const Measurand *pressure;    /* for a curve, whose places have a pressure as their first coordinate; else NULL */
} FieldPlaces;

static inline PetscReal FieldNow(const FieldPlaces *places)
{
  return places->timeline ? places->timeline->now : 0;
}

/* Why a value without a timeline may not depend on t, as the end of a sentence. */
static inline const char *FieldWhyNoTime(const FieldPlaces *places)
{
  return places->timeless ? "this option cannot vary in time"
                          : "this run is steady. Give -ts_max_time to follow the flow in time";
}

typedef struct {
  const char *name, *help;
  Range range;
  const Measurand *measure;
  PetscInt most; /* components */
  /* The names of a table's column for each component, separated by '|'. One that is missing is zero. */
  const char *const *columns;
  const char *single; /* or those of one column that stands for all; NULL if there can be none */
} FieldOption;

/* What an option's formulas or table turn out to be. */
typedef struct {
  PetscInt count; /* of the components given */
  int form[FIELD_MAX_COMPONENTS];
  PetscBool timed, placed; /* whether they depend on t; on the position or the pressure */
} FieldShape;

typedef struct {
  PetscInt count; /* of the components given; 0 if the option is not set */
  int form[FIELD_MAX_COMPONENTS];
  PetscReal *value; /* [place * count + component]; free it with PetscFree() */
} Field;
