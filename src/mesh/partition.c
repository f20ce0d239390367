/* Splits the cells among the ranks, and orders them so that neighbours are close in memory. */
#include "mesh/distribute.h"
#include <metis.h>

/* Each cell's row holds itself and its face neighbours, sorted. */
typedef struct {
  PetscInt cells, *start, *column;
} Graph;

static PetscErrorCode GraphCreate(const MeshSource *source, Graph *graph)
{
  const PetscInt cells = graph->cells = source->outline.cells;
  PetscFunctionBegin;
  PetscCall(PetscCalloc2(cells + 1, &graph->start, source->sideStart[cells] + cells, &graph->column));
  for (PetscInt c = 0; c < cells; c++) {
    PetscInt *row = graph->column + graph->start[c], length = 0;
    row[length++] = c;
    for (PetscInt s = source->sideStart[c]; s < source->sideStart[c + 1]; s++)
      if (source->side[s].neighbour >= 0) row[length++] = source->side[s].neighbour;
    PetscCall(PetscSortRemoveDupsInt(&length, row));
    graph->start[c + 1] = graph->start[c] + length;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Reverse Cuthill-McKee, unless the file's order keeps neighbours nearly as close, as a structured mesh's does. */
static PetscErrorCode Order(const Graph *graph, PetscInt order[])
{
  const PetscInt cells = graph->cells, *reversed;
  PetscScalar *values;
  Mat matrix;
  IS rows, columns;
  double fileSpread = 0, reversedSpread = 0;
  PetscFunctionBegin;
  PetscCall(PetscCalloc1(graph->start[cells], &values));
  PetscCall(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, cells, cells, graph->start, graph->column, values, &matrix));
  PetscCall(MatGetOrdering(matrix, MATORDERINGRCM, &rows, &columns));
  PetscCall(ISGetIndices(rows, &reversed));
  PetscInt *position = order;
  for (PetscInt i = 0; i < cells; i++) position[reversed[i]] = i;
  for (PetscInt c = 0; c < cells; c++)
    for (PetscInt j = graph->start[c]; j < graph->start[c + 1]; j++) {
      fileSpread += PetscAbsInt(graph->column[j] - c);
      reversedSpread += PetscAbsInt(position[graph->column[j]] - position[c]);
    }
  for (PetscInt i = 0; i < cells; i++) order[i] = fileSpread <= 1.2 * reversedSpread ? i : reversed[i];
  PetscCall(ISRestoreIndices(rows, &reversed));
  PetscCall(ISDestroy(&rows));
  PetscCall(ISDestroy(&columns));
  PetscCall(MatDestroy(&matrix));
  PetscCall(PetscFree(values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Bisect(const Graph *graph, idx_t parts, idx_t part[])
{
  idx_t cells = (idx_t)graph->cells, constraints = 1, cut, options[METIS_NOPTIONS], *start, *column, end = 0;
  PetscFunctionBegin;
  PetscCall(PetscCalloc2(cells + 1, &start, graph->start[cells], &column));
  for (idx_t c = 0; c < cells; c++) {
    for (PetscInt j = graph->start[c]; j < graph->start[c + 1]; j++)
      if (graph->column[j] != c) column[end++] = (idx_t)graph->column[j];
    start[c + 1] = end;
  }
  METIS_SetDefaultOptions(options);
  options[METIS_OPTION_SEED] = 1;
  const int status = METIS_PartGraphRecursive(&cells, &constraints, start, column, NULL, NULL, NULL, &parts, NULL, NULL,
                                              options, &cut, part);
  PetscCall(PetscFree2(start, column));
  PetscCheck(status == METIS_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "METIS failed with status %d", status);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshPartitionCells(const MeshSource *source, MeshPartition *partition)
{
  const PetscInt cells = source->outline.cells, parts = partition->parts;
  PetscInt *order, *filled;
  idx_t *part;
  Graph graph;
  PetscFunctionBegin;
  PetscCall(PetscCalloc3(cells, &order, cells, &part, parts, &filled));
  PetscCall(GraphCreate(source, &graph));
  PetscCall(Order(&graph, order));
  /* METIS may leave a part empty when there are only a few cells for each. */
  if (parts > 1 && cells >= 8 * parts) PetscCall(Bisect(&graph, (idx_t)parts, part));
  else
    for (PetscInt i = 0; i < cells; i++) part[order[i]] = (idx_t)((PetscInt64)i * parts / cells);
  PetscCall(PetscFree2(graph.start, graph.column));

  for (PetscInt c = 0; c < cells; c++) partition->start[part[c] + 1]++;
  for (PetscInt p = 0; p < parts; p++) partition->start[p + 1] += partition->start[p];
  PetscCall(PetscMalloc2(cells, &partition->id, cells, &partition->number));
  for (PetscInt i = 0; i < cells; i++) {
    const PetscInt c = order[i], number = partition->start[part[c]] + filled[part[c]]++;
    partition->id[number] = c;
    partition->number[c] = number;
  }
  PetscCall(PetscFree3(order, part, filled));
  PetscFunctionReturn(PETSC_SUCCESS);
}
