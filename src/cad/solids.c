#include "cad/solids.h"
#include "cad/facets.h"
#include "cad/import.h"
#include "cad/listing.h"
#include "cad/metal/caps.h"
#include "cad/outline.h"
#include "cad/repair/gaps.h"
#include "cad/tuning.h"

/* Each flat face that has a gap in front of it is drawn out across that gap. */
static PetscErrorCode CloseGaps(Model *model, Surface *outline, PetscBool *changed)
{
  const GmshSession *session = model->session;
  const PetscReal noise = LEAST_GAP * BoundsDiagonal(&model->bounds);
  int *number, **piece;
  size_t *pieces, inputs;
  Entities copy, drawn;
  Gap *gaps;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(outline->count, &number));
  for (PetscInt f = 0; f < outline->count; f++) number[f] = outline->facet[f].face;
  PetscCall(GapsFind(outline, number, model->faces, noise, ModelGap(model), &gaps));
  for (int solid = 1, later = 1; later; solid++) {
    Entities fillers = {0};
    later = 0;
    for (int tag = 0; tag < model->faces; tag++) {
      const Gap *gap = &gaps[tag];
      later = later || model->face[tag].solid > solid;
      if (model->face[tag].solid != solid || gap->width == 0 || !ModelIsFlat(tag)) continue;
      GmshChecked(gmshModelOccCopy, (int[]){2, tag}, 2, &copy.pair, &copy.length);
      GmshChecked(gmshModelOccExtrude, copy.pair, 2, gap->width * gap->across[0], gap->width * gap->across[1],
                  gap->width * gap->across[2], &drawn.pair, &drawn.length, NULL, 0, NULL, 0, 0);
      PetscCall(PetscRealloc((fillers.length + 2) * sizeof(int), &fillers.pair));
      fillers.pair[fillers.length++] = 3, fillers.pair[fillers.length++] = drawn.pair[3];
      ClosedNote(&model->closed, gap->width, gap->x);
    }
    if (fillers.length)
      GmshChecked(gmshModelOccFuse, (int[]){3, solid}, 2, fillers.pair, fillers.length, &drawn.pair, &drawn.length,
                  &piece, &pieces, &inputs, -1, 1, 1);
  }
  *changed = model->closed.count > 0;
  if (*changed) ModelSynchronize();
  if (*changed) PetscCall(OutlineCreate(session, outline));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Keeps the volumes that reach the box. The others are the body, and the hollows in it. */
