/* A rough mesh of the surface is made first, and measured. */
#include "cad/sizes.h"
#include "cad/field.h"
#include "cad/fit.h"
#include "cad/names.h"
#include "cad/remesh.h"
#include "cad/tuning.h"

/* What a rough triangle asks for. */
typedef struct {
  PetscReal area;
  PetscReal wanted;   /* for the flow; the budget may overrule it */
  PetscReal required; /* for an opening */
  PetscReal given;    /* by the user, in place of both; or 0 */
} Wish;

static PetscReal LargestSize(const Model *model)
{
  const CadRequest *request = model->request;

  if (request->size > 0) return request->size;
  if (request->place == GAS_AROUND) return OUTSIDE_SIZE * sqrt(model->area / (4 * PETSC_PI));
  const PetscReal diagonal = VectorDistance(model->bounds.lower, model->bounds.upper);
  if (!(model->volume > PETSC_SMALL * model->area * diagonal)) return INSIDE_SIZE * sqrt(model->area / (4 * PETSC_PI));
  const PetscReal length = 2 * model->volume / model->area;
  const PetscBool viscous = request->freePath < VISCOUS_KNUDSEN * length && !request->inTime;
  const PetscReal size = length * (viscous ? VISCOUS_INSIDE_SIZE : INSIDE_SIZE);
  return PetscClipInterval(cbrt(CELLS_PER_CUBE * model->volume / CELL_BUDGET), size,
                           MOST_COARSENING * INSIDE_SIZE * length);
}

/* A parabola over an edge of length l that bulges by b has the radius l^2 / (8 b). */
static PetscReal Radius(const Facet *facet, const PetscReal normal[3])
{
  PetscReal radius = INFINITY;

  for (int i = 0; i < 3; i++)
    radius = fmin(radius, PetscSqr(VectorDistance(facet->x[i], facet->x[(i + 1) % 3])) /
                              (8 * fabs(VectorDot(facet->bulge[i], normal))));
  return radius;
}

/* The distance to a face that lies opposite, or infinity. */
static PetscReal Width(const Surface *surface, const PetscReal centre[3], const PetscReal normal[3], PetscReal reach)
{
  PetscReal to[3], opposite[3];

  for (int d = 0; d < 3; d++) to[d] = centre[d] + reach * normal[d];
  const Crossings found = SurfaceCross(surface, centre, to, -1);
  if (!found.count) return INFINITY;
  FacetNormal(found.first, 3, opposite);
  return fabs(VectorDot(opposite, normal)) > GAP_COSINE ? found.share * fabs(reach) : INFINITY;
}

static Wish WishOf(const Model *model, const Surface *surface, const Facet *facet, PetscReal largest)
{
  PetscReal centre[3], normal[3];
  Wish wish = {.area = FacetNormal(facet, 3, normal)};

  FacetCentre(facet, centre);
  const PetscReal reach = largest / BORE_SIZE, radius = Radius(facet, normal);
  const PetscReal front = Width(surface, centre, normal, reach), back = Width(surface, centre, normal, -reach);
  const PetscReal thinnest = fmin(front, back);
  const PetscReal gap = model->face[facet->face].kind == FACE_SHEET || !isfinite(thinnest) ? thinnest
                        : SurfaceEncloses(surface, centre, normal, FACE_OUTER)             ? front
                                                                                           : back;
  const PetscReal round = fmax(2 * PETSC_PI * radius / CELLS_PER_TURN, fmin(FILLET_SIZE * largest, BORE_SIZE * gap));
  wish.wanted = fmin(round, GAP_SIZE * gap);
  wish.required = largest;
  return wish;
}

static PetscReal SizeOf(const Wish *wish, PetscReal smallest)
{
  return fmin(wish->required, fmax(wish->wanted, smallest));
}

/* Those that the small sizes bring. A user's own sizes do not count. */
static PetscReal ExtraCells(PetscInt count, const Wish wish[], PetscReal smallest, PetscReal largest)
{
  PetscReal extra = 0;

  for (PetscInt f = 0; f < count; f++)
    if (wish[f].given == 0)
      extra += TriangleCount(wish[f].area, SizeOf(&wish[f], smallest)) - TriangleCount(wish[f].area, largest);
  return CELLS_PER_FACET * extra;
}

