/* From the file's physical groups to boundaries: every outer face ends in exactly one. */
#include "mesh/build.h"

typedef struct {
  MeshBoundary boundary;
  PetscBool typed; /* the options give it a type */
  PetscBool used;
  PetscInt index; /* among the boundaries */
} Candidate;

static PetscErrorCode CandidateInit(const char *name, Candidate *candidate)
{
  char option[NAME_LENGTH + 16];
  PetscFunctionBegin;
  PetscCall(PetscStrncpy(candidate->boundary.name, name, NAME_LENGTH));
  OptionsKey(name, candidate->boundary.key);
  PetscCall(PetscSNPrintf(option, sizeof option, "-bc_%s_type", candidate->boundary.key));
  candidate->typed = (PetscBool)(OptionsOrigin(option) != ORIGIN_UNSET);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsOuter(const MeshSource *source, PetscInt side)
{
  return (PetscBool)(side >= 0 && source->link[side].mate < 0);
}

/* A face goes to its first group that has a type, or else to its first group. */
static void Claim(MeshSource *source, const MeshGroups *groups, const Candidate candidate[])
{
  for (PetscInt l = 0; l < groups->labels; l++) {
    if (!IsOuter(source, groups->side[l])) continue;
    PetscInt *owner = &source->link[groups->side[l]].boundary;
    const PetscInt group = groups->label[l].group;
    if (*owner < 0 || (candidate[group].typed && !candidate[*owner].typed)) *owner = group;
  }
}

static PetscErrorCode CheckOverlaps(const MeshSource *source, const MeshGroups *groups, const Candidate candidate[])
{
  MeshDefect contested = {0};
  PetscInt pair[2] = {0, 0};
  char fault[3 * NAME_LENGTH];
  PetscFunctionBegin;
  for (PetscInt l = 0; l < groups->labels; l++) {
    if (!IsOuter(source, groups->side[l])) continue;
    const PetscInt owner = source->link[groups->side[l]].boundary, group = groups->label[l].group;
    if (owner == group || candidate[owner].typed != candidate[group].typed) continue;
    if (!contested.count) pair[0] = owner, pair[1] = group;
    if (pair[0] == owner && pair[1] == group) MeshDefectAddSide(&contested, source, groups->side[l]);
  }
  PetscCall(PetscSNPrintf(fault, sizeof fault, "in both \"%s\" and \"%s\"", candidate[pair[0]].boundary.name,
                          candidate[pair[1]].boundary.name));
  PetscCall(MeshDefectCheck(&contested, source, "boundary face", fault,
                            "A face takes one condition: give -bc_NAME_type for just one of its groups."));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsOnAxis(const MeshSource *source, PetscInt cell, PetscInt side)
{
  PetscInt vertex[MESH_MAX_SIDE_CORNERS];
  if (!source->outline.axisymmetric) return PETSC_FALSE;
  MeshSideVertices(source, cell, side - source->sideStart[cell], vertex);
  return (PetscBool)(source->coordinates[vertex[0]][1] == 0 && source->coordinates[vertex[1]][1] == 0);
}

static PetscErrorCode ClaimRest(MeshSource *source, PetscInt axis, Candidate candidate[])
{
  const char *kind[] = {"Point", "Curve", "Surface"};
  MeshDefect bare = {0};
  char advice[256];
  PetscFunctionBegin;
  for (PetscInt c = 0; c < source->outline.cells; c++)
    for (PetscInt s = source->sideStart[c]; s < source->sideStart[c + 1]; s++) {
      MeshLink *link = &source->link[s];
      if (link->mate >= 0) continue;
      if (link->boundary < 0 && IsOnAxis(source, c, s)) link->boundary = axis;
      if (link->boundary < 0) MeshDefectAddSide(&bare, source, s);
      else candidate[link->boundary].used = PETSC_TRUE;
    }
  PetscCall(PetscSNPrintf(advice, sizeof advice,
                          "Put every boundary in a Physical %s. If that place is inside the gas, the cells there do "
                          "not share their nodes.",
                          kind[source->outline.dim - 1]));
  PetscCall(MeshDefectCheck(&bare, source, "boundary face", "in no physical group", advice));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Groups that hold no outer face, such as named interior surfaces, are left out. */
static PetscErrorCode KeepUsed(MeshSource *source, PetscInt count, Candidate candidate[])
{
  MeshOutline *outline = &source->outline;
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(count, &outline->boundary));
  for (PetscInt g = 0; g < count; g++) {
    const MeshBoundary *boundary = &candidate[g].boundary;
    if (!candidate[g].used) continue;
    for (PetscInt b = 0; b < outline->boundaryCount; b++)
      InputCheck(strcmp(outline->boundary[b].key, boundary->key) != 0,
                 "%s: the groups \"%s\" and \"%s\" would share the options -bc_%s_*. Rename one", source->path,
                 outline->boundary[b].name, boundary->name, boundary->key);
    candidate[g].index = outline->boundaryCount;
    outline->boundary[outline->boundaryCount++] = *boundary;
  }
  for (PetscInt s = 0; s < source->sideStart[outline->cells]; s++)
    if (source->link[s].boundary >= 0) source->link[s].boundary = candidate[source->link[s].boundary].index;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Assign(MeshSource *source, const MeshGroups *groups, Candidate candidate[])
{
  PetscInt axis = 0;
  PetscFunctionBegin;
  for (PetscInt g = 0; g < groups->count; g++) PetscCall(CandidateInit(groups->name[g], &candidate[g]));
  PetscCall(CandidateInit("axis", &candidate[groups->count]));
  while (strcmp(candidate[axis].boundary.key, "axis") != 0) axis++;
  Claim(source, groups, candidate);
  PetscCall(CheckOverlaps(source, groups, candidate));
  PetscCall(ClaimRest(source, axis, candidate));
  PetscCall(KeepUsed(source, groups->count + 1, candidate));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshAssignBoundaries(MeshSource *source, const MeshGroups *groups)
{
  Candidate *candidate;
  PetscFunctionBegin;
  PetscCall(PetscCalloc1(groups->count + 1, &candidate));
  const PetscErrorCode code = Assign(source, groups, candidate);
  PetscCall(PetscFree(candidate));
  PetscFunctionReturn(code);
}
