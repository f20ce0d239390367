#include "io/estimate.h"
#include "base/text.h"

/* An error is large from this share on: of the totals, and of the mean flux that strikes a wall. */
#define LARGE_ERROR 0.03
#define LARGE_INCIDENT_ERROR 0.1

const char *const ErrorPartNames[ERROR_PARTS] = {"mesh", "velocities", "domain"};

static const char *Larger(const Estimate *estimate)
{
  int larger = 0;

  for (int k = 1; k < ERROR_PARTS; k++)
    if (estimate->part[k] > estimate->part[larger]) larger = k;
  return ErrorPartNames[larger];
}

typedef struct {
  char text[512 + 3 * NAME_LENGTH];
} Remark;

/* Empty unless some error is large. A species that nothing supplies has fluxes of round-off. */
static Remark RemarkOnLarge(const Solution *solution, const Reading value[])
{
  const Gas *gas = solution->gas;
  PetscReal worst = LARGE_INCIDENT_ERROR;
  PetscInt wall = -1, species = 0;
  Remark remark = {""};

  if (!ReadingError(solution, 0)) return remark;
  if (solution->estimate->ofTotals > LARGE_ERROR)
    TextAppend(remark.text, sizeof remark.text,
               "Flows, forces and heat may be off by up to %.3g%%. -accuracy %g refines until they are within %g%%.",
               100 * solution->estimate->ofTotals, LARGE_ERROR, 100 * LARGE_ERROR);
  for (PetscInt i = 0; i < solution->source->outline.boundaryCount * gas->count; i++) {
    const PetscInt b = i / gas->count, s = i % gas->count;
    const PetscReal mean = value[b].impingement.mean[s], error = ReadingError(solution, b)->impingement.mean[s];
    if (solution->boundary[b].solid && BoundariesHave(solution->boundaries, s) && mean > 0 && error > worst * mean)
      worst = error / mean, wall = b, species = s;
  }
  if (wall >= 0)
    TextAppend(
        remark.text, sizeof remark.text,
        "%sThe flux of %s on %s may be off by %s%.3g%s. -accuracy_of boundaries.%s.incident_flux.%d refines for it.",
        *remark.text ? " " : "", gas->species[species].name, solution->source->outline.boundary[wall].name,
        worst < 1 ? "" : "a factor of ", worst < 1 ? 100 * worst : 1 + worst, worst < 1 ? "%" : "",
        solution->source->outline.boundary[wall].key, (int)species + 1);
  return remark;
}

PetscErrorCode EstimateViewLarge(const Solution *solution, const Reading value[])
{
  const Remark remark = RemarkOnLarge(solution, value);

  return *remark.text ? PetscPrintf(solution->mesh->comm, "\nLARGE ERROR: %s\n", remark.text) : PETSC_SUCCESS;
}

PetscErrorCode EstimateViewErrors(const Solution *solution)
{
  const PetscInt count = solution->source->outline.boundaryCount;
  BoundaryTotals *errors;

  PetscFunctionBeginUser;
  if (!ReadingError(solution, 0)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(count, &errors));
  for (PetscInt b = 0; b < count; b++) errors[b] = ReadingError(solution, b)->totals;
  PetscCall(PetscPrintf(solution->mesh->comm, "Their estimated errors:\n"));
  PetscCall(TotalsViewRows(solution, 1, errors));
  PetscCall(PetscFree(errors));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode EstimateView(const Solution *solution)
{
  const Estimate *estimate = solution->estimate;
  MPI_Comm comm = solution->mesh->comm;

  PetscFunctionBeginUser;
  if (!ReadingError(solution, 0)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscPrintf(comm, "\nThe discretisation error is estimated at up to %.2g%%:", 100 * estimate->share));
  for (int k = 0; k < (estimate->ofDomain ? ERROR_PARTS : OF_DOMAIN); k++)
    PetscCall(PetscPrintf(comm, "%s %.2g%% from the %s", k ? "," : "", 100 * estimate->part[k], ErrorPartNames[k]));
  PetscCall(PetscPrintf(comm, ".\nThe larger part is that of the %s. The kinetic model's own error comes on top.\n",
                        Larger(estimate)));
  if (estimate->faceted)
    PetscCall(PetscPrintf(comm, "So does the error of drawing curved walls with this mesh's flat faces.\n"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void EstimateWrite(Json *json, const Solution *solution, const Reading value[])
{
  const Estimate *estimate = solution->estimate;

  if (!estimate) return;
  const Remark remark = RemarkOnLarge(solution, value);
  JsonOpen(json, "estimate");
  if (*remark.text) JsonString(json, "warning", remark.text);
  JsonNumber(json, "error", estimate->error ? estimate->share : NAN);
  if (estimate->error) {
    for (int k = 0; k < (estimate->ofDomain ? ERROR_PARTS : OF_DOMAIN); k++)
      JsonNumber(json, ErrorPartNames[k], estimate->part[k]);
    JsonString(json, "larger", Larger(estimate));
    JsonBool(json, "covers_facets", !estimate->faceted);
    JsonNumber(json, "compared_cells", estimate->comparedCells);
  }
  if (estimate->target > 0) {
    JsonNumber(json, "accuracy", estimate->target);
    JsonBool(json, "met", estimate->error && estimate->share <= estimate->target);
    JsonNumber(json, "refinements", estimate->refinements);
  }
  JsonNumber(json, "iterations", estimate->iterations);
  JsonNumber(json, "seconds", estimate->seconds);
  JsonClose(json);
}
