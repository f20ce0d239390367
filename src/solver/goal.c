/* Which errors are wanted, and how small. */
#include "accuracy/chosen.h"
#include "accuracy/tuning.h"
#include "options/precedence.h"
#include "solver/solver.h"

PetscBool SolverNamesVelocities(const Run *run)
{
  PetscBool named = PETSC_FALSE;

  for (const RuleOptions *rule = run->rule; rule < run->rule + run->gas->count; rule++)
    named = named || rule->type != RULE_AUTO || rule->size[0] || rule->range[0] > 0 || rule->refinement != 1;
  return named;
}

PetscBool SolverMeshIsOurs(Gsis gsis)
{
  const CadRequest *cad = gsis->cad;

  if (cad->size > 0 || cad->sizes || gsis->run.source->levels) return PETSC_FALSE;
  return cad->extension || (CaseShips("-mesh") && (!OptionsPeek("-mesh_parameters") || CaseShips("-mesh_parameters")));
}

/* A case may ask for the accuracy of its steady run. The command line that follows it in time then overrules that. */
static PetscErrorCode RefuseInTime(Gsis gsis)
{
  const char *const names[] = {"-accuracy", "-accuracy_of", "-estimate_error"};
  const PetscBool asked[] = {gsis->estimate.target > 0, gsis->chosen != NULL, gsis->demanded};

  PetscFunctionBeginUser;
  for (int k = 0; k < 3; k++)
    InputCheck(!asked[k] || !OptionsPeek(names[k]) || Overrules("-ts_max_time", names[k]) ||
                   (k == 2 && (asked[0] || asked[1])),
               "%s needs a steady run. In time, -ts_rtol bounds the error of the steps, and a second run on a finer "
               "mesh shows that of the mesh",
               names[k]);
  gsis->demanded = PETSC_FALSE;
  gsis->estimate.target = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverReadGoal(Gsis gsis)
{
  const Run *run = &gsis->run;
  PetscReal *target = &gsis->estimate.target;
  PetscBool wanted = PETSC_TRUE, asked, aimed;
  char paths[RECORD_LENGTH] = "";
  OptionRecord *record;

  PetscFunctionBeginUser;
  PetscCall(OptionsSection("Error"));
  PetscCall(OptionsBool("-estimate_error", "Estimate the discretisation error of each figure", &wanted, &asked));
  if (!wanted) PetscCall(Overrule("-estimate_error", "-accuracy"));
  if (!wanted) PetscCall(Overrule("-estimate_error", "-accuracy_of"));
  PetscCall(OptionsString("-accuracy_of", "Figures, by their paths in summary.json, that -accuracy is to hold", paths,
                          sizeof paths, NULL));
  if (*paths) PetscCall(ChosenCreate(run->source, run->gas, paths, &gsis->chosen));
  const char *help = "Refine until the error is within this share; 0: do not. Default: 0.03 where gsis chose the mesh";
  PetscCall(RecordDeclare("-accuracy", help, "<number from 0>", "", &record));
  PetscCall(OptionsReal("-accuracy", help, RANGE_NONNEGATIVE, target, &aimed));
  InputCheck(*target < 1, "-accuracy is %.7g; it is a share, and must be below 1. For %.7g%%, give %.7g", *target,
             *target, *target / 100);
  gsis->demanded = (wanted && asked) || *target > 0 || gsis->chosen;
  if (run->clock) PetscFunctionReturn(RefuseInTime(gsis));
  gsis->estimating = gsis->demanded || (wanted && !BoundariesDrained(run->boundaries));
  if (aimed || !gsis->estimating || !(gsis->chosen || (SolverMeshIsOurs(gsis) && !SolverNamesVelocities(run))))
    PetscFunctionReturn(PETSC_SUCCESS);
  *target = DEFAULT_ACCURACY;
  /* A repeat takes the result folder's copy of the script, which is no longer a shipped one. */
  if (!gsis->cad->extension && !gsis->chosen) PetscCall(RecordSetValue(record, TextNumeral(*target).text));
  PetscFunctionReturn(PETSC_SUCCESS);
}
