#include "mesh/partition.h"
#include "mesh/tuning.h"
#include <metis.h>

/* Each cell's row holds its neighbours, sorted. Unlike the DMPlex's own graph, it crosses periodic joins. */
typedef struct {
  PetscInt cells, *start, *column;
} Graph;

static PetscErrorCode GraphCreate(const MeshSource *source, Graph *graph)
{
  const PetscInt cells = graph->cells = source->outline.cells;
  PetscFunctionBegin;
  PetscCall(PetscCalloc2(cells + 1, &graph->start, source->sides, &graph->column));
  for (PetscInt c = 0; c < cells; c++) {
    PetscInt *row = graph->column + graph->start[c], length = 0;
    for (PetscInt s = source->sideStart[c]; s < source->sideStart[c + 1]; s++)
      if (source->side[s].neighbour >= 0 && source->side[s].neighbour != c) row[length++] = source->side[s].neighbour;
    PetscCall(PetscSortRemoveDupsInt(&length, row));
    graph->start[c + 1] = graph->start[c] + length;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each cell's place in reverse Cuthill-McKee order, or in the file's if that does as well, as a structured mesh's does.
 */
static PetscErrorCode Order(const Graph *graph, PetscInt place[])
{
  const PetscInt cells = graph->cells, *reversed;
  Mat matrix;
  IS rows, columns;
  double fileSpread = 0, reversedSpread = 0;
  PetscFunctionBegin;
  PetscCall(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, cells, cells, graph->start, graph->column, NULL, &matrix));
  PetscCall(MatGetOrdering(matrix, MATORDERINGRCM, &rows, &columns));
  PetscCall(ISGetIndices(rows, &reversed));
  for (PetscInt i = 0; i < cells; i++) place[reversed[i]] = i;
  for (PetscInt c = 0; c < cells; c++)
    for (PetscInt j = graph->start[c]; j < graph->start[c + 1]; j++) {
      fileSpread += PetscAbsInt(graph->column[j] - c);
      reversedSpread += PetscAbsInt(place[graph->column[j]] - place[c]);
    }
  for (PetscInt c = 0; c < cells && fileSpread <= FILE_ORDER_MARGIN * reversedSpread; c++) place[c] = c;
  PetscCall(ISRestoreIndices(rows, &reversed));
  PetscCall(ISDestroy(&rows));
  PetscCall(ISDestroy(&columns));
  PetscCall(MatDestroy(&matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The default is METIS's recursive bisection, through a shell: PETSc has it only where it was built with ParMETIS. */
static PetscErrorCode FillShell(const Graph *graph, const PetscInt place[], idx_t parts, PetscPartitioner shell)
{
  idx_t cells = (idx_t)graph->cells, constraints = 1, cut, options[METIS_NOPTIONS], *start, *column, *part;
  PetscInt *size, *key, *cell;
  PetscFunctionBegin;
  PetscCall(PetscCalloc6(cells + 1, &start, graph->start[cells], &column, cells, &part, parts, &size, cells, &key,
                         cells, &cell));
  for (idx_t c = 0; c < cells; c++) part[c] = (idx_t)((PetscInt64)place[c] * parts / cells);
  if (parts > 1 && cells >= METIS_LEAST_CELLS * parts) {
    for (idx_t c = 0; c <= cells; c++) start[c] = (idx_t)graph->start[c];
    for (idx_t j = 0; j < start[cells]; j++) column[j] = (idx_t)graph->column[j];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    const int status = METIS_PartGraphRecursive(&cells, &constraints, start, column, NULL, NULL, NULL, &parts, NULL,
                                                NULL, options, &cut, part);
    PetscCheck(status == METIS_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "METIS failed with status %d", status);
  }
  for (idx_t c = 0; c < cells; c++) size[key[cell[c] = c] = part[c]]++;
  PetscCall(PetscSortIntWithArray(cells, key, cell));
  PetscCall(PetscPartitionerShellSetPartition(shell, parts, size, cell));
  PetscCall(PetscFree6(start, column, part, size, key, cell));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshPartition(const MeshSource *source, PetscInt parts, PetscInt start[], PetscInt id[])
{
  const PetscInt cells = source->outline.cells, *cell;
  PetscPartitioner partitioner;
  PetscSection sizes;
  PetscInt *place, *key;
  PetscBool shell;
  Graph graph;
  IS list;
  PetscFunctionBegin;
  PetscCall(PetscPartitionerCreate(PETSC_COMM_SELF, &partitioner));
  PetscCall(PetscPartitionerSetType(partitioner, PETSCPARTITIONERSHELL));
  PetscCall(PetscPartitionerSetFromOptions(partitioner));
  PetscCall(PetscObjectTypeCompare((PetscObject)partitioner, PETSCPARTITIONERSHELL, &shell));
  PetscCall(PetscMalloc2(cells, &place, cells, &key));
  PetscCall(GraphCreate(source, &graph));
  PetscCall(Order(&graph, place));
  if (shell) PetscCall(FillShell(&graph, place, (idx_t)parts, partitioner));
  PetscCall(PetscSectionCreate(PETSC_COMM_SELF, &sizes));
  PetscCall(PetscPartitionerPartition(partitioner, parts, cells, graph.start, graph.column, PARTITION_UNWEIGHTED, sizes,
                                      &list));
  PetscCall(ISGetIndices(list, &cell));
  for (PetscInt i = 0; i < cells; i++) key[i] = place[id[i] = cell[i]];
  for (PetscInt p = 0, size; p < parts; p++) {
    PetscCall(PetscSectionGetDof(sizes, p, &size));
    PetscCall(PetscSortIntWithArray(size, key + start[p], id + start[p]));
    start[p + 1] = start[p] + size;
  }
  PetscCall(ISRestoreIndices(list, &cell));
  PetscCall(ISDestroy(&list));
  PetscCall(PetscSectionDestroy(&sizes));
  PetscCall(PetscPartitionerDestroy(&partitioner));
  PetscCall(PetscFree2(graph.start, graph.column));
  PetscCall(PetscFree2(place, key));
  PetscFunctionReturn(PETSC_SUCCESS);
}
