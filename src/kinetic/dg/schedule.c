#include "kinetic/dg/schedule.h"
#include "kinetic/lanes.h"

typedef uint64_t Lanes; /* a bit for each of a block's velocities */

/* Why a cell is queued, from the best reason to the worst. */
typedef enum {
  WHOLE,  /* all its lanes can be solved */
  MUTUAL, /* it waits only for neighbours that also wait for it, and has not been visited */
  AGAIN,  /* the same, but it has been */
  PARTLY, /* some lanes can be solved; a last resort, since the cells downwind would be visited twice as well */
  QUEUES
} Queue;

typedef struct {
  Lanes in[MESH_MAX_SIDES], out[MESH_MAX_SIDES];
  int32_t neighbour[MESH_MAX_SIDES];
  int32_t under[QUEUES]; /* the next cell in each queue */
  int32_t tile;
  uint8_t ins, outs, cut, queued;
  uint8_t waits; /* the sides through which lanes enter from a cell, uncut */
} Vertex;

struct Scheduler {
  const Elements *elements;
  const Mesh *mesh;
  Tiles *tiles;
  PetscMPIInt ranks, tag;
  PetscInt count;
  Schedule **made;

  /* The schedule that is being made. */
  Vertex *node;                              /* per owned cell */
  Lanes all, *solved;                        /* per local cell */
  Lanes *told;                               /* per owned cell: what the peers know of `solved` */
  PetscInt *rank;                            /* of each tile, from the most upwind one */
  int32_t (*top)[2];                         /* per rank: the stacks WHOLE and MUTUAL; -1 ends one */
  int32_t head[QUEUES], tail[QUEUES];        /* of AGAIN and PARTLY, which take the oldest first */
  PetscInt first;                            /* the stacks before this rank are empty */
  PetscInt left, visits, capacity, unsolved; /* no cell before the last is incomplete */
  Schedule *schedule;
};

PetscErrorCode SchedulerCreate(const Elements *elements, Scheduler **scheduler)
{
  const Mesh *mesh = elements->mesh;
  Scheduler *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&self));
  *(*scheduler = self) = (Scheduler){.elements = elements, .mesh = mesh};
  PetscCallMPI(MPI_Comm_size(mesh->comm, &self->ranks));
  PetscCall(PetscObjectGetNewTag((PetscObject)mesh->dm, &self->tag));
  PetscCall(TilesCreate(mesh, &self->tiles));
  PetscCall(PetscCalloc5(mesh->owned, &self->node, mesh->cells, &self->solved, mesh->owned, &self->told,
                         self->tiles->count, &self->rank, self->tiles->count, &self->top));
  for (PetscInt c = 0; c < mesh->owned; c++) {
    memcpy(self->node[c].neighbour, ElementAt(elements, c)->neighbour, sizeof self->node[c].neighbour);
    self->node[c].tile = (int32_t)self->tiles->of[c];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SchedulerDestroy(Scheduler **scheduler)
{
  Scheduler *self = *scheduler;

  PetscFunctionBeginUser;
  if (!self) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < self->count; i++) {
    Schedule *made = self->made[i];
    void *arrays[] = {made->start,         made->visit,        made->send.start, made->send.cell,
                      made->receive.start, made->receive.cell, made->cut,        made};
    for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(arrays); k++) PetscCall(PetscFree(arrays[k]));
  }
  PetscCall(PetscFree(self->made));
  PetscCall(PetscFree5(self->node, self->solved, self->told, self->rank, self->top));
  PetscCall(TilesDestroy(&self->tiles));
  PetscCall(PetscFree(*scheduler));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static uint64_t Hash(uint64_t key, uint64_t value)
{
  key = (key ^ value) * 0x9e3779b97f4a7c15;
  return key ^ key >> 29;
}

/* Finds the lanes that enter each cell by each side, and returns a hash of that pattern. */
INLINE uint64_t FindLanes(const int space, Scheduler *self, const Real *xi, const int vectors)
{
  uint64_t key = 1;

  for (PetscInt c = 0; c < self->mesh->owned; c++) {
    const Element *element = ElementAt(self->elements, c);
    Vertex *node = &self->node[c];
    unsigned ins = 0, outs = 0, inner = 0;
    for (int k = 0; k < element->sides; k++) {
      Lanes in = 0, out = 0;
      for (int v = 0; v < vectors; v++) {
        const Real own[3] = {xi[v], xi[vectors + v], xi[2 * vectors + v]};
        const Real rate = Project(space, own, ElementSideAt(element, space, k).area);
        in |= (Lanes)MaskBits(rate < 0) << v * LANES;
        out |= (Lanes)MaskBits(rate > 0) << v * LANES;
      }
      /* A lane that runs along the side may as well wait with the rest. */
      node->in[k] = in && !out ? self->all : in;
      node->out[k] = out && !in ? self->all : out;
      ins |= (in != 0) << k;
      outs |= (out != 0) << k;
      inner |= (element->neighbour[k] >= 0) << k;
      if (in && out) key = Hash(Hash(Hash(key, in), out), self->all);
    }
    node->ins = ins;
    node->outs = outs;
    node->cut = element->joins & ins;
    node->waits = ins & inner & ~node->cut;
    node->queued = 0;
    key = Hash(key, ins << 8 | outs);
  }
  return key;
}

