/* Ghost cells of f, for a mesh that is split over ranks.
 *
 * For each block the parts are ordered along its direction. A part waits for those upwind of it and hands its result to
 * those downwind, while they work on the block before: a pipeline, so that the sweep stays nearly exact. */
#pragma once
#include "mesh/mesh.h"

typedef struct Exchange Exchange;

/* `row` is the number of reals per cell. */
PetscErrorCode ExchangeCreate(const Mesh *mesh, PetscInt row, Exchange **created);
PetscErrorCode ExchangeDestroy(Exchange **exchange);

/* Before a block's sweep. `fresh` gets, per ghost cell, its new row if its part is upwind, else NULL. */
PetscErrorCode ExchangeReceive(Exchange *exchange, const PetscReal direction[3], const PetscReal *const **fresh);
/* After a block's sweep. */
PetscErrorCode ExchangeSend(Exchange *exchange, const PetscReal direction[3], PetscReal *f);
/* For each block, once all are swept: brings the remaining ghost cells up to date. */
PetscErrorCode ExchangeFinish(Exchange *exchange, const PetscReal direction[3], PetscReal *f);
