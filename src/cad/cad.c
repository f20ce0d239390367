#include "cad/cad.h"
#include "base/path.h"
#include "cad/facets.h"
#include "cad/listing.h"
#include "cad/names.h"
#include "cad/script.h"
#include "cad/sizes.h"
#include "cad/solids.h"
#include "cad/unit.h"
#include "options/precedence.h"
#include <ctype.h>
#include <unistd.h>

static const struct {
  const char *given, *staged;
  CadKind kind;
} formats[] = {{".step", ".step", CAD_SOLIDS},     {".stp", ".step", CAD_SOLIDS},  {".iges", ".iges", CAD_SOLIDS},
               {".igs", ".iges", CAD_SOLIDS},      {".brep", ".brep", CAD_SOLIDS}, {".brp", ".brep", CAD_SOLIDS},
               {".stl", ".stl", CAD_FACETS},       {".obj", ".obj", CAD_FACETS},   {".geo", NULL, CAD_SCRIPT},
               {".geo_unrolled", NULL, CAD_SCRIPT}};

static PetscErrorCode ReadSelection(const char *key, Selection *selection)
{
  char option[2 * NAME_LENGTH];

  PetscFunctionBeginUser;
  PetscCall(PetscStrncpy(selection->key, key, NAME_LENGTH));
  PetscCall(PetscSNPrintf(option, sizeof option, "-bc_%s_faces", key));
  PetscCall(OptionsIntList(option, "The numbers of the CAD faces that make this boundary", RANGE_POSITIVE, 1,
                           CAD_MAX_LISTED, selection->face, &selection->faces));
  PetscCall(PetscSNPrintf(option, sizeof option, "-bc_%s_box", key));
  PetscCall(OptionsRealList(option, "Or all faces within x0,y0,z0,x1,y1,z1, in the file's units", RANGE_ANY, 6, 6,
                            selection->box[0], &selection->corners));
  for (int d = 0; d < 3; d++) {
    const PetscReal a = selection->box[0][d], b = selection->box[1][d];
    selection->box[0][d] = fmin(a, b), selection->box[1][d] = fmax(a, b);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadBoundarySize(const char *key, BoundarySize *size)
{
  char option[2 * NAME_LENGTH];

  PetscFunctionBeginUser;
  PetscCall(PetscStrncpy(size->key, key, NAME_LENGTH));
  PetscCall(PetscSNPrintf(option, sizeof option, "-bc_%s_mesh_size", key));
  PetscCall(
      OptionsReal(option, "The cells' size on this boundary, in the file's units", RANGE_POSITIVE, &size->size, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether a word is an option -bc_KEY`ending`. */
static PetscBool EndsIn(const char *word, const char *ending, char key[NAME_LENGTH])
{
  const char *name = word + strlen("-bc_");
  char stem[NAME_LENGTH];

  if (!TextStartsWith(word, "-bc_") || strlen(name) <= strlen(ending)) return PETSC_FALSE;
  const int length = (int)(strlen(name) - strlen(ending));
  (void)snprintf(stem, sizeof stem, "%.*s", length, name);
  OptionsKey(stem, key);
  return !strcasecmp(name + length, ending);
}

/* These boundaries exist only by their options, or are meshed before they exist, so the names come from the database.
 * A run is bare if it has nothing but the file and where its gas is. */
static PetscErrorCode ReadBoundaries(const char *path, CadRequest *request, char *database)
{
  const char *const ofFile[] = {"-check",    "-mesh",       "-mesh_inside", "-mesh_outside",
                                "-mesh_gap", "-mesh_faces", "-mesh_is_gas", "-mesh_extent"};
  char *rest, key[NAME_LENGTH];

  PetscFunctionBeginUser;
  for (char *word = strtok_r(database, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
    PetscBool plain = *word != '-' || !isalpha((unsigned char)word[1]) || OptionsIsPetsc(word);
    for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(ofFile); i++) plain = plain || !strcasecmp(word, ofFile[i]);
    request->bare = request->bare && plain;
    InputCheck(PetscMax(request->selections, request->sizes) < CAD_MAX_SELECTIONS,
               "Under %d boundaries can be made of faces or boxes, or have a size", CAD_MAX_SELECTIONS);
    if (EndsIn(word, "_mesh_size", key)) {
      InputCheck(request->kind != CAD_NONE, "%s is for a CAD file or a script, but -mesh is %s", word, path);
      PetscCall(ReadBoundarySize(key, &request->boundarySize[request->sizes++]));
    }
    if (!request->extension || !(EndsIn(word, "_faces", key) || EndsIn(word, "_box", key))) continue;
    PetscInt known = 0;
    while (known < request->selections && strcmp(request->selection[known].key, key) != 0) known++;
    if (known == request->selections) PetscCall(ReadSelection(key, &request->selection[request->selections++]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadPlace(CadRequest *request)
{
  PetscBool outside = PETSC_FALSE;
  PetscInt inside;

  PetscFunctionBeginUser;
  PetscCall(OptionsRealList("-mesh_inside", "CAD: the solid is the metal, and the gas is the space about this point",
                            RANGE_ANY, 3, 3, request->inside, &inside));
  PetscCall(OptionsBool("-mesh_outside", "CAD: the solid is a body, and the gas lies around it", &outside, NULL));
  PetscCall(OptionsBool("-mesh_is_gas", "CAD: the solid is the gas, although its openings are rings", &request->vouched,
                        NULL));
  InputCheck((inside > 0) + outside + request->vouched < 2,
             "Give only one of -mesh_inside, -mesh_outside and -mesh_is_gas: each says where the gas is");
  request->place = inside ? GAS_ENCLOSED : outside ? GAS_AROUND : GAS_WITHIN;
  PetscCall(OptionsReal("-mesh_extent",
                        "The half width of the gas around a body, in its radii; default: from Kn and -mach",
                        RANGE_POSITIVE, &request->extent, NULL));
  InputCheck(outside || request->extent == 0, "-mesh_extent is set, but -mesh_outside is not");
  InputCheck(request->extent == 0 || request->extent > 1, "-mesh_extent is %.7g; it must be above 1", request->extent);
  request->gap = -1;
  PetscCall(OptionsReal("-mesh_gap", "CAD: the widest gap to close, in the file's units; default: from the part's size",
                        RANGE_NONNEGATIVE, &request->gap, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadOptions(const char *path, CadRequest *request)
{
  const char *const ofSolids[] = {"-mesh_inside", "-mesh_outside", "-mesh_is_gas", "-mesh_extent",
                                  "-mesh_gap",    "-mesh_faces",   "-mesh_size"};
  const PetscBool solid = request->extension != NULL;
  char *database;

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(ofSolids) - (request->kind == CAD_SCRIPT) && !solid; i++) {
    PetscCall(Overrule("-mesh", ofSolids[i]));
    InputCheck(!OptionsPeek(ofSolids[i]), "%s is for a STEP, IGES, BREP, STL or OBJ file, but -mesh is %s", ofSolids[i],
               path);
  }
  PetscCall(OptionsReal("-mesh_size", "CAD or .geo: the largest cell, in the file's units; outside a body, that on it",
                        RANGE_POSITIVE, &request->size, NULL));
  PetscCall(OptionsBool("-mesh_fit", ".geo: let the facets straddle curved faces, as those of a CAD file always do",
                        &request->fitted, NULL));
  PetscCall(ReadPlace(request));
  PetscCall(OptionsPath("-mesh_faces", "CAD: a file for the triangles of the numbered faces, which gsis-plot draws",
                        request->facesFile, NULL));
  request->listing = request->bare = solid && OptionsPeek("-check");
  PetscCall(PetscOptionsGetAll(NULL, &database));
  const PetscErrorCode code = ReadBoundaries(path, request, database);
  PetscCall(PetscFree(database));
  PetscFunctionReturn(code);
}

/* A unit that is not known is never taken for the metre in silence. */
static PetscErrorCode ReadUnit(MPI_Comm comm, const char *path, CadRequest *request)
{
  const char *units = OptionsPeek("-units");
  const PetscBool stated = !strcmp(request->extension, ".step") || !strcmp(request->extension, ".iges");

  PetscFunctionBeginUser;
  if (request->kind == CAD_SOLIDS) CallOnRoot(comm, CadReadUnit(path, request->extension, &request->unit));
  PetscCallMPI(MPI_Bcast(&request->unit, 1, MPIU_REAL, 0, comm));
  if (request->unit > 0) PetscFunctionReturn(Overrule("-mesh", "-mesh_scale"));
  if (!units || strcasecmp(units, "si") != 0 || OptionsPeek("-mesh_scale") || access(path, R_OK))
    PetscFunctionReturn(PETSC_SUCCESS);
  InputCheck(!stated, "%s states no unit of length that is known. Give it with -mesh_scale, as in -mesh_scale 1mm",
             path);
  PetscCall(Warn(comm,
                 "%s has no unit of length, and -mesh_scale is not set, so it is read in metres. Most such files "
                 "are in millimetres, and need -mesh_scale 1mm.",
                 path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CadCreateFromOptions(MPI_Comm comm, CadRequest **request)
{
  char path[PETSC_MAX_PATH_LEN] = "";
  CadRequest *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&self));
  *request = self;
  self->refinement = UNREFINED;
  PetscCall(MeshPathFromOptions(path));
  const char *dot = strrchr(PathLeaf(path), '.');
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(formats) && dot; i++)
    if (!strcasecmp(dot, formats[i].given)) self->kind = formats[i].kind, self->extension = formats[i].staged;
  PetscCall(ReadOptions(path, self));
  if (self->extension) PetscCall(ReadUnit(comm, path, self));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What is allocated here and below ends with Gmsh's process. */
static PetscErrorCode MeshSolid(const GmshSession *session, const void *context)
{
  Model model = {.session = session, .request = context};
  Triangles triangles;
  Surface surface;

  PetscFunctionBeginUser;
  if (model.request->kind == CAD_FACETS) PetscCall(TrianglesRead(session->stage.path, session->path, &triangles));
  PetscCall(model.request->kind == CAD_FACETS ? FacetsImport(&model, &triangles) : SolidsImport(&model));
  if (model.request->bare) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SizesMeshSurface(&model, &surface));
  PetscCall(model.facets.count ? FacetsFill(&model, &surface) : SurfaceMoveNodes(session, &surface));
  GmshStep(session, "filling the gas with cells");
  GmshChecked(gmshModelMeshGenerate, 3);
  InputCheck(GmshHasElements(3), "%s: Gmsh made no cells of this solid", session->path);
  PetscCall(SurfaceFromGmsh(session, 3, 1, &surface)); /* Gmsh may have split some triangles */
  PetscCall(ListingWriteFacets(&model, &surface));
  PetscCall(NamesAssign(&model, &surface));
  PetscCall(NamesMakeGroups(&model, &surface));
  session->file->ofSolid = session->file->resizable = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal ConstantNamed(PetscInt count, const Constant constants[], const char *name)
{
  while (count--)
    if (!strcmp(constants[count].name, name)) return constants[count].value;
  return 0;
}

PetscErrorCode CadCreateSource(MPI_Comm comm, CadRequest *request, PetscInt count, const Constant constants[],
                               const Refinement *refinement, MeshSource **source)
{
  MeshMaker maker = {.extension = request->extension, .context = request};

  PetscFunctionBeginUser;
  request->freePath = ConstantNamed(count, constants, "gsis_free_path");
  request->mach = ConstantNamed(count, constants, "gsis_mach");
  request->refinement = *refinement;
  request->bare = PETSC_FALSE;
  maker.levels = refinement->splits;
  if (request->extension) maker.make = MeshSolid;
  else if (request->kind == CAD_SCRIPT && (refinement->ratio != 1 || refinement->fitted || refinement->halvings ||
                                           request->size > 0 || request->sizes))
    maker.make = ScriptMesh;
  PetscCall(MeshSourceCreateFromOptions(comm, count, constants, &maker, source));
  request->listing = PETSC_FALSE;
  request->facesFile[0] = '\0';
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CadCheckBare(MPI_Comm comm, PetscBool *bare)
{
  CadRequest *request;

  PetscFunctionBeginUser;
  *bare = PETSC_FALSE;
  if (OptionsPeek("-gas") || OptionsPeek("-units")) PetscFunctionReturn(PETSC_SUCCESS);
  PetscErrorCode code = CadCreateFromOptions(comm, &request);
  *bare = !code && request->bare;
  request->freePath = INFINITY;
  if (*bare)
    code = MeshSourceInspect(
        comm,
        &(MeshMaker){.extension = request->extension, .make = MeshSolid, .context = request, .meshless = PETSC_TRUE});
  PetscCall(PetscFree(request));
  PetscCall(code);
  if (*bare) PetscCall(PetscPrintf(comm, "With a -gas, -check also makes the mesh and checks the case.\n"));
  PetscFunctionReturn(PETSC_SUCCESS);
}