/* The lanes of a cell whose upwind cells are all solved, and the sides at which others wait. */
static inline Lanes Ready(const Scheduler *self, const Vertex *node, unsigned *blocked)
{
  Lanes waiting = 0;

  *blocked = 0;
  for (unsigned left = node->waits; left; left &= left - 1) {
    const int k = __builtin_ctz(left);
    const Lanes own = node->in[k] & ~self->solved[node->neighbour[k]];
    waiting |= own;
    *blocked |= (own != 0) << k;
  }
  return self->all & ~waiting;
}

static inline void Consider(Scheduler *self, int32_t c)
{
  Vertex *node = &self->node[c];
  unsigned blocked;

  if (Ready(self, node, &blocked) == self->solved[c]) return;
  const Queue queue = !blocked ? WHOLE : blocked & ~node->outs ? PARTLY : self->solved[c] ? AGAIN : MUTUAL;
  if (node->queued >> queue & 1) return;
  node->queued |= 1 << queue;
  if (queue > MUTUAL) {
    node->under[queue] = -1;
    *(self->head[queue] < 0 ? &self->head[queue] : &self->node[self->tail[queue]].under[queue]) = c;
    self->tail[queue] = c;
    return;
  }
  int32_t *top = &self->top[self->rank[node->tile]][queue];
  node->under[queue] = *top;
  *top = c;
  self->first = PetscMin(self->first, self->rank[node->tile]);
}

/* One tile at a time, so that the front stays in cache. Returns -1 if no queue up to `worst` has a cell. */
static inline int32_t Pop(Scheduler *self, Queue worst)
{
  const PetscInt tiles = self->tiles->count;

  while (self->first < tiles && self->top[self->first][WHOLE] < 0 && self->top[self->first][MUTUAL] < 0) self->first++;
  const Queue queue = self->first == tiles                 ? (self->head[AGAIN] >= 0 ? AGAIN : PARTLY)
                      : self->top[self->first][WHOLE] >= 0 ? WHOLE
                                                           : MUTUAL;
  int32_t *top = queue > MUTUAL ? &self->head[queue] : &self->top[self->first][queue], c = *top;
  if (queue > worst || c < 0) return -1;
  *top = self->node[c].under[queue];
  self->node[c].queued &= ~(1 << queue);
  return c;
}

static inline Visit VisitOf(const Scheduler *self, int32_t c, Lanes ready)
{
  const Vertex *node = &self->node[c];
  const Lanes vector = (1 << LANES) - 1, fresh = ready & ~self->solved[c];
  Visit visit = {.cell = c};
  Lanes taken = 0;

  if (fresh == self->all) return (Visit){.cell = c, .whole = ~0U, .in = node->ins, .out = node->outs};
  for (int v = 0; v < MOST_VECTORS; v++) {
    if (!(fresh >> v * LANES & vector)) continue;
    *((ready >> v * LANES & vector) == vector ? &visit.whole : &visit.partly) |= 1U << v;
    taken |= vector << v * LANES;
  }
  for (int k = 0; k < MESH_MAX_SIDES; k++) {
    visit.in |= (node->ins >> k & ((node->in[k] & taken) != 0)) << k;
    visit.out |= (node->outs >> k & ((node->out[k] & taken) != 0)) << k;
  }
  return visit;
}

