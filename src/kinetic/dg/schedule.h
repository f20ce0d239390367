/* The order in which a sweep visits the cells, for one block of velocities.
 *
 * A block's lanes may cross a face in opposite senses. A cell there is visited more than once, until every lane has
 * been solved after all its upwind cells. Across ranks the visits fall into stages, with messages in between. So the
 * result depends on neither the blocks nor the ranks. Only a closed loop of cells has no upwind order: it is cut, and
 * what crosses the cut comes from the iterate. Periodic joins are always cut. */
#pragma once
#include "kinetic/dg/element.h"
#include "kinetic/tiles.h"
#include "velocity/grid.h"

/* The kernel may look this far beyond the last visit. */
#define SCHEDULE_AHEAD 2

/* A visit solves only the vectors of lanes in which some lane has become ready. */
typedef struct {
  int32_t cell;
  uint32_t whole, partly; /* a bit for each vector that is now complete, and for each that will need another visit */
  uint8_t in, out;        /* a bit for each side by which some of those lanes enter, or leave */
  uint8_t cut;            /* a bit for each side at which what enters is not read from the neighbour */
} Visit;

/* List i is entries start[i] to start[i + 1]. */
typedef struct {
  PetscInt *start, *cell;
} CellLists;

typedef struct {
  PetscInt cell;
  int side;
} CellSide;

typedef struct {
  uint64_t key;
  PetscInt stages, *start; /* the same count on every rank; the first visit of each, and the total */
  Visit *visit;
  CellLists send, receive; /* after each stage, for each of the mesh's peers */
  PetscInt cuts;
  CellSide *cut; /* where molecules enter across a cut */
} Schedule;

/* Blocks that cross every face alike share a schedule; on a Cartesian mesh there is one per orthant. */
typedef struct Scheduler Scheduler;

PetscErrorCode SchedulerCreate(const Elements *elements, Scheduler **scheduler);
PetscErrorCode SchedulerDestroy(Scheduler **scheduler);
/* Collective on the mesh's communicator. The schedule lasts as long as the scheduler. */
PetscErrorCode SchedulerGet(Scheduler *self, const VelocityGrid *grid, PetscInt block, const Schedule **schedule);
