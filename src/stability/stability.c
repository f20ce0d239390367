#include "stability/stability.h"
#include "gas/model.h"
#include "stability/streaming.h"
#include <petscblaslapack.h>

PetscErrorCode StabilityCheckGas(const Gas *gas)
{
  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < gas->count; s++)
    for (PetscInt r = s + 1; r < gas->count; r++)
      InputCheck(gas->pair[s][r].omega == 1,
                 "-gas: the pair %s, %s has omega = %.3g, and so has thermal diffusion, which the analysis leaves out. "
                 "It takes a single gas or Maxwell molecules: mixture1 to mixture3, or species with -gas_NAME_omega 1",
                 gas->species[s].name, gas->species[r].name, gas->pair[s][r].omega);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One species of the linearised model, in the variables of streaming.h. */
typedef struct {
  PetscReal path;                    /* thermal speed over collision rate */
  PetscReal heatKept;                /* the target's share of the heat flux */
  PetscReal viscosity, conductivity; /* of the synthetic equations */
  /* The momentum and energy gained while moving unit length, per unit of species r's velocity and temperature */
  PetscReal drag[GAS_MAX_SPECIES], warming[GAS_MAX_SPECIES];
  PetscReal response[MODE_MOMENTS][MODE_UNKNOWNS];
} Linear;

/* Without thermal diffusion the exchange is linear in each velocity and temperature, so a unit step measures it.
 * `dilution` multiplies the gas's free paths. */
static void MeasureExchange(const Gas *gas, PetscReal dilution, Flow flow[], Linear linear[])
{
  Flux pushed[GAS_MAX_SPECIES], warmed[GAS_MAX_SPECIES];

  for (PetscInt r = 0; r < gas->count; r++) {
    const Flow rest = flow[r];
    flow[r].u[0] = 1 / sqrt(gas->species[r].mass);
    ModelExchange(gas, flow, NULL, pushed);
    flow[r] = (Flow){.n = rest.n, .T = rest.T + 1};
    ModelExchange(gas, flow, NULL, warmed);
    flow[r] = rest;
    for (PetscInt s = 0; s < gas->count; s++) {
      linear[s].drag[r] = pushed[s].momentum[0] / (flow[s].n * dilution);
      linear[s].warming[r] = warmed[s].energy * sqrt(gas->species[s].mass) / (flow[s].n * dilution);
    }
  }
}

static void Linearise(const Gas *gas, PetscReal kn, Linear linear[])
{
  const PetscReal knPerPath = sqrt(PETSC_PI / 2);
  const PetscReal dilution = kn * sqrt(gas->species[0].mass) / (knPerPath * gas->species[0].viscosity);
  Flow flow[GAS_MAX_SPECIES] = {0};
  Relaxation relaxation[GAS_MAX_SPECIES];

  for (PetscInt s = 0; s < gas->count; s++) flow[s] = (Flow){.n = gas->species[s].fraction, .T = 1};
  ModelRelaxation(gas, flow, relaxation);
  MeasureExchange(gas, dilution, flow, linear);
  for (PetscInt s = 0; s < gas->count; s++) {
    const PetscReal heatShare = relaxation[s].heatRate / relaxation[s].rate;
    const PetscReal path = dilution / (sqrt(gas->species[s].mass) * relaxation[s].rate);

    linear[s].path = path;
    linear[s].heatKept = 1 - heatShare;
    /* The paper's factors beta cap both at their values for a Knudsen number of 1. */
    linear[s].viscosity = PetscMin(path, 1 / knPerPath);
    linear[s].conductivity = 2.5 * PetscMin(path / heatShare, 1 / (knPerPath * gas->prandtl));
    StreamingResponse(path, linear[s].response);
  }
}

/* The moments of one species after a kinetic step from `old`, which holds the unknowns of all. */
static void KineticStep(PetscInt count, const Linear *linear, PetscInt s, const PetscReal old[],
                        PetscReal half[MODE_MOMENTS])
{
  PetscReal target[MODE_UNKNOWNS];

  for (int b = 0; b < MODE_UNKNOWNS; b++) target[b] = old[s * MODE_UNKNOWNS + b];
  target[MODE_QX] *= linear->heatKept;
  target[MODE_QY] *= linear->heatKept;
  for (PetscInt r = 0; r < count; r++) {
    const PetscReal *other = &old[r * MODE_UNKNOWNS];
    target[MODE_UX] += linear->path * linear->drag[r] * other[MODE_UX];
    target[MODE_UY] += linear->path * linear->drag[r] * other[MODE_UY];
    target[MODE_T] += linear->path * linear->warming[r] * other[MODE_T] / 1.5;
  }
  for (int a = 0; a < MODE_MOMENTS; a++) {
    half[a] = 0;
    for (int b = 0; b < MODE_UNKNOWNS; b++) half[a] += linear->response[a][b] * target[b];
  }
}

