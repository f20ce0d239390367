/* From two runs that differ in one thing to the error that it causes. Arrays have ReadingsCount() entries. */
#pragma once
#include "io/readings.h"
#include "run/run.h"

/* The thing is a spacing: that of the cells or of the velocities, or the inverse of the domain's size. */
typedef struct {
  Reading *own, *other; /* with the answer's spacing, and with another */
  Reading *pending;     /* the size of what further iterations would still change in the second */
  Reading *spread;      /* see ComparisonSpread() */
  PetscReal spacing;    /* of the second over that of the first; 0 if there is no such comparison */
  PetscReal order;      /* the error is taken to go as this power of the spacing */
} Comparison;

PetscErrorCode ComparisonCreate(const Run *run, int part, Comparison *self);
PetscErrorCode ComparisonDestroy(Comparison *self);
/* Collective, for two runs on the same mesh. Notes the shares by which the mean and the extremes of the incident flux
 * would move, if each face's flux were off by its difference between the two. */
PetscErrorCode ComparisonSpread(Comparison *self, const Run *own, const Run *other);
/* Takes the order at which this comparison of meshes and an `earlier` one, of a coarser answer, point to the same
 * limit. It goes by the reading whose difference was the largest share of its scale. */
void ComparisonObserveOrder(Comparison *self, const Comparison *earlier, const Run *run, const Reading scale[]);
/* That `part` of the error of `run`, whose readings are `value`. */
void ComparisonError(const Comparison *self, int part, const Run *run, const Reading value[], Reading error[]);
