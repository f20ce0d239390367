#include "cad/metal/caps.h"
#include "cad/metal/rims.h"
#include "cad/metal/spaces.h"
#include "cad/outline.h"
#include "cad/tuning.h"

/* How far round a rim a point lies, in corners. `away` gets its distance from the rim. */
static PetscReal Along(const Rim *rim, const PetscReal x[3], PetscReal *away)
{
  PetscReal step[3], offset[3], along = 0, least = INFINITY;

  for (PetscInt i = 0; i < rim->loop.count; i++) {
    VectorSubtract(rim->loop.corner[(i + 1) % rim->loop.count].x, rim->loop.corner[i].x, step);
    VectorSubtract(x, rim->loop.corner[i].x, offset);
    const PetscReal share = PetscClipInterval(VectorDot(offset, step) / VectorDot(step, step), 0, 1);
    VectorAccumulate(-share, step, offset);
    if (VectorNorm(offset) < least) least = VectorNorm(offset), along = i + share;
  }
  *away = least;
  return along;
}

typedef struct {
  int tag, solid;
  PetscReal x[2][3]; /* its start and its middle */
} Curve;

static int CompareCurves(const void *left, const void *right)
{
  const Curve *a = left, *b = right;

  return a->solid != b->solid ? a->solid - b->solid : a->tag - b->tag;
}

