/* From the file's physical groups to boundaries: every outer face ends in exactly one. */
#include "base/text.h"
#include "mesh/build.h"
#include "mesh/defect.h"
#include "mesh/inside.h"
#include "options/record.h"

typedef struct {
  MeshBoundary boundary;
  char prefix[NAME_LENGTH + 8]; /* of its options */
  PetscBool typed;              /* the options give it a type */
  PetscInt outer, *side;        /* its outer faces; both sides of a sheet count as such */
  PetscBool used;
  PetscInt index; /* among the boundaries */
} Group;

/* A group inside the gas is a sheet if it is a wall, and a plane if it has no type. A script that takes all other faces
 * for a wall also takes in those where its solids touch, so a group with outer faces has no sheets. */
static PetscErrorCode GroupCreate(MeshSource *source, const MeshFile *file, PetscInt value, Group *group)
{
  const char *name = value < file->groups ? file->groupName[value] : "axis";
  char option[NAME_LENGTH + 16];
  const PetscInt *point = NULL;
  PetscInt count = 0, inner = 0, first, end;
  IS points;
  PetscFunctionBegin;
  InputCheck(strlen(name) < NAME_LENGTH - 1 || TextIsAscii(name),
             "%s: the name of the group \"%.*s...\" has more than %d bytes. Shorten it", source->path,
             TextFit(name, NAME_LENGTH / 2), name, NAME_LENGTH - 2);
  PetscCall(TextCheckEncoding(source->path, 0, name));
  PetscCall(PetscStrncpy(group->boundary.name, name, NAME_LENGTH));
  OptionsKey(name, group->boundary.key);
  PetscCall(PetscSNPrintf(group->prefix, sizeof group->prefix, "-bc_%s_", group->boundary.key));
  PetscCall(PetscSNPrintf(option, sizeof option, "%stype", group->prefix));
  group->typed = (PetscBool)(OptionsOrigin(option) != ORIGIN_UNSET);
  if (file->ofSolid && (!strcmp(name, "wall") || !strcmp(name, "body"))) strcpy(group->boundary.type, "wall");
  if (file->ofSolid && !strcmp(name, "farfield")) strcpy(group->boundary.type, "reservoir");
  const char *type = group->typed ? OptionsPeek(option) : group->boundary.type;

  PetscCall(DMPlexGetHeightStratum(source->dm, 1, &first, &end));
  PetscCall(DMGetStratumIS(source->dm, MESH_GROUP_LABEL, value, &points));
  if (points) PetscCall(ISGetLocalSize(points, &count));
  if (points) PetscCall(ISGetIndices(points, &point));
  PetscCall(PetscMalloc1(2 * count, &group->side));
  for (PetscInt i = 0; i < count; i++) {
    if (point[i] < first || point[i] >= end) continue; /* refinement labels the new edges in a face too */
    const PetscInt s = source->faceSide[point[i] - first];
    if (source->link[s].mate < 0) group->side[group->outer++] = s;
    else group->side[2 * count - ++inner] = s;
  }
  if (points) PetscCall(ISRestoreIndices(points, &point));
  PetscCall(ISDestroy(&points));
  if (!inner) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscInt *inside = group->side + 2 * count - inner;
  char opacity[NAME_LENGTH + 16];
  PetscCall(PetscSNPrintf(opacity, sizeof opacity, "%sopacity", group->prefix));
  group->boundary.sheet = !group->outer;
  group->boundary.screen = group->boundary.sheet && OptionsOrigin(opacity) != ORIGIN_UNSET;
  if (!strcasecmp(type, "wall") && (!group->outer || file->ofSolid))
    for (PetscInt i = 0; i < inner; i++) {
      const PetscInt s = inside[i];
      group->side[group->outer++] = s;
      group->side[group->outer++] = source->link[s].mate;
    }
  else if (group->outer)
    PetscCall(Warn(PETSC_COMM_SELF, "%s: \"%s\" has %" PetscInt_FMT " faces inside the gas; its condition skips them",
                   source->path, name, inner));
  else {
    InputCheck(!group->typed,
               "%s: the group \"%s\" of %s lies inside the gas. Give it the type wall for a thin sheet, or no type for "
               "a plane whose flows are reported",
               option, name, source->path);
    PetscCall(MeshAddPlane(source, name, inner, inside));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* -bc_wall_top_type belongs to "wall top", if there is such a group, rather than to "wall". */
static PetscBool Owns(PetscInt count, const Group all[], const Group *group, const char *option)
{
  for (const Group *other = all; other < all + count; other++)
    if (strlen(other->prefix) > strlen(group->prefix) && TextStartsWith(option, other->prefix)) return PETSC_FALSE;
  return TextStartsWith(option, group->prefix);
}

/* A word may have any letter case, but 1 mPa is not 1 MPa, nor a.csv the file A.csv. */
static PetscBool SameValue(const char *a, const char *b)
{
  return !(strpbrk(a, "0123456789.") ? strcmp(a, b) : strcasecmp(a, b));
}

/* Clears `same` unless each option of group a has its twin in group b. */
static PetscErrorCode CompareConditions(PetscInt count, const Group all[], const Group *a, const Group *b,
                                        PetscBool *same)
{
  char **name, **value, own[2 * NAME_LENGTH], option[3 * NAME_LENGTH];
  PetscInt options;
  PetscFunctionBegin;
  PetscCall(PetscOptionsLeftGet(NULL, &options, &name, &value));
  for (PetscInt i = 0; i < options; i++) {
    PetscCall(PetscSNPrintf(own, sizeof own, "-%s", name[i]));
    if (!Owns(count, all, a, own)) continue;
    PetscCall(PetscSNPrintf(option, sizeof option, "%s%s", b->prefix, own + strlen(a->prefix)));
    const char *twin = OptionsPeek(option);
    if (!twin || !SameValue(twin, value[i] ? value[i] : "")) *same = PETSC_FALSE;
  }
  PetscCall(PetscOptionsLeftRestore(NULL, &options, &name, &value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A face in several groups goes to one that has a type, and among those to the smallest. */
static void Claim(MeshSource *source, const Group all[], PetscInt g)
{
  for (const PetscInt *s = all[g].side; s < all[g].side + all[g].outer; s++) {
    const PetscInt owner = source->link[*s].boundary;
    if (owner < 0 || (all[g].typed == all[owner].typed ? all[g].outer < all[owner].outer : all[g].typed))
      source->link[*s].boundary = g;
  }
}

/* A group may lose faces only to one with the same condition, unless it has none itself. */
static PetscErrorCode CheckOverlaps(const MeshSource *source, PetscInt count, const Group all[], const Group *group)
{
  const Group *rival = group;
  MeshDefect contested = {0};
  PetscBool same = PETSC_TRUE;
  char fault[3 * NAME_LENGTH];
  PetscFunctionBegin;
  for (const PetscInt *s = group->side; s < group->side + group->outer; s++) {
    const Group *owner = &all[source->link[*s].boundary];
    if (same && owner != rival && owner->typed == group->typed) {
      rival = owner;
      PetscCall(CompareConditions(count, all, group, rival, &same));
      PetscCall(CompareConditions(count, all, rival, group, &same));
    }
    if (!same && owner == rival) MeshDefectAddSide(&contested, source, *s);
  }
  PetscCall(
      PetscSNPrintf(fault, sizeof fault, "in both \"%s\" and \"%s\"", rival->boundary.name, group->boundary.name));
  PetscCall(MeshDefectCheck(&contested, source, "boundary face", fault,
                            "Their conditions conflict: give -bc_NAME_type for just one of the two."));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ClaimRest(MeshSource *source, PetscInt axis, Group all[])
{
  const char *kind[] = {"Point", "Curve", "Surface"};
  MeshDefect bare = {0};
  PetscInt bareOnAxis = 0, vertex[MESH_MAX_SIDE_CORNERS];
  char advice[256];
  PetscFunctionBegin;
  for (PetscInt s = 0; s < source->sides; s++) {
    MeshLink *link = &source->link[s];
    if (link->mate >= 0) continue;
    const PetscBool onAxis =
        (PetscBool)(link->boundary < 0 && MeshSideVertices(source, s, vertex) == 2 &&
                    source->coordinates[vertex[0]][1] == 0 && source->coordinates[vertex[1]][1] == 0);
    if (onAxis && source->outline.axisymmetric) link->boundary = axis;
    bareOnAxis += onAxis;
    if (link->boundary < 0) MeshDefectAddSide(&bare, source, s);
    else all[link->boundary].used = PETSC_TRUE;
  }
  PetscCall(PetscSNPrintf(advice, sizeof advice, "Put every boundary in a Physical %s. %s",
                          kind[source->outline.dim - 1],
                          bareOnAxis == bare.count && !source->outline.axisymmetric
                              ? "If y = 0 is an axis of revolution, give -axisymmetric instead."
                              : "If that place is inside the gas, the cells there do not share their nodes."));
  PetscCall(MeshDefectCheck(&bare, source, "boundary face", "in no physical group", advice));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Groups that hold no outer face, such as planes, are left out. One with a type stays even if
 * groups with the same condition have taken all its faces, so that its options are still read. */
static PetscErrorCode KeepUsed(MeshSource *source, PetscInt count, Group all[])
{
  MeshOutline *outline = &source->outline;
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(count, &outline->boundary));
  for (PetscInt g = 0; g < count; g++) {
    const MeshBoundary *boundary = &all[g].boundary;
    if (!all[g].used && !(all[g].typed && all[g].outer)) continue;
    for (PetscInt b = 0; b < outline->boundaryCount; b++)
      InputCheck(strcmp(outline->boundary[b].key, boundary->key) != 0,
                 "%s: the groups \"%s\" and \"%s\" would share the options -bc_%s_*. Rename one", source->path,
                 outline->boundary[b].name, boundary->name, boundary->key);
    all[g].index = outline->boundaryCount;
    outline->boundary[outline->boundaryCount++] = *boundary;
  }
  for (PetscInt s = 0; s < source->sides; s++)
    if (source->link[s].boundary >= 0) source->link[s].boundary = all[source->link[s].boundary].index;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The last group is for faces on the axis, unless the file has one of that name. */
static PetscErrorCode Assign(MeshSource *source, const MeshFile *file, Group all[])
{
  const PetscInt count = file->groups;
  PetscInt axis = 0;
  PetscFunctionBegin;
  for (PetscInt g = 0; g <= count; g++) PetscCall(GroupCreate(source, file, g, &all[g]));
  for (const Group *group = all; group < all + count; group++)
    for (const PetscInt *s = group->side; s < group->side + group->outer; s++)
      source->link[*s].mate = -1, source->link[*s].leads = PETSC_TRUE; /* parts the two sides of a sheet */
  while (strcmp(all[axis].boundary.key, "axis") != 0) axis++;
  for (PetscInt g = 0; g < count; g++) Claim(source, all, g);
  for (PetscInt g = 0; g < count; g++) PetscCall(CheckOverlaps(source, count, all, &all[g]));
  PetscCall(ClaimRest(source, axis, all));
  PetscCall(KeepUsed(source, count + 1, all));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshAssignBoundaries(MeshSource *source, const MeshFile *file)
{
  Group *all;
  PetscFunctionBegin;
  PetscCall(PetscCalloc1(file->groups + 1, &all));
  PetscCall(PetscCalloc1(file->groups, &source->planeName));
  const PetscErrorCode code = Assign(source, file, all);
  for (PetscInt g = 0; g <= file->groups; g++) PetscCall(PetscFree(all[g].side));
  PetscCall(PetscFree(all));
  PetscFunctionReturn(code);
}
