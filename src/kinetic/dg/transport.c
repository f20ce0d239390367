/* Upwind linear discontinuous elements. A sweep solves them exactly, so it is a function of the iterate alone, and a
 * block's Vec is free for the next block as soon as its moments are taken. */
#include "kinetic/blocks.h"
#include "kinetic/dg/arrivals.h"
#include "kinetic/dg/feedback.h"
#include "kinetic/dg/halo.h"
#include "kinetic/dg/slope.h"

/* These change only the path to the answer. Repeated passes end once their change has fallen to this share of the
 * first one's or to round-off, or after so many. */
#define REMAINDER 0.01
#define ROUND_OFF 1e-14
#define MOST_PASSES 100
/* Families in flight, per part of the mesh along one axis. They give a rank work while it waits for its neighbours. */
#define FLIGHTS_PER_PART 4

/* A family of blocks that is being swept. */
typedef struct {
  DgKernel kernel;
  Slab turning;
  FeedbackScratch scratch;
  Halo halo;
} Flight;

/* One species. */
typedef struct {
  const Distribution *distribution;
  PetscInt members, families, flights; /* blocks in a family; on this rank; at a time */
  PetscBool keep;
  const Schedule **schedule;
  Blocks blocks;
  Feedback *feedback;
  Slab flight;
} Sweeper;

typedef struct {
  Streaming *streaming;
  Elements elements;
  Scheduler *scheduler;
  Sweeper sweeper[GAS_MAX_SPECIES];
} Galerkin;

static Flight *FlightAt(const Sweeper *self, PetscInt j)
{
  return (Flight *)self->flight.values + j;
}

static PetscInt MostFlights(const KineticOptions *options, const MeshOutline *outline)
{
  return options->spaceRanks == 1 ? 1 : (PetscInt)(FLIGHTS_PER_PART * pow(options->spaceRanks, 1.0 / outline->dim));
}

/* Of two mirrors that face each other, one is met before its arrivals are swept. So is a ring about an axis. */
static PetscBool MirrorIsLate(const Boundaries *boundaries, PetscInt b)
{
  const MeshBoundary *where = &boundaries->outline->boundary[b];

  if (boundaries->outline->axisymmetric && where->normalTo[1]) return PETSC_TRUE;
  for (int d = 0; d < 3; d++)
    if (where->normalTo[d] && (where->forward > 0) != BoundariesMirrorForward(boundaries, d)) return PETSC_TRUE;
  return PETSC_FALSE;
}

static KineticMemory Estimate(const KineticOptions *options, const Boundaries *boundaries, const VelocityGrid *grid)
{
  const MeshOutline *outline = boundaries->outline;
  const PetscReal cells = MeshEstimateLocalCells(outline, options->spaceRanks), space = options->spaceRanks;
  const PetscReal blocks = (PetscReal)grid->blocks / options->velocityRanks, flights = MostFlights(options, outline);
  const PetscReal row = DgRowSize(grid, outline->dim), means = grid->components * grid->width;
  const PetscReal element = (PetscReal)ElementStride((int)outline->dim, (int)(2 * outline->faces / outline->cells) + 1);
  KineticMemory memory = {.sweep =
                              cells * (row * ((options->keep ? blocks : flights) + flights * outline->axisymmetric) +
                                       (element + 12) / boundaries->gas->count +
                                       1.2 * fmin(blocks, outline->cartesian ? 8 : INFINITY))};

  for (PetscInt b = 0; b < outline->boundaryCount; b++) {
    const MeshBoundary *where = &outline->boundary[b];
    const PetscReal faces = where->faces / space;
    if (where->periodic) memory.feedback += 0.5 * faces * blocks * row;
    if (boundaries->boundary[b].reflects == 0) continue;
    if (where->oblique) memory.sweep += 3 * faces * grid->blocks * means;
    else memory.sweep += faces * flights * row * grid->blocks / grid->families;
    memory.feedback +=
        where->oblique ? 0.6 * faces * blocks * means : MirrorIsLate(boundaries, b) * 0.5 * faces * blocks * row;
  }
  memory.sweep += memory.feedback;
  return memory;
}

