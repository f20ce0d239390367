/* Topology: which cells and sides have the same vertices. */
#include "mesh/build.h"

static void SortDescending(int width, PetscInt key[])
{
  for (int i = 1; i < width; i++)
    for (int j = i; j > 0 && key[j] > key[j - 1]; j--) {
      const PetscInt larger = key[j];
      key[j] = key[j - 1];
      key[j - 1] = larger;
    }
}

/* Each key is a set of vertices, padded to `width` with -1. first[i] becomes the first key that equals key i.
 * Keys are sorted into buckets by their highest vertex, so that only a handful are ever compared. */
static PetscErrorCode MatchKeys(PetscInt vertices, PetscInt count, int width, PetscInt keys[], PetscInt first[])
{
  PetscInt *head, *next;
  PetscFunctionBegin;
  PetscCall(PetscMalloc2(vertices, &head, count, &next));
  for (PetscInt v = 0; v < vertices; v++) head[v] = -1;
  for (PetscInt i = 0; i < count; i++) {
    PetscInt *key = keys + (size_t)i * width;
    SortDescending(width, key);
    PetscInt j = head[key[0]];
    while (j >= 0 && memcmp(key, keys + (size_t)j * width, width * sizeof *key) != 0) j = next[j];
    first[i] = j < 0 ? i : j;
    if (j >= 0) continue;
    next[i] = head[key[0]];
    head[key[0]] = i;
  }
  PetscCall(PetscFree2(head, next));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Format 2.2 lists a cell once for each group that it is in. */
PetscErrorCode MeshDropRepeatedCells(MeshSource *source)
{
  const PetscInt cells = source->outline.cells;
  PetscInt(*key)[MESH_MAX_CORNERS], *first, kept = 0, end = 0;
  PetscFunctionBegin;
  PetscCall(PetscMalloc2(cells, &key, cells, &first));
  for (PetscInt c = 0; c < cells; c++)
    for (int i = 0; i < MESH_MAX_CORNERS; i++)
      key[c][i] = i < meshShapes[source->shape[c]].corners ? source->cellVertex[source->cellStart[c] + i] : -1;
  PetscCall(MatchKeys(source->vertices, cells, MESH_MAX_CORNERS, key[0], first));
  for (PetscInt c = 0; c < cells; c++) {
    if (first[c] != c) continue;
    const int corners = meshShapes[source->shape[c]].corners;
    PetscCall(PetscArraymove(source->cellVertex + end, source->cellVertex + source->cellStart[c], corners));
    source->shape[kept] = source->shape[c];
    source->cellStart[kept++] = end;
    end += corners;
  }
  source->cellStart[kept] = end;
  source->outline.cells = kept;
  PetscCall(PetscFree2(key, first));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshConnect(MeshSource *source, MeshGroups *groups)
{
  const PetscInt cells = source->outline.cells;
  PetscInt(*key)[MESH_MAX_SIDE_CORNERS], *first;
  MeshDefect crowded = {0};
  PetscFunctionBegin;
  PetscCall(PetscCalloc1(cells + 1, &source->sideStart));
  for (PetscInt c = 0; c < cells; c++)
    source->sideStart[c + 1] = source->sideStart[c] + meshShapes[source->shape[c]].sides;
  const PetscInt sides = source->sideStart[cells], keys = sides + groups->labels;

  PetscCall(PetscMalloc2(keys, &key, keys, &first));
  for (PetscInt c = 0; c < cells; c++)
    for (PetscInt s = source->sideStart[c]; s < source->sideStart[c + 1]; s++)
      MeshSideVertices(source, c, s - source->sideStart[c], key[s]);
  for (PetscInt l = 0; l < groups->labels; l++) memcpy(key[sides + l], groups->label[l].vertex, sizeof key[0]);
  PetscCall(MatchKeys(source->vertices, keys, MESH_MAX_SIDE_CORNERS, key[0], first));

  PetscCall(PetscMalloc1(sides, &source->link));
  for (PetscInt s = 0; s < sides; s++) {
    const PetscBool leads = (PetscBool)(first[s] == s);
    source->link[s] = (MeshLink){.mate = leads ? -1 : first[s], .boundary = -1, .leads = leads};
    if (leads) continue;
    if (source->link[first[s]].mate >= 0) MeshDefectAddSide(&crowded, source, s);
    source->link[first[s]].mate = s;
  }
  PetscCall(PetscMalloc1(groups->labels, &groups->side));
  for (PetscInt l = 0; l < groups->labels; l++) groups->side[l] = first[sides + l] < sides ? first[sides + l] : -1;
  PetscCall(PetscFree2(key, first));
  PetscCall(MeshDefectCheck(&crowded, source, "face", "shared by more than two cells", "Cells must not overlap."));
  PetscFunctionReturn(PETSC_SUCCESS);
}
