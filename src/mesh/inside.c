#include "mesh/inside.h"
#include "base/forest.h"
#include "base/orient.h"
#include "base/vector.h"
#include "mesh/defect.h"

static PetscErrorCode Orient(const MeshSource *source, PetscInt count, const PetscInt side[], PetscInt piece[],
                             PetscInt sign[])
{
  PetscInt vertex[MESH_MAX_SIDE_CORNERS];
  size_t edges = 0;
  FaceEdge *edge;
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(MESH_MAX_SIDE_CORNERS * count, &edge));
  for (PetscInt i = 0; i < count; i++)
    for (int k = 0, corners = MeshSideVertices(source, side[i], vertex); k < corners; k++)
      edge[edges++] = corners > 2 ? (FaceEdge){vertex[k], vertex[(k + 1) % corners], i}
                      : k         ? (FaceEdge){-1, vertex[k], i}
                                  : (FaceEdge){vertex[k], -1, i};
  FaceEdgesSort(edges, edge);
  PetscCall(FacesOrient(edges, edge, count, piece, sign));
  PetscCall(PetscFree(edge));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each piece's normal points along the axis that it is nearest to on the whole, or outwards if the piece is closed. */
PetscErrorCode MeshAddPlane(MeshSource *source, const char *name, PetscInt count, const PetscInt side[])
{
  struct {
    PetscReal area[3], size, volume;
  } * sum;
  PetscInt *piece, *sign;
  PetscFunctionBegin;
  PetscCall(PetscCalloc3(count, &sum, count, &piece, count, &sign));
  PetscCall(Orient(source, count, side, piece, sign));
  for (PetscInt i = 0; i < count; i++) {
    const MeshSide *own = &source->side[side[i]];
    VectorAccumulate(sign[i], own->area, sum[piece[i]].area);
    sum[piece[i]].size += VectorNorm(own->area);
    sum[piece[i]].volume += sign[i] * (VectorDot(own->area, source->cell[source->link[side[i]].cell].centre) +
                                       VectorDot(own->area, own->offset));
  }
  PetscCall(PetscRealloc((source->crossings + count) * sizeof(MeshCrossing), &source->crossing));
  for (PetscInt i = 0; i < count; i++) {
    const PetscReal *area = sum[piece[i]].area;
    PetscReal chief = area[0];
    for (int d = 1; d < 3; d++)
      if (fabs(area[d]) > (1 + PETSC_SMALL) * fabs(chief)) chief = area[d];
    if (fabs(chief) < PETSC_SMALL * sum[piece[i]].size) chief = sum[piece[i]].volume;
    source->crossing[source->crossings++] = (MeshCrossing){source->planes, side[i], -1, chief < 0 ? -sign[i] : sign[i]};
  }
  PetscCall(PetscStrncpy(source->planeName[source->planes++], name, NAME_LENGTH));
  PetscCall(PetscFree3(sum, piece, sign));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshSharePlanes(MeshSource *source)
{
  PetscFunctionBegin;
  PetscCallMPI(MPI_Bcast(&source->planes, 1, MPIU_INT, 0, source->comm));
  PetscCallMPI(MPI_Bcast(&source->crossings, 1, MPIU_INT, 0, source->comm));
  if (!source->planes) PetscFunctionReturn(PETSC_SUCCESS);
  if (!source->crossing) PetscCall(PetscMalloc1(source->crossings, &source->crossing));
  if (!source->planeName) PetscCall(PetscMalloc1(source->planes, &source->planeName));
  for (MeshCrossing *own = source->crossing; own < source->crossing + source->crossings && source->link; own++)
    own->face = source->link[own->side].mate < 0 ? -1 : source->side[own->side].face; /* a sheet may cover it */
  PetscCallMPI(MPI_Bcast(source->planeName, (int)source->planes * NAME_LENGTH, MPI_CHAR, 0, source->comm));
  PetscCallMPI(MPI_Bcast(source->crossing, (int)(source->crossings * sizeof(MeshCrossing)), MPI_BYTE, 0, source->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The place given is on the boundary of the second piece, as near to the first one's middle as can be. */
PetscErrorCode MeshCheckPieces(const MeshSource *source)
{
  PetscInt *parent, pieces = 0, members = 0, nearest = -1;
  PetscReal middle[3] = {0}, least = INFINITY;
  MeshDefect joint = {0};
  PetscFunctionBegin;
  for (PetscInt b = 0; b < source->outline.boundaryCount; b++)
    if (source->outline.boundary[b].screen) PetscFunctionReturn(PETSC_SUCCESS); /* gas passes between its pieces */
  PetscCall(PetscMalloc1(source->outline.cells, &parent));
  ForestStart(source->outline.cells, parent);
  for (const MeshFace *face = source->face; face < source->face + source->outline.faces; face++)
    if (face->cell[1] >= 0) ForestJoin(parent, face->cell[0], face->cell[1]);
  for (PetscInt c = 0; c < source->outline.cells; c++) {
    pieces += parent[c] == c;
    if (ForestRoot(parent, c) == 0) VectorAccumulate(1, source->cell[c].centre, middle), members++;
  }
  VectorScale(1.0 / members, middle, middle);
  for (PetscInt s = 0; s < source->sides && pieces > 1; s++) {
    const PetscReal distance = VectorDistance(middle, source->face[source->side[s].face].centre);
    if (source->link[s].mate < 0 && ForestRoot(parent, source->link[s].cell) && distance < least)
      least = distance, nearest = s;
  }
  PetscCall(PetscFree(parent));
  if (pieces == 1) PetscFunctionReturn(PETSC_SUCCESS);
  MeshDefectAddSide(&joint, source, nearest);
  PetscCall(Warn(PETSC_COMM_SELF,
                 "%s: the gas is in %" PetscInt_FMT " unconnected pieces, and none passes between them. One begins at "
                 "%s. A wall or a gap may part them. In a .geo script, glue solids that touch with BooleanFragments.",
                 source->path, pieces, joint.place));
  PetscFunctionReturn(PETSC_SUCCESS);
}
