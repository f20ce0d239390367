#include "cad/model.h"
#include "cad/tuning.h"
#include <float.h>

/* The molecules that a body sends back disturb the stream where they collide. In a fast stream they do so sooner. The
 * powers of 2 keep the mesh the same over a range of Kn. */
Bounds ModelFarBounds(const Model *model)
{
  const CadRequest *request = model->request;
  const PetscReal radius = VectorDistance(model->bounds.lower, model->bounds.upper) / 2;
  const PetscReal knudsen = request->freePath / (2 * radius * (1 + request->mach));
  const PetscReal most = request->mach >= SUPERSONIC_MACH ? SUPERSONIC_EXTENT : MOST_EXTENT;
  const PetscReal extent = request->extent > 0
                               ? request->extent
                               : request->refinement.domain *
                                     PetscClipInterval(exp2(ceil(log2(EXTENT_KNUDSEN / knudsen))), LEAST_EXTENT, most);
  Bounds far = model->bounds;

  for (int d = 0; d < 3; d++) far.lower[d] -= (extent - 1) * radius, far.upper[d] += (extent - 1) * radius;
  return far;
}

PetscReal ModelGap(const Model *model)
{
  const CadRequest *request = model->request;

  if (request->gap >= 0) return request->gap;
  return fmin(HAIRLINE_GAP * BoundsDiagonal(&model->bounds),
              request->unit > 0 ? WIDEST_HAIRLINE / request->unit : INFINITY);
}

PetscReal ModelNoise(const Model *model)
{
  const Bounds *bounds = &model->bounds;

  return SHAPE_NOISE * BoundsDiagonal(bounds) +
         FLT_EPSILON * fmax(VectorNorm(bounds->lower), VectorNorm(bounds->upper));
}

PetscErrorCode ModelReportGaps(const Model *model)
{
  const Closed *closed = &model->closed;

  PetscFunctionBeginUser;
  if (closed->count)
    PetscCall(
        Warn(PETSC_COMM_SELF,
             "%s: closed gaps in %d place%s. The widest was %.3g, at (%.6g, %.6g, %.6g). -mesh_gap sets the widest "
             "to close, which is now %.3g.",
             model->session->path, (int)closed->count, closed->count > 1 ? "s" : "", closed->widest, closed->x[0],
             closed->x[1], closed->x[2], ModelGap(model)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ModelAllocateFaces(Model *model)
{
  const GmshSession *session = model->session;
  size_t length;
  int *pair;

  PetscFunctionBeginUser;
  GmshCall(gmshModelGetEntities, &pair, &length, 2);
  for (size_t i = 1; i < length; i += 2) model->faces = PetscMax(model->faces, pair[i] + 1);
  InputCheck(length, "%s holds no surfaces. It may be damaged or cut short", session->path);
  PetscCall(PetscCalloc1(model->faces, &model->face));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ModelGetBounds(const GmshSession *session, int dim, int tag, Bounds *bounds)
{
  PetscReal *lower = bounds->lower, *upper = bounds->upper;

  PetscFunctionBeginUser;
  GmshCall(gmshModelGetBoundingBox, dim, tag, lower, lower + 1, lower + 2, upper, upper + 1, upper + 2);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ModelCountVolumesAt(const GmshSession *session, int face, size_t *count, int *first)
{
  int *above, *below;
  size_t curves;

  PetscFunctionBeginUser;
  GmshCall(gmshModelGetAdjacencies, 2, face, &above, count, &below, &curves);
  *first = *count ? *above : 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

void ModelSynchronize(void)
{
  gmshModelOccSynchronize(&(int){0});
  GmshForget();
}

PetscBool ModelIsFlat(int face)
{
  char *type = NULL;

  gmshModelGetType(2, face, &type, &(int){0});
  return type && !strcmp(type, "Plane");
}

int ModelAddBox(const Bounds *bounds)
{
  PetscReal size[3];

  VectorSubtract(bounds->upper, bounds->lower, size);
  return gmshModelOccAddBox(bounds->lower[0], bounds->lower[1], bounds->lower[2], size[0], size[1], size[2], -1,
                            &(int){0});
}

PetscErrorCode ModelMeasureFaces(Model *model)
{
  const GmshSession *session = model->session;
  Entities faces;
  size_t sides;

  PetscFunctionBeginUser;
  GmshCall(gmshModelGetEntities, &faces.pair, &faces.length, 2);
  for (size_t i = 1; i < faces.length; i += 2) {
    ModelFace *face = &model->face[faces.pair[i]];
    PetscCall(ModelCountVolumesAt(session, faces.pair[i], &sides, &face->solid));
    PetscCall(ModelGetBounds(session, 2, faces.pair[i], &face->bounds));
    GmshCall(gmshModelOccGetMass, 2, faces.pair[i], &face->area);
    face->area = fmax(fabs(face->area), PETSC_REAL_MIN);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
