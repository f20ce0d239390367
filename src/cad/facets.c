#include "cad/facets.h"
#include "cad/listing.h"
#include "cad/metal/plugs.h"
#include "cad/repair/shells.h"
#include "cad/repair/slivers.h"
#include "cad/tuning.h"

/* A facet's face is one of the file's parts, or after those the far box, or after that a cap. */
typedef struct {
  Model *model;
  Triangles file;
  Repair repair;
} Facets;

static PetscErrorCode AddFarBox(const Bounds *far, int face, Surface *surface)
{
  const PetscInt nodes = surface->nodes;

  PetscFunctionBeginUser;
  for (int k = 0; k < 12; k++) {
    const int d = k / 4, across[] = {1 << (d + 1) % 3, 1 << (d + 2) % 3}, first = (k / 2 % 2) << d;
    const int corner[] = {first, first + across[k % 2], first + across[0] + across[1]};
    Facet facet = {.face = face};
    for (int i = 0; i < 3; i++) {
      facet.node[i] = nodes + corner[i];
      for (int j = 0; j < 3; j++) facet.x[i][j] = corner[i] >> j & 1 ? far->upper[j] : far->lower[j];
    }
    PetscCall(SurfaceAppend(surface, facet));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* False if the surface is closed, and plainly does not cross or touch itself. */
static PetscErrorCode MayCross(Surface *surface, PetscReal gap, PetscBool *may)
{
  PetscInt open, crowded;
  Surface copy;
  Shells shells;
  PetscReal x[3];

  PetscFunctionBeginUser;
  PetscCall(SurfaceCountOddEdges(surface, &open, &crowded));
  *may = open || crowded;
  if (*may) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SurfaceCopy(surface, &copy));
  PetscCall(ShellsFind(&copy, &shells));
  for (PetscInt k = 0; k < shells.count && !*may; k++)
    for (PetscInt j = 0; j < k && !*may; j++)
      *may = BoundsOverlap(&shells.shell[k].bounds, &shells.shell[j].bounds, gap);
  for (PetscInt k = 0; k < 3 * copy.count && !*may; k++) {
    const Facet *facet = &copy.facet[k / 3];
    if (facet->node[k % 3] < facet->node[(k + 1) % 3]) *may = SurfaceCrossesEdge(&copy, facet, (int)(k % 3), x) != NULL;
  }
  PetscCall(SurfaceDestroy(&copy));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Leaves a closed surface that does not cross itself. Only the gas must be closed from the start. */
static PetscErrorCode Mend(Facets *self)
{
  Model *model = self->model;
  Surface *surface = &self->file.surface;
  const PetscReal noise = ModelNoise(model);
  Repair *repair = &self->repair;
  PetscBool crossing = PETSC_FALSE;

  PetscFunctionBeginUser;
  GmshStep(model->session, "mending the surface");
  *repair = (Repair){
      .path = model->session->path, .noise = noise, .gap = ModelGap(model), .thickness = PLATE_THICKNESS * noise};
  PetscCall(WeldCorners(surface));
  PetscCall(WeldIsolateSolids(surface));
  PetscCall(WeldDropTwins(surface));
  PetscCall(WeldSlits(surface, repair->gap, noise, &repair->closed));
  InputCheck(surface->count, "%s holds no facets that have an area", repair->path);
  if (model->request->place == GAS_WITHIN) PetscCall(SurfaceCheckClosed(model->session, surface, PETSC_FALSE));
  PetscCall(MayCross(surface, repair->gap + noise, &crossing));
  if (crossing) PetscCall(UniteSolids(surface, repair));
  PetscCall(ShellsFind(surface, &(Shells){0}));
  PetscCall(SliversRemove(surface, SLIVER_SIZE * noise));
  InputCheck(surface->count, "%s holds no facets that enclose a solid", repair->path);
  model->closed = repair->closed;
  PetscCall(ModelReportGaps(model));
  if (repair->sheets)
    PetscCall(Warn(PETSC_COMM_SELF, "%s has %d open surface%s, taken as sheet metal of the thickness %.2g.",
                   repair->path, (int)repair->sheets, repair->sheets > 1 ? "s" : "", repair->thickness));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static ModelFace FaceOfPart(const Facets *self, int part, PetscBool titled)
{
  ModelFace face = {.kind = part == self->file.parts ? FACE_FAR : FACE_OUTER, .cap = part > self->file.parts};

  if (part < self->file.parts && !titled) memcpy(face.name, self->file.name[part], NAME_LENGTH);
  return face;
}

/* A shell at an even depth is the outside of a volume, and those just within it are its hollows. Around a body, only
 * the far box is such an outside. The shells that bound the gas are kept, and split into faces. The name of a file's
 * only part is its title. */
static PetscErrorCode KeepGas(const Facets *self, Surface *surface, PetscBool titled)
{
  Model *model = self->model;
  const PetscBool around = model->request->place == GAS_AROUND;
  PetscInt kept = 0;
  PetscReal normal[3];
  int *number;
  Shells shells;

  PetscFunctionBeginUser;
  PetscCall(ShellsFind(surface, &shells));
  for (const Shell *shell = shells.shell; shell < shells.shell + shells.count; shell++)
    model->volume += (shell->depth % 2 ? -1 : 1) * fabs(shell->volume);
  for (const Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++)
    if (!around || shells.shell[facet->group].depth < 2) surface->facet[kept++] = *facet;
  surface->count = kept;
  PetscCall(ShellsFindFaces(surface, self->repair.noise, &number, &model->faces));
  PetscCall(PetscCalloc1(++model->faces, &model->face));
  for (PetscInt f = 0; f < surface->count; f++) {
    Facet *facet = &surface->facet[f];
    const Shell *shell = &shells.shell[facet->group];
    ModelFace *face = &model->face[number[f]];
    if (!face->shell || FacetHeight(facet) > self->repair.noise) *face = FaceOfPart(self, facet->face, titled);
    face->number = face->kind == FACE_FAR ? 0 : number[f];
    face->shell = facet->group + 1, face->host = 1 + (shell->depth % 2 ? shell->parent : facet->group);
    if (face->number) model->area += FacetNormal(facet, 3, normal);
    facet->face = number[f];
  }
  PetscCall(SurfaceBuildTree(surface));
  model->facets = *surface;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ListSpaces(void *context)
{
  const Facets *self = context;

  return PlugsListSpaces(self->model, &self->model->facets, self->repair);
}

PetscErrorCode FacetsImport(Model *model, const Triangles *file)
{
  const GmshSession *session = model->session;
  Facets self = {.model = model, .file = *file};
  Surface *surface = &self.file.surface;
  PetscBool titled = PETSC_TRUE;

  PetscFunctionBeginUser;
  for (PetscInt f = 0; f < surface->count; f++) titled = titled && surface->facet[f].face == surface->facet->face;
  model->bounds = SurfaceBounds(surface);
  PetscCall(Mend(&self));
  if (model->request->place == GAS_ENCLOSED) {
    GmshStep(session, "capping the openings");
    PetscCall(PlugsKeepSpace(model, surface, self.repair, self.file.parts + 1));
    model->bounds = SurfaceBounds(surface);
  }
  const Bounds far = ModelFarBounds(model);
  if (model->request->place == GAS_AROUND) PetscCall(AddFarBox(&far, self.file.parts, surface));
  PetscCall(KeepGas(&self, surface, titled));
  PetscCall(ListingShow(model, surface));
  PetscCall(ListingShowSpaces(model, ListSpaces, &self));
  PetscCall(ListingCheckOpenings(model, surface));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddTriangles(const GmshSession *session, const Surface *surface)
{
  size_t *tag, *corner, nodes = 0, corners = 0;
  PetscBool *seen;
  double(*x)[3];

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc4(surface->nodes, &tag, surface->nodes, &x, surface->nodes, &seen, 3 * surface->count, &corner));
  for (const Facet *facet = surface->facet, *end = facet + surface->count; facet < end; facet++) {
    for (int i = 0; i < 3; i++) {
      corner[corners++] = facet->node[i];
      if (seen[facet->node[i]]) continue;
      seen[facet->node[i]] = PETSC_TRUE;
      VectorScale(1, facet->x[i], x[nodes]);
      tag[nodes++] = facet->node[i];
    }
    if (facet + 1 < end && facet[1].face == facet->face) continue;
    (void)gmshModelAddDiscreteEntity(2, facet->face, NULL, 0, &(int){0});
    GmshCall(gmshModelMeshAddNodes, 2, facet->face, tag, nodes, x[0], 3 * nodes, NULL, 0);
    GmshCall(gmshModelMeshAddElementsByType, facet->face, GMSH_TRIANGLE, NULL, 0, corner, corners);
    nodes = corners = 0;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddVolumes(const Model *model)
{
  const ModelFace *const face = model->face, *const end = face + model->faces;
  int *tag, *loop, failed;
  PetscBool *done;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc3(model->faces, &tag, model->faces, &loop, model->faces, &done));
  for (const ModelFace *outer = face; outer < end; outer++) {
    size_t loops = 1;
    if (!outer->shell || outer->shell != outer->host || done[outer - face]) continue;
    for (const ModelFace *first = face; first < end; first++) {
      size_t count = 0;
      for (const ModelFace *own = first; own < end && first->host == outer->shell; own++)
        if (own->shell == first->shell && !done[own - face]) done[tag[count++] = (int)(own - face)] = PETSC_TRUE;
      if (count) loop[first->shell == outer->shell ? 0 : loops++] = gmshModelGeoAddSurfaceLoop(tag, count, -1, &failed);
    }
    (void)gmshModelGeoAddVolume(loop, loops, -1, &failed);
  }
  gmshModelGeoSynchronize(&failed);
  PetscCall(GmshCheck(model->session, failed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FacetsFill(const Model *model, const Surface *surface)
{
  PetscFunctionBeginUser;
  PetscCall(AddTriangles(model->session, surface));
  PetscCall(AddVolumes(model));
  PetscFunctionReturn(PETSC_SUCCESS);
}
