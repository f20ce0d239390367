/* The state of a run, by cell and face id, so that it does not depend on the ranks. */
#include "solver/solver.h"

PetscErrorCode RestartCreateKeys(const Mesh *mesh, Places places, Keys *keys)
{
  const PetscBool cells = places == OWNED_CELLS;
  const PetscInt held = cells ? mesh->owned : mesh->boundaryFaces;
  PetscInt *id;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(held, &id));
  for (PetscInt i = 0; i < held; i++) id[i] = cells ? mesh->cell[i].id : mesh->face[i].id;
  PetscCall(KeysCreate(mesh->comm, cells ? mesh->outline->cells : mesh->outline->boundaryFaces, held, id, keys));
  PetscCall(PetscFree(id));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RestartMoveArray(Gsis gsis, Checkpoint *checkpoint, const char *name, Places places, PetscInt width,
                                void *reals)
{
  Keys keys;

  PetscFunctionBeginUser;
  PetscCall(RestartCreateKeys(gsis->mesh, places, &keys));
  CheckpointSelect(checkpoint, name, width, &keys);
  PetscCall(CheckpointMove(checkpoint, &keys, width, NULL, reals));
  PetscCall(KeysDestroy(&keys));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  PetscReal iteration, sweeps, newtonSteps, krylovSteps, change, massImbalance, seconds;
} HistoryRow;
_Static_assert(REALS_IN(HistoryRow) == RESTART_HISTORY_COLUMNS, "A row of the history is part of the format");

PetscErrorCode RestartMoveHistory(Gsis gsis, Checkpoint *checkpoint)
{
  const PetscBool reading = CheckpointIsReading(checkpoint);
  const PetscInt length = reading ? PetscMax(CheckpointRows(checkpoint, "/history"), 1) : gsis->historyLength;
  PetscReal seconds[] = {MPI_Wtime() - gsis->started, gsis->kineticSeconds, gsis->syntheticSeconds};
  HistoryRow *rows;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(length, &rows));
  for (PetscInt i = 0; i < length && !reading; i++) {
    const Progress *p = &gsis->history[i];
    rows[i] =
        (HistoryRow){p->iteration, p->sweeps, p->newtonSteps, p->krylovSteps, p->change, p->massImbalance, p->seconds};
  }
  CheckpointShared(checkpoint, "/history", length, REALS_IN(HistoryRow), rows);
  CheckpointShared(checkpoint, "/seconds", 1, 3, seconds);
  for (const HistoryRow *r = rows; r < rows + length && reading; r++) {
    gsis->progress = (Progress){.iteration = (PetscInt)r->iteration,
                                .sweeps = (PetscInt)r->sweeps,
                                .newtonSteps = (PetscInt)r->newtonSteps,
                                .krylovSteps = (PetscInt)r->krylovSteps,
                                .change = r->change,
                                .massImbalance = r->massImbalance,
                                .seconds = r->seconds};
    PetscCall(SolverAppendProgress(gsis));
  }
  PetscCall(PetscFree(rows));
  if (!reading) PetscFunctionReturn(PETSC_SUCCESS);
  gsis->started -= seconds[0];
  gsis->kineticSeconds = seconds[1];
  gsis->syntheticSeconds = seconds[2];
  PetscFunctionReturn(PETSC_SUCCESS);
}
