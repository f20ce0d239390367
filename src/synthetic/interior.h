/* The synthetic equations' flux through interior faces. */
#pragma once
#include "synthetic/reconstruction.h"

/* After BatchLoad(). If the points change in between, the reconstruction stays frozen. */
void BatchFlux(const Equations *self, PetscInt b, FaceStates states[]);
/* Sets the interior faces' `flux` and `faceShare`, and their Navier-Stokes part unless `viscous` is NULL. */
void InteriorFluxes(Equations *self, Traction viscous[]);
