/* Gmsh drops the names of a STEP file's faces. It is therefore handed a copy of the file for each name, with only those
 * faces in it. It puts them wherever the assembly does, and they are recognised there by their areas and centres. */
#include "cad/import.h"
#include "base/path.h"
#include "base/text.h"
#include "cad/names.h"
#include "cad/step.h"
#include "cad/tuning.h"
#include "cad/unit.h"

typedef struct {
  char name[NAME_LENGTH];
  PetscReal area, centre[3];
} NamedFace;

typedef struct {
  const GmshSession *session;
  PetscReal scale; /* from OpenCASCADE's millimetres to the file's units */
  PetscInt count;
  NamedFace *face;
} Named;

static PetscErrorCode Open(const GmshSession *session, const char *path, PetscReal scale, PetscBool sewing)
{
  Entities all;

  PetscFunctionBeginUser;
  gmshClear(&(int){0});
  GmshCall(gmshOptionSetNumber, "Geometry.OCCScaling", scale);
  GmshCall(gmshOptionSetNumber, "Geometry.OCCSewFaces", sewing);
  GmshCall(gmshOptionSetNumber, "Geometry.OCCMakeSolids", sewing);
  GmshLimitReading(&session->stage, PETSC_TRUE);
  GmshChecked(gmshModelOccImportShapes, path, &all.pair, &all.length, 0, "");
  GmshLimitReading(&session->stage, PETSC_FALSE);
  ModelSynchronize();
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Notes a face that Gmsh has read without scaling. */
static PetscErrorCode Note(Named *named, int tag, const char *name)
{
  const GmshSession *session = named->session;
  NamedFace face;

  PetscFunctionBeginUser;
  PetscCall(PetscStrncpy(face.name, name, NAME_LENGTH));
  GmshCall(gmshModelOccGetMass, 2, tag, &face.area);
  GmshCall(gmshModelOccGetCenterOfMass, 2, tag, face.centre, face.centre + 1, face.centre + 2);
  face.area *= PetscSqr(named->scale), VectorScale(named->scale, face.centre, face.centre);
  PetscCall(PetscRealloc((named->count + 1) * sizeof face, &named->face));
  named->face[named->count++] = face;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A face that belongs to no solid goes by the name of its part, for which Gmsh gives a path through the assembly. */
static PetscErrorCode NoteLooseParts(Named *named)
{
  const GmshSession *session = named->session;
  Entities faces;
  size_t sides;
  char *path;

  PetscFunctionBeginUser;
  PetscCall(Open(session, session->stage.path, 1, PETSC_FALSE));
  GmshCall(gmshModelGetEntities, &faces.pair, &faces.length, 2);
  for (size_t i = 1; i < faces.length; i += 2) {
    PetscCall(ModelCountVolumesAt(session, faces.pair[i], &sides, &(int){0}));
    GmshCall(gmshModelGetEntityName, 2, faces.pair[i], &path);
    const char *leaf = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    leaf += strspn(leaf, " ");
    if (!sides && !StepNameIsFiller(leaf)) PetscCall(Note(named, faces.pair[i], leaf));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode NoteFacesCalled(Named *named, const StepFile *file, const char *name)
{
  const GmshSession *session = named->session;
  char copy[PETSC_MAX_PATH_LEN];
  Entities faces;

  PetscFunctionBeginUser;
  PetscCall(PathFormat(copy, "%s/named.step", session->stage.folder));
  PetscCall(StepWriteFaces(file, name, copy));
  PetscCall(Open(session, copy, 1, PETSC_FALSE));
  GmshCall(gmshModelGetEntities, &faces.pair, &faces.length, 2);
  for (size_t i = 1; i < faces.length; i += 2) PetscCall(Note(named, faces.pair[i], name));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int CompareNames(const void *a, const void *b)
{
  return strcmp(a, b);
}

/* Some programs give every face a name, or the name of its body. Such names are looked up only if they have options. */
static PetscErrorCode NoteStepFaces(Named *named, const StepFile *file)
{
  PetscInt count = 0, distinct = 0, faces = 0;
  char(*name)[NAME_LENGTH];

  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < file->count; k++) faces += StepIsFace(&file->entity[k]);
  PetscCall(PetscMalloc1(faces + 1, &name));
  for (PetscInt k = 0; k < file->count; k++) {
    StepFaceName(&file->entity[k], name[count]);
    count += *name[count] != '\0';
  }
  qsort(name, (size_t)count, sizeof *name, CompareNames);
  for (PetscInt k = 0; k < count; k++)
    if (!k || strcmp(name[k], name[distinct - 1]) != 0) memmove(name[distinct++], name[k], sizeof *name);
  for (PetscInt k = 0; k < distinct; k++) {
    PetscBool wanted;
    PetscCall(NamesHaveOptions(name[k], &wanted));
    if (wanted || (distinct <= MOST_IDLE_NAMES && (count < faces || faces <= LISTED_FIRST)))
      PetscCall(NoteFacesCalled(named, file, name[k]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode NoteNames(const Model *model, Named *named)
{
  const PetscBool iges = !strcmp(model->request->extension, ".iges");
  char *text = NULL;
  StepFile file;

  PetscFunctionBeginUser;
  if (!strcmp(model->request->extension, ".step")) PetscCall(CadReadText(model->session->stage.path, &text));
  if (text) PetscCall(StepIndex(text, &file));
  if (iges || (text && strstr(text, "SHELL_BASED_SURFACE_MODEL"))) PetscCall(NoteLooseParts(named));
  if (text) PetscCall(NoteStepFaces(named, &file));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Recognise(const Named *named, int tag, ModelFace *face)
{
  const GmshSession *session = named->session;
  PetscReal centre[3] = {NAN};

  PetscFunctionBeginUser;
  for (const NamedFace *other = named->face; other < named->face + named->count; other++) {
    if (fabs(other->area - face->area) > SAME_FACE * face->area) continue;
    if (isnan(*centre)) GmshCall(gmshModelOccGetCenterOfMass, 2, tag, centre, centre + 1, centre + 2);
    if (VectorDistance(centre, other->centre) <= SAME_FACE * BoundsDiagonal(&face->bounds))
      memcpy(face->name, other->name, NAME_LENGTH);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ImportSolids(Model *model)
{
  const GmshSession *session = model->session;
  Named named = {.session = session, .scale = model->request->unit > 0 ? 1e-3 / model->request->unit : 1};
  Entities volumes;

  PetscFunctionBeginUser;
  PetscCall(NoteNames(model, &named));
  PetscCall(Open(session, session->stage.path, named.scale, PETSC_FALSE));
  GmshChecked(gmshModelGetEntities, &volumes.pair, &volumes.length, 3);
  if (!volumes.length) { /* as most IGES files are written */
    PetscCall(ModelAllocateFaces(model));
    PetscCall(ModelGetBounds(session, -1, -1, &model->bounds));
    GmshCall(gmshOptionSetNumber, "Geometry.Tolerance",
             fmax(SEWING_TOLERANCE * BoundsDiagonal(&model->bounds), model->request->gap));
    PetscCall(Open(session, session->stage.path, named.scale, PETSC_TRUE));
    GmshCall(gmshOptionSetNumber, "Geometry.Tolerance", 1e-8);
  }
  PetscCall(ModelAllocateFaces(model));
  PetscCall(ModelMeasureFaces(model));
  model->bounds = EMPTY_BOUNDS;
  for (int tag = 0; tag < model->faces; tag++) {
    ModelFace *face = &model->face[tag];
    if (face->area == 0) continue;
    face->number = tag, face->kind = face->solid ? FACE_OUTER : FACE_SHEET;
    BoundsInclude(face->bounds.lower, &model->bounds), BoundsInclude(face->bounds.upper, &model->bounds);
    PetscCall(Recognise(&named, tag, face));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