/* Keeps the facets of the faces that are not joints, with the closed surface as the group FACE_OUTER. */
static PetscErrorCode KeepSolid(const Model *model, Surface *surface)
{
  Surface closed = {0};
  PetscInt kept = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(surface->count, &closed.facet));
  for (Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++) {
    const FaceKind kind = model->face[facet->face].kind;
    facet->group = kind == FACE_FAR ? FACE_OUTER : kind;
    if (facet->group == FACE_OUTER) closed.facet[closed.count++] = *facet;
    if (kind != FACE_JOINT) surface->facet[kept++] = *facet;
  }
  surface->count = kept;
  PetscCall(SurfaceCheckClosed(model->session, &closed, PETSC_FALSE));
  PetscCall(SurfaceBuildTree(surface));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A box that holds no whole face has its size wherever it meets the surface. */
static PetscErrorCode AddBoxSizes(const Model *model, const Surface *rough, const Numbered face[], SizeField *field)
{
  const CadRequest *request = model->request;

  PetscFunctionBeginUser;
  for (PetscInt g = 0; g < request->selections; g++) {
    const PetscReal size = SizeOfBoundary(request, request->selection[g].key);
    Bounds box;
    if (size == 0 || NamesTakesWholeFaces(model, g, face)) continue;
    memcpy(&box, request->selection[g].box, sizeof box);
    for (int d = 0; d < 3; d++) box.lower[d] -= size / 2, box.upper[d] += size / 2;
    for (PetscInt f = 0; f < rough->count; f++) PetscCall(SizeFieldCover(field, &rough->facet[f], 3, size, &box));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckBoundarySizes(const Model *model, const Numbered face[])
{
  const CadRequest *request = model->request;
  char key[NAME_LENGTH];

  PetscFunctionBeginUser;
  for (const BoundarySize *own = request->boundarySize; own < request->boundarySize + request->sizes; own++) {
    PetscBool known = request->place == GAS_AROUND && !strcmp(own->key, "farfield");
    PetscReal area = 0;
    for (PetscInt g = 0; g < request->selections; g++) known = known || !strcmp(own->key, request->selection[g].key);
    for (const Numbered *part = face + 1; part < face + model->faces; part++) {
      OptionsKey(part->tag ? NamesOfGroup(model, part->group) : "", key);
      if (!strcmp(own->key, key)) area += part->area;
    }
    InputCheck(known || area > 0, "-bc_%s_mesh_size is set, but %s has no such boundary", own->key,
               model->session->path);
    PetscCall(MeshBudgetCheck(model->session->budget, model->session->path, "with -bc_NAME_mesh_size, about ",
                              CELLS_PER_FACET * TriangleCount(area, own->size / request->refinement.ratio)));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddSizes(const Model *model, Surface *rough, SizeField *field)
{
  const PetscReal largest = field->largest;
  Numbered *numbered;
  Wish *wish;

  PetscFunctionBeginUser;
  PetscCall(NamesGroupFaces(model, rough, &numbered));
  PetscCall(CheckBoundarySizes(model, numbered));
  PetscCall(AddBoxSizes(model, rough, numbered, field));
  PetscCall(KeepSolid(model, rough));
  PetscCall(PetscCalloc1(rough->count, &wish));
  for (PetscInt f = 0; f < rough->count; f++) {
    const ModelFace *face = &model->face[rough->facet[f].face];
    const Numbered *own = &numbered[face->number];
    wish[f] = face->kind == FACE_FAR ? (Wish){0, largest, largest, 0} : WishOf(model, rough, &rough->facet[f], largest);
    if (own->named) wish[f].required = fmin(largest, OPENING_SIZE * sqrt(own->area / PETSC_PI));
    wish[f].given = SizeOfBoundary(model->request, NamesOfGroup(model, own->group));
  }
  PetscReal smallest = SMALLEST_SIZE * largest;
  if (ExtraCells(rough->count, wish, smallest, largest) > MANY_SMALL_CELLS) field->knee = KNEE_SIZE * largest;
  while (smallest < largest && ExtraCells(rough->count, wish, smallest, largest) > CELL_BUDGET)
    smallest *= SMALLEST_STEP;
  for (PetscInt f = 0; f < rough->count; f++)
    if (wish[f].given > 0) PetscCall(SizeFieldCover(field, &rough->facet[f], 3, wish[f].given, NULL));
    else if (wish[f].area > 0) PetscCall(SizeFieldSample(field, &rough->facet[f], SizeOf(&wish[f], smallest)));
  PetscCall(SizeFieldAdd(field, model->request->refinement.points, model->request->refinement.point));
  if (model->request->place == GAS_AROUND) field->largest = PETSC_MAX_REAL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MeshSurface(const Model *model, const PetscBool exact[], SizeField *field, PetscReal ratio,
                                  Surface *surface)
{
  const GmshSession *session = model->session;

  PetscFunctionBeginUser;
  PetscCall(SizeFieldInstall(session, field));
  GmshCall(gmshOptionSetNumber, "Mesh.MeshSizeFactor", 1 / ratio);
  if (model->facets.count) PetscFunctionReturn(Remesh(&model->facets, exact, field, ratio, surface));
  GmshChecked(gmshModelMeshGenerate, 1);
  GmshChecked(gmshModelMeshGenerate, 2);
  PetscCall(SurfaceFromGmsh(session, 3, 2, surface));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Has a face of an STL file keep its shape, unless it does already, or has too many facets. */
static PetscBool KeepShape(const Model *model, int face, PetscReal most, PetscBool exact[])
{
  PetscInt count = 0;

  for (PetscInt f = 0; f < model->facets.count && !exact[face]; f++) count += model->facets.facet[f].face == face;
  if (count && count < most) exact[face] = PETSC_TRUE;
  return exact[face];
}

/* The facets of a thin, curved wall or gap can cross. Their faces then keep their shape, or get smaller facets there.
 * `x` gets one such place. */
static PetscErrorCode Uncross(const Model *model, Surface *surface, int round, PetscBool exact[], SizeField *field,
                              PetscReal x[3], PetscBool *crossed)
{
  const PetscReal most = FEW_FACETS * pow(FEW_FACETS_GROWTH, round), ratio = model->request->refinement.ratio;
  PetscBool *before;

  PetscFunctionBeginUser;
  PetscCall(SurfaceBuildTree(surface));
  PetscCall(PetscMalloc1(model->faces, &before));
  PetscCall(PetscArraycpy(before, exact, model->faces));
  *crossed = PETSC_FALSE;
  for (PetscInt k = 0; k < 3 * surface->count; k++) {
    const Facet *facet = &surface->facet[k / 3];
    SizePoint point = {.size = UNCROSSING * ratio * VectorDistance(facet->x[k % 3], facet->x[(k + 1) % 3])};
    const Facet *other = SurfaceCrossesEdge(surface, facet, (int)(k % 3), point.x);
    if (!other) continue;
    *crossed = PETSC_TRUE, VectorScale(1, point.x, x);
    const int kept = KeepShape(model, facet->face, most, exact) + KeepShape(model, other->face, most, exact);
    if (kept < 2 || (before[facet->face] && before[other->face])) PetscCall(SizeFieldAdd(field, 1, &point));
  }
  PetscCall(PetscFree(before));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SizesMeshSurface(const Model *model, Surface *surface)
{
  const GmshSession *session = model->session;
  const PetscReal largest = LargestSize(model), ratio = model->request->refinement.ratio;
  const Constant options[] = {{"General.NumThreads", 1},
                              {"Mesh.MeshSizeExtendFromBoundary", 0},
                              {"Mesh.MeshSizeFromPoints", 0},
                              {"Mesh.MinimumCurvePoints", 2},
                              {"Mesh.AngleToleranceFacetOverlap", SHARPEST_WEDGE},
                              {"Mesh.MeshSizeFromCurvature", ROUGH_CELLS_PER_TURN},
                              {"Mesh.MeshSizeMin", 2 * SMALLEST_SIZE * largest}};
  PetscBool crossed = PETSC_TRUE, *exact;
  PetscReal x[3] = {0};
  SizeField *field;

  PetscFunctionBeginUser;
  PetscCall(MeshBudgetCheck(session->budget, session->path, "about ",
                            model->request->place == GAS_AROUND
                                ? CELLS_PER_FACET * TriangleCount(model->area, largest / ratio)
                                : CELLS_PER_CUBE * model->volume / pow(largest / ratio, 3)));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(options); i++)
    GmshCall(gmshOptionSetNumber, options[i].name, options[i].value);
  PetscCall(PetscNew(&field));
  PetscCall(PetscCalloc1(model->faces, &exact));
  *field = (SizeField){.largest = largest, .bounds = model->bounds};
  GmshStep(session, "choosing the cells' sizes");
  PetscCall(MeshSurface(model, exact, field, 1, surface));
  PetscCall(AddSizes(model, surface, field));
  GmshCall(gmshOptionSetNumber, "Mesh.MeshSizeFromCurvature", 0);
  GmshStep(session, "meshing the surface");
  for (int round = 0; crossed; round++) {
    InputCheck(round <= MOST_UNCROSSINGS,
               "%s: the surface crosses or touches itself at (%.6g, %.6g, %.6g). Repair it in the CAD program",
               session->path, x[0], x[1], x[2]);
    PetscCall(MeshSurface(model, exact, field, ratio, surface));
    PetscCall(FitFacets(surface));
    PetscCall(Uncross(model, surface, round, exact, field, x, &crossed));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
