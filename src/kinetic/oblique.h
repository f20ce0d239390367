/* Specular reflection at a face whose mirror images are not nodes of the grid. */
#pragma once
#include "kinetic/collision.h"

/* Per lane of the grid: the arriving node nearest to its image, or -1 if the lane does not leave the face. Free the
 * result with PetscFree(). */
PetscErrorCode ObliqueFindImages(const VelocityGrid *grid, const PetscReal normal[3], int32_t **image);
/* `rows` has a row for every block. Fills the leaving lanes from the arriving ones, so that a Maxwellian that slides
 * along the face is reflected into itself, and mass, momentum and energy are reflected exactly. */
PetscErrorCode ObliqueReflect(const VelocityGrid *grid, const PetscReal normal[3], const int32_t image[],
                              const Flow *flow, PetscReal *rows);
