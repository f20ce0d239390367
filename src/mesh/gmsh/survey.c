#include "mesh/gmsh/survey.h"
#include "base/vector.h"

typedef struct {
  double cells;
  double coarsest, finest;   /* segments of the curves */
  double chord[3], swept[3]; /* a curve's end minus its start, and the area that it sweeps about the origin */
} Estimate;

static PetscErrorCode SurveyCurve(const GmshSession *session, int curve, Estimate *estimate)
{
  size_t *tag, count, length, unusedLength;
  double *x, *unused, step[3], area[3];
  PetscFunctionBegin;
  *estimate = (Estimate){.finest = INFINITY};
  GmshCall(gmshModelMeshGetNodesByElementType, 1, &tag, &count, &x, &length, &unused, &unusedLength, curve, 0);
  for (const double *a = x; a < x + length; a += 6) {
    VectorSubtract(a + 3, a, step);
    VectorCross(a, step, area);
    VectorAccumulate(1, step, estimate->chord);
    VectorAccumulate(0.5, area, estimate->swept);
    estimate->cells++;
    estimate->coarsest = fmax(estimate->coarsest, VectorNorm(step));
    estimate->finest = fmin(estimate->finest, VectorNorm(step));
  }
  gmshFree(tag);
  gmshFree(x);
  gmshFree(unused);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Include(const Estimate *part, Estimate *whole)
{
  whole->coarsest = fmax(whole->coarsest, part->coarsest);
  whole->finest = fmin(whole->finest, part->finest);
}

/* Four sides with opposite counts equal hold their product. Otherwise the area, which is the largest loop's less the
 * others', holds triangles no larger than the coarsest segment. */
static PetscErrorCode SurveySurface(const GmshSession *session, int surface, Estimate *estimate)
{
  int *pair;
  size_t length;
  double counts[4] = {0}, gap[3] = {0}, swept[3] = {0}, largest = 0, total = 0;
  PetscFunctionBegin;
  *estimate = (Estimate){.finest = INFINITY};
  GmshCall(gmshModelGetBoundary, (int[]){2, surface}, 2, &pair, &length, 0, 1, 0);
  for (size_t i = 0; i < length / 2; i++) {
    const int curve = pair[2 * i + 1];
    Estimate side;
    PetscCall(SurveyCurve(session, abs(curve), &side));
    Include(&side, estimate);
    counts[i % 4] = side.cells;
    VectorAccumulate(curve < 0 ? -1 : 1, side.chord, gap);
    VectorAccumulate(curve < 0 ? -1 : 1, side.swept, swept);
    if (VectorNorm(gap) > SURVEY_LOOP_GAP * estimate->finest) continue;
    largest = fmax(largest, VectorNorm(swept));
    total += VectorNorm(swept);
    VectorScale(0, swept, swept);
  }
  gmshFree(pair);
  if (length == 8 && counts[0] == counts[2] && counts[1] == counts[3]) estimate->cells = counts[0] * counts[1];
  else if (2 * largest > total) estimate->cells = (2 * largest - total) / PetscSqr(estimate->coarsest);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The six faces of a block of a x b x c cells hold ab, bc and ca, twice each. Only OpenCASCADE knows other volumes. */
static PetscErrorCode SurveyVolume(const GmshSession *session, int volume, Estimate *estimate)
{
  int *pair, failed;
  size_t length;
  double product = 1, measure = 0;
  PetscFunctionBegin;
  *estimate = (Estimate){.finest = INFINITY};
  GmshCall(gmshModelGetBoundary, (int[]){3, volume}, 2, &pair, &length, 0, 0, 0);
  for (size_t i = 1; i < length; i += 2) {
    Estimate side;
    PetscCall(SurveySurface(session, abs(pair[i]), &side));
    Include(&side, estimate);
    product *= side.cells;
    estimate->cells = fmax(estimate->cells, side.cells);
  }
  gmshFree(pair);
  if (length == 12) estimate->cells = fmax(estimate->cells, pow(product, 0.25));
  gmshModelOccGetMass(3, volume, &measure, &failed);
  if (estimate->coarsest > 0) estimate->cells = fmax(estimate->cells, measure / pow(estimate->coarsest, 3));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SurveyAll(const GmshSession *session, int dim, double *cells)
{
  int *pair;
  size_t length;
  PetscFunctionBegin;
  GmshCall(gmshModelGetEntities, &pair, &length, dim);
  for (size_t i = 1; i < length; i += 2) {
    Estimate estimate;
    PetscCall((dim == 2 ? SurveySurface : SurveyVolume)(session, pair[i], &estimate));
    *cells += estimate.cells;
  }
  gmshFree(pair);
  GmshForget(); /* the complaints about volumes that OpenCASCADE does not know */
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GmshSurvey(const GmshSession *session, int dim)
{
  double lower[3], upper[3], extend, smallest, factor, order, cells = 0;
  int failed;
  PetscFunctionBegin;
  /* The survey ends by clearing the mesh, but what a script has merged or meshed, such as an STL, is its geometry. */
  if (GmshHasElements(-1)) PetscFunctionReturn(PETSC_SUCCESS);
  GmshCall(gmshOptionGetNumber, "Mesh.MeshSizeExtendFromBoundary", &extend);
  if (extend == 0) PetscFunctionReturn(PETSC_SUCCESS); /* the inside may then be far coarser than its curves */
  GmshCall(gmshOptionGetNumber, "Mesh.MeshSizeMin", &smallest);
  GmshCall(gmshOptionGetNumber, "Mesh.MeshSizeFactor", &factor);
  GmshCall(gmshOptionGetNumber, "Mesh.ElementOrder", &order);
  GmshCall(gmshModelGetBoundingBox, -1, -1, &lower[0], &lower[1], &lower[2], &upper[0], &upper[1], &upper[2]);

  GmshCall(gmshOptionSetNumber, "Mesh.MeshSizeMin",
           fmax(smallest, SURVEY_FINEST * VectorDistance(lower, upper) / factor));
  GmshCall(gmshOptionSetNumber, "Mesh.ElementOrder", 1);
  gmshModelMeshGenerate(1, &failed);
  PetscCall(GmshCheck(session, failed));
  PetscCall(SurveyAll(session, dim, &cells));
  PetscCall(MeshBudgetCheck(session->budget, session->path, "no fewer than about ", cells));

  GmshCall(gmshOptionSetNumber, "Mesh.MeshSizeMin", smallest);
  GmshCall(gmshOptionSetNumber, "Mesh.ElementOrder", order);
  GmshCall(gmshModelMeshClear, NULL, 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}
