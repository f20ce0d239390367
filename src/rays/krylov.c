#include "rays/krylov.h"
#include "rays/tuning.h"
#include <petscksp.h>

typedef struct {
  Operator apply;
  void *context;
} Shell;

static PetscErrorCode Multiply(Mat matrix, Vec x, Vec y)
{
  const PetscScalar *in;
  PetscScalar *out;
  Shell *shell;

  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(matrix, &shell));
  PetscCall(VecGetArrayRead(x, &in));
  PetscCall(VecGetArrayWrite(y, &out));
  PetscCall(shell->apply(shell->context, in, out));
  PetscCall(VecRestoreArrayWrite(y, &out));
  PetscCall(VecRestoreArrayRead(x, &in));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode KrylovSolve(PetscInt size, Operator apply, void *context, PetscReal reduction, PetscReal x[],
                           PetscInt *steps)
{
  Shell shell = {apply, context};
  Vec solution, right;
  PetscInt taken;
  Mat matrix;
  KSP ksp;
  PC pc;

  PetscFunctionBeginUser;
  PetscCall(MatCreateShell(PETSC_COMM_SELF, size, size, size, size, &shell, &matrix));
  PetscCall(MatShellSetOperation(matrix, MATOP_MULT, (void (*)(void))Multiply));
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, x, &solution));
  PetscCall(VecDuplicate(solution, &right));
  PetscCall(VecCopy(solution, right));
  PetscCall(KSPCreate(PETSC_COMM_SELF, &ksp));
  PetscCall(KSPSetOptionsPrefix(ksp, "chords_"));
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPSetType(ksp, KSPGMRES));
  PetscCall(KSPGMRESSetRestart(ksp, KRYLOV_RESTART));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCNONE));
  PetscCall(KSPSetTolerances(ksp, reduction, WALL_TOLERANCE / 2, PETSC_DEFAULT, KRYLOV_STEPS));
  PetscCall(KSPSetFromOptions(ksp));
  PetscCall(KSPSolve(ksp, right, solution));
  PetscCall(KSPGetIterationNumber(ksp, &taken));
  *steps += taken;
  PetscCall(KSPDestroy(&ksp));
  PetscCall(VecDestroy(&right));
  PetscCall(VecDestroy(&solution));
  PetscCall(MatDestroy(&matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}
