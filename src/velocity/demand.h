/* What a flow asks of one species' velocity grid. */
#pragma once
#include "base/vector.h"
#include "gas/flow.h"

/* A Maxwellian counts as ending this many thermal speeds, sqrt(T/m), from its centre. */
#define VELOCITY_REACH 5.0
/* The aspect of a periodic domain. */
#define VELOCITY_ENDLESS 1e9

typedef struct {
  PetscReal mass;
  PetscInt spaceDim;
  PetscBool axisymmetric;

  /* Indexed [axis][0 backwards, 1 forwards]; all are at least 0. */
  PetscReal drift[3][2], reach[3][2];
  PetscReal speed, coldest, hottest;

  PetscReal knudsen;    /* free path over the width of the domain */
  PetscReal aspect;     /* length of the domain over its width */
  PetscBool mirror[3];  /* the grid must be symmetric along this axis */
  PetscInt anchorCount; /* states whose density and fluxes the grid must integrate exactly */
  Flow anchor[2];
} VelocityDemand;

/* Widens the demand so that it covers a Maxwellian. A zeroed demand with a mass covers nothing. */
void VelocityDemandInclude(VelocityDemand *demand, const Flow *flow);
/* Collective. Merges the ranks' demands and rounds the result outwards, so that the grid does not depend on the
 * last digits of an inexact solve. Needs the first anchor. */
PetscErrorCode VelocityDemandSettle(VelocityDemand *demand, MPI_Comm comm);

/* If `other` asks for clearly more, widens `demand` to cover both and returns true. */
PetscBool VelocityDemandGrow(VelocityDemand *demand, const VelocityDemand *other);

/* Velocity components that are discretised. With two, the third is carried by a second distribution. */
static inline PetscInt VelocityDemandDim(const VelocityDemand *demand)
{
  return demand->spaceDim == 3 || demand->axisymmetric ? 3 : 2;
}
