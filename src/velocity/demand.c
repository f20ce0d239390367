#include "velocity/demand.h"

static void Include(VelocityDemand *demand, const Flow *flow)
{
  const PetscReal thermal = sqrt(flow->T / demand->mass);

  for (int d = 0; d < 3; d++)
    for (int side = 0; side < 2; side++) {
      const PetscReal u = side ? flow->u[d] : -flow->u[d];
      demand->drift[d][side] = fmax(demand->drift[d][side], u);
      demand->reach[d][side] = fmax(demand->reach[d][side], u + VELOCITY_REACH * thermal);
    }
  demand->speed = fmax(demand->speed, sqrt(VectorDot(flow->u, flow->u)));
  demand->coldest = demand->coldest > 0 ? fmin(demand->coldest, flow->T) : flow->T;
  demand->hottest = fmax(demand->hottest, flow->T);
}

/* The offset keeps round figures, which users type, away from the steps. */
static PetscReal RoundUp(PetscReal value, PetscReal step)
{
  return step * ceil(value / step - 0.23);
}

static void Symmetrise(PetscReal bound[3][2], int first, int last)
{
  PetscReal largest = 0;
  for (int d = first; d <= last; d++) largest = fmax(largest, fmax(bound[d][0], bound[d][1]));
  for (int d = first; d <= last; d++) bound[d][0] = bound[d][1] = largest;
}

static PetscErrorCode Settle(VelocityDemand *demand, MPI_Comm comm)
{
  const PetscReal base = demand->anchor[0].T;
  PetscReal *const largest[] = {&demand->speed, &demand->hottest};

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, demand->drift, 6, MPIU_REAL, MPI_MAX, comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, demand->reach, 6, MPIU_REAL, MPI_MAX, comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &demand->coldest, 1, MPIU_REAL, MPI_MIN, comm));
  for (int i = 0; i < 2; i++) PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, largest[i], 1, MPIU_REAL, MPI_MAX, comm));

  demand->hottest = base * exp(RoundUp(log(demand->hottest / base), 0.2));
  demand->coldest = base * exp(-RoundUp(log(base / demand->coldest), 0.2));
  const PetscReal step = 0.4 * sqrt(demand->coldest / demand->mass);
  demand->speed = RoundUp(demand->speed, step);
  for (int d = 0; d < 3; d++) {
    for (int side = 0; side < 2; side++) {
      demand->drift[d][side] = RoundUp(demand->drift[d][side], step);
      demand->reach[d][side] = RoundUp(demand->reach[d][side], sqrt(base / demand->mass) / 2);
    }
    if (!demand->mirror[d]) continue;
    Symmetrise(demand->drift, d, d);
    Symmetrise(demand->reach, d, d);
  }
  if (demand->axisymmetric) {
    Symmetrise(demand->drift, 1, 2);
    Symmetrise(demand->reach, 1, 2);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void NoteDetail(VelocityDemand *demand, const Flow *flow)
{
  const PetscReal thermal = sqrt(fmax(flow->T, demand->coldest) / demand->mass);

  demand->detail.ratio = fmax(demand->detail.ratio, VectorNorm(flow->u) / thermal);
  demand->detail.ratioAcross = fmax(demand->detail.ratioAcross, hypot(flow->u[1], flow->u[2]) / thermal);
  for (int d = 0; d < 3; d++)
    for (int side = 0; side < 2; side++) {
      const PetscBool either = demand->mirror[d] || (demand->axisymmetric && d > 0);
      const PetscReal u = either ? fabs(flow->u[d]) : side ? flow->u[d] : -flow->u[d], drift = demand->drift[d][side];
      PetscReal *narrowest =
          &demand->detail.narrowest[d][side][u > 0 && drift > 0 ? (int)round(fmin(u / drift, 1) * VELOCITY_STEPS) : 0];
      /* A gas that drifts the other way shows only its tail here. */
      *narrowest = fmin(*narrowest, fmax(thermal, -u / 2));
    }
}

PetscErrorCode VelocityDemandCover(VelocityDemand *demand, MPI_Comm comm, PetscReal coldest, PetscInt count,
                                   const Flow flow[])
{
  const int steps = (int)(sizeof demand->detail.narrowest / sizeof(PetscReal));
  PetscReal *narrowest = (PetscReal *)demand->detail.narrowest;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < count; i++) Include(demand, &flow[i]);
  demand->coldest = fmax(demand->coldest, coldest);
  PetscCall(Settle(demand, comm));
  const PetscReal cold = sqrt(demand->coldest / demand->mass);
  for (int k = 0; k < steps; k++) narrowest[k] = sqrt(demand->hottest / demand->mass);
  for (PetscInt i = 0; i < count; i++) NoteDetail(demand, &flow[i]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, narrowest, steps, MPIU_REAL, MPI_MIN, comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &demand->detail.ratio, 2, MPIU_REAL, MPI_MAX, comm));
  for (int k = 0; k < steps; k++) narrowest[k] = cold * exp(-RoundUp(log(cold / narrowest[k]), 0.2));
  demand->detail.ratio = RoundUp(demand->detail.ratio, 0.4);
  demand->detail.ratioAcross = RoundUp(demand->detail.ratioAcross, 0.4);
  PetscFunctionReturn(PETSC_SUCCESS);
}

void VelocityDemandAssumeDetail(VelocityDemand *demand)
{
  const PetscReal cold = sqrt(demand->coldest / demand->mass);

  demand->detail.ratio = demand->speed / cold;
  demand->detail.ratioAcross = 0;
  for (int d = 0; d < 3; d++)
    for (int side = 0; side < 2; side++) {
      for (int k = 0; k <= VELOCITY_STEPS; k++) demand->detail.narrowest[d][side][k] = cold;
      if (d > 0) demand->detail.ratioAcross = fmax(demand->detail.ratioAcross, demand->drift[d][side] / cold);
    }
}

PetscBool VelocityDemandFallsShort(const VelocityDemand *demand, const VelocityDemand *other)
{
  for (int d = 0; d < 3; d++)
    for (int side = 0; side < 2; side++)
      if (other->reach[d][side] > demand->reach[d][side] + sqrt(other->hottest / other->mass)) return PETSC_TRUE;
  return PETSC_FALSE;
}
