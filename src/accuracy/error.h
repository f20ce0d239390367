/* The sizes that errors are judged against, and the errors that no comparison shows. Arrays have ReadingsCount()
 * entries. */
#pragma once
#include "io/readings.h"
#include "run/run.h"

/* Collective. The size that each reading's error is judged against; 0 for one that is not judged. */
PetscErrorCode ErrorScales(const Run *run, const Reading value[], Reading scale[]);
/* Collective. The readings, less what a gas at rest would show of forces and, in a sweep, of incident fluxes. */
PetscErrorCode ErrorFlows(const Run *run, const Reading value[], Reading flows[]);
/* Collective. The error in those from Knudsen layers that lie within the cells at the walls. A mesh that is only a
 * little finer has it too, so that it does not show in a difference. */
PetscErrorCode ErrorOfLayers(const Run *run, const Reading flows[], Reading error[]);
/* The least noise that the chords are taken to leave in them. */
void ErrorOfChords(const Run *run, const Reading flows[], Reading error[]);
/* The largest of the errors, each over its scale. */
PetscReal ErrorShareOf(const Run *run, const Reading error[], const Reading scale[]);
/* Joins `factor` times `more` to each error, as the root of the sum of squares. */
void ErrorInclude(const Run *run, PetscReal factor, const Reading more[], Reading error[]);