static PetscErrorCode KeepOutside(const Model *model)
{
  const GmshSession *session = model->session;
  const Bounds far = ModelFarBounds(model);
  Entities volumes;
  Bounds bounds;

  PetscFunctionBeginUser;
  GmshCall(gmshModelGetEntities, &volumes.pair, &volumes.length, 3);
  for (size_t i = 0; i < volumes.length; i += 2) {
    PetscCall(ModelGetBounds(session, 3, volumes.pair[i + 1], &bounds));
    if (bounds.lower[0] > (far.lower[0] + model->bounds.lower[0]) / 2)
      GmshCall(gmshModelOccRemove, volumes.pair + i, 2, 1);
  }
  ModelSynchronize();
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Cuts the volumes and the loose faces along each other, so that they share their faces. */
static PetscErrorCode Glue(const Model *model, const Entities *loose)
{
  const GmshSession *session = model->session;
  const Bounds far = ModelFarBounds(model);
  Entities volumes, all;
  size_t *pieces, inputs;
  int **piece;

  PetscFunctionBeginUser;
  GmshStep(session, "joining the solids");
  if (model->request->place == GAS_AROUND) (void)ModelAddBox(&far);
  GmshChecked(gmshModelOccGetEntities, &volumes.pair, &volumes.length, 3);
  if (volumes.length + loose->length > 2)
    GmshChecked(gmshModelOccFragment, volumes.pair, volumes.length, loose->pair, loose->length, &all.pair, &all.length,
                &piece, &pieces, &inputs, -1, 1, 1);
  ModelSynchronize();
  if (model->request->place == GAS_AROUND) PetscCall(KeepOutside(model));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A face comes from the old one with the tightest bounds around its own, and from any that coincides with that. Gmsh's
 * own map of the pieces has gaps. The first piece keeps the number, and a cap is only ever itself. */
static void Inherit(const Model *before, ModelFace *face, PetscBool taken[], int *fresh)
{
  const PetscReal exact = SEWING_TOLERANCE * BoundsDiagonal(&before->bounds), margin = exact + before->closed.widest;
  PetscReal tightest = INFINITY;

  if (before->request->place == GAS_AROUND && !BoundsContain(&before->bounds, &face->bounds, margin))
    face->kind = FACE_FAR;
  for (int pass = 0; pass < 2; pass++)
    for (const ModelFace *old = before->face; old < before->face + before->faces; old++) {
      const PetscReal size = BoundsDiagonal(&old->bounds);
      if (!old->number || !BoundsContain(&old->bounds, &face->bounds, margin)) continue;
      if (old->cap && BoundsContain(&face->bounds, &old->bounds, exact) &&
          BoundsContain(&old->bounds, &face->bounds, exact) && !taken[old->number]) {
        taken[face->number = old->number] = face->cap = PETSC_TRUE;
        return;
      }
      if (!old->cap) tightest = fmin(tightest, size);
      if (!pass || old->cap || size > tightest + exact) continue;
      if (old->kind == FACE_SHEET) face->kind = FACE_SHEET;
      if (*old->name) memcpy(face->name, old->name, NAME_LENGTH);
      if (!face->number && !taken[old->number]) taken[face->number = old->number] = PETSC_TRUE;
    }
  if (!face->number && face->kind != FACE_FAR) face->number = (*fresh)++;
}

/* After Gmsh's faces have changed. */
static PetscErrorCode Renumber(Model *model)
{
  const GmshSession *session = model->session;
  const Model before = *model;
  int fresh = model->faces;
  PetscBool *taken;
  Entities faces;

  PetscFunctionBeginUser;
  GmshCall(gmshModelGetEntities, &faces.pair, &faces.length, 2);
  model->faces += (int)faces.length;
  PetscCall(ModelAllocateFaces(model));
  PetscCall(ModelMeasureFaces(model));
  PetscCall(PetscCalloc1(before.faces, &taken));
  for (size_t i = 1; i < faces.length; i += 2) Inherit(&before, &model->face[faces.pair[i]], taken, &fresh);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Settles each face's kind by the gas on its sides, and removes the faces that have none. */
static PetscErrorCode Classify(Model *model)
{
  const GmshSession *session = model->session;
  Entities volumes, faces, embedded;
  PetscBool *within;
  size_t sides;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(model->faces, &within));
  GmshCall(gmshModelGetEntities, &volumes.pair, &volumes.length, 3);
  for (size_t i = 1; i < volumes.length; i += 2) {
    GmshCall(gmshModelMeshGetEmbedded, 3, volumes.pair[i], &embedded.pair, &embedded.length);
    for (size_t k = 0; k < embedded.length; k += 2)
      if (embedded.pair[k] == 2) within[embedded.pair[k + 1]] = PETSC_TRUE;
  }
  GmshCall(gmshModelGetEntities, &faces.pair, &faces.length, 2);
  for (size_t i = 1; i < faces.length; i += 2) {
    ModelFace *face = &model->face[faces.pair[i]];
    PetscCall(ModelCountVolumesAt(session, faces.pair[i], &sides, &face->solid));
    if (within[faces.pair[i]]) face->kind = FACE_SHEET;
    else if (!sides) {
      GmshCall(gmshModelRemoveEntities, faces.pair + i - 1, 2, 1);
      face->area = 0;
    } else if (face->kind != FACE_FAR)
      face->kind = sides == 1 ? FACE_OUTER : face->kind == FACE_SHEET ? FACE_SHEET : FACE_JOINT;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The area, and within a solid the volume and the bounds, are those of the gas. */
static PetscErrorCode Measure(Model *model)
{
  const GmshSession *session = model->session;
  Bounds bounds = EMPTY_BOUNDS;
  Entities volumes;
  double volume;

  PetscFunctionBeginUser;
  GmshCall(gmshModelGetEntities, &volumes.pair, &volumes.length, 3);
  for (size_t i = 1; i < volumes.length && model->request->place != GAS_AROUND; i += 2) {
    GmshCall(gmshModelOccGetMass, 3, volumes.pair[i], &volume);
    model->volume += fabs(volume);
  }
  for (const ModelFace *face = model->face; face < model->face + model->faces; face++) {
    if (face->area == 0 || face->kind == FACE_FAR || face->kind == FACE_JOINT) continue;
    model->area += face->area;
    BoundsInclude(face->bounds.lower, &bounds), BoundsInclude(face->bounds.upper, &bounds);
  }
  if (model->request->place == GAS_ENCLOSED) model->bounds = bounds;
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  Model *model;
  Surface *outline;
} Metal;

static PetscErrorCode ListSpaces(void *context)
{
  const Metal *metal = context;
  PetscBool changed;

  PetscFunctionBeginUser;
  PetscCall(CloseGaps(metal->model, metal->outline, &changed));
  PetscCall(CapsListSpaces(metal->model, metal->outline));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ListLooseFaces(const Model *model, Entities *loose)
{
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(2 * model->faces, &loose->pair));
  for (int tag = 0; tag < model->faces; tag++)
    if (model->face[tag].kind == FACE_SHEET) loose->pair[loose->length++] = 2, loose->pair[loose->length++] = tag;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Faces that cannot be sewn into a solid are sheet metal, or have gaps. Fine facets of them are mended as any others.
 */
static PetscErrorCode ImportAsFacets(Model *model)
{
  Triangles triangles;

  PetscFunctionBeginUser;
  PetscCall(OutlineTriangles(model->session, FINE_OUTLINE_ANGLE, &triangles));
  for (PetscInt f = 0; f < triangles.surface.count; f++) {
    int *part = &triangles.surface.facet[f].face;
    *part = (int)strtol(triangles.name[*part], NULL, 10);
    if (!*model->face[*part].name) *part = 0;
  }
  triangles.parts = model->faces;
  PetscCall(PetscMalloc1(model->faces, &triangles.name));
  for (int tag = 0; tag < model->faces; tag++) memcpy(triangles.name[tag], model->face[tag].name, NAME_LENGTH);
  gmshClear(&(int){0});
  PetscCall(FacetsImport(model, &triangles));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolidsImport(Model *model)
{
  const GmshSession *session = model->session;
  const CadRequest *request = model->request;
  Entities volumes, loose = {0};
  PetscBool changed = PETSC_FALSE;
  Surface outline;

  PetscFunctionBeginUser;
  PetscCall(ImportSolids(model));
  GmshCall(gmshModelGetEntities, &volumes.pair, &volumes.length, 3);
  if (!volumes.length) PetscFunctionReturn(ImportAsFacets(model));
  PetscCall(OutlineCreate(session, &outline));
  PetscCall(ListLooseFaces(model, &loose));
  const PetscBool plain = volumes.length + loose.length == 2 && request->place == GAS_WITHIN;
  if (plain) PetscCall(ListingShow(model, &outline));
  else if (model->faces > LISTED_FIRST) PetscCall(ListingShowFile(model, &outline));
  PetscCall(ListingShowSpaces(model, ListSpaces, &(Metal){model, &outline}));
  if (volumes.length > 2) PetscCall(CloseGaps(model, &outline, &changed));
  PetscCall(ModelReportGaps(model));
  if (!plain) {
    PetscCall(request->place == GAS_ENCLOSED ? CapsKeepSpace(model, &outline) : Glue(model, &loose));
    PetscCall(Renumber(model));
    PetscCall(Classify(model));
    PetscCall(OutlineCreate(session, &outline));
    PetscCall(ListingShow(model, &outline));
  }
  PetscCall(Measure(model));
  PetscCall(ListingCheckOpenings(model, &outline));
  PetscFunctionReturn(PETSC_SUCCESS);
}
