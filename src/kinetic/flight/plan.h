/* Which molecules fly by rays. A plan is fixed while the flow converges, so that a sweep stays smooth in the iterate.
 */
#pragma once
#include "kinetic/flight/survey.h"

typedef enum {
  SOURCE_FACE,    /* a bright boundary face */
  SOURCE_AMBIENT, /* what the sweep emits in place of a hot or cold face; rays take it back */
  SOURCE_CELL,    /* the collisions in a bright cell */
  SOURCE_RETIRED, /* only in a checkpoint: the collisions in a thin stream, which chords carry */
  SOURCE_STREAM   /* a face by which a free stream enters; its kind is this plus PlanStreamOf() its boundary */
} SourceKind;

/* One site's part in one species' first flight. These reals are part of the checkpoint's format. */
typedef struct {
  PetscReal species, kind, site;
  PetscReal partner;     /* in a cell, the species r of the target g_sr */
  PetscReal share;       /* of its emission that the rays carry */
  PetscReal T;           /* of the ambient wall, for that kind */
  PetscReal transparent; /* 1 if rays are hardly dimmed across this cell */
  PetscReal rays, importance, drift[3];
} Source;

/* What fixes a source's rays. It does not depend on the rest of the plan. */
static inline uint64_t SourceSeed(const Source *source)
{
  return (uint64_t)source->site + ((uint64_t)source->partner << 32);
}

/* Sorted by species, kind, site and partner. */
typedef struct {
  PetscInt count;
  Source *source;
} FlightPlan;

/* Boundaries that let in the same gas are one stream. This is the first of them. */
PetscInt PlanStreamOf(const Boundaries *boundaries, PetscInt b);
/* Whether a plan from elsewhere has to be made anew. */
PetscBool PlanIsRetired(const FlightPlan *plan);
/* Whether a plan from elsewhere is in order, and names only what exists. */
PetscBool PlanIsSound(const FlightPlan *plan, const Boundaries *boundaries);
/* Collective. False if it is plain without tracing a ray that the plan would be empty. */
PetscErrorCode PlanIsLikely(const Survey *survey, PetscBool *likely);
/* Collective. Without the survey's fluxes, it has only the free streams. */
PetscErrorCode PlanCreate(const Survey *survey, const Tracer *tracer, FlightPlan *plan);
