/* Specular reflection at a face whose mirror images are not nodes of the grid.
 *
 * A leaving node takes the value at the arriving node nearest to its image, scaled so that a Maxwellian that slides
 * along the face is reflected into itself. Then mass, momentum and energy are made to be reflected exactly. */
#pragma once
#include "kinetic/collision.h"

typedef struct Oblique Oblique;

/* The axis along which a face reflects block onto block; or -1 if it is oblique. */
int MirrorAxis(const VelocityGrid *grid, const PetscReal normal[3]);

PetscErrorCode ObliqueCreate(const VelocityGrid *grid, const PetscReal normal[3], Oblique **oblique);
PetscErrorCode ObliqueDestroy(Oblique **oblique);
/* Sets the Maxwellian from the gas at the face. */
PetscErrorCode ObliqueSetFlow(Oblique *self, const Flow *flow);
/* `rows` has a row for every block, and holds f or, if `change`, a change in f. Fills its leaving lanes. */
void ObliqueReflect(const Oblique *self, PetscBool change, PetscReal *rows);
