/* What gsis.h offers for a run in time. */
#include "base/locale.h"
#include "solver/time/stepper.h"

static PetscErrorCode CheckInTime(Gsis gsis)
{
  PetscFunctionBeginUser;
  PetscCheck(gsis->run.synthetic, gsis->run.comm, PETSC_ERR_ORDER, "Call GsisSetFromOptions() first");
  PetscCheck(gsis->stepper, gsis->run.comm, PETSC_ERR_ORDER, "This run is steady; give -ts_max_time");
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisStep(Gsis gsis, PetscBool *done)
{
  USE_C_LOCALE;
  PetscFunctionBeginUser;
  PetscCall(CheckInTime(gsis));
  PetscCall(GsisSetUp(gsis));
  PetscCall(StepperStep(gsis));
  if (done) *done = StepperIsDone(gsis);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisGetTime(Gsis gsis, PetscReal *time, PetscInt *steps)
{
  PetscFunctionBeginUser;
  PetscCall(CheckInTime(gsis));
  if (time) *time = gsis->run.clock->now;
  if (steps) *steps = gsis->run.clock->steps;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisGetMeanPressure(Gsis gsis, PetscReal pressure[])
{
  USE_C_LOCALE;
  const Run *run = &gsis->run;
  PetscReal mean[GAS_MAX_SPECIES];

  PetscFunctionBeginUser;
  PetscCall(CheckInTime(gsis));
  PetscCall(GsisSetUp(gsis));
  PetscCall(ReportMeanPressures(run, mean));
  for (PetscInt s = 0; s < run->gas->count && pressure; s++) pressure[s] = mean[s] * run->gas->units.pressure;
  PetscFunctionReturn(PETSC_SUCCESS);
}
