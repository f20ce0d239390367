/* Saving a run, and starting from a saved one. All calls are collective. */
#pragma once
#include "gas/flow.h"
#include "gsis.h"
#include "io/checkpoint.h"
#include "io/rerun.h"
#include "mesh/mesh.h"

typedef struct Restart Restart;

/* restart.c: the steps of a run, in order. */
/* Reads the options. Without a case of its own, the run takes that of the folder that it starts from. */
PetscErrorCode RestartCreateFromOptions(MPI_Comm comm, Restart **restart);
/* Once the mesh and the iterates exist: reads the macroscopic state to start from, if any, and chooses its grids. */
PetscErrorCode RestartLoad(Gsis gsis);
/* That state, or NULL. Under other boundary values it cannot size the grids, and is only the cold start's guess. */
const Moments *RestartGuess(Gsis gsis);
PetscBool RestartHasGrids(const Restart *self);
/* Once the sweep exists: reads its state, if that was saved on the same nodes. */
PetscErrorCode RestartResume(Gsis gsis);
/* Between two iterations: writes a checkpoint if one is due, and tells whether a signal asks the run to stop. */
PetscErrorCode RestartPoll(Gsis gsis, PetscBool *stop);
/* Writes the last checkpoint, and the results through `write`. If either fails, the other is still tried. */
PetscErrorCode RestartFinish(Gsis gsis, PetscErrorCode (*write)(Gsis));
PetscErrorCode RestartDestroy(Restart **restart);

/* The rest writes or reads, as the checkpoint does. */

/* restart_problem.c. On reading, lists in `differences` how the saved problem departs from this one. A `seed` needs
 * only the same number of species and the same pattern of cells. */
PetscErrorCode RestartMoveProblem(Gsis gsis, Checkpoint *checkpoint, PetscBool seed, char *differences, size_t size);

/* restart_state.c */
typedef enum { OWNED_CELLS, BOUNDARY_FACES } Places;
PetscErrorCode RestartCreateKeys(const Mesh *mesh, Places places, Keys *keys);
/* An array with `width` reals for each place on the home mesh. */
PetscErrorCode RestartMoveArray(Gsis gsis, Checkpoint *checkpoint, const char *name, Places places, PetscInt width,
                                void *reals);
/* The iterations so far, and their cost. */
#define RESTART_HISTORY_COLUMNS 7
PetscErrorCode RestartMoveHistory(Gsis gsis, Checkpoint *checkpoint);

/* restart_sweep.c */
/* The mirrors' feedback; or for the finite volumes, f and what else the next sweep takes from the last. Nothing is
 * `moved` if there is none, or the file has none on these nodes. */
PetscErrorCode RestartMoveKinetic(Gsis gsis, Checkpoint *checkpoint, PetscBool *moved);
/* The first flight's plan, once it is final. It is read only if it was chosen under the same options. */
PetscErrorCode RestartMoveFlight(Gsis gsis, Checkpoint *checkpoint);
/* An upper bound on the reals in a checkpoint, with those if `kinetic`. */
PetscErrorCode RestartSize(Gsis gsis, PetscBool kinetic, PetscInt64 *reals);

/* restart_folder.c: the options that go with a checkpoint. One rank calls these. */
PetscErrorCode RestartFindCase(const char *folder, char path[PETSC_MAX_PATH_LEN]);
/* Keeps them beside the checkpoint of a run that has no results yet, until RestartDropCase(). */
PetscErrorCode RestartKeepCase(const char *folder, const MeshCopy *mesh);
PetscErrorCode RestartDropCase(const char *folder);
