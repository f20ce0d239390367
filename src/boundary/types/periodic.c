/* One of a pair of boundaries that are the same place. The mesh joins their faces, so nothing is emitted. */
#include "boundary/type.h"

static PetscErrorCode Read(Boundary *boundary)
{
  char *partner, name[NAME_LENGTH] = "";

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(NAME_LENGTH, &partner));
  boundary->data = partner;
  PetscCall(OptionsString(BoundaryOption(boundary, "partner").text,
                          "The periodic boundary that this one joins; needed only if there are several pairs", name,
                          sizeof name, NULL));
  MeshBoundaryKey(boundary->all->outline, name, partner);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool Names(const Boundary *boundary, const Boundary *other)
{
  return !strcmp(boundary->data, other->where->key);
}

static PetscErrorCode Connect(Boundary *boundary, MeshSource *source)
{
  const Boundaries *all = boundary->all;
  const char *partner = boundary->data;
  PetscInt found = -1, candidates = 0;

  PetscFunctionBeginUser;
  if (boundary->where->periodic) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt b = 0; b < all->count; b++) {
    const Boundary *other = &all->boundary[b];
    if (other == boundary || !BoundaryIs(other, "periodic") || other->where->periodic) continue;
    const char *theirs = other->data;
    if ((*partner && !Names(boundary, other)) || (*theirs && !Names(other, boundary))) continue;
    found = b;
    candidates = *theirs ? 1 : candidates + 1;
    if (*theirs) break;
  }
  InputCheck(
      candidates == 1, "The periodic boundary '%s' has %s partner; set %s to one other boundary of type periodic",
      boundary->where->name, candidates ? "more than one possible" : "no", BoundaryOption(boundary, "partner").text);
  PetscCall(MeshSourceJoin(source, (PetscInt)(boundary - all->boundary), found));
  PetscFunctionReturn(PETSC_SUCCESS);
}

BOUNDARY_TYPE(periodic) = {.name = "periodic", .read = Read, .connect = Connect};
