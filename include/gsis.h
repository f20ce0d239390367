/* gsis: steady flows of rarefied gas mixtures, by the general synthetic iterative scheme.
 *
 * PETSc's options database does all configuration. Call the functions in the order given, on every rank, between
 * PetscInitialize() and PetscFinalize(). Values are in the units of the run (-units). */
#ifndef GSIS_H
#define GSIS_H
#include <petscsys.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct GsisSolver *Gsis;

/* Lays a shipped case or a case file under the options that are already set. */
PetscErrorCode GsisLoadCase(MPI_Comm comm, const char *name);

PetscErrorCode GsisCreate(MPI_Comm comm, Gsis *gsis);
/* Reads and checks the options and the mesh. */
PetscErrorCode GsisSetFromOptions(Gsis gsis);
/* Optional: prints the gas, the boundaries, the velocity grids and the memory needed. */
PetscErrorCode GsisView(Gsis gsis);
/* Optional: solves the coarse levels for the start and the error, and allocates the distribution functions. */
PetscErrorCode GsisSetUp(Gsis gsis);
/* Not converging is no error; ask GsisGetConvergence(). */
PetscErrorCode GsisSolve(Gsis gsis);
/* With -ts_max_time, takes one step in time instead. `done` is set once no further step can follow: the run has come to
 * its end, and GsisGetConvergence() says so, or it has failed. GsisSolve() takes all the steps that are left. */
PetscErrorCode GsisStep(Gsis gsis, PetscBool *done);
/* Writes the result folder. */
PetscErrorCode GsisWrite(Gsis gsis);
PetscErrorCode GsisDestroy(Gsis *solver);

/* Any output argument may be NULL. */
PetscErrorCode GsisGetSpeciesCount(Gsis gsis, PetscInt *count);
PetscErrorCode GsisGetConvergence(Gsis gsis, PetscBool *converged, PetscInt *iterations);
/* Of a run in time: the present moment, the steps so far, and each species' mean pressure over the volume. */
PetscErrorCode GsisGetTime(Gsis gsis, PetscReal *time, PetscInt *steps);
PetscErrorCode GsisGetMeanPressure(Gsis gsis, PetscReal pressure[]);
/* A boundary's totals, as in summary.json; `massFlow` has an entry per species. */
PetscErrorCode GsisGetBoundary(Gsis gsis, const char *name, PetscReal massFlow[], PetscReal force[3], PetscReal *heat);
/* Their estimated errors, unless -estimate_error is false. */
PetscErrorCode GsisGetBoundaryError(Gsis gsis, const char *name, PetscReal massFlow[], PetscReal force[3],
                                    PetscReal *heat);

#ifdef __cplusplus
}
#endif
#endif
