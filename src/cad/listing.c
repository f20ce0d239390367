#include "cad/listing.h"
#include "cad/metal/rims.h"
#include "cad/names.h"
#include "cad/tuning.h"
#include "mesh/gmsh/child.h"
#include <errno.h>
#include <strings.h>

static PetscErrorCode List(const Model *model, const char *what, const Numbered face[])
{
  const char *const remarks[] = {[FACE_OUTER] = "", [FACE_SHEET] = " (inside the gas)", [FACE_JOINT] = " (a joint)"};
  const PetscReal noise = 1e-4 * BoundsDiagonal(&model->bounds);

  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(PETSC_COMM_SELF, "Faces of %s%s, in its own units", what, model->session->path));
  if (model->request->unit > 0) PetscCall(PetscPrintf(PETSC_COMM_SELF, " of %.7g m", model->request->unit));
  PetscCall(PetscPrintf(PETSC_COMM_SELF, ":\n%6s %12s %12s %12s %12s  %s\n", "face", "area", "centre x", "y", "z",
                        "boundary"));
  for (const Numbered *own = face + 1; own < face + model->faces; own++) {
    const ModelFace *part = &model->face[own->tag];
    const char *boundary = NamesOfGroup(model, own->group);
    PetscReal x[3];
    if (!own->tag) continue;
    for (int d = 0; d < 3; d++) x[d] = fabs(own->centre[d]) < noise ? 0 : own->centre[d];
    const PetscBool renamed = *part->name && strcmp(part->name, boundary) != 0;
    PetscCall(PetscPrintf(PETSC_COMM_SELF, "%6d %12.5g %12.5g %12.5g %12.5g  %s%s%s%s\n", (int)(own - face),
                          part->area > 0 ? part->area : own->area, x[0], x[1], x[2], boundary,
                          part->cap ? " (a cap)" : remarks[part->kind], renamed ? "; the file calls it " : "",
                          renamed ? part->name : ""));
  }
  (void)fflush(PETSC_STDOUT);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ListingShowFile(const Model *model, const Surface *outline)
{
  Numbered *face;

  PetscFunctionBeginUser;
  if (!model->request->listing) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NamesMeasure(model, outline, &face));
  PetscCall(List(model, "", face));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ListingShow(const Model *model, Surface *outline)
{
  const CadRequest *request = model->request;
  const PetscReal *x = request->inside;
  char point[100] = "";
  Numbered *face;

  PetscFunctionBeginUser;
  if (!request->listing) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NamesGroupFaces(model, outline, &face));
  PetscCall(List(model, request->place == GAS_ENCLOSED ? "the gas in " : "", face));
  if (request->place == GAS_ENCLOSED)
    (void)snprintf(point, sizeof point, " -mesh_inside %.10g,%.10g,%.10g", x[0], x[1], x[2]);
  PetscCall(PetscPrintf(PETSC_COMM_SELF, "To see them: gsis-plot %s%s. To name one: -bc_NAME_faces NUMBER.\n",
                        model->session->path, request->place == GAS_AROUND ? " -mesh_outside" : point));
  if (request->bare) PetscCall(ListingWriteFacets(model, outline));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ListingShowSpaces(const Model *model, PetscErrorCode (*list)(void *), void *context)
{
  const CadRequest *request = model->request;

  PetscFunctionBeginUser;
  if (!request->listing || request->place != GAS_WITHIN || request->vouched) PetscFunctionReturn(PETSC_SUCCESS);
  GmshStep(model->session, "looking for enclosed spaces");
  if (GmshRunAside(model->session, list, context, SPACES_SECONDS))
    PetscCall(PetscPrintf(PETSC_COMM_SELF, "The spaces that it encloses were not found. %s\n", ErrorMessage()));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ListingWriteFacets(const Model *model, const Surface *surface)
{
  const char *path = model->request->facesFile;

  PetscFunctionBeginUser;
  if (!*path) PetscFunctionReturn(PETSC_SUCCESS);
  FILE *file = fopen(path, "w");
  InputCheck(file, "-mesh_faces %s: %s", path, strerror(errno));
  fputs("face,x1,y1,z1,x2,y2,z2,x3,y3,z3\n", file);
  for (const Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++) {
    if (!model->face[facet->face].number) continue;
    fprintf(file, "%d", model->face[facet->face].number);
    for (int k = 0; k < 9; k++) fprintf(file, ",%.9g%s", facet->x[k / 3][k % 3], k < 8 ? "" : "\n");
  }
  InputCheck(!fclose(file), "-mesh_faces %s: %s", path, strerror(errno));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsOpening(const char *name)
{
  const char *const closed[] = {"wall", "symmetry", "periodic"};
  char key[NAME_LENGTH], option[2 * NAME_LENGTH];

  OptionsKey(name, key);
  (void)snprintf(option, sizeof option, "-bc_%s_type", key);
  const char *type = OptionsPeek(option);
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(closed) && type; i++)
    if (!strcasecmp(type, closed[i])) return PETSC_FALSE;
  return type != NULL;
}

/* One opening that is no ring shows that the solid is the gas, as in a chamber that is pumped around its pedestal. */
PetscErrorCode ListingCheckOpenings(const Model *model, Surface *outline)
{
  const Rim *example = NULL;
  PetscInt count = -1;
  Numbered *face;
  Rim *rims = NULL;

  PetscFunctionBeginUser;
  if (model->request->place != GAS_WITHIN || model->request->vouched) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NamesGroupFaces(model, outline, &face));
  for (const Numbered *own = face + 1; own < face + model->faces; own++) {
    const Rim *ring = NULL;
    if (!own->tag || !IsOpening(NamesOfGroup(model, own->group))) continue;
    if (count < 0) PetscCall(RimsFind(outline, ModelNoise(model), PETSC_FALSE, &count, &rims));
    for (const Rim *rim = rims; rim < rims + count; rim++)
      if (rim->flat && face[model->face[rim->face].number].group == own->group && (!ring || rim->area > ring->area))
        ring = rim;
    if (!ring) PetscFunctionReturn(PETSC_SUCCESS);
    if (!example) example = ring;
  }
  if (!example) PetscFunctionReturn(PETSC_SUCCESS);
  const int number = model->face[example->face].number;
  InputError(
      "The opening '%s' is on the face %d, which is a ring around a hole. So %s seems to hold the metal, and not "
      "the gas. Give a point in the gas with -mesh_inside x,y,z; -check lists such points. If the solid really is "
      "the gas, say so with -mesh_is_gas",
      NamesOfGroup(model, face[number].group), number, model->session->path);
}
