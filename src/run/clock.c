#include "run/clock.h"
#include "options/precedence.h"
#include "run/tuning.h"

const char *const ClockStepNames[2] = {"-ts_dt", "-ts_time_step"};

/* Sorts them, drops those that only rounding tells apart, and closes the list with the end. */
static PetscErrorCode OrderOutputs(PetscReal end, Clock *self)
{
  PetscInt kept = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscSortReal(self->outputs, self->output));
  for (PetscInt k = 0; k < self->outputs; k++)
    if (self->output[k] < (1 - SAME_TIME) * end &&
        (!kept || self->output[k] > (1 + SAME_TIME) * self->output[kept - 1]))
      self->output[kept++] = self->output[k];
  self->output[kept] = end;
  self->outputs = kept + 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* -ts_max_time 0 asks for the steady state of a case in time. */
static PetscErrorCode DropOverruled(void)
{
  const char *const prefixes[] = {"-initial_", "-ts_", "-fast_flow"};

  PetscFunctionBeginUser;
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(prefixes); k++)
    PetscCall(OverruleUnread("-ts_max_time", prefixes[k]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadTimes(const Measurand *measure, Clock *self, PetscReal *end)
{
  PetscReal interval = 0, latest = 0;

  PetscFunctionBeginUser;
  PetscCall(OptionsSection("Flow in time"));
  PetscCall(OptionsMeasured("-ts_max_time", "Follow the flow in time, to this moment; 0: find its steady state",
                            RANGE_NONNEGATIVE, measure, end, NULL));
  PetscCall(OptionsMeasuredList("-output_times", "Moments at which fields and loads are written", RANGE_NONNEGATIVE,
                                measure, 1, MOST_OUTPUTS, self->output, NULL, &self->outputs));
  PetscCall(OptionsMeasured("-output_interval", "Write them at the start and at every multiple of this time too; 0: no",
                            RANGE_NONNEGATIVE, measure, &interval, NULL));
  for (PetscInt k = 0; k < self->outputs; k++) latest = fmax(latest, self->output[k]);
  if (!OptionsPeek("-ts_max_time")) *end = latest;
  InputCheck(*end > 0 || OptionsPeek("-ts_max_time") || (interval == 0 && !self->outputs && !InitialGiven()),
             "%s needs a run in time; give -ts_max_time",
             InitialGiven() ? InitialGiven()
             : interval > 0 ? "-output_interval"
                            : "-output_times");
  if (*end == 0) PetscFunctionReturn(DropOverruled());
  InputCheck(latest <= (1 + SAME_TIME) * *end || Overrules("-ts_max_time", "-output_times"),
             "-output_times has the moment %g, which lies after -ts_max_time %g", latest, *end);
  InputCheck(interval == 0 || *end / interval + self->outputs <= MOST_OUTPUTS,
             "-output_interval %g gives %.3g outputs by -ts_max_time %g; the limit is %d", interval, *end / interval,
             *end, MOST_OUTPUTS);
  for (PetscInt k = 0; interval > 0 && k * interval < *end; k++) self->output[self->outputs++] = k * interval;
  PetscCall(OrderOutputs(*end, self));
  PetscCall(OptionsMeasured(ClockStepNames[OptionsPeek(ClockStepNames[1]) != NULL],
                            "The first step, or with -ts_adapt_type none every step; 0: automatic", RANGE_NONNEGATIVE,
                            measure, &self->step, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ClockCreateFromOptions(const Gas *gas, Clock **clock)
{
  const Measurand *measure = MeasureIf(gas->units.si, &MeasureTime);
  PetscReal end = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(clock));
  (*clock)->unit = gas->units.length / gas->units.speed;
  PetscCall(PetscMalloc1(MOST_OUTPUTS + 2, &(*clock)->output));
  PetscCall(ReadTimes(measure, *clock, &end));
  PetscCall(end > 0 ? TimelineCreate(end, gas->units.si ? measure : NULL, &(*clock)->timeline) : ClockDestroy(clock));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ClockDestroy(Clock **clock)
{
  Clock *self = *clock;

  PetscFunctionBeginUser;
  if (!self) PetscFunctionReturn(PETSC_SUCCESS);
  if (self->timeline) PetscCall(TimelineDestroy(&self->timeline));
  PetscCall(PetscFree(self->output));
  PetscCall(InitialDestroy(&self->initial));
  PetscCall(VecDestroy(&self->state));
  for (PetscInt s = 0; s < GAS_MAX_SPECIES; s++) PetscCall(PetscFree(self->outlook[s].flow));
  PetscCall(PetscFree2(self->start.moments, self->start.boundary));
  PetscCall(PetscFree(self->seedSurfaces));
  PetscCall(PetscFree(*clock));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscInt ClockOutputsBy(const Clock *self, PetscReal t)
{
  PetscInt count = 0;

  while (count < self->outputs && self->output[count] <= (1 + SAME_TIME) * t) count++;
  return count;
}

/* The list has room for the next power of two. */
PetscErrorCode FlowListAppend(FlowList *list, const Flow *flow)
{
  PetscFunctionBeginUser;
  if (!(list->count & (list->count - 1)))
    PetscCall(PetscRealloc(2 * (size_t)PetscMax(list->count, 1) * sizeof(Flow), &list->flow));
  list->flow[list->count++] = *flow;
  PetscFunctionReturn(PETSC_SUCCESS);
}
