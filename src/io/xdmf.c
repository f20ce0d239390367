#include "io/xdmf.h"
#include "base/text.h"
#include "io/folder.h"
#include "io/state.h"

/* XDMF and VTK order each shape's vertices as Gmsh does. */
static const struct {
  const char *name;
  PetscInt code, vertices;
} shapes[] = {[SHAPE_SEGMENT] = {"Polyline", 2, 2},
              [SHAPE_TRIANGLE] = {"Triangle", 4, 3},
              [SHAPE_QUADRILATERAL] = {"Quadrilateral", 5, 4},
              [SHAPE_TETRAHEDRON] = {"Tetrahedron", 6, 4},
              [SHAPE_HEXAHEDRON] = {"Hexahedron", 9, 8},
              [SHAPE_PRISM] = {"Wedge", 8, 6},
              [SHAPE_PYRAMID] = {"Pyramid", 7, 5}};

/* Up to version 9.6, VTK wants a prism's triangles to turn the other way. Each version gives the other's prisms a
 * negative volume, so a mesh with prisms is listed for both. */
#define OLD_VTK "_vtk_9_6"
static const PetscInt oldVtkPrism[] = {0, 2, 1, 3, 5, 4};

/* XDMF lists a row of vertices for each cell if all have one shape. Otherwise it has one list, in which each cell
 * starts with the code of its shape. */
static PetscErrorCode ListTopology(const XdmfCells *cells, PetscBool oldVtk, XdmfGrid *grid, PetscInt **topology)
{
  PetscBool mixed = PETSC_FALSE;

  PetscFunctionBeginUser;
  for (PetscInt c = 1; c < cells->count; c++) mixed = mixed || cells->shape[c] != cells->shape[0];
  grid->cells = cells->count;
  grid->shape = mixed ? "Mixed" : shapes[cells->shape[0]].name;
  grid->topology = mixed ? (Extent){(PetscInt64)cells->count + cells->start[cells->count], 1}
                         : (Extent){cells->count, shapes[cells->shape[0]].vertices};
  PetscCall(PetscMalloc1(grid->topology.rows * grid->topology.width, topology));
  PetscInt *next = *topology;
  for (PetscInt c = 0; c < cells->count; c++) {
    const MeshShape shape = cells->shape[c];

    if (mixed) *next++ = shapes[shape].code;
    for (PetscInt i = 0; i < shapes[shape].vertices; i++)
      *next++ = cells->vertex[cells->start[c] + (oldVtk && shape == SHAPE_PRISM ? oldVtkPrism[i] : i)];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteList(Store *store, const XdmfGrid *grid, const char *name, Extent extent,
                                const PetscInt values[])
{
  char path[64] = "";

  TextAppend(path, sizeof path, "/%s/%s", grid->cellGroup, name);
  return StoreWriteFromRoot(store, path, extent, STORE_INT, values);
}

static PetscErrorCode WriteTopology(Store *store, const XdmfCells *cells, PetscBool oldVtk, XdmfGrid *grid)
{
  PetscInt *topology = NULL;

  PetscFunctionBeginUser;
  CallOnRoot(store->comm, ListTopology(cells, oldVtk, grid, &topology));
  PetscCall(WriteList(store, grid, oldVtk ? "topology" OLD_VTK : "topology", grid->topology, topology));
  PetscCall(PetscFree(topology));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode XdmfWriteCells(Store *store, const XdmfCells *cells, XdmfGrid *grid)
{
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(store->comm, &rank));
  for (PetscInt c = 0; !rank && c < cells->count; c++) grid->prisms += cells->shape[c] == SHAPE_PRISM;
  PetscCallMPI(MPI_Bcast(&grid->prisms, 1, MPIU_INT, 0, store->comm));
  PetscCall(WriteList(store, grid, "cell_start", (Extent){cells->count + 1, 1}, cells->start));
  PetscCall(WriteList(store, grid, "cell_vertices", (Extent){rank ? 0 : cells->start[cells->count], 1}, cells->vertex));
  PetscCall(WriteTopology(store, cells, PETSC_FALSE, grid));
  if (grid->prisms) PetscCall(WriteTopology(store, cells, PETSC_TRUE, grid));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void WriteItem(FILE *file, const XdmfGrid *grid, const char *group, const char *name, PetscBool integer,
                      Extent size)
{
  fprintf(file, "        <DataItem Format=\"HDF\" DataType=\"%s\" Precision=\"%d\" Dimensions=\"%lld",
          integer ? "Int" : "Float", (int)(integer ? sizeof(PetscInt) : sizeof(PetscReal)), (long long)size.rows);
  if (size.width > 1) fprintf(file, " %lld", (long long)size.width);
  fprintf(file, "\">%s:/%s/%s</DataItem>\n", grid->meshFile && !strcmp(group, "mesh") ? grid->meshFile : "fields.h5",
          group, name);
}

static void WriteMesh(FILE *file, const MeshSource *source, const XdmfGrid *grid, const char *topology)
{
  fprintf(file, "      <Topology TopologyType=\"%s\" NumberOfElements=\"%" PetscInt_FMT "\"", grid->shape, grid->cells);
  if (grid->topology.width > 1) fprintf(file, " NodesPerElement=\"%d\"", (int)grid->topology.width);
  fputs(">\n", file);
  WriteItem(file, grid, grid->cellGroup, topology, PETSC_TRUE, grid->topology);
  fputs("      </Topology>\n      <Geometry GeometryType=\"XYZ\">\n", file);
  WriteItem(file, grid, "mesh", "vertices", PETSC_FALSE, (Extent){source->vertices, 3});
  fputs("      </Geometry>\n", file);
}

typedef struct {
  const Solution *solution;
  const XdmfGrid *grid;
  const char *topology;
} Description;

static void WriteXdmf(FILE *file, const void *data)
{
  const Solution *solution = ((const Description *)data)->solution;
  const XdmfGrid *grid = ((const Description *)data)->grid;

  fprintf(file, "<?xml version=\"1.0\"?>\n<!-- gsis fields, format version %d, units: %s -->\n", RESULTS_FORMAT_VERSION,
          UnitsName(solution->gas));
  fprintf(file, "<Xdmf Version=\"3.0\">\n  <Domain>\n    <Grid Name=\"%s\" GridType=\"Uniform\">\n", grid->name);
  WriteMesh(file, solution->source, grid, ((const Description *)data)->topology);
  for (const XdmfAttribute *own = grid->attribute; own < grid->attribute + grid->attributes; own++) {
    fprintf(file, "      <Attribute Name=\"%s\" AttributeType=\"%s\" Center=\"Cell\">\n", own->name,
            own->size > 1 ? "Vector" : "Scalar");
    WriteItem(file, grid, grid->valueGroup, own->name, own->integer, (Extent){grid->cells, own->size});
    fputs("      </Attribute>\n", file);
  }
  fputs("    </Grid>\n  </Domain>\n</Xdmf>\n", file);
}

PetscErrorCode XdmfDraft(const Solution *solution, const XdmfGrid *grid, const char *folder, const char *stem)
{
  char name[64] = "", oldName[64] = "";

  PetscFunctionBeginUser;
  TextAppend(name, sizeof name, "%s.xdmf", stem);
  TextAppend(oldName, sizeof oldName, "%s" OLD_VTK ".xdmf", stem);
  PetscCall(FolderDraft(folder, name, WriteXdmf, &(Description){solution, grid, "topology"}));
  if (grid->prisms)
    PetscCall(FolderDraft(folder, oldName, WriteXdmf, &(Description){solution, grid, "topology" OLD_VTK}));
  PetscFunctionReturn(PETSC_SUCCESS);
}
