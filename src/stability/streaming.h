/* One kinetic step of one species, for an error exp(i x).
 *
 * Velocities are in units of the species' sqrt(T/m), and moments are per molecule. A moment that is odd in c_x is
 * stored as its value over -i, which makes every matrix real; d/dx then multiplies an odd moment by 1 and an even one
 * by -1. The z components behave as the y components do. */
#pragma once
#include "base/compat.h"

enum { MODE_N, MODE_UX, MODE_T, MODE_QX, MODE_UY, MODE_QY, MODE_UNKNOWNS };
enum { MODE_SXX = MODE_UNKNOWNS, MODE_SXY, MODE_MOMENTS };

/* The moments of h, per unit of each moment of the target g, where  (1 + i path c_x) h = g. */
void StreamingResponse(PetscReal path, PetscReal response[MODE_MOMENTS][MODE_UNKNOWNS]);
