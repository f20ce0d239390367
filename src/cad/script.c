#include "cad/script.h"
#include "cad/field.h"
#include "cad/fit.h"
#include "cad/tuning.h"
#include "mesh/gmsh/reader.h"

/* A curve's segments, in its own direction. */
typedef struct {
  int count;
  const Facet *segment;
  PetscReal length;
} Curve;

typedef struct {
  int tags;
  Curve *curve;
} Curves;

static PetscReal Step(const Curve *curve, int i)
{
  return VectorDistance(curve->segment[i].x[0], curve->segment[i].x[1]);
}

static PetscErrorCode MeshCurves(const GmshSession *session, Curves *curves)
{
  Surface lines;

  PetscFunctionBeginUser;
  GmshChecked(gmshModelMeshGenerate, 1);
  GmshChecked(gmshModelMeshSetOrder, 1);
  PetscCall(SurfaceFromGmsh(session, 2, 1, &lines));
  if (lines.count) curves->tags = PetscMax(curves->tags, lines.facet[lines.count - 1].face + 1);
  PetscCall(PetscCalloc1(curves->tags, &curves->curve));
  for (const Facet *line = lines.facet; line < lines.facet + lines.count; line++) {
    Curve *curve = &curves->curve[line->face];
    if (!curve->count) curve->segment = line;
    curve->length += Step(curve, curve->count++);
  }
  GmshCall(gmshModelMeshClear, NULL, 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static double ThirdOfSegment(int dim, int tag, double x, double y, double z, GMSH_OWN_SIZE void *context)
{
  const Curves *curves = context;
  const Curve *curve = dim == 1 && tag < curves->tags ? &curves->curve[tag] : NULL;

  (void)x, (void)y, (void)z;
  return GMSH_WITH_OWN_SIZE(curve && curve->length > 0 ? curve->length / (3 * curve->count) : PETSC_MAX_REAL);
}

/* Gmsh does not tell whether a curve is transfinite or extruded in layers, but such a curve keeps its segments when it
 * is asked for smaller ones. All other curves get the count 0. */
static PetscErrorCode FindFixedCurves(const GmshSession *session, Curves *fixed)
{
  double smallest;

  PetscFunctionBeginUser;
  GmshCall(gmshOptionGetNumber, "Mesh.MeshSizeMin", &smallest);
  PetscCall(MeshCurves(session, fixed));
  Curves after = {.tags = fixed->tags};
  GmshCall(gmshOptionSetNumber, "Mesh.MeshSizeMin", 0);
  GmshCall(gmshModelMeshSetSizeCallback, ThirdOfSegment, fixed);
  PetscCall(MeshCurves(session, &after));
  gmshModelMeshRemoveSizeCallback(&(int){0});
  GmshCall(gmshOptionSetNumber, "Mesh.MeshSizeMin", smallest);
  for (int tag = 0; tag < fixed->tags; tag++)
    if (fixed->curve[tag].length == 0 || after.curve[tag].count > fixed->curve[tag].count) fixed->curve[tag].count = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int ScaledCount(const Curve *curve, PetscReal ratio)
{
  return (int)fmax(round(ratio * curve->count), ratio > 1 ? curve->count + 1 : 1);
}

/* Gives a transfinite curve more or fewer segments, graded as before. In a progression they grow by a factor. In a bump
 * their size is 1 + (coefficient - 1) u^2, where u runs from -1 to 1 along the curve. */
static PetscErrorCode ScaleCurve(const GmshSession *session, int tag, const Curve *curve, PetscReal ratio)
{
  const int n = curve->count, scaled = ScaledCount(curve, ratio);
  const PetscReal growth = pow(Step(curve, n - 1) / Step(curve, 0), 1.0 / PetscMax(n - 1, 1));
  const PetscReal odds = Step(curve, 0) / Step(curve, n / 2);
  const PetscReal end = 1 - Step(curve, 0) / curve->length, middle = n % 2 ? 0 : Step(curve, n / 2) / curve->length;
  PetscBool progression = PETSC_TRUE, bump = PETSC_TRUE;

  PetscFunctionBeginUser;
  for (int i = 1; i < n; i++) {
    progression = progression && fabs(Step(curve, i) / (growth * Step(curve, i - 1)) - 1) < GRADING_MISFIT;
    bump = bump && fabs(Step(curve, i) / Step(curve, n - 1 - i) - 1) < GRADING_MISFIT;
  }
  InputCheck(progression || bump, "%s: the curve %d has an unknown grading", session->path, tag);
  GmshChecked(gmshModelMeshSetTransfiniteCurve, tag, scaled + 1, progression ? "Progression" : "Bump",
              progression
                  ? pow(growth, (double)n / scaled)
                  : PetscClipInterval(1 + (odds - 1) / (end * end - odds * middle * middle), odds / 2, 2 * odds));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The opposite sides of a transfinite surface need equal counts. Where a side has several curves, rounding would spoil
 * that, and Gmsh would join the sides by skewed cells. */
static PetscErrorCode CheckCompoundSides(const GmshSession *session, const Curves *fixed, PetscReal ratio)
{
  size_t surfaces, above, count;
  int *pair, *volume, *tag;

  PetscFunctionBeginUser;
  GmshCall(gmshModelGetEntities, &pair, &surfaces, 2);
  for (size_t i = 1; i < surfaces; i += 2) {
    PetscBool transfinite = PETSC_TRUE, whole = PETSC_TRUE;
    GmshCall(gmshModelGetAdjacencies, 2, pair[i], &volume, &above, &tag, &count);
    for (size_t k = 0; k < count; k++) {
      const Curve *curve = abs(tag[k]) < fixed->tags ? &fixed->curve[abs(tag[k])] : &(Curve){0};
      transfinite = transfinite && curve->count;
      whole = whole && fabs(ScaledCount(curve, ratio) - ratio * curve->count) < PETSC_SMALL;
    }
    InputCheck(count <= 4 || !transfinite || whole, "%s: the surface %d has sides of several curves", session->path,
               pair[i]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ScaleCurves(const GmshSession *session, const Curves *fixed, PetscReal ratio)
{
  Curves after = {.tags = fixed->tags};

  PetscFunctionBeginUser;
  PetscCall(CheckCompoundSides(session, fixed, ratio));
  for (int tag = 0; tag < fixed->tags; tag++)
    if (fixed->curve[tag].count) PetscCall(ScaleCurve(session, tag, &fixed->curve[tag], ratio));
  PetscCall(MeshCurves(session, &after));
  for (int tag = 0; tag < fixed->tags; tag++)
    InputCheck(!fixed->curve[tag].count || after.curve[tag].count == ScaledCount(&fixed->curve[tag], ratio),
               "%s is extruded in layers", session->path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MeshFitted(const GmshSession *session, int dim)
{
  Surface surface;

  PetscFunctionBeginUser;
  GmshChecked(gmshModelMeshGenerate, dim - 1);
  PetscCall(SurfaceFromGmsh(session, dim, 2, &surface));
  PetscCall(FitFacets(&surface));
  PetscCall(SurfaceMoveNodes(session, &surface));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Covers the physical groups that have a size, as the script itself would mesh them. */
static PetscErrorCode AddBoundarySizes(const GmshSession *session, const CadRequest *request, int dim, SizeField *field)
{
  PetscBool known[CAD_MAX_SELECTIONS] = {0};
  char *name, key[NAME_LENGTH];
  size_t length, count;
  int *pair, *entity;
  PetscReal normal[3];
  Surface surface;

  PetscFunctionBeginUser;
  GmshChecked(gmshModelMeshGenerate, dim - 1);
  GmshChecked(gmshModelMeshSetOrder, 1);
  PetscCall(SurfaceFromGmsh(session, dim, 1, &surface));
  GmshCall(gmshModelGetPhysicalGroups, &pair, &length, dim - 1);
  for (size_t i = 1; i < length; i += 2) {
    GmshCall(gmshModelGetPhysicalName, dim - 1, pair[i], &name);
    GmshCall(gmshModelGetEntitiesForPhysicalGroup, dim - 1, pair[i], &entity, &count);
    if (*name) OptionsKey(name, key);
    else (void)snprintf(key, sizeof key, "%d", pair[i]);
    const PetscReal size = SizeOfBoundary(request, key);
    for (PetscInt k = 0; k < request->sizes; k++) known[k] = known[k] || !strcmp(request->boundarySize[k].key, key);
    for (const Facet *facet = surface.facet; facet < surface.facet + surface.count && size > 0; facet++)
      for (size_t k = 0; k < count; k++) {
        if (entity[k] != facet->face) continue;
        PetscCall(MeshBudgetCheck(session->budget, session->path, "with -bc_NAME_mesh_size, over ",
                                  field->count + FacetNormal(facet, dim, normal) / pow(size, dim - 1)));
        PetscCall(SizeFieldCover(field, facet, dim, size, NULL));
      }
  }
  for (PetscInt k = 0; k < request->sizes; k++)
    InputCheck(known[k], "-bc_%s_mesh_size is set, but %s has no such boundary", request->boundarySize[k].key,
               session->path);
  GmshCall(gmshModelMeshClear, NULL, 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Resize(const GmshSession *session, const CadRequest *request, int dim)
{
  const Refinement *refinement = &request->refinement;
  PetscBool *resizable = &session->file->resizable;
  Curves fixed = {0};
  SizeField *field;
  double factor;

  PetscFunctionBeginUser;
  InputCheck(!GmshHasElements(-1), "%s makes its own mesh, whose sizes cannot be changed", session->path);
  PetscCall(FindFixedCurves(session, &fixed));
  *resizable = dim > 1;
  for (int tag = 0; tag < fixed.tags; tag++) *resizable = *resizable && !fixed.curve[tag].count;
  InputCheck(*resizable || (request->size == 0 && !request->sizes),
             "%s is set, but %s fixes its own numbers of cells. Give -mesh_parameters instead",
             request->sizes ? "-bc_NAME_mesh_size" : "-mesh_size", session->path);
  GmshCall(gmshOptionGetNumber, "Mesh.MeshSizeFactor", &factor);
  if (request->size > 0) GmshCall(gmshOptionSetNumber, "Mesh.MeshSizeMax", request->size / factor);
  GmshCall(gmshOptionSetNumber, "Mesh.MeshSizeFactor", factor / refinement->ratio);
  if (!*resizable && !session->stage.refinable) PetscCall(ScaleCurves(session, &fixed, refinement->ratio));
  if (!*resizable) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscNew(&field));
  field->largest = PETSC_MAX_REAL;
  if (request->sizes) PetscCall(AddBoundarySizes(session, request, dim, field));
  PetscCall(SizeFieldAdd(field, refinement->points, refinement->point));
  for (PetscInt i = 0; i < field->count; i++) field->point[i].size /= factor;
  if (field->count) PetscCall(SizeFieldInstall(session, field));
  if (refinement->fitted) PetscCall(MeshFitted(session, dim));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ScriptMesh(const GmshSession *session, const void *context)
{
  const CadRequest *request = context;
  const Refinement *refinement = &request->refinement;

  PetscFunctionBeginUser;
  PetscCall(GmshOpen(session));
  if (refinement->ratio != 1 || refinement->fitted || request->size > 0 || request->sizes)
    PetscCall(Resize(session, request, gmshModelGetDimension(&(int){0})));
  PetscCall(GmshGenerate(session));
  for (PetscInt k = 0; k < refinement->halvings; k++) {
    int failed;
    gmshModelMeshRefine(&failed);
    PetscCall(GmshCheck(session, failed));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
