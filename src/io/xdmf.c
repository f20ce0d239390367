#include "io/xdmf.h"
#include "io/folder.h"
#include "io/state.h"

/* `order` gives the Gmsh vertex at each place. The two differ only in which way a prism's triangles turn. */
static const struct {
  const char *name;
  PetscInt code, vertices, order[8];
} shapes[] = {[SHAPE_SEGMENT] = {"Polyline", 2, 2, {0, 1}},
              [SHAPE_TRIANGLE] = {"Triangle", 4, 3, {0, 1, 2}},
              [SHAPE_QUADRILATERAL] = {"Quadrilateral", 5, 4, {0, 1, 2, 3}},
              [SHAPE_TETRAHEDRON] = {"Tetrahedron", 6, 4, {0, 1, 2, 3}},
              [SHAPE_HEXAHEDRON] = {"Hexahedron", 9, 8, {0, 1, 2, 3, 4, 5, 6, 7}},
              [SHAPE_PRISM] = {"Wedge", 8, 6, {0, 2, 1, 3, 5, 4}},
              [SHAPE_PYRAMID] = {"Pyramid", 7, 5, {0, 1, 2, 3, 4}}};

static PetscBool IsMixed(const MeshSource *source)
{
  for (PetscInt c = 1; c < source->outline.cells; c++)
    if (source->shape[c] != source->shape[0]) return PETSC_TRUE;
  return PETSC_FALSE;
}

Extent XdmfTopologyExtent(const MeshSource *source)
{
  const PetscInt64 cells = source->outline.cells;

  if (IsMixed(source)) return (Extent){cells + source->cellStart[cells], 1};
  return (Extent){cells, shapes[source->shape[0]].vertices};
}

void XdmfFillTopology(const MeshSource *source, PetscInt topology[])
{
  const PetscBool mixed = IsMixed(source);

  for (PetscInt c = 0; c < source->outline.cells; c++) {
    const MeshShape shape = source->shape[c];

    if (mixed) *topology++ = shapes[shape].code;
    for (PetscInt i = 0; i < shapes[shape].vertices; i++)
      *topology++ = source->cellVertex[source->cellStart[c] + shapes[shape].order[i]];
  }
}

static void WriteItem(FILE *file, const char *group, const char *name, PetscBool integer, Extent size)
{
  fprintf(file, "        <DataItem Format=\"HDF\" DataType=\"%s\" Precision=\"%d\" Dimensions=\"%lld",
          integer ? "Int" : "Float", (int)(integer ? sizeof(PetscInt) : sizeof(PetscReal)), (long long)size.rows);
  if (size.width > 1) fprintf(file, " %lld", (long long)size.width);
  fprintf(file, "\">fields.h5:/%s/%s</DataItem>\n", group, name);
}

static void WriteMesh(FILE *file, const MeshSource *source)
{
  const Extent size = XdmfTopologyExtent(source);

  fprintf(file, "      <Topology TopologyType=\"%s\" NumberOfElements=\"%" PetscInt_FMT "\"",
          size.width > 1 ? shapes[source->shape[0]].name : "Mixed", source->outline.cells);
  if (size.width > 1) fprintf(file, " NodesPerElement=\"%d\"", (int)size.width);
  fputs(">\n", file);
  WriteItem(file, "mesh", "topology", PETSC_TRUE, size);
  fputs("      </Topology>\n      <Geometry GeometryType=\"XYZ\">\n", file);
  WriteItem(file, "mesh", "vertices", PETSC_FALSE, (Extent){source->vertices, 3});
  fputs("      </Geometry>\n", file);
}

static void WriteXdmf(FILE *file, const void *data)
{
  const Solution *solution = data;

  fprintf(file, "<?xml version=\"1.0\"?>\n<!-- gsis fields, format version %d, units: %s -->\n", RESULTS_FORMAT_VERSION,
          UnitsName(solution->gas));
  fputs("<Xdmf Version=\"3.0\">\n  <Domain>\n    <Grid Name=\"gas\" GridType=\"Uniform\">\n", file);
  WriteMesh(file, solution->source);
  for (PetscInt q = 0; q < QuantityCount(solution->gas); q++) {
    const Quantity quantity = QuantityAt(q);

    fprintf(file, "      <Attribute Name=\"%s\" AttributeType=\"%s\" Center=\"Cell\">\n", quantity.name,
            quantity.size > 1 ? "Vector" : "Scalar");
    WriteItem(file, "fields", quantity.name, PETSC_FALSE, (Extent){solution->source->outline.cells, quantity.size});
    fputs("      </Attribute>\n", file);
  }
  fputs("    </Grid>\n  </Domain>\n</Xdmf>\n", file);
}

PetscErrorCode XdmfDraft(const Solution *solution, const char *folder)
{
  return FolderDraft(folder, "fields.xdmf", WriteXdmf, solution);
}
