#include "base/text.h"
#include "io/folder.h"
#include "io/state.h"
#include "io/walls.h"
#include "io/writers.h"

PetscInt64 FieldsBytes(const MeshOutline *outline, const Gas *gas)
{
  const PetscInt64 vertices = (PetscInt64)1 << outline->dim; /* of a cell, at most; a mesh has about one per cell */
  const PetscInt64 reals = (1 + gas->count) * REALS_IN(State) + 4 + 3 * 2, integers = 3 * (vertices + 1);

  return outline->cells * (reals * (PetscInt64)sizeof(PetscReal) + integers * (PetscInt64)sizeof(PetscInt)) +
         outline->boundaryFaces * (PetscInt64)(128 + sizeof(PetscReal) * gas->count) +
         4096 * (PetscInt64)(QuantityCount(gas) + 8);
}

/* A row per cell: its centre and volume, then its states. */
enum { COLUMN_CENTRE = 0, COLUMN_VOLUME = 3, COLUMN_STATES = 4 };

/* Gives each rank a contiguous range of cell ids, from `first`, so that the file is the same for every partition. */
static PetscErrorCode TabulateById(const Solution *solution, Table *byId, PetscInt *first)
{
  const Mesh *mesh = solution->mesh;
  const Gas *gas = solution->gas;
  const PetscReal volume = ScalesOf(gas, mesh->outline).volume;
  PetscLayout layout;
  MPI_Datatype row;
  PetscInt *id, end;
  Table local;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCall(TableCreate(mesh->owned, COLUMN_STATES + (1 + gas->count) * REALS_IN(State), &local));
  PetscCall(PetscMalloc1(mesh->owned, &id));
  for (PetscInt c = 0; c < mesh->owned; c++) {
    PetscReal *values = TableRow(&local, c);

    id[c] = mesh->cell[c].id;
    for (int i = 0; i < 3; i++) values[COLUMN_CENTRE + i] = mesh->cell[c].centre[i] * gas->units.length;
    values[COLUMN_VOLUME] = mesh->cell[c].volume * volume;
    StatesFromMoments(gas, &solution->moments[c * gas->count], (State *)(values + COLUMN_STATES));
  }
  PetscCall(PetscLayoutCreateFromSizes(mesh->comm, PETSC_DECIDE, mesh->outline->cells, 1, &layout));
  PetscCall(PetscLayoutGetRange(layout, first, &end));
  PetscCall(TableCreate(end - *first, local.width, byId));
  PetscCall(PetscSFCreate(mesh->comm, &sf));
  PetscCall(PetscSFSetGraphLayout(sf, layout, mesh->owned, NULL, PETSC_COPY_VALUES, id));
  PetscCallMPI(MPI_Type_contiguous((PetscMPIInt)local.width, MPIU_REAL, &row));
  PetscCallMPI(MPI_Type_commit(&row));
  PetscCall(PetscSFReduceBegin(sf, row, local.value, byId->value, MPI_REPLACE));
  PetscCall(PetscSFReduceEnd(sf, row, local.value, byId->value, MPI_REPLACE));
  PetscCall(PetscSFDestroy(&sf));
  PetscCallMPI(MPI_Type_free(&row));
  PetscCall(PetscLayoutDestroy(&layout));
  PetscCall(PetscFree(id));
  PetscCall(TableDestroy(&local));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  Store store;
  char path[PETSC_MAX_PATH_LEN];
  const Solution *solution;
  Table byId;
  PetscInt first;
  XdmfGrid gas, walls;
} Writer;

