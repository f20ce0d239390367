#include "cad/names.h"
#include "base/text.h"
#include "cad/tuning.h"

/* The groups: the selections in order, then these, then one for each of Gmsh's faces with a name in the file. */
enum { GROUP_NONE = -1, GROUP_REST = CAD_MAX_SELECTIONS, GROUP_FAR, GROUP_OF_FILE };

PetscErrorCode NamesMeasure(const Model *model, const Surface *surface, Numbered **numbered)
{
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(model->faces, numbered));
  for (const Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++) {
    Numbered *face = &(*numbered)[model->face[facet->face].number];
    PetscReal normal[3], shift[3];
    const PetscReal area = FacetNormal(facet, 3, normal);

    if (face == *numbered || area == 0) continue;
    if (!face->tag) *face = (Numbered){.tag = facet->face, .bounds = EMPTY_BOUNDS, .group = GROUP_NONE};
    for (int i = 0; i < 3; i++) BoundsInclude(facet->x[i], &face->bounds);
    FacetCentre(facet, shift);
    VectorAccumulate(-1, face->centre, shift);
    VectorAccumulate(area / (face->area += area), shift, face->centre);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool InBox(const Model *model, const Selection *selection, const Bounds *bounds)
{
  const PetscReal noise = FLAT_BULGE * VectorDistance(model->bounds.lower, model->bounds.upper);
  PetscBool within = selection->corners > 0;

  for (int d = 0; d < 3; d++) {
    const PetscReal margin = BOX_MARGIN * (bounds->upper[d] - bounds->lower[d]) + noise;
    within = within && bounds->lower[d] >= selection->box[0][d] - margin &&
             bounds->upper[d] <= selection->box[1][d] + margin;
  }
  return within;
}

static PetscBool Lists(const Selection *selection, int number)
{
  for (PetscInt i = 0; i < selection->faces; i++)
    if (selection->face[i] == number) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* A box leaves the joints alone, or it would put a wall across the gas. */
static PetscBool Takes(const Model *model, const Selection *selection, int number, const Numbered *face)
{
  return face->tag && (Lists(selection, number) ||
                       (model->face[face->tag].kind != FACE_JOINT && InBox(model, selection, &face->bounds)));
}

PetscErrorCode NamesHaveOptions(const char *name, PetscBool *have)
{
  char key[NAME_LENGTH], prefix[2 * NAME_LENGTH], *database;

  PetscFunctionBeginUser;
  OptionsKey(name, key);
  PetscCall(OptionsRestoreNames("-bc_", 1, &key));
  PetscCall(PetscSNPrintf(prefix, sizeof prefix, "-bc_%s_", key));
  PetscCall(PetscOptionsGetAll(NULL, &database));
  *have = PETSC_FALSE;
  for (const char *at = database; *at; at++) *have = *have || TextStartsWith(at, prefix);
  PetscCall(PetscFree(database));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A name in the file counts if it has options, or lies inside the gas. Some programs name every face. */
static PetscErrorCode IsInUse(const ModelFace *face, PetscBool *used)
{
  PetscFunctionBeginUser;
  *used = *face->name && face->kind != FACE_OUTER;
  if (*face->name && !*used) PetscCall(NamesHaveOptions(face->name, used));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const char *NamesOfGroup(const Model *model, PetscInt group)
{
  if (group == GROUP_NONE) return "";
  if (group < GROUP_REST) return model->request->selection[group].key;
  if (group == GROUP_REST) return model->request->place == GAS_AROUND ? "body" : "wall";
  return group == GROUP_FAR ? "farfield" : model->face[group - GROUP_OF_FILE].name;
}

/* Faces of one name are one group, with any selection of that name. */
static PetscInt GroupCalled(const Model *model, const char *name)
{
  char key[NAME_LENGTH], other[NAME_LENGTH];

  OptionsKey(name, key);
  for (PetscInt group = 0;; group++) {
    OptionsKey(NamesOfGroup(model, group), other);
    if (!strcmp(key, other)) return group;
  }
}

static PetscErrorCode Select(const Model *model, PetscInt g, Numbered face[])
{
  const Selection *selection = &model->request->selection[g];

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < selection->faces; i++)
    InputCheck(selection->face[i] < model->faces && face[selection->face[i]].tag,
               "-bc_%s_faces names the face %d, which %s does not have. Run with -check and without that option to "
               "list its faces",
               selection->key, (int)selection->face[i], model->session->path);
  for (int number = 1; number < model->faces; number++) {
    if (!Takes(model, selection, number, &face[number])) continue;
    InputCheck(face[number].group == GROUP_NONE, "The face %d of %s is in both '%s' and '%s'. Give it to one of them",
               number, model->session->path, NamesOfGroup(model, face[number].group), selection->key);
    face[number].group = g;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A box that holds no whole face takes the facets whose centres it holds. */
static PetscErrorCode SelectFacets(const Model *model, PetscInt g, Surface *surface)
{
  const Selection *selection = &model->request->selection[g];
  const Bounds *all = &model->bounds;
  PetscReal area = 0, normal[3];
  int count = 0;

  PetscFunctionBeginUser;
  for (Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++) {
    Bounds centre;
    FacetCentre(facet, centre.lower), FacetCentre(facet, centre.upper);
    if (facet->group < GROUP_REST || facet->group == GROUP_FAR || !InBox(model, selection, &centre)) continue;
    facet->group = g;
    area += FacetNormal(facet, 3, normal), count++;
  }
  InputCheck(count, "-bc_%s_box holds no face of %s. In its own units, that spans %.6g,%.6g,%.6g,%.6g,%.6g,%.6g",
             selection->key, model->session->path, all->lower[0], all->lower[1], all->lower[2], all->upper[0],
             all->upper[1], all->upper[2]);
  PetscCall(Warn(PETSC_COMM_SELF,
                 "-bc_%s_box holds no whole face, so it takes the %d facets whose centres it holds. Their area, %.4g, "
                 "depends on the mesh.",
                 selection->key, count, area));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NamesGroupFaces(const Model *model, const Surface *surface, Numbered **faces)
{
  PetscFunctionBeginUser;
  PetscCall(NamesMeasure(model, surface, faces));
  for (PetscInt g = 0; g < model->request->selections; g++) PetscCall(Select(model, g, *faces));
  for (Numbered *own = *faces + 1; own < *faces + model->faces; own++) {
    const ModelFace *part = &model->face[own->tag];
    own->named = own->tag && own->group != GROUP_NONE;
    if (!own->tag || own->named) continue;
    PetscCall(IsInUse(part, &own->named));
    own->group = own->named                 ? GroupCalled(model, part->name)
                 : part->kind == FACE_JOINT ? GROUP_NONE
                                            : GroupCalled(model, NamesOfGroup(model, GROUP_REST));
  }
  (*faces)->group = GROUP_FAR;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscBool NamesTakesWholeFaces(const Model *model, PetscInt selection, const Numbered face[])
{
  for (int number = 1; number < model->faces; number++)
    if (Takes(model, &model->request->selection[selection], number, &face[number])) return PETSC_TRUE;
  return PETSC_FALSE;
}

static PetscErrorCode WarnOfIdleNames(const Model *model, const Numbered face[])
{
  const char *rest = NamesOfGroup(model, GROUP_REST);
  char idle[400] = "", quoted[NAME_LENGTH + 2];

  PetscFunctionBeginUser;
  for (const Numbered *own = face + 1; own < face + model->faces; own++) {
    const char *name = model->face[own->tag].name;
    (void)snprintf(quoted, sizeof quoted, "'%s'", name);
    if (own->tag && *name && !own->named && strcasecmp(name, rest) != 0 && !strstr(idle, quoted))
      TextAppend(idle, sizeof idle, "%s%s", *idle ? ", " : "", quoted);
  }
  if (*idle && !model->request->listing)
    PetscCall(Warn(PETSC_COMM_SELF, "%s names faces that have no -bc_NAME_type, so they are part of '%s': %s",
                   model->session->path, rest, idle));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NamesAssign(const Model *model, Surface *surface)
{
  Numbered *face;

  PetscFunctionBeginUser;
  PetscCall(NamesGroupFaces(model, surface, &face));
  PetscCall(WarnOfIdleNames(model, face));
  for (Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++)
    facet->group = face[model->face[facet->face].number].group;
  for (PetscInt g = 0; g < model->request->selections; g++)
    if (!NamesTakesWholeFaces(model, g, face)) PetscCall(SelectFacets(model, g, surface));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gmsh's groups hold whole entities, so each gets one of its own, with copies of its triangles. */
PetscErrorCode NamesMakeGroups(const Model *model, const Surface *surface)
{
  const GmshSession *session = model->session;
  size_t *node;
  int failed;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(3 * surface->count, &node));
  for (PetscInt group = 0; group < GROUP_OF_FILE + model->faces; group++) {
    size_t count = 0;
    if (group >= GROUP_OF_FILE && !*NamesOfGroup(model, group)) continue;
    for (const Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++)
      for (int i = 0; i < 3 && facet->group == group; i++) node[count++] = (size_t)facet->node[i];
    if (!count) continue;
    int entity = gmshModelAddDiscreteEntity(2, -1, NULL, 0, &failed);
    GmshChecked(gmshModelMeshAddElementsByType, entity, GMSH_TRIANGLE, NULL, 0, node, count);
    const int tag = gmshModelAddPhysicalGroup(2, &entity, 1, GMSH_NEW_GROUP, &failed);
    GmshCall(gmshModelSetPhysicalName, 2, tag, NamesOfGroup(model, group));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
