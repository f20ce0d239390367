#include "run/grids.h"
#include "run/memory.h"
#include "run/requirement.h"
#include "run/tuning.h"
#include "run/view.h"

static const RuleOptions DRAFT = {.refinement = 1, .draft = PETSC_TRUE};

PetscErrorCode RunChooseGrids(Run *run, PetscBool solved)
{
  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < run->gas->count; s++) PetscCall(RunRequirement(run, s, solved, &run->requirement[s]));
  PetscCall(RunCheckSizes(run));
  PetscCall(RunCreateGrids(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RunCreateGrids(Run *run)
{
  const MeshOutline *outline = &run->source->outline;
  BlockOptions blocks = {.width = run->layout.blockWidth,
                         .sides = 2.0 * outline->faces / outline->cells,
                         .normalCount = MESH_SAMPLED_NORMALS,
                         .normal = outline->normal};
  PetscMPIInt ranks;

  PetscFunctionBeginUser;
  for (int d = 0; d < 3; d++) blocks.forward[d] = BoundariesMirrorForward(run->boundaries, d);
  for (PetscInt s = 0; s < run->gas->count; s++) {
    PetscCall(VelocityGridDestroy(&run->grid[s]));
    PetscCall(VelocityGridCreate(&run->requirement[s], run->drafting ? &DRAFT : &run->rule[s], &blocks, &run->grid[s]));
  }
  PetscCallMPI(MPI_Comm_size(run->comm, &ranks));
  run->chosen = run->layout;
  KineticChooseLayout(ranks, run->gas->count, run->grid, &run->chosen);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RunDraftGrids(Run *run)
{
  const PetscInt64 full = RunUnknowns(run);

  PetscFunctionBeginUser;
  run->drafting = PETSC_TRUE;
  PetscCall(RunCreateGrids(run));
  run->draftGain = DRAFT_SHARE * (PetscReal)full / (PetscReal)RunUnknowns(run);
  if (run->draftGain > 1) PetscFunctionReturn(RunViewGrids(run));
  run->drafting = PETSC_FALSE;
  PetscCall(RunCreateGrids(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether a species' grid is too narrow, or clearly too small or too large, for a new requirement. */
static PetscErrorCode Misfits(Run *run, PetscInt s, const VelocityRequirement *requirement, PetscBool *misfits)
{
  const RuleOptions *options = run->drafting ? &DRAFT : &run->rule[s];
  Rule rule;

  PetscFunctionBeginUser;
  *misfits = options->range[0] == 0 && VelocityRequirementFallsShort(&run->requirement[s], requirement);
  if (*misfits || options->size[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(RuleCreate(requirement, options, &rule));
  const PetscReal ratio = (PetscReal)rule.count * rule.angles / run->grid[s]->nodes;
  *misfits = ratio > OUTGROWN || ratio < OVERSIZED;
  PetscCall(RuleDestroy(&rule));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RunHasOutgrownGrids(Run *run, PetscBool *outgrown)
{
  PetscFunctionBeginUser;
  *outgrown = PETSC_FALSE;
  for (PetscInt s = 0; s < run->gas->count && !*outgrown; s++) {
    const VelocityRequirement *old = &run->requirement[s];
    VelocityRequirement requirement;
    PetscCall(RunRequirement(run, s, PETSC_TRUE, &requirement));
    if (requirement.coldest < old->coldest || VelocityRequirementFallsShort(old, &requirement))
      PetscCall(Misfits(run, s, &requirement, outgrown));
  }
  for (PetscInt s = 0; s < run->gas->count && *outgrown; s++) PetscCall(RunExpectIterate(run, s));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscBool RunHasTakenShape(Run *run)
{
  return run->progress.change < fmax(SETTLED_CHANGE / fmax(run->draftGain, 1), run->tolerance);
}

PetscErrorCode RunFollowFlow(Run *run, PetscBool last, PetscBool *changed)
{
  PetscFunctionBeginUser;
  *changed = PETSC_FALSE;
  if (run->settled || !RunGridsFollow(run)) PetscFunctionReturn(PETSC_SUCCESS);
  run->settled = last;
  for (PetscInt s = 0; s < run->gas->count; s++) {
    PetscBool misfits = run->settled && run->drafting;
    VelocityRequirement requirement;
    PetscCall(RunRequirement(run, s, PETSC_TRUE, &requirement));
    if (!misfits) PetscCall(Misfits(run, s, &requirement, &misfits));
    if (misfits) run->requirement[s] = requirement;
    *changed = *changed || misfits;
  }
  if (!*changed) PetscFunctionReturn(PETSC_SUCCESS);
  run->drafting = run->drafting && !run->settled;
  PetscCall(RunCreateGrids(run));
  PetscCall(RunCheckMemory(run));
  PetscCall(RunViewGrids(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}