static PetscErrorCode WriteColumns(Writer *writer, const char *name, PetscInt column, PetscInt width)
{
  Table part;

  PetscFunctionBeginUser;
  PetscCall(TableSelect(&writer->byId, column, width, &part));
  StoreWrite(&writer->store, name,
             &(Hyperslab){writer->solution->source->outline.cells, width, writer->first, part.rows, H5T_NATIVE_DOUBLE,
                          part.value});
  PetscCall(TableDestroy(&part));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteCells(Writer *writer)
{
  const Gas *gas = writer->solution->gas;

  PetscFunctionBeginUser;
  for (PetscInt q = 0; q < QuantityCount(gas); q++) {
    const Quantity quantity = QuantityAt(gas, q);
    const PetscInt species = quantity.offset / REALS_IN(State) - 1;
    XdmfAttribute *attribute = &writer->gas.attribute[writer->gas.attributes++];
    char name[64] = "";

    attribute->size = quantity.size;
    TextAppend(attribute->name, sizeof attribute->name, "%s", quantity.name);
    TextAppend(name, sizeof name, "/fields/%s", quantity.name);
    PetscCall(WriteColumns(writer, name, COLUMN_STATES + quantity.offset, quantity.size));
    StoreSetText(&writer->store, name, "unit", gas->units.si ? quantity.unit : "reference");
    StoreSetText(&writer->store, name, "species", species < 0 ? "mixture" : gas->species[species].name);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteMesh(Writer *writer)
{
  const MeshSource *source = writer->solution->source;
  const PetscInt64 points = source->coordinates ? source->vertices : 0;
  PetscReal *vertices;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(3 * points, &vertices));
  for (PetscInt64 i = 0; i < 3 * points; i++)
    vertices[i] = source->coordinates[i / 3][i % 3] * writer->solution->gas->units.length;
  PetscCall(StoreWriteFromRoot(&writer->store, "/mesh/vertices", (Extent){points, 3}, H5T_NATIVE_DOUBLE, vertices));
  PetscCall(PetscFree(vertices));
  PetscCall(XdmfWriteCells(&writer->store,
                           &(XdmfCells){source->outline.cells, source->shape, source->cellStart, source->cellVertex},
                           &writer->gas));
  PetscCall(WriteColumns(writer, "/mesh/centres", COLUMN_CENTRE, 3));
  PetscCall(WriteColumns(writer, "/mesh/volumes", COLUMN_VOLUME, 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Open(const Solution *solution, const char *folder, const char *name, Writer *writer)
{
  const MeshOutline *outline = &solution->source->outline;
  MPI_Comm comm = solution->mesh->comm;

  PetscFunctionBeginUser;
  *writer = (Writer){.solution = solution, .gas = {.name = "gas", .cellGroup = "mesh", .valueGroup = "fields"}};
  /* HDF5 does not recover well from a full disk, so it is not left to find out. */
  CallOnRoot(comm, FolderCheck(folder, FieldsBytes(outline, solution->gas)));
  PetscCall(FolderDraftPath(folder, name, writer->path));
  PetscCall(StoreCreate(comm, writer->path, &writer->store));
  StoreSetInt(&writer->store, "/", "format_version", RESULTS_FORMAT_VERSION);
  StoreSetText(&writer->store, "/", "units", UnitsName(solution->gas));
  StoreSetInt(&writer->store, "/", "dimension", outline->dim);
  StoreSetInt(&writer->store, "/", "axisymmetric", outline->axisymmetric);
  StoreSetInt(&writer->store, "/", "species_count", solution->gas->count);
  PetscCall(TabulateById(solution, &writer->byId, &writer->first));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FieldsDraftMesh(const Solution *solution, XdmfGrid *shared, const char *folder)
{
  Writer writer;

  PetscFunctionBeginUser;
  PetscCall(Open(solution, folder, SHARED_MESH_FILE, &writer));
  PetscCall(WriteMesh(&writer));
  PetscCall(TableDestroy(&writer.byId));
  PetscCall(StoreClose(&writer.store));
  *shared = writer.gas;
  shared->meshFile = "../" SHARED_MESH_FILE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FieldsDraft(const Solution *solution, const XdmfGrid *shared, const char *folder)
{
  MPI_Comm comm = solution->mesh->comm;
  Writer writer;

  PetscFunctionBeginUser;
  PetscCall(Open(solution, folder, "fields.h5", &writer));
  if (shared) writer.gas = *shared, StoreLink(&writer.store, "/mesh", shared->meshFile);
  else PetscCall(WriteMesh(&writer));
  PetscCall(WriteCells(&writer));
  PetscCall(TableDestroy(&writer.byId));
  PetscCall(WallsWrite(solution, &writer.store, &writer.walls));
  PetscCall(StoreClose(&writer.store));
  writer.walls.meshFile = writer.gas.meshFile;
  CallOnRoot(comm, XdmfDraft(solution, &writer.gas, folder, "fields"));
  if (writer.walls.attributes) CallOnRoot(comm, XdmfDraft(solution, &writer.walls, folder, "walls"));
  PetscFunctionReturn(PETSC_SUCCESS);
}