static PetscErrorCode SweeperCreate(Galerkin *all, PetscInt s, Sweeper *self)
{
  const Streaming *streaming = all->streaming;
  const Distribution *distribution = &streaming->distribution[s];
  const VelocityGrid *grid = distribution->grid;
  const Mesh *mesh = streaming->mesh;
  const PetscInt blocks = distribution->last - distribution->first, row = DgRowSize(grid, mesh->outline->dim);
  PetscMPIInt tag;

  PetscFunctionBeginUser;
  *self = (Sweeper){
      .distribution = distribution, .members = grid->blocks / grid->families, .keep = streaming->options.keep};
  self->families = blocks / self->members;
  self->flights = PetscMin(self->families, MostFlights(&streaming->options, mesh->outline));
  PetscCall(PetscCalloc1(blocks, &self->schedule));
  for (PetscInt b = 0; b < blocks; b++)
    PetscCall(SchedulerGet(all->scheduler, grid, distribution->first + b, &self->schedule[b]));
  PetscCall(BlocksCreate(mesh, row, self->keep ? blocks : self->flights, &self->blocks));
  PetscCall(FeedbackCreate(streaming, s, &all->elements, self->schedule, &self->feedback));
  PetscCall(SlabCreate(self->flights * sizeof(Flight) / sizeof(PetscReal), &self->flight));
  PetscCall(PetscObjectGetNewTag((PetscObject)mesh->dm, &tag));
  for (Flight *flight = FlightAt(self, 0); flight < FlightAt(self, self->flights); flight++) {
    PetscCall(SlabCreate(grid->axisymmetric ? (size_t)mesh->owned * row : 0, &flight->turning));
    PetscCall(FeedbackScratchCreate(self->feedback, &flight->scratch));
    PetscCall(HaloCreate(mesh, row, tag, &flight->halo));
    flight->kernel = (DgKernel){.elements = &all->elements,
                                .distribution = distribution,
                                .sourceSize = streaming->sourceSize,
                                .species = streaming->species,
                                .turning = flight->turning.values,
                                .trace = flight->scratch.trace};
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Create(Streaming *streaming, void **state, PetscInt *feedbackSize)
{
  Galerkin *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&self));
  *state = self;
  *feedbackSize = 0;
  self->streaming = streaming;
  PetscCall(ElementsCreate(streaming->source, streaming->mesh, &self->elements));
  PetscCall(SchedulerCreate(&self->elements, &self->scheduler));
  for (PetscInt s = 0; s < streaming->species; s++) {
    PetscCall(SweeperCreate(self, s, &self->sweeper[s]));
    PetscCall(PetscIntSumError(*feedbackSize, FeedbackSize(self->sweeper[s].feedback), feedbackSize));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Destroy(void *state)
{
  Galerkin *self = state;

  PetscFunctionBeginUser;
  for (Sweeper *sweeper = self->sweeper; sweeper < self->sweeper + self->streaming->species; sweeper++) {
    for (Flight *flight = FlightAt(sweeper, 0); flight < FlightAt(sweeper, sweeper->flights); flight++) {
      PetscCall(SlabDestroy(&flight->turning));
      PetscCall(FeedbackScratchDestroy(&flight->scratch));
      PetscCall(HaloDestroy(&flight->halo));
    }
    PetscCall(SlabDestroy(&sweeper->flight));
    PetscCall(FeedbackDestroy(&sweeper->feedback));
    PetscCall(BlocksDestroy(&sweeper->blocks));
    PetscCall(PetscFree(sweeper->schedule));
  }
  PetscCall(SchedulerDestroy(&self->scheduler));
  PetscCall(ElementsDestroy(&self->elements));
  PetscCall(PetscFree(self));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What an earlier block left in a row is multiplied by zero, which only a value that is not finite survives. */
static PetscErrorCode Reset(void *state)
{
  Galerkin *self = state;

  PetscFunctionBeginUser;
  for (Sweeper *sweeper = self->sweeper; sweeper < self->sweeper + self->streaming->species; sweeper++) {
    PetscCall(PetscArrayzero(sweeper->blocks.storage.values, sweeper->blocks.storage.count));
    for (Flight *flight = FlightAt(sweeper, 0); flight < FlightAt(sweeper, sweeper->flights); flight++)
      PetscCall(PetscArrayzero(flight->turning.values, flight->turning.count));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Prepare(void *state, const Iterate *iterate, const Swept *last)
{
  (void)iterate, (void)last;
  return SlopesFit(((Galerkin *)state)->streaming);
}

/* A batch is the families that are in flight together. They lie far apart in the grid, and so point different ways. */
static PetscInt CountBatches(const Sweeper *self)
{
  return self->flights ? (self->families + self->flights - 1) / self->flights : 0;
}

/* Sweeps one member of each family in a batch, stage by stage. */
static PetscErrorCode SweepMember(Sweeper *self, PetscInt batch, PetscInt member, PetscBool tally,
                                  FeedbackChange *change)
{
  const PetscInt batches = CountBatches(self), count = (self->families - batch + batches - 1) / batches;

  PetscFunctionBeginUser;
  for (PetscInt stage = 0, busy = count; busy; stage++)
    for (PetscInt j = 0; j < count; j++) {
      const PetscInt own = (batch + j * batches) * self->members + member, block = self->distribution->first + own;
      const Schedule *schedule = self->schedule[own];
      Vec f = self->blocks.f[self->keep ? own : j];
      Flight *flight = FlightAt(self, j);
      DgKernel *kernel = &flight->kernel;
      if (stage > schedule->stages) continue;
      if (stage) PetscCall(HaloReceive(&flight->halo, schedule, stage - 1, kernel->f));
      else {
        PetscCall(VecGetArray(f, &kernel->f));
        DgKernelSetBlock(kernel, block);
        kernel->tally = tally;
        FeedbackOpen(self->feedback, block, &flight->scratch);
      }
      if (stage < schedule->stages) {
        DgKernelRun(kernel, schedule->visit + schedule->start[stage], schedule->visit + schedule->start[stage + 1]);
        PetscCall(HaloSend(&flight->halo, schedule, stage, kernel->f));
        continue;
      }
      FeedbackClose(self->feedback, block, kernel->f, &flight->scratch, change);
      PetscCall(VecRestoreArray(f, &kernel->f));
      busy--;
    }
  for (PetscInt j = 0; j < count; j++) PetscCall(HaloFlush(&FlightAt(self, j)->halo));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sweeps batches `from` to `to` - 1, and first repeats them without taking moments if the feedback asks for that. */
static PetscErrorCode SweepBatches(Sweeper *self, PetscInt from, PetscInt to)
{
  const Repeat repeat = FeedbackRepeat(self->feedback);
  PetscBool last = repeat == REPEAT_NONE;
  PetscReal first = 0;

  PetscFunctionBeginUser;
  for (int pass = 1;; pass++) {
    FeedbackChange change = {0};
    if (from == 0 && (pass == 1 || repeat == REPEAT_ALL)) PetscCall(FeedbackReflect(self->feedback));
    for (PetscInt batch = from; batch < to; batch++)
      for (PetscInt member = 0; member < self->members; member++)
        PetscCall(SweepMember(self, batch, member, last, &change));
    if (last) break;
    PetscCall(FeedbackSumChange(self->feedback, &change));
    if (pass == 1) first = change.difference;
    last = pass == MOST_PASSES || !(change.difference > fmax(REMAINDER * first, ROUND_OFF * change.size));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Sweep(void *state, const Iterate *iterate, PetscReal feedback[])
{
  Galerkin *self = state;
  const Streaming *streaming = self->streaming;
  PetscInt place = 0;

  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < streaming->species; place += FeedbackSize(self->sweeper[s++].feedback))
    PetscCall(FeedbackLoad(self->sweeper[s].feedback, iterate, iterate->feedback + place));
  for (PetscInt s = 0; s < streaming->species; feedback += FeedbackSize(self->sweeper[s++].feedback)) {
    Sweeper *sweeper = &self->sweeper[s];
    const VelocityGrid *grid = sweeper->distribution->grid;
    const PetscInt batches = CountBatches(sweeper),
                   together = FeedbackRepeat(sweeper->feedback) == REPEAT_ALL ? batches : 1;
    SlopesWeigh(streaming, &self->elements, sweeper->distribution);
    for (PetscInt batch = 0; batch < batches; batch += together)
      PetscCall(SweepBatches(sweeper, batch, batch + together));
    FeedbackStore(sweeper->feedback, feedback);
    PetscCall(PetscLogFlops(DgKernelFlops(grid, streaming->mesh->outline->dim, streaming->species) * grid->components *
                            grid->width * sweeper->distribution->owned * sweeper->families * sweeper->members));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Sample(void *state, PetscInt s, PetscInt block, PetscInt cell, const PetscReal offset[3],
                             PetscReal row[])
{
  const Galerkin *self = state;
  const Sweeper *sweeper = &self->sweeper[s];
  const VelocityGrid *grid = sweeper->distribution->grid;
  const PetscInt space = self->streaming->mesh->outline->dim;
  Real trace[6 * MOST_VECTORS];
  const PetscReal *values;
  PetscReal fromCentroid[3];

  PetscFunctionBeginUser;
  VectorSubtract(offset, self->elements.shift[cell], fromCentroid);
  PetscCall(VecGetArrayRead(sweeper->blocks.f[block - sweeper->distribution->first], &values));
  const PetscReal *own = values + (size_t)cell * DgRowSize(grid, space);
  DgTrace(grid, space, own, fromCentroid, (PetscReal *)trace);
  for (PetscInt i = 0; i < grid->components; i++)
    for (PetscInt lane = 0; lane < grid->width; lane++) {
      /* The limiter keeps f from being negative on the sides as a whole, but not in the corners. */
      const PetscInt at = (lane / LANES * grid->components + i) * (1 + space);
      row[i * grid->width + lane] = fmax(trace[at][lane % LANES], 0);
    }
  PetscCall(VecRestoreArrayRead(sweeper->blocks.f[block - sweeper->distribution->first], &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void DgCopyArrivals(const void *state, PetscInt s, PetscInt block, PetscBool restore, PetscReal feedback[],
                    PetscReal rows[])
{
  const Galerkin *self = state;

  for (PetscInt r = 0; r < s; r++) feedback += FeedbackSize(self->sweeper[r].feedback);
  FeedbackCopyArrivals(self->sweeper[s].feedback, block, restore, feedback, rows);
}

const Transport TransportDg = {.name = "dg",
                               .stateless = PETSC_TRUE,
                               .head = REALS_IN(Slope),
                               .estimate = Estimate,
                               .create = Create,
                               .destroy = Destroy,
                               .reset = Reset,
                               .prepare = Prepare,
                               .sweep = Sweep,
                               .sample = Sample};
