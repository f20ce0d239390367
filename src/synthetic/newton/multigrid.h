/* The block matrix of a finite-volume Jacobian, on the mesh and on ever coarser groups of its cells. */
#pragma once
#include "mesh/mesh.h"
#include <petscksp.h>

typedef struct Multigrid Multigrid;

/* A cell has `variables` unknowns for each species. Those of a `trace` act on its own equations alone; that array may
 * be NULL. The levels and the matrices suit the preconditioner's options. */
PetscErrorCode MultigridCreate(const Mesh *mesh, PetscInt species, PetscInt variables, const PetscBool trace[],
                               Multigrid **multigrid);
PetscErrorCode MultigridDestroy(Multigrid **multigrid);
/* Each species' colour, and their number. The traces share one, and so their columns in a block of derivatives. */
const PetscInt *MultigridColours(const Multigrid *multigrid, PetscInt *count);
/* The finest level's. */
Mat MultigridMatrix(const Multigrid *multigrid);
/* Whether the mesh is so small, or its matrix so narrow, that it is solved directly. */
PetscBool MultigridIsFactorised(const Multigrid *multigrid);
/* Makes `pc` a multigrid cycle on these levels, or a direct solve. Options can still change it. */
PetscErrorCode MultigridConfigure(const Multigrid *self, PC pc);

PetscErrorCode MultigridBegin(Multigrid *self);
/* Adds the derivative, by the unknowns of cell `by`, of a flux out of cell `from` into cell `to` (-1: none). Cells are
 * local, and `block` has a column for each variable of each colour, one after another. */
PetscErrorCode MultigridAdd(Multigrid *self, PetscInt from, PetscInt to, PetscInt by, const PetscReal block[]);
PetscErrorCode MultigridEnd(Multigrid *self);