/* Each is there once for each face that it bounds. */
static PetscErrorCode ListCurves(const GmshSession *session, PetscInt *count, Curve **curves)
{
  Entities faces, own;
  double *lower, *upper, *x;
  size_t length;
  int solid;

  PetscFunctionBeginUser;
  GmshCall(gmshModelGetEntities, &faces.pair, &faces.length, 2);
  for (size_t f = 0; f < faces.length; f += 2) {
    PetscCall(ModelCountVolumesAt(session, faces.pair[f + 1], &length, &solid));
    GmshCall(gmshModelGetBoundary, faces.pair + f, 2, &own.pair, &own.length, 0, 0, 0);
    PetscCall(PetscRealloc((*count + own.length) * sizeof(Curve), curves));
    for (size_t i = 1; i < own.length; i += 2) {
      Curve *curve = &(*curves)[(*count)++];
      *curve = (Curve){.tag = abs(own.pair[i]), .solid = solid};
      GmshCall(gmshModelGetParametrizationBounds, 1, curve->tag, &lower, &length, &upper, &length);
      GmshCall(gmshModelGetValue, 1, curve->tag, (double[]){*lower, (*lower + *upper) / 2}, 2, &x, &length);
      memcpy(curve->x, x, sizeof curve->x);
    }
  }
  if (*count) qsort(*curves, (size_t)*count, sizeof(Curve), CompareCurves);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether a curve of the rim's solid is part of it. Its start is then a corner of the outline, and its middle lies near
 * an edge, and not out along another curve. */
static PetscBool Follows(const Model *model, const Rim *rim, const Curve *curve, PetscReal *along)
{
  const PetscReal noise = FLAT_NOISES * ModelNoise(model);
  PetscReal away[2];

  if (curve->solid != rim->solid || BoundsDistance(&rim->bounds, curve->x[0]) > noise) return PETSC_FALSE;
  (void)Along(rim, curve->x[0], &away[0]);
  *along = Along(rim, curve->x[1], &away[1]);
  return away[0] < noise && away[1] < OUTLINE_ANGLE / 2 * VectorDistance(curve->x[0], curve->x[1]) &&
         away[1] < PetscSqr(OUTLINE_ANGLE) / 4 * BoundsDiagonal(&rim->bounds);
}

static PetscErrorCode AddCap(const Model *model, const Rim *rim, PetscInt curves, const Curve curve[], Entities *caps)
{
  PetscInt count = 0, *order;
  PetscReal *along;
  int *tag, failed;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(curves, &order, curves, &along, curves, &tag));
  for (PetscInt k = 0; k < curves; k++)
    if ((!k || curve[k].tag != curve[k - 1].tag) && Follows(model, rim, &curve[k], &along[count])) order[count++] = k;
  PetscCall(PetscSortRealWithArrayInt(count, along, order));
  for (PetscInt k = 0; k < count; k++) tag[k] = curve[order[k]].tag;
  int loop = gmshModelOccAddCurveLoop(tag, (size_t)count, -1, &failed);
  const int cap = failed || loop < 0 ? -1 : gmshModelOccAddPlaneSurface(&loop, 1, -1, &failed);
  if (!failed && cap > 0) caps->pair[caps->length++] = 2, caps->pair[caps->length++] = cap;
  PetscCall(PetscFree3(order, along, tag));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Cuts a box along the solids and the caps. `compartment` gets the number of each volume, or -1 for the metal. */
static PetscErrorCode Divide(const Model *model, const Entities *caps, Spaces *spaces, PetscInt **compartment,
                             int **tag)
{
  const GmshSession *session = model->session;
  const PetscReal margin = BoundsDiagonal(&model->bounds) / 4;
  Entities solids, all;
  size_t *pieces, inputs;
  int **piece, last = 0;
  Bounds bounds;

  PetscFunctionBeginUser;
  for (int d = 0; d < 3; d++)
    bounds.lower[d] = model->bounds.lower[d] - margin, bounds.upper[d] = model->bounds.upper[d] + margin;
  const int box = ModelAddBox(&bounds);
  GmshChecked(gmshModelOccGetEntities, &solids.pair, &solids.length, 3);
  GmshChecked(gmshModelOccFragment, solids.pair, solids.length, caps->pair, caps->length, &all.pair, &all.length,
              &piece, &pieces, &inputs, -1, 1, 1);
  ModelSynchronize();
  GmshCall(gmshModelGetEntities, &all.pair, &all.length, 3);
  for (size_t i = 1; i < all.length; i += 2) last = PetscMax(last, all.pair[i]);
  PetscCall(PetscCalloc3(last + 1, compartment, last + 1, tag, last + 1, &spaces->volume));
  for (size_t k = 0; k < solids.length / 2; k++)
    for (size_t i = 0; i < pieces[k] && solids.pair[2 * k + 1] != box; i += 2)
      if (piece[k][i] == 3 && piece[k][i + 1] <= last) (*compartment)[piece[k][i + 1]] = -1;
  spaces->compartments = 1;
  for (size_t i = 1; i < all.length; i += 2) {
    PetscInt *own = &(*compartment)[all.pair[i]];
    PetscCall(ModelGetBounds(session, 3, all.pair[i], &bounds));
    if (*own < 0 || bounds.lower[0] < model->bounds.lower[0] - margin / 2) continue;
    *own = spaces->compartments++, (*tag)[*own] = all.pair[i];
    GmshCall(gmshModelOccGetMass, 3, all.pair[i], &spaces->volume[*own]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A face is a cap if it has no metal on either side. */
static PetscErrorCode GatherWalls(const Model *model, const PetscInt compartment[], Spaces *spaces)
{
  const GmshSession *session = model->session;
  int *above = NULL, *below, face = 0;
  size_t sides = 0, curves;
  Surface outline;

  PetscFunctionBeginUser;
  PetscCall(OutlineCreate(session, &outline));
  for (const Facet *facet = outline.facet; facet < outline.facet + outline.count; facet++) {
    if (facet->face != face) GmshCall(gmshModelGetAdjacencies, 2, face = facet->face, &above, &sides, &below, &curves);
    const PetscBool cap = sides == 2 && compartment[above[0]] >= 0 && compartment[above[1]] >= 0;
    spaces->caps = PetscMax(spaces->caps, face + 1);
    for (size_t k = 0; k < sides; k++) {
      Facet wall = *facet;
      wall.face = cap ? face : 0, wall.group = compartment[above[k]];
      if (wall.group > SPACE_OUTSIDE || cap) PetscCall(SurfaceAppend(&spaces->walls, wall));
    }
  }
  PetscCall(SurfaceDestroy(&outline));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* `tag` gets each compartment's volume. A rim that lies in no plane stays open: OpenCASCADE's fillings stray far
 * from it. */
static PetscErrorCode FindSpaces(const Model *model, const Surface *metal, Spaces *spaces, int **tag)
{
  PetscInt count, curves = 0, *compartment;
  Curve *curve = NULL;
  Entities caps = {0};
  Rim *rims;

  PetscFunctionBeginUser;
  *spaces = (Spaces){0};
  GmshStep(model->session, "capping the openings");
  PetscCall(RimsFind(metal, ModelNoise(model), PETSC_TRUE, &count, &rims));
  PetscCall(PetscMalloc1(2 * count, &caps.pair));
  PetscCall(ListCurves(model->session, &curves, &curve));
  for (PetscInt k = 0; k < count; k++)
    if (rims[k].planar) PetscCall(AddCap(model, &rims[k], curves, curve, &caps));
  GmshForget();
  PetscCall(Divide(model, &caps, spaces, &compartment, tag));
  PetscCall(GatherWalls(model, compartment, spaces));
  PetscCall(SpacesJoin(model, spaces));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CapsListSpaces(Model *model, const Surface *metal)
{
  Spaces spaces;
  int *tag;

  PetscFunctionBeginUser;
  PetscCall(FindSpaces(model, metal, &spaces, &tag));
  PetscCall(SpacesList(model, &spaces));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The caps are numbered after the file's faces. */
static PetscErrorCode NoteCaps(Model *model, const Spaces *spaces, PetscInt space)
{
  const GmshSession *session = model->session;

  PetscFunctionBeginUser;
  for (int cap = 1; cap < spaces->caps; cap++) {
    if (spaces->opens[cap] != space) continue;
    PetscCall(PetscRealloc((model->faces + 1) * sizeof(ModelFace), &model->face));
    model->face[model->faces] = (ModelFace){.number = model->faces, .cap = PETSC_TRUE};
    PetscCall(ModelGetBounds(session, 2, cap, &model->face[model->faces++].bounds));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CapsKeepSpace(Model *model, const Surface *metal)
{
  const GmshSession *session = model->session;
  Entities all, kept = {0}, others = {0};
  PetscInt compartment;
  size_t *pieces, inputs;
  Spaces spaces;
  int *tag, **piece;

  PetscFunctionBeginUser;
  PetscCall(FindSpaces(model, metal, &spaces, &tag));
  PetscCall(SpacesLocate(model, &spaces, metal, &compartment));
  PetscCall(NoteCaps(model, &spaces, spaces.space[compartment]));
  GmshCall(gmshModelGetEntities, &all.pair, &all.length, 3);
  PetscCall(PetscMalloc2(all.length, &kept.pair, all.length, &others.pair));
  for (size_t i = 1; i < all.length; i += 2) {
    Entities *list = &others;
    for (PetscInt c = 1; c < spaces.compartments; c++)
      if (tag[c] == all.pair[i] && spaces.space[c] == spaces.space[compartment]) list = &kept;
    list->pair[list->length++] = 3, list->pair[list->length++] = all.pair[i];
  }
  GmshCall(gmshModelOccRemove, others.pair, others.length, 1);
  gmshOptionSetNumber("Geometry.OCCUnionUnify", 0, &(int){0});
  if (kept.length > 2)
    GmshChecked(gmshModelOccFuse, kept.pair, 2, kept.pair + 2, kept.length - 2, &all.pair, &all.length, &piece, &pieces,
                &inputs, -1, 1, 1);
  ModelSynchronize();
  PetscFunctionReturn(PETSC_SUCCESS);
}
