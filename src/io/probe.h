/* Values at evenly spaced points of a straight line. */
#pragma once
#include "io/solution.h"
#include "io/table.h"

typedef struct {
  PetscInt samples;    /* 0: there is no probe */
  PetscReal end[2][3]; /* in the user's units */
} Probe;

/* Reads -probe_line and -probe_samples. */
PetscErrorCode ProbeSetFromOptions(const MeshOutline *outline, const Units *units, Probe *probe);
void ProbePoint(const Probe *probe, PetscInt sample, PetscReal point[3]);
/* Collective. Each sample's row holds how many cells it touches, then the sum of their moments there. */
PetscErrorCode ProbeSample(const Probe *probe, const Solution *solution, Table *sums);

/* Without a probe, a 1D mesh gives its cell centres. */
static inline PetscBool ProbeHasPoints(const Probe *probe, const Solution *solution)
{
  return probe->samples || solution->source->outline.dim == 1;
}

/* Those points on every rank, each with one cell that holds it. */
typedef struct {
  PetscInt count, *id;                 /* the cell's; -1 outside the mesh */
  PetscReal (*point)[3], (*offset)[3]; /* in the user's units; from the cell's centre */
} ProbePoints;
/* Collective. */
PetscErrorCode ProbePointsCreate(const Probe *probe, const Solution *solution, ProbePoints *places);
PetscErrorCode ProbePointsDestroy(ProbePoints *places);
