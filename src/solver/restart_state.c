/* The state of a run, by cell id and velocity node, so that it does not depend on the ranks or the blocks. */
#include "base/text.h"
#include "kinetic/fv/storage.h"
#include "solver/solver.h"

static PetscErrorCode CreateKeys(const Mesh *mesh, Places places, Keys *keys)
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
  PetscCall(CreateKeys(gsis->mesh, places, &keys));
  CheckpointSelect(checkpoint, name, width, &keys);
  PetscCall(CheckpointMove(checkpoint, &keys, width, NULL, reals));
  PetscCall(KeysDestroy(&keys));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  PetscReal iteration, sweeps, newtonSteps, krylovSteps, change, massImbalance, seconds;
} HistoryRow;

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

static PetscBool Reflects(const Boundaries *boundaries)
{
  for (PetscInt b = 0; b < boundaries->count; b++)
    if (boundaries->boundary[b].reflects && !boundaries->boundary[b].where->onAxis) return PETSC_TRUE;
  return PETSC_FALSE;
}

typedef struct {
  char text[64];
} Name;

static Name NameOf(PetscInt s, const char *array)
{
  Name name = {""};
  TextAppend(name.text, sizeof name.text, "/species_%d/%s", (int)s + 1, array);
  return name;
}

static PetscErrorCode MoveNodes(Gsis gsis, Checkpoint *checkpoint, PetscInt s, const NodeOrder *order, PetscBool *same)
{
  Node *there;

  PetscFunctionBeginUser;
  *same = !CheckpointIsReading(checkpoint) || CheckpointRows(checkpoint, NameOf(s, "nodes").text) == order->count;
  if (!*same) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(order->count, &there));
  PetscCall(PetscArraycpy(there, order->node, order->count));
  CheckpointShared(checkpoint, NameOf(s, "nodes").text, order->count, REALS_IN(Node), there);
  for (PetscInt i = 0; i < order->count; i++)
    if (VectorDistance(there[i].xi, order->node[i].xi) * sqrt(gsis->grid[s]->mass) > 1e-8) *same = PETSC_FALSE;
  PetscCall(PetscFree(there));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* In the cells f itself; on the boundary faces what has arrived to be reflected. */
static PetscErrorCode MoveBlocks(Checkpoint *checkpoint, const char *name, Places places, const NodeOrder *order,
                                 const Stored *f)
{
  const PetscBool reading = CheckpointIsReading(checkpoint), cells = places == OWNED_CELLS;
  const PetscInt lanes = f->grid->width, width = f->grid->components * lanes;
  PetscInt row[2 * VELOCITY_MAX_WIDTH];
  PetscReal *arrivals;
  Keys keys;

  PetscFunctionBeginUser;
  PetscCall(CreateKeys(f->mesh, places, &keys));
  PetscCall(PetscCalloc1((size_t)f->mesh->boundaryFaces * width, &arrivals));
  CheckpointSelect(checkpoint, name, f->grid->components * order->count, &keys);
  for (PetscInt b = f->first; b < f->last; b++) {
    for (PetscInt k = 0; k < width; k++) {
      const PetscInt lane = b * lanes + k % lanes, node = order->ofLane[lane];
      /* A lane that only fills its block repeats a node, but need not keep that node's value. */
      const PetscBool filler = VelocityGridNode(f->grid, lane).weight == 0 && order->node[node].weight != 0;
      row[k] = filler && !reading ? -1 : k / lanes * order->count + node;
    }
    if (!cells && !reading) PetscCall(StorageCopyArrivals(f, b, PETSC_FALSE, arrivals));
    PetscCall(CheckpointMove(checkpoint, &keys, width, row, cells ? StorageBlock(f, b) : arrivals));
    if (!cells && reading) PetscCall(StorageCopyArrivals(f, b, PETSC_TRUE, arrivals));
    if (cells && reading) PetscCall(MeshUpdateGhosts(f->mesh, width, StorageBlock(f, b)));
  }
  PetscCall(PetscFree(arrivals));
  PetscCall(KeysDestroy(&keys));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MoveSweep(Gsis gsis, Checkpoint *checkpoint, const NodeOrder order[])
{
  FiniteVolumes *volumes = KineticGetTransport(gsis->kinetic, &TransportFv);
  const PetscInt species = gsis->gas->count;

  PetscFunctionBeginUser;
  PetscCall(RestartMoveArray(gsis, checkpoint, "/sweep/source", OWNED_CELLS, species * REALS_IN(Flow), volumes->before));
  PetscCall(RestartMoveArray(gsis, checkpoint, "/sweep/moments", OWNED_CELLS, species * REALS_IN(Moments),
                             gsis->swept.moments));
  for (PetscInt s = 0; s < species; s++) {
    const Name arrivals = NameOf(s, "arrivals");
    PetscCall(MoveBlocks(checkpoint, NameOf(s, "f").text, OWNED_CELLS, &order[s], volumes->stored[s]));
    if (CheckpointIsReading(checkpoint) ? CheckpointRows(checkpoint, arrivals.text) > 0 : Reflects(gsis->boundaries))
      PetscCall(MoveBlocks(checkpoint, arrivals.text, BOUNDARY_FACES, &order[s], volumes->stored[s]));
  }
  volumes->started = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RestartMoveKinetic(Gsis gsis, Checkpoint *checkpoint, PetscBool *moved)
{
  const FiniteVolumes *volumes = KineticGetTransport(gsis->kinetic, &TransportFv);
  NodeOrder order[GAS_MAX_SPECIES] = {{0}};

  PetscFunctionBeginUser;
  *moved = volumes && (CheckpointIsReading(checkpoint) || volumes->started);
  for (PetscInt s = 0; s < gsis->gas->count && *moved; s++) {
    PetscCall(NodeOrderCreate(gsis->grid[s], &order[s]));
    PetscCall(MoveNodes(gsis, checkpoint, s, &order[s], moved));
  }
  if (*moved) PetscCall(MoveSweep(gsis, checkpoint, order));
  for (PetscInt s = 0; s < gsis->gas->count; s++) PetscCall(NodeOrderDestroy(&order[s]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscInt64 RestartSize(Gsis gsis, PetscBool kinetic)
{
  const MeshOutline *outline = &gsis->source->outline;
  const PetscInt64 species = gsis->gas->count, cells = outline->cells, faces = outline->boundaryFaces;
  PetscInt64 reals = cells * (3 + species * REALS_IN(Moments)) + faces * (3 + species * REALS_IN(BoundaryState)) +
                     (PetscInt64)gsis->historyLength * REALS_IN(HistoryRow) + 1024 * species;

  for (PetscInt s = 0; s < species && kinetic; s++) {
    const PetscInt64 places = cells + (Reflects(gsis->boundaries) ? faces : 0);
    reals += gsis->grid[s]->nodes * (REALS_IN(Node) + gsis->grid[s]->components * places);
    reals += cells * (REALS_IN(Flow) + REALS_IN(Moments));
  }
  return reals;
}
