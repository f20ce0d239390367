#include "io/course.h"
#include "options/options.h"

PetscErrorCode CourseSetFromOptions(const Gas *gas, PetscBool timed, Course *self)
{
  const char *name = "-target_pressure";

  PetscFunctionBeginUser;
  PetscCall(OptionsMeasuredList(name, "In time: report when the mean pressure first reaches each of these",
                                RANGE_POSITIVE, MeasureIf(gas->units.si, &MeasurePressure), 1, COURSE_MOST_TARGETS,
                                self->target, NULL, &self->targets));
  InputCheck(timed || !self->targets || OptionsPeek("-ts_max_time"), "%s needs a run in time; give -ts_max_time", name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CourseDestroy(Course *self)
{
  PetscFunctionBeginUser;
  PetscCall(TimeSeriesDestroy(&self->series));
  PetscCall(PetscFree(self->frames.time));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static const PetscReal *LastRow(const Course *self)
{
  return TableRow(&self->series.table, self->series.table.rows - 1);
}

void CourseWrite(Json *json, const Course *self, const Solution *solution, PetscBool ofFrame)
{
  PetscReal reached[COURSE_MOST_TARGETS];

  JsonNumber(json, "time", solution->clock.now);
  JsonNumber(json, "steps", solution->clock.steps);
  JsonBool(json, "fast_flow", solution->clock.fast);
  if (self->series.table.rows)
    JsonNumbers(json, "mean_pressure", solution->gas->count, LastRow(self) + SERIES_PARTIAL_PRESSURES);
  if (ofFrame) return;
  JsonNumbers(json, "output_times", self->frames.count, self->frames.time);
  if (!self->targets) return;
  for (PetscInt k = 0; k < self->targets; k++) reached[k] = TimeSeriesTimeTo(&self->series, self->target[k]);
  JsonNumbers(json, "target_pressure", self->targets, self->target);
  JsonNumbers(json, "time_to_pressure", self->targets, reached);
}

PetscErrorCode CourseView(const Course *self, const Solution *solution)
{
  MPI_Comm comm = solution->mesh->comm;
  const char *pascals = solution->gas->units.si ? " Pa" : "", *seconds = solution->gas->units.si ? " s" : "";

  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < self->targets && self->series.table.rows; k++) {
    const PetscReal time = TimeSeriesTimeTo(&self->series, self->target[k]);

    PetscCall(PetscPrintf(comm, "%sTime to the mean pressure %g%s: ", k ? "" : "\n", self->target[k], pascals));
    if (isfinite(time)) PetscCall(PetscPrintf(comm, "%.5g%s\n", time, seconds));
    else
      PetscCall(PetscPrintf(comm, "not reached; it is %.5g%s at %g%s\n", LastRow(self)[SERIES_PRESSURE], pascals,
                            LastRow(self)[SERIES_TIME], seconds));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
