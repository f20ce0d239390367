/* What a run in time records as it goes: its series and its frames. Every rank holds this. */
#pragma once
#include "io/frames.h"
#include "io/json.h"
#include "io/series.h"
#include "io/solution.h"

enum { COURSE_MOST_TARGETS = 32 };

typedef struct {
  TimeSeries series;
  Frames frames;
  PetscInt targets;
  PetscReal target[COURSE_MOST_TARGETS]; /* the mean pressures whose times are wanted */
} Course;

/* Reads -target_pressure. */
PetscErrorCode CourseSetFromOptions(const Gas *gas, PetscBool timed, Course *self);
PetscErrorCode CourseDestroy(Course *self);
/* The keys of summary.json. A frame's has only those of its moment. */
void CourseWrite(Json *json, const Course *self, const Solution *solution, PetscBool ofFrame);
/* Prints when the targets were reached. */
PetscErrorCode CourseView(const Course *self, const Solution *solution);