static PetscErrorCode VisitReady(Scheduler *self, Queue worst)
{
  PetscFunctionBeginUser;
  for (int32_t c = Pop(self, worst); c >= 0; c = Pop(self, worst)) {
    const Vertex *node = &self->node[c];
    unsigned blocked;
    const Lanes ready = Ready(self, node, &blocked);
    if (ready == self->solved[c]) continue;
    if (self->visits + SCHEDULE_AHEAD == self->capacity) {
      self->capacity += self->capacity / 4 + 1;
      PetscCall(PetscRealloc(self->capacity * sizeof(Visit), &self->schedule->visit));
    }
    self->schedule->visit[self->visits++] = VisitOf(self, c, ready);
    self->solved[c] = ready;
    self->left -= !blocked;
    for (unsigned left = self->schedule->visit[self->visits - 1].out; left; left &= left - 1) {
      const int32_t next = node->neighbour[__builtin_ctz(left)];
      if (next >= 0 && next < self->mesh->owned) Consider(self, next);
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The side by which an unsolved lane enters a cell from another in which it is unsolved. */
static int UpwindSide(const Scheduler *self, int32_t c, Lanes lane)
{
  const Vertex *node = &self->node[c];
  int k = 0;

  while (!(node->waits >> k & 1 && node->in[k] & lane & ~self->solved[node->neighbour[k]])) k++;
  return k;
}

/* When nothing is ready. Follows a lane upwind until it comes round (Brent's test) or leaves this rank, and cuts there.
 */
static void CutLoop(Scheduler *self)
{
  while (self->solved[self->unsolved] == self->all) self->unsolved++;
  int32_t c = (int32_t)self->unsolved, mark = c;
  const Lanes open = self->all & ~self->solved[c], lane = open & -open;

  for (PetscInt64 step = 1;; step++) {
    const int k = UpwindSide(self, c, lane);
    const int32_t next = self->node[c].neighbour[k];
    if (next == mark || next >= self->mesh->owned) {
      self->node[c].cut |= 1 << k;
      self->node[c].waits &= ~(1 << k);
      Consider(self, c);
      return;
    }
    c = next;
    if (!(step & (step - 1))) mark = c;
  }
}

static PetscBool FeedsGhost(const Scheduler *self, PetscInt c)
{
  for (unsigned left = self->node[c].outs; left; left &= left - 1)
    if (self->node[c].neighbour[__builtin_ctz(left)] >= self->mesh->owned) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* Appends list i: the cells that have news. */
static PetscErrorCode AppendList(PetscInt i, PetscInt count, const PetscInt cell[], const Lanes news[],
                                 CellLists *lists)
{
  PetscFunctionBeginUser;
  PetscCall(PetscRealloc((i + 2) * sizeof(PetscInt), &lists->start));
  if (!i) lists->start[0] = 0;
  PetscInt end = lists->start[i], added = 0;
  for (PetscInt k = 0; k < count; k++) added += news[k] != 0;
  PetscCall(PetscRealloc((end + added + 1) * sizeof(PetscInt), &lists->cell));
  for (PetscInt k = 0; k < count; k++)
    if (news[k]) lists->cell[end++] = cell[k];
  lists->start[i + 1] = end;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Tells the peers which lanes this stage has solved, and notes the messages that the sweep will need. */
static PetscErrorCode TellPeers(Scheduler *self, PetscInt stage)
{
  const Mesh *mesh = self->mesh;
  const MPI_Comm comm = PetscObjectComm((PetscObject)mesh->dm);
  MPI_Request *request;
  PetscInt total = 0;
  Lanes *news, *next;

  PetscFunctionBeginUser;
  for (PetscInt p = 0; p < mesh->peerCount; p++) total += mesh->peer[p].sendCount + mesh->peer[p].receiveCount;
  PetscCall(PetscMalloc2(total, &news, mesh->peerCount, &request));
  next = news;
  for (PetscInt p = 0; p < mesh->peerCount; next += mesh->peer[p++].sendCount) {
    const MeshPeer *peer = &mesh->peer[p];
    for (PetscInt i = 0; i < peer->sendCount; i++) {
      const PetscInt c = peer->send[i];
      next[i] = self->solved[c] != self->told[c] && FeedsGhost(self, c) ? self->solved[c] : 0;
    }
    PetscCallMPI(MPI_Isend(next, (int)peer->sendCount, MPI_UINT64_T, peer->rank, self->tag, comm, &request[p]));
    PetscCall(AppendList(stage * mesh->peerCount + p, peer->sendCount, peer->send, next, &self->schedule->send));
  }
  for (PetscInt p = 0; p < mesh->peerCount; next += mesh->peer[p++].receiveCount) {
    const MeshPeer *peer = &mesh->peer[p];
    for (PetscInt i = 0; i < peer->sendCount; i++) self->told[peer->send[i]] = self->solved[peer->send[i]];
    PetscCallMPI(MPI_Recv(next, (int)peer->receiveCount, MPI_UINT64_T, peer->rank, self->tag, comm, MPI_STATUS_IGNORE));
    PetscCall(
        AppendList(stage * mesh->peerCount + p, peer->receiveCount, peer->receive, next, &self->schedule->receive));
    for (PetscInt i = 0; i < peer->receiveCount; i++) {
      const PetscInt ghost = peer->receive[i];
      if (!next[i] || ghost >= mesh->near) continue;
      self->solved[ghost] = next[i];
      for (const MeshSide *side = mesh->side + mesh->sideStart[ghost]; side < mesh->side + mesh->sideStart[ghost + 1];
           side++)
        if (side->neighbour >= 0 && side->neighbour < mesh->owned) Consider(self, (int32_t)side->neighbour);
    }
  }
  for (PetscInt p = 0; p < mesh->peerCount; p++) PetscCallMPI(MPI_Wait(&request[p], MPI_STATUS_IGNORE));
  PetscCall(PetscFree2(news, request));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ListCuts(const Scheduler *self, Schedule *schedule)
{
  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < self->mesh->owned; c++) schedule->cuts += __builtin_popcount(self->node[c].cut);
  if (!schedule->cuts) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(schedule->cuts, &schedule->cut));
  for (PetscInt c = 0, i = 0; c < self->mesh->owned; c++)
    for (unsigned left = self->node[c].cut; left; left &= left - 1)
      schedule->cut[i++] = (CellSide){c, __builtin_ctz(left)};
  for (PetscInt i = 0; i < self->visits; i++) schedule->visit[i].cut = self->node[schedule->visit[i].cell].cut;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A round in which no rank gets on is followed by one that takes the last resort, and then by a cut. */
static PetscErrorCode Build(Scheduler *self, const PetscReal direction[3], Schedule *schedule)
{
  const Mesh *mesh = self->mesh;
  enum { VISITS, LEFT };
  PetscInt64 total[] = {0, 1};

  PetscFunctionBeginUser;
  self->schedule = schedule;
  self->visits = self->unsolved = self->first = 0;
  self->left = mesh->owned;
  self->capacity = mesh->owned + SCHEDULE_AHEAD;
  self->head[AGAIN] = self->head[PARTLY] = -1;
  PetscCall(PetscMalloc1(self->capacity, &schedule->visit));
  PetscCall(PetscCalloc1(1, &schedule->start));
  PetscCall(TilesRank(self->tiles, direction, self->rank));
  memset(self->top, -1, self->tiles->count * sizeof *self->top);
  PetscCall(PetscArrayzero(self->solved, mesh->cells));
  PetscCall(PetscArrayzero(self->told, mesh->owned));
  for (PetscInt c = mesh->owned - 1; c >= 0; c--) Consider(self, (int32_t)c);
  for (int idle = 0; total[LEFT];) {
    if (idle > 1 && self->left) CutLoop(self);
    PetscCall(VisitReady(self, idle || self->ranks == 1 ? PARTLY : AGAIN));
    total[VISITS] = self->visits - schedule->start[schedule->stages];
    total[LEFT] = self->left;
    if (self->ranks > 1) PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, total, 2, MPIU_INT64, MPI_SUM, mesh->comm));
    idle = total[VISITS] ? 0 : idle + 1;
    if (idle) continue;
    if (mesh->peerCount) PetscCall(TellPeers(self, schedule->stages));
    PetscCall(PetscRealloc((schedule->stages + 2) * sizeof(PetscInt), &schedule->start));
    schedule->start[++schedule->stages] = self->visits;
  }
  PetscCall(PetscArrayzero(schedule->visit + self->visits, SCHEDULE_AHEAD));
  PetscCall(ListCuts(self, schedule));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SchedulerGet(Scheduler *self, const VelocityGrid *grid, PetscInt block, const Schedule **schedule)
{
  const Real *xi = (const Real *)grid->block[block].lanes;
  const int space = (int)self->mesh->outline->dim, vectors = (int)grid->width / LANES;
  Schedule *made;

  PetscFunctionBeginUser;
  self->all = ~(Lanes)0 >> (64 - grid->width);
  uint64_t key = space == 3   ? FindLanes(3, self, xi, vectors)
                 : space == 2 ? FindLanes(2, self, xi, vectors)
                              : FindLanes(1, self, xi, vectors);
  if (self->mesh->owned) key = Hash(key, (uint64_t)self->mesh->cell[0].id);
  if (self->ranks > 1) PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &key, 1, MPI_UINT64_T, MPI_BXOR, self->mesh->comm));
  for (PetscInt i = 0; i < self->count; i++) {
    *schedule = self->made[i];
    if (self->made[i]->key == key) PetscFunctionReturn(PETSC_SUCCESS);
  }
  if (self->count % 64 == 0) PetscCall(PetscRealloc((self->count + 64) * sizeof(Schedule *), &self->made));
  PetscCall(PetscNew(&made));
  *schedule = self->made[self->count++] = made;
  made->key = key;
  PetscCall(Build(self, grid->block[block].direction, made));
  PetscFunctionReturn(PETSC_SUCCESS);
}
