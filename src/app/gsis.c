#include "base/signals.h"
#include "cad/cad.h"
#include "options/case.h"
#include "options/program.h"
#include "solver/solver.h"

static const char help[] =
    "Steady flow of a rarefied gas mixture, by the general synthetic iterative scheme. For each species s,\n"
    "\n"
    "    xi . grad f_s = sum over r of (g_sr - f_s) / tau_sr.\n"
    "\n"
    "Usage: gsis -case NAME|FILE [options]\n"
    "Exit status: 0 converged, 1 bad input or failure, 2 not converged (results are still written).\n";

static PetscErrorCode InStage(const char *name, PetscErrorCode (*step)(Gsis), Gsis gsis)
{
  PetscLogStage stage;

  PetscFunctionBeginUser;
  PetscCall(PetscLogStageRegister(name, &stage));
  PetscCall(PetscLogStagePush(stage));
  PetscCall(step(gsis));
  PetscCall(PetscLogStagePop());
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Execute(Gsis gsis, int *status)
{
  PetscBool helping, check = PETSC_FALSE, benchmark = PETSC_FALSE, bare = PETSC_FALSE, converged;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsHasHelp(NULL, &helping));
  if (helping && OptionsOrigin("-mesh") == ORIGIN_UNSET) PetscCall(GsisLoadCase(PETSC_COMM_WORLD, "channel"));
  PetscCall(OptionsSection("Instead of a solve"));
  PetscCall(
      OptionsBool("-check", "Validate the case, and print its boundaries, velocity grids and memory", &check, NULL));
  PetscCall(OptionsBool("-benchmark", "Time a sweep beside one pass over f in memory", &benchmark, NULL));
  if (check && !helping) PetscCall(CadCheckBare(PETSC_COMM_WORLD, &bare));
  if (bare) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(InStage("Input", GsisSetFromOptions, gsis));
  if (helping) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(OptionsCheckUnused(NULL, NULL));
  if (check) PetscFunctionReturn(GsisView(gsis));

  if (benchmark) gsis->run.maxIterations = 1; /* a run of one iteration starts on its final velocity grids */
  if (benchmark) gsis->estimating = PETSC_FALSE;
  if (benchmark) PetscCall(MolecularDestroy(&gsis->run.molecular));
  /* A folder in use is refused before the start. A signal there ends the run at once, and would leave the lock behind.
   */
  if (!benchmark) PetscCall(ResultsLock(gsis->run.results, PETSC_COMM_WORLD));
  ResultsUnlock(gsis->run.results);
  PetscCall(InStage("Start", GsisSetUp, gsis));
  if (benchmark) PetscFunctionReturn(SolverBenchmark(&gsis->run));
  PetscCall(SignalsDefer(PETSC_COMM_WORLD)); /* from here on there is something to save */
  PetscCall(ResultsLock(gsis->run.results, PETSC_COMM_WORLD));
  PetscCall(InStage("Iteration", GsisSolve, gsis));
  PetscCall(InStage("Output", GsisWrite, gsis));
  PetscCall(GsisGetConvergence(gsis, &converged, NULL));
  *status = converged ? 0 : 2;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Body(int *status)
{
  Gsis gsis;

  PetscFunctionBeginUser;
  *status = 0;
  PetscCall(SignalsEndProgram(PETSC_COMM_WORLD));
  PetscCall(GsisCreate(PETSC_COMM_WORLD, &gsis));
  const PetscErrorCode code = Execute(gsis, status);
  ResultsUnlock(gsis->run.results);
  PetscCall(code);
  PetscCall(GsisDestroy(&gsis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return ProgramRun(argc, argv, help, Body);
}
