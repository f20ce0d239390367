/* The state of a run, by cell and face id, so that it does not depend on the ranks. */
#include "base/scatter.h"
#include "restart/contents.h"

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

PetscErrorCode RestartMoveArray(Run *run, Checkpoint *checkpoint, const char *name, Places places, PetscInt width,
                                void *reals)
{
  Keys keys;

  PetscFunctionBeginUser;
  PetscCall(RestartCreateKeys(run->mesh, places, &keys));
  CheckpointSelect(checkpoint, name, width, &keys);
  PetscCall(CheckpointMove(checkpoint, &keys, width, NULL, reals));
  PetscCall(KeysDestroy(&keys));
  PetscFunctionReturn(PETSC_SUCCESS);
}

#define AT(type, member) (offsetof(type, member) / sizeof(PetscReal))
#define EXCESS(type, flow) (1U << (AT(type, flow) + AT(Flow, internalExcess)))

/* Where records of a kind stand, their length, and a bit for each real that is internal. */
static const struct {
  Places places;
  PetscInt reals;
  unsigned internal;
} kinds[] = {
    [RECORD_FLOW] = {OWNED_CELLS, REALS_IN(Flow), 1U << AT(Flow, internalExcess)},
    [RECORD_MOMENTS] = {OWNED_CELLS, REALS_IN(Moments), EXCESS(Moments, flow) | 7U << AT(Moments, internalFlux)},
    [RECORD_BOUNDARY_STATE] = {BOUNDARY_FACES, REALS_IN(BoundaryState),
                               EXCESS(BoundaryState, emission.flow) | EXCESS(BoundaryState, swept) |
                                   EXCESS(BoundaryState, corrected)}};
_Static_assert(REALS_IN(Moments) == 17 + 4 && REALS_IN(BoundaryState) == 16 + 3,
               "These are part of the checkpoint's format, and of docs/checkpoints.md");

PetscInt RestartRecordRows(RecordKind kind)
{
  return kinds[kind].reals - __builtin_popcount(kinds[kind].internal);
}

/* Moves the reals of each record that have a bit in `mask`. */
static PetscErrorCode MovePart(Run *run, Checkpoint *checkpoint, const char *name, RecordKind kind, unsigned mask,
                               const Keys *keys, void *records)
{
  const PetscInt reals = kinds[kind].reals, width = run->gas->count * reals;
  PetscInt row[GAS_MAX_SPECIES * REALS_IN(Moments)], rows = 0;
  const PetscBool reading = CheckpointIsReading(checkpoint);
  const size_t size = (size_t)width * (kinds[kind].places == OWNED_CELLS ? run->mesh->owned : run->mesh->boundaryFaces);
  PetscReal *copy, *values = records;

  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < width; k++) row[k] = mask >> k % reals & 1 ? rows++ : -1;
  PetscCall(PetscCalloc1(reading ? size : 0, &copy));
  CheckpointSelect(checkpoint, name, rows, keys);
  PetscCall(CheckpointMove(checkpoint, keys, width, row, reading ? copy : values));
  for (size_t i = 0; i < size && reading; i++)
    if (row[i % width] >= 0) values[i] = copy[i];
  PetscCall(PetscFree(copy));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Destroys the keys. */
