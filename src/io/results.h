/* The result folder of a run. */
#pragma once
#include "io/readings.h"
#include "io/series.h"

typedef struct Results Results;

/* Collective. Reads -output and the probe's options, and checks that the folder can be written, without touching it. */
PetscErrorCode ResultsCreateFromOptions(const MeshSource *source, const Gas *gas, Results **results);
const char *ResultsFolder(const Results *results);
/* Collective. Keeps other runs out of the folder, or refuses if one has used it since this run `started`. */
PetscErrorCode ResultsLock(Results *results, MPI_Comm comm, PetscReal started);
/* `results` may be NULL, or not locked. */
void ResultsUnlock(Results *results);
/* Collective on the mesh's communicator. Takes the numbers that ResultsWrite() would report. */
PetscErrorCode ResultsRead(const Results *results, const Solution *solution, Reading reading[]);
/* Collective. Adds a step of a run in time to the series. */
PetscErrorCode ResultsRecord(Results *results, const Solution *solution, const Instant *instant);
/* Collective on the source's communicator. Writes every file, and prints the boundary totals and where the files are.
 * If the mesh lives on one of several shares of that communicator, the share that holds rank 0 writes. */
PetscErrorCode ResultsWrite(Results *results, const Solution *solution);
PetscErrorCode ResultsDestroy(Results **results);
