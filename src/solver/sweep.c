/* All that depends on the velocity grids, or on the chords. */
#include "solver/solver.h"

PetscErrorCode SolverCreateSweep(Gsis gsis)
{
  Run *run = &gsis->run;
  PetscInt total = run->kinetic ? KineticFeedbackSize(run->kinetic) : 0;

  PetscFunctionBeginUser;
  PetscCall(KineticDestroy(&run->kinetic));
  if (run->molecular) PetscCall(MolecularSetUp(run->molecular, run->progress.iteration > 0, &run->iterate));
  else PetscCall(KineticCreate(&run->chosen, run->source, run->mesh, run->boundaries, run->grid, &run->kinetic));
  const PetscInt feedback = SolverFeedbackSize(run);
  PetscCall(PetscFree2(run->iterate.feedback, run->next.feedback));
  PetscCall(PetscCalloc2(feedback + 1, &run->iterate.feedback, feedback + 1, &run->next.feedback));
  run->swept.feedback = run->next.feedback;
  total = total || feedback;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPIU_INT, MPI_MAX, run->comm));
  if (total) PetscCall(AndersonDestroy(&gsis->anderson));
  if (!gsis->anderson)
    PetscCall(AndersonCreate(run->mesh, run->boundaries, feedback, run->andersonDepth, &gsis->anderson));
  AndersonSkip(gsis->anderson);
  PetscFunctionReturn(PETSC_SUCCESS);
}
