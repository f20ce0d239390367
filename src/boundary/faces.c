/* The faces of each boundary, on every rank, and what their states come to as a whole. */
#include "boundary/faces.h"
#include "base/vector.h"

static PetscBool IsRoot(MPI_Comm comm)
{
  int rank;

  return !MPI_Comm_rank(comm, &rank) && !rank;
}

/* A boundary's faces are kept in the order of their cells' sides, which a periodic join does not change. */
static void ListFaces(const MeshSource *source, PetscInt b, BoundaryFace *face)
{
  for (PetscInt s = 0; s < source->sideStart[source->outline.cells]; s++) {
    if (source->link[s].boundary != b) continue;
    const MeshFace *own = &source->face[source->side[s].face];
    face->area = own->area;
    VectorScale(1, own->centre, face->centre);
    VectorScale(1, own->normal, face++->normal);
  }
}

PetscErrorCode BoundaryCreateFaces(Boundary *boundary)
{
  const Boundaries *all = boundary->all;
  const PetscInt count = boundary->where->faces;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(count, &boundary->face, (size_t)count * all->gas->count, &boundary->amount));
  if (IsRoot(all->source->comm)) ListFaces(all->source, (PetscInt)(boundary - all->boundary), boundary->face);
  PetscCallMPI(
      MPI_Bcast(boundary->face, (PetscMPIInt)(count * REALS_IN(BoundaryFace)), MPIU_REAL, 0, all->source->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BoundariesNumberFaces(Boundaries *all)
{
  const MeshSource *source = all->source;
  PetscInt *next;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(all->outline->boundaryFaces + 1, &all->place));
  PetscCall(PetscCalloc1(all->count, &next));
  for (PetscInt s = 0, sides = IsRoot(source->comm) ? source->sideStart[all->outline->cells] : 0; s < sides; s++)
    if (source->link[s].boundary >= 0 && source->side[s].face < all->outline->boundaryFaces)
      all->place[source->side[s].face] = next[source->link[s].boundary]++;
  PetscCall(PetscFree(next));
  PetscCallMPI(MPI_Bcast(all->place, (PetscMPIInt)all->outline->boundaryFaces, MPIU_INT, 0, source->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscInt ListCorners(const Boundary *boundary, PetscReal (*corner)[3])
{
  const MeshSource *source = boundary->all->source;
  PetscInt count = 0, vertex[MESH_MAX_SIDE_CORNERS];

  for (PetscInt s = 0; s < source->sides; s++) {
    if (source->link[s].boundary != boundary - boundary->all->boundary) continue;
    for (int i = 0, corners = MeshSideVertices(source, s, vertex); i < corners; i++)
      VectorScale(boundary->all->gas->units.length, source->coordinates[vertex[i]], corner[count++]);
  }
  return count;
}

PetscErrorCode BoundaryReadField(const Boundary *boundary, const FieldOption *option, PetscReal fallback, Field *field)
{
  const Boundaries *all = boundary->all;
  const Units *units = &all->gas->units;
  FieldPlaces places = {.comm = all->source->comm,
                        .count = boundary->where->faces,
                        .length = MeasureIf(units->si, &MeasureLength),
                        .size = VectorDistance(all->outline->lower, all->outline->upper) * units->length,
                        .timeline = all->timeline};
  PetscReal(*x)[3] = NULL;

  PetscFunctionBeginUser;
  if (OptionsIsField(option->name) && IsRoot(places.comm)) {
    PetscCall(PetscMalloc1((size_t)(1 + MESH_MAX_SIDE_CORNERS) * places.count, &x));
    for (PetscInt k = 0; k < places.count; k++) VectorScale(units->length, boundary->face[k].centre, x[k]);
    places.corners = ListCorners(boundary, x + places.count);
    places.x = x;
    places.corner = x + places.count;
  }
  const PetscErrorCode code = OptionsField(option, fallback, &places, field);
  PetscCall(PetscFree(x));
  PetscFunctionReturn(code);
}

PetscReal BoundaryMean(Boundary *boundary, PetscInt stride, const PetscReal *value)
{
  PetscReal excess = 0;

  for (PetscInt k = 1; k < boundary->where->faces; k++) {
    if (value[(size_t)k * stride] == value[0]) continue;
    boundary->varies = PETSC_TRUE;
    excess += boundary->face[k].area * (value[(size_t)k * stride] - value[0]);
  }
  return excess == 0 ? value[0] : value[0] + excess / boundary->where->area;
}

void BoundaryAverage(Boundary *boundary)
{
  const PetscInt species = boundary->all->gas->count, stride = REALS_IN(BoundaryFace);
  const Flow *first = &boundary->face->flow;
  PetscReal pressure = 0;

  if (!boundary->where->faces) return;
  boundary->varies = PETSC_FALSE;
  boundary->moves = boundary->timedMotion;
  boundary->nominal.n = BoundaryMean(boundary, stride, &first->n);
  boundary->nominal.T = boundary->coldest = boundary->hottest = BoundaryMean(boundary, stride, &first->T);
  for (int d = 0; d < 3; d++) boundary->nominal.u[d] = BoundaryMean(boundary, stride, &first->u[d]);
  for (PetscInt s = 0; s < species; s++)
    boundary->meanAmount[s] = BoundaryMean(boundary, species, boundary->amount + s);
  for (const BoundaryFace *face = boundary->face; face < boundary->face + boundary->where->faces; face++) {
    boundary->coldest = fmin(boundary->coldest, face->flow.T);
    boundary->hottest = fmax(boundary->hottest, face->flow.T);
    boundary->moves = boundary->moves || VectorNorm(face->flow.u) > 0;
    pressure += face->area * face->flow.n * face->flow.T;
  }
  if (boundary->hottest > boundary->coldest)
    boundary->nominal.n = pressure / (boundary->where->area * boundary->nominal.T);
}
