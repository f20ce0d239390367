/* The result folder of a run. */
#pragma once
#include "io/course.h"
#include "io/readings.h"
#include "io/series_row.h"

typedef struct Results Results;

/* Collective. Reads -output and the probe's options, and checks that the folder can be written, without touching it.
 * `started` is the MPI_Wtime() at which the run began. */
PetscErrorCode ResultsCreateFromOptions(const MeshSource *source, const Gas *gas, PetscBool timed, PetscReal started,
                                        Results **results);
const char *ResultsFolder(const Results *results);
Course *ResultsCourse(Results *results);
/* Collective. Keeps other runs out of the folder, or refuses if one has used it since this run started. */
PetscErrorCode ResultsLock(Results *results, MPI_Comm comm);
/* `results` may be NULL, or not locked. */
void ResultsUnlock(Results *results);
/* Collective on the mesh's communicator. Takes the numbers that ResultsWrite() would report. */
PetscErrorCode ResultsRead(const Results *results, const Solution *solution, Reading reading[]);
/* Collective, under the lock. Clears the folder for a run in time, unless it has this run's results. */
PetscErrorCode ResultsOccupy(Results *results, MPI_Comm comm);
/* Collective, under the lock. Adds a step of a run in time to series.csv, and writes a frame if it is an `output`. What
 * cannot be written is only warned of. */
PetscErrorCode ResultsRecord(Results *results, const Solution *solution, const Instant *instant, PetscBool output);
/* Collective on the source's communicator. Writes every file, and prints the boundary totals and where the files are.
 * If the mesh lives on one of several shares of that communicator, the share that holds rank 0 writes. */
PetscErrorCode ResultsWrite(Results *results, const Solution *solution);
PetscErrorCode ResultsDestroy(Results **results);
