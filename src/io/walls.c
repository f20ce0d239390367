#include "io/walls.h"
#include "base/text.h"
#include "io/loads.h"
#include "io/xdmf.h"

/* One of the loads. */
typedef struct {
  char name[32];
  PetscInt column, size;
} Column;

static Column ColumnAt(const Solution *solution, PetscInt index)
{
  const Column first[] = {{"pressure", offsetof(Load, pressure) / sizeof(PetscReal), 1},
                          {"shear", offsetof(Load, shear) / sizeof(PetscReal), 3},
                          {"heat_flux", offsetof(Load, heatFlux) / sizeof(PetscReal), 1}};
  const PetscInt s = index - (PetscInt)PETSC_STATIC_ARRAY_LENGTH(first);
  Column column = {"", (PetscInt)(offsetof(Load, rest) / sizeof(PetscReal)) + s, 1};

  if (s < 0) return first[index];
  LoadRestName(solution, s, column.name);
  return column;
}

/* Gives the table's faces as cells of their own, which turn anticlockwise as seen from the solid. */
static PetscErrorCode ListFaces(const MeshSource *source, const Table *loads, XdmfCells *faces, PetscInt **boundary)
{
  PetscFunctionBeginUser;
  faces->count = loads->rows;
  PetscCall(PetscCalloc4(loads->rows, &faces->shape, loads->rows + 1, &faces->start,
                         MESH_MAX_SIDE_CORNERS * loads->rows, &faces->vertex, loads->rows, boundary));
  for (PetscInt r = 0; r < loads->rows; r++) {
    const MeshFace *face = &source->face[(PetscInt)TableRow(loads, r)[0]];
    PetscInt s = source->sideStart[face->cell[0]];
    while (source->side[s].face != face->id) s++;
    const int corners = MeshSideVertices(source, s, faces->vertex + faces->start[r]);
    faces->start[r + 1] = faces->start[r] + corners;
    faces->shape[r] = corners == 3 ? SHAPE_TRIANGLE : SHAPE_QUADRILATERAL;
    (*boundary)[r] = face->boundary;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteLoads(Store *store, const Table *loads, const Column *column, XdmfAttribute *attribute)
{
  char path[64] = "";
  Table part;

  PetscFunctionBeginUser;
  *attribute = (XdmfAttribute){.size = column->size};
  TextAppend(attribute->name, sizeof attribute->name, "%s", column->name);
  TextAppend(path, sizeof path, "/walls/%s", column->name);
  PetscCall(TableSelect(loads, column->column, column->size, &part));
  PetscCall(StoreWriteFromRoot(store, path, (Extent){part.rows, part.width}, H5T_NATIVE_DOUBLE, part.value));
  PetscCall(TableDestroy(&part));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode WallsWrite(const Solution *solution, Store *store, XdmfGrid *grid)
{
  const MeshOutline *outline = &solution->source->outline;
  PetscInt *boundary, solid = 0;
  XdmfCells faces;
  Table loads;

  PetscFunctionBeginUser;
  for (PetscInt b = 0; b < outline->boundaryCount; b++) solid += solution->boundary[b].solid;
  *grid = (XdmfGrid){.name = "walls", .cellGroup = "walls", .valueGroup = "walls"};
  if (outline->dim < 3 || !solid) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(LoadsGather(solution, ALL_SOLID, &loads));
  PetscCall(ListFaces(solution->source, &loads, &faces, &boundary));
  PetscCall(XdmfWriteCells(store, &faces, grid));
  PetscCall(StoreWriteFromRoot(store, "/walls/boundary", (Extent){faces.count, 1}, STORE_INT, boundary));
  for (PetscInt b = 0; b < outline->boundaryCount; b++)
    if (solution->boundary[b].solid) StoreSetInt(store, "/walls/boundary", outline->boundary[b].key, b);
  grid->attribute[grid->attributes++] = (XdmfAttribute){"boundary", 1, PETSC_TRUE};
  for (PetscInt i = 0; i < 3 + LoadRestCount(solution); i++) {
    const Column column = ColumnAt(solution, i);
    PetscCall(WriteLoads(store, &loads, &column, &grid->attribute[grid->attributes++]));
  }
  PetscCall(PetscFree4(faces.shape, faces.start, faces.vertex, boundary));
  PetscCall(TableDestroy(&loads));
  PetscFunctionReturn(PETSC_SUCCESS);
}