/* The synthetic equations of one species, each in the row of the unknown that it fixes. Mass balance leaves no
 * velocity along the wave, so that component's drag and viscous stress drop out. */
static void SyntheticOperator(PetscInt count, const Linear *linear, PetscInt s, const PetscReal unknowns[],
                              PetscReal row[MODE_UNKNOWNS])
{
  const PetscReal *own = &unknowns[s * MODE_UNKNOWNS];

  row[MODE_UX] = own[MODE_UX];
  row[MODE_N] = own[MODE_N] + own[MODE_T];
  row[MODE_T] = linear->conductivity * own[MODE_T];
  row[MODE_QX] = own[MODE_QX] - linear->conductivity * own[MODE_T];
  row[MODE_UY] = linear->viscosity * own[MODE_UY];
  row[MODE_QY] = own[MODE_QY];
  for (PetscInt r = 0; r < count; r++) {
    row[MODE_T] -= linear->warming[r] * unknowns[r * MODE_UNKNOWNS + MODE_T];
    row[MODE_UY] -= linear->drag[r] * unknowns[r * MODE_UNKNOWNS + MODE_UY];
  }
}

/* Their right-hand sides: the kinetic stress and heat flux, less the Navier-Stokes ones. */
static void HighOrderTerms(const Linear *linear, const PetscReal half[MODE_MOMENTS], PetscReal row[MODE_UNKNOWNS])
{
  row[MODE_UX] = 0;
  row[MODE_N] = -(half[MODE_SXX] + 4 * linear->viscosity * half[MODE_UX] / 3);
  row[MODE_QX] = half[MODE_QX] - linear->conductivity * half[MODE_T];
  row[MODE_T] = -row[MODE_QX];
  row[MODE_UY] = -(half[MODE_SXY] - linear->viscosity * half[MODE_UY]);
  row[MODE_QY] = half[MODE_QY];
}

/* Overwrites `matrix`. */
static PetscErrorCode SpectralRadius(PetscBLASInt size, PetscReal matrix[], PetscReal *radius)
{
  PetscReal *real, *imaginary, *work, unused;
  PetscBLASInt one = 1, workSize = 8 * size, info;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(size, &real, size, &imaginary, workSize, &work));
  PetscCallBLAS("LAPACKgeev", LAPACKgeev_("N", "N", &size, matrix, &size, real, imaginary, &unused, &one, &unused, &one,
                                          work, &workSize, &info));
  PetscCheck(!info, PETSC_COMM_SELF, PETSC_ERR_LIB, "LAPACK found no eigenvalues (code %d)", (int)info);
  *radius = 0;
  for (PetscBLASInt i = 0; i < size; i++) *radius = PetscMax(*radius, hypot(real[i], imaginary[i]));
  PetscCall(PetscFree3(real, imaginary, work));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StabilityDecay(const Gas *gas, PetscReal kn, Decay *decay)
{
  PetscBLASInt size = (PetscBLASInt)gas->count * MODE_UNKNOWNS, *pivots, info;
  PetscReal *unit, *cis, *synthetic, *gsis, half[MODE_MOMENTS];
  Linear *linear;

  PetscFunctionBeginUser;
  PetscCall(StabilityCheckGas(gas));
  PetscCall(PetscCalloc6(gas->count, &linear, size, &unit, size * size, &cis, size * size, &synthetic, size * size,
                         &gsis, size, &pivots));
  Linearise(gas, kn, linear);
  for (PetscInt column = 0; column < size; column++) {
    unit[column] = 1;
    for (PetscInt s = 0; s < gas->count; s++) {
      const PetscInt start = column * size + s * MODE_UNKNOWNS;
      KineticStep(gas->count, &linear[s], s, unit, half);
      PetscCall(PetscArraycpy(&cis[start], half, MODE_UNKNOWNS));
      HighOrderTerms(&linear[s], half, &gsis[start]);
      SyntheticOperator(gas->count, &linear[s], s, unit, &synthetic[start]);
    }
    unit[column] = 0;
  }
  PetscCallBLAS("LAPACKgesv", LAPACKgesv_(&size, &size, synthetic, &size, pivots, gsis, &size, &info));
  PetscCheck(!info, PETSC_COMM_SELF, PETSC_ERR_LIB, "The synthetic equations are singular (LAPACK code %d)", (int)info);
  PetscCall(SpectralRadius(size, cis, &decay->cis));
  PetscCall(SpectralRadius(size, gsis, &decay->gsis));
  PetscCall(PetscFree6(linear, unit, cis, synthetic, gsis, pivots));
  PetscFunctionReturn(PETSC_SUCCESS);
}
