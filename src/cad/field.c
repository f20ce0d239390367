#include "cad/field.h"
#include "cad/tuning.h"

PetscErrorCode SizeFieldAdd(SizeField *field, PetscInt count, const SizePoint point[])
{
  PetscFunctionBeginUser;
  if (!count) PetscFunctionReturn(PETSC_SUCCESS);
  if (field->count + count > field->room) {
    field->room = 2 * (field->count + count);
    PetscCall(PetscRealloc(field->room * sizeof(SizePoint), &field->point));
  }
  PetscCall(PetscArraycpy(field->point + field->count, point, count));
  field->count += count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SizeFieldSample(SizeField *field, const Facet *facet, PetscReal size)
{
  PetscReal normal[3];
  const int n =
      (int)PetscClipInterval(round(sqrt(TriangleCount(FacetNormal(facet, 3, normal), size))), 1, MOST_SAMPLES);

  PetscFunctionBeginUser;
  for (int i = 0; i < n; i++)
    for (int j = 0; i + j < n; j++) {
      const PetscReal a = (i + 1.0 / 3) / n, b = (j + 1.0 / 3) / n;
      SizePoint point = {.size = size};
      for (int d = 0; d < 3; d++) point.x[d] = a * facet->x[0][d] + b * facet->x[1][d] + (1 - a - b) * facet->x[2][d];
      PetscCall(SizeFieldAdd(field, 1, &point));
    }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The longest edge is halved until it is short. The size grows away from each point, so that asks for a little less. */
PetscErrorCode SizeFieldCover(SizeField *field, const Facet *facet, int corners, PetscReal size, const Bounds *within)
{
  SizePoint point = {.size = size * (1 - SIZE_GROWTH * COVER_SPACING / 4)};
  Bounds bounds = EMPTY_BOUNDS;
  PetscReal length[3] = {0};
  int longest = 0;

  PetscFunctionBeginUser;
  for (int i = 0; i < corners; i++) {
    length[i] = VectorDistance(facet->x[i], facet->x[(i + 1) % corners]);
    if (length[i] > length[longest]) longest = i;
    BoundsInclude(facet->x[i], &bounds);
    VectorAccumulate(1.0 / corners, facet->x[i], point.x);
  }
  if (within && !BoundsOverlap(within, &bounds, 0)) PetscFunctionReturn(PETSC_SUCCESS);
  if (length[longest] <= COVER_SPACING * size) PetscFunctionReturn(SizeFieldAdd(field, 1, &point));
  for (int k = 0; k < 2; k++) {
    Facet half = *facet;
    for (int d = 0; d < 3; d++)
      half.x[(longest + k) % corners][d] = (facet->x[longest][d] + facet->x[(longest + 1) % corners][d]) / 2;
    PetscCall(SizeFieldCover(field, &half, corners, size, within));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscReal SizeFieldAt(const SizeField *field, const PetscReal x[3])
{
  if (!field->scatter) return field->largest + BoundsDistance(&field->bounds, x);
  const PetscReal linear = ScatterLeast(field->scatter, SIZE_GROWTH, x, NULL);
  return fmin(field->largest, linear - (KNEE_GROWTH - 1) * fmax(field->knee - linear, 0));
}

static double Callback(int dim, int tag, double x, double y, double z, GMSH_OWN_SIZE void *field)
{
  (void)dim, (void)tag;
  return GMSH_WITH_OWN_SIZE(SizeFieldAt(field, (const PetscReal[]){x, y, z}));
}

PetscErrorCode SizeFieldInstall(const GmshSession *session, SizeField *field)
{
  PetscFunctionBeginUser;
  PetscCall(ScatterDestroy(&field->scatter));
  if (field->count) {
    SizePoint *linear; /* with sizes on the scale on which they all grow alike */
    PetscCall(PetscMalloc1(field->count, &linear));
    for (PetscInt k = 0; k < field->count; k++) {
      linear[k] = field->point[k];
      linear[k].size += (1 - 1 / KNEE_GROWTH) * fmax(field->knee - linear[k].size, 0);
    }
    PetscCall(
        ScatterCreate(field->count, sizeof(SizePoint) / sizeof(PetscReal), linear->x, &linear->size, &field->scatter));
    PetscCall(PetscFree(linear));
    GmshCall(gmshOptionSetNumber, "Mesh.MeshSizeMin", 0);
  }
  GmshCall(gmshModelMeshSetSizeCallback, Callback, field);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscReal SizeOfCell(const MeshSource *source, PetscInt c)
{
  const MeshOutline *outline = &source->outline;
  const PetscInt first = source->stencilStart[c], count = source->stencilStart[c + 1] - first;
  const PetscBool simplex = meshShapes[source->shape[c]].corners == outline->dim + 1;
  PetscReal measure = 0;

  for (PetscInt k = 0; k <= count; k++) {
    const MeshCell *cell = &source->cell[k < count ? source->stencil[first + k].cell : c];
    measure += (outline->axisymmetric ? cell->hoop / (2 * PETSC_PI) : cell->volume) / (count + 1);
  }
  return pow(measure * (!simplex ? 1 : outline->dim == 3 ? CELLS_PER_CUBE : 4 / sqrt(3)), 1.0 / outline->dim);
}

PetscReal SizeOfFace(const MeshOutline *outline, const MeshFace *face)
{
  if (outline->dim == 3) return sqrt(4 / sqrt(3) * face->area);
  return face->area / (outline->axisymmetric ? 2 * PETSC_PI * face->centre[1] : 1);
}

PetscReal SizeOfBoundary(const CadRequest *request, const char *name)
{
  char key[NAME_LENGTH];

  OptionsKey(name, key);
  for (PetscInt k = 0; k < request->sizes; k++)
    if (!strcmp(request->boundarySize[k].key, key)) return request->boundarySize[k].size;
  return 0;
}
