/* A wall that holds, releases and converts gas. docs/surfaces.md has the model. */
#pragma once
#include "boundary/boundary.h"

enum { SURFACE_MAX_KINDS = 32, SURFACE_MAX_REACTIONS = 32 };

/* Per molecule of the reactant that reacts. */
typedef struct {
  PetscInt reactant;
  PetscReal probability;
  PetscReal made[GAS_MAX_SPECIES]; /* molecules of each product */
  PetscReal film;                  /* the mass that stays */
} Reaction;

/* One kind of site. A molecule leaves it at the rate `frequency` times exp(-`energy` / T). */
typedef struct {
  PetscReal share; /* of all sites */
  PetscReal frequency[GAS_MAX_SPECIES], energy[GAS_MAX_SPECIES];
} SiteKind;

struct WallSurface {
  PetscReal sites; /* per area, of all kinds; 0 if the wall never fills */
  PetscInt kinds, reactions;
  SiteKind kind[SURFACE_MAX_KINDS];
  Reaction reaction[SURFACE_MAX_REACTIONS];
  PetscReal filmDensity;               /* 0 if it is not given */
  PetscReal reacting[GAS_MAX_SPECIES]; /* the sum of each species' probabilities */
  PetscReal filming[GAS_MAX_SPECIES];  /* the same for the reactions that leave a film */
  PetscReal kept[GAS_MAX_SPECIES];     /* the share of the arriving mass that stays, as `capture` counts it */
  PetscBool releases;                  /* molecules on sites have a residence time */
  PetscBool deposits;                  /* some mass stays for good */
  PetscReal *coverage;                 /* [(face * kinds + kind) * species + s] at the start, or NULL */
};

/* A steady wall with sites is full of its film, which ends the reactions that leave one. */
static inline PetscBool ReactionGoesOn(const Boundary *boundary, const Reaction *reaction)
{
  return reaction->probability > 0 && (reaction->film == 0 || !boundary->surface->kinds || boundary->all->timeline);
}

/* The share of the arrivals that does not return at once. What a full site turns away leaves as released gas does. */
static inline PetscReal BoundaryCaughtAt(const Boundary *boundary, PetscInt id, PetscInt s)
{
  if (!boundary->surface) return BoundaryCaptureAt(boundary, id, s);
  return fmin(BoundaryStickingAt(boundary, id, s) + boundary->surface->reacting[s], 1);
}

/* Answers a face's arrivals at the temperature T. Fills in the point's `uptake`, and gives the molecules per area and
 * time that leave the surface. */
void SurfaceExchange(const Boundary *boundary, const BoundaryPoint *point, PetscReal T, PetscReal released[]);

/* Once every boundary has been read: lays out the faces' state. */
PetscErrorCode SurfacesCreateState(Boundaries *all);

/* The state of a face is so many reals, which are the same on all faces. */
PetscInt BoundariesStateSize(const Boundaries *all);
typedef struct {
  enum {
    STATE_COVERAGE, /* the share of one kind of site that is taken */
    STATE_DEPOSIT,  /* the mass per area that has stayed for good. It acts on nothing */
    STATE_FLYING    /* in time: the mass per volume of the gas that heads for the face. Only chords use it */
  } type;
  PetscInt species;
} StateKind;
StateKind BoundariesStateKind(const Boundaries *all, PetscInt k);
/* Where the entries of the last type begin. */
PetscInt BoundariesFirstFlying(const Boundaries *all);
/* Of the boundary face with this id; see `shift`. A rank reads it only for the faces of its own cells. */
PetscReal *BoundariesPast(const Boundaries *all, PetscInt id);
/* The state in which a face starts, in the gas `flow`. */
void BoundariesInitialState(const Boundaries *all, const MeshFace *face, const Flow flow[], PetscReal state[]);
/* The share of all of a face's sites that species s holds, itself or as a film. */
PetscReal BoundaryCoverage(const Boundary *boundary, const PetscReal state[], PetscInt s);
/* The mass per area that species s has left for good. */
PetscReal BoundaryDeposit(const Boundary *boundary, const PetscReal state[], PetscInt s);