static PetscErrorCode MoveByKeys(Run *run, Checkpoint *checkpoint, const char *name, RecordKind kind, Keys *keys,
                                 void *records)
{
  char internal[NAME_LENGTH];

  PetscFunctionBeginUser;
  PetscCall(PetscSNPrintf(internal, sizeof internal, "%s_internal", name));
  PetscCall(MovePart(run, checkpoint, name, kind, ~kinds[kind].internal, keys, records));
  if (run->gas->molecular && (!CheckpointIsReading(checkpoint) || CheckpointRows(checkpoint, internal) > 0))
    PetscCall(MovePart(run, checkpoint, internal, kind, kinds[kind].internal, keys, records));
  PetscCall(KeysDestroy(keys));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RestartMoveRecords(Run *run, Checkpoint *checkpoint, const char *name, RecordKind kind, void *records)
{
  Keys keys;

  PetscFunctionBeginUser;
  PetscCall(RestartCreateKeys(run->mesh, kinds[kind].places, &keys));
  PetscCall(MoveByKeys(run, checkpoint, name, kind, &keys, records));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RestartReadNearest(Run *run, Checkpoint *checkpoint, const char *name, Moments moments[])
{
  const Mesh *mesh = run->mesh;
  PetscReal count = 0, *byAxis, (*centre)[3];
  Scatter *centres;
  PetscInt *nearest;
  Keys keys;

  PetscFunctionBeginUser;
  CheckpointShared(checkpoint, "/mesh/cells", 1, 1, &count);
  const PetscInt cells = count >= 1 && count < PETSC_MAX_INT / 3.0 ? (PetscInt)count : 0;
  InputCheck(cells && CheckpointHas(checkpoint, "/mesh/cell_centres", 3, cells),
             CHECKPOINT_FILE " is damaged: it lacks the centres of its %g cells.", count);
  PetscCall(PetscCalloc3(3 * cells, &byAxis, cells, &centre, mesh->owned, &nearest));
  CheckpointShared(checkpoint, "/mesh/cell_centres", 3, cells, byAxis);
  for (PetscInt i = 0; i < 3 * cells; i++) centre[i % cells][i / cells] = isfinite(byAxis[i]) ? byAxis[i] : 0;
  PetscCall(ScatterCreate(cells, 3, centre[0], NULL, &centres));
  for (PetscInt c = 0; c < mesh->owned; c++) (void)ScatterLeast(centres, 1, mesh->cell[c].centre, &nearest[c]);
  PetscCall(ScatterDestroy(&centres));
  PetscCall(KeysCreate(mesh->comm, cells, mesh->owned, nearest, &keys));
  PetscCall(PetscFree3(byAxis, centre, nearest));
  PetscCall(MoveByKeys(run, checkpoint, name, RECORD_MOMENTS, &keys, moments));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  PetscReal iteration, sweeps, newtonSteps, krylovSteps, change, massImbalance, seconds;
} HistoryRow;
_Static_assert(REALS_IN(HistoryRow) == RESTART_HISTORY_COLUMNS, "A row of the history is part of the format");

PetscErrorCode RestartMoveHistory(Run *run, Checkpoint *checkpoint)
{
  const PetscBool reading = CheckpointIsReading(checkpoint);
  const PetscInt length = reading ? PetscMax(CheckpointRows(checkpoint, "/history"), 1) : run->historyLength;
  PetscReal seconds[] = {MPI_Wtime() - run->started, run->kineticSeconds, run->syntheticSeconds};
  HistoryRow *rows;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(length, &rows));
  for (PetscInt i = 0; i < length && !reading; i++) {
    const Progress *p = &run->history[i];
    rows[i] =
        (HistoryRow){p->iteration, p->sweeps, p->newtonSteps, p->krylovSteps, p->change, p->massImbalance, p->seconds};
  }
  CheckpointShared(checkpoint, "/history", length, REALS_IN(HistoryRow), rows);
  CheckpointShared(checkpoint, "/seconds", 1, 3, seconds);
  for (const HistoryRow *r = rows; r < rows + length && reading; r++) {
    run->progress = (Progress){.iteration = (PetscInt)r->iteration,
                               .sweeps = (PetscInt)r->sweeps,
                               .newtonSteps = (PetscInt)r->newtonSteps,
                               .krylovSteps = (PetscInt)r->krylovSteps,
                               .change = r->change,
                               .massImbalance = r->massImbalance,
                               .seconds = r->seconds};
    PetscCall(RunAppendProgress(run));
  }
  PetscCall(PetscFree(rows));
  if (!reading) PetscFunctionReturn(PETSC_SUCCESS);
  run->started -= seconds[0];
  run->kineticSeconds = seconds[1];
  run->syntheticSeconds = seconds[2];
  PetscFunctionReturn(PETSC_SUCCESS);
}
