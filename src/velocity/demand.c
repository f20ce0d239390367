#include "velocity/demand.h"

void VelocityDemandInclude(VelocityDemand *demand, const Flow *flow)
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

PetscErrorCode VelocityDemandSettle(VelocityDemand *demand, MPI_Comm comm)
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

PetscBool VelocityDemandGrow(VelocityDemand *demand, const VelocityDemand *other)
{
  const PetscReal thermal = sqrt(other->hottest / other->mass), factor = KNOB("GT", 1.7);
  VelocityDemand both = *demand;
  PetscBool clearly = other->hottest > factor * demand->hottest || factor * other->coldest < demand->coldest;

  both.speed = fmax(both.speed, other->speed);
  both.hottest = fmax(both.hottest, other->hottest);
  both.coldest = fmin(both.coldest, other->coldest);
  for (int d = 0; d < 3; d++)
    for (int side = 0; side < 2; side++) {
      clearly = clearly || other->reach[d][side] > demand->reach[d][side] + KNOB("GR", 1.3) * thermal;
      both.reach[d][side] = fmax(both.reach[d][side], other->reach[d][side]);
      both.drift[d][side] = fmax(both.drift[d][side], other->drift[d][side]);
    }
  if (clearly) *demand = both;
  return clearly;
}
