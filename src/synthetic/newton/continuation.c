/* Sizes of steps are relative: to the temperature, to the speed of sound and to the partial pressure. */
#include "synthetic/newton/continuation.h"
#include "synthetic/newton/tuning.h"

typedef struct {
  PetscReal sound, speed, viscosity; /* of the mixture; the last is kinematic */
} Scales;

static Scales ScalesAt(const Equations *equations, PetscInt c)
{
  const Point *point = equations->point + c * equations->species;
  Flow flow[equations->species];
  PetscReal density = 0, viscosity = 0;

  for (PetscInt s = 0; s < equations->species; s++) {
    flow[s] = point[s].flow;
    density += equations->gas->species[s].mass * flow[s].n;
    viscosity += point[s].share * point[s].viscosity;
  }
  const Flow mixture = GasMixtureFlow(equations->gas, flow);
  return (Scales){sqrt(5 * mixture.n * mixture.T / (3 * density)), VectorNorm(mixture.u), viscosity / density};
}

PetscErrorCode ContinuationCreate(Equations *equations, Continuation *self)
{
  const Mesh *mesh = equations->mesh;
  PetscReal area = 0;

  PetscFunctionBeginUser;
  *self = (Continuation){.equations = equations, .cfl = LARGEST_CFL};
  PetscCall(PetscCalloc2(mesh->owned, &self->crossing, mesh->owned * equations->species, &self->lastStep));
  for (PetscInt c = 0; c < mesh->owned; c++) {
    self->crossing[c] = MeshCellSurface(mesh, c) / 2;
    area += self->crossing[c];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &area, 1, MPIU_REAL, MPI_SUM, mesh->comm));
  self->steadyCfl =
      STEADY_PASSAGES * VectorDistance(mesh->outline->lower, mesh->outline->upper) * area / mesh->outline->volume;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ContinuationDestroy(Continuation *self)
{
  return PetscFree2(self->crossing, self->lastStep);
}

PetscErrorCode ContinuationStart(Continuation *self, PetscBool cold)
{
  const Equations *equations = self->equations;
  PetscReal knudsen = 0;

  PetscFunctionBeginUser;
  if (cold) self->cfl = FIRST_CFL;
  self->cold = cold;
  self->distance = INFINITY;
  self->diffusing = PETSC_FALSE;
  self->artificialDiffusivity = 0;
  for (PetscInt c = 0; c < equations->mesh->owned && cold; c++) {
    const Scales at = ScalesAt(equations, c);
    knudsen = fmax(knudsen, at.viscosity / (at.sound * equations->length));
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &knudsen, 1, MPIU_REAL, MPI_MAX, equations->mesh->comm));
  if (cold) self->dense = knudsen < DENSE_KNUDSEN;
  PetscCall(PetscArrayzero(self->lastStep, equations->mesh->owned * equations->species));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void ContinuationRetreat(Continuation *self)
{
  self->cfl = PetscClipInterval(self->cfl / CFL_RETREAT, FIRST_CFL / CFL_RETREAT, FIRST_CFL);
  self->resumedCfl = 0;
}

/* A cell can be overwhelmed: by an opening at many times its pressure, or by a neighbour far denser than itself. Its
 * linearised equations then point the wrong way, at any CFL number. So a cold start also keeps each cell's step within
 * the time in which its imbalance would double its mass or energy. */
PetscErrorCode ContinuationInertia(Continuation *self, const PetscScalar residual[], PetscReal inertia[])
{
  const Equations *equations = self->equations;
  const PetscInt last = equations->temperature;
  int localSteps = 0;

  PetscFunctionBeginUser;
  for (PetscInt c = 0, i = 0; c < equations->mesh->owned; c++) {
    const Scales at = ScalesAt(equations, c);
    for (PetscInt s = 0; s < equations->species; s++, i++, residual += equations->variables) {
      const Flow *flow = &equations->point[i].flow;
      const PetscReal mass = equations->gas->species[s].mass, n = flow->n / equations->scale[s];
      const PetscReal energy = 1.5 * flow->T + mass * VectorDot(flow->u, flow->u) / 2,
                      crossing = self->crossing[c] * (at.sound + at.speed);
      const PetscReal rate = fmax(fabs(residual[0]) / (mass * n), fabs(residual[last]) / (n * energy));
      const PetscReal excess = self->cold ? fmax(rate / LOCAL_GROWTH - crossing, 0) : 0;
      inertia[i] = crossing / self->cfl + excess;
      localSteps = localSteps || excess > 0;
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &localSteps, 1, MPI_INT, MPI_LOR, equations->mesh->comm));
  self->localSteps = (PetscBool)localSteps;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The logarithm of 1 + x, levelling off before 1 + x can reach zero. */
static PetscReal BoundedLog(PetscReal x)
{
  return PetscClipInterval(x > -0.5 ? log1p(x) : log(0.5) + 2 * (x + 0.5), -LONGEST_LOG_STEP, LONGEST_LOG_STEP);
}

/* Bounds one species' step and returns its size. The partial pressure moves linearly, since the total pressure and a
 * dilute species' balance are both linear in it; so a `passive` species' step in it is never too long. A cell that
 * fills to many times its content takes on the state of the arriving gas, and no more. */
static PetscReal BoundStep(const Equations *equations, PetscReal sound, PetscReal passive, PetscScalar step[])
{
  const PetscInt last = equations->temperature;
  const PetscReal filling = fmax(fmax(step[0], -passive * step[0]) / MOST_FILLING, 1), active = (1 - passive) * step[0];
  PetscReal speed = 0, warming = 0;

  for (PetscInt d = 1; d < last; d++) speed += PetscSqr(step[d] / sound);
  for (PetscInt k = last; k < equations->variables; k++) warming = fmax(warming, fabs(step[k]));
  const PetscReal size = fmax(fmax(sqrt(speed), warming) / filling, active < 0 ? -active / 2 : log1p(active) / 4);
  const PetscReal damping = 1 / fmax(1, size / LONGEST_STEP);
  step[0] = BoundedLog(damping * step[0]);
  for (PetscInt k = 1; k < equations->variables; k++) step[k] *= damping / fmax(damping * filling, 1);
  return size;
}

/* Gives the largest size, and the largest change of a pressure. */
static PetscErrorCode BoundAll(const Equations *equations, PetscScalar step[], PetscReal largest[2])
{
  PetscFunctionBeginUser;
  largest[0] = largest[1] = 0;
  for (PetscInt c = 0; c < equations->mesh->owned; c++) {
    const Scales at = ScalesAt(equations, c);
    for (PetscInt s = 0, i = c * equations->species; s < equations->species; s++, i++) {
      PetscScalar *own = step + i * equations->variables;
      const PetscReal thermal = sqrt(equations->point[i].flow.T / equations->gas->species[s].mass);
      PetscReal sum = 0;
      for (PetscInt k = 0; k < equations->variables; k++) sum += own[k];
      largest[1] = fmax(largest[1], fmin(fabs(own[0]), LONGEST_LOG_STEP));
      const PetscReal size =
          isfinite(sum) ? BoundStep(equations, fmax(at.sound + at.speed / 2, thermal), equations->point[i].passive, own)
                        : INFINITY;
      largest[0] = fmax(largest[0], size);
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPIU_REAL, MPI_MAX, equations->mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* In a slow flow, inertia makes the equations nonlinear long before a step nears the speed of sound. So this sizes the
 * step of the mixture's velocity against the flow's own speed, as far as viscosity does not swamp it. */
static PetscErrorCode InertialSize(const Continuation *self, const PetscScalar step[], PetscReal *size)
{
  const Equations *equations = self->equations;
  enum { STEP, SPEED, MACH, REYNOLDS, FIGURES };
  PetscReal largest[FIGURES] = {0};

  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < equations->mesh->owned; c++) {
    const Scales at = ScalesAt(equations, c);
    PetscReal momentum[3] = {0}, density = 0;
    for (PetscInt s = 0, i = c * equations->species; s < equations->species; s++, i++) {
      const PetscReal own = equations->gas->species[s].mass * equations->point[i].flow.n;
      for (PetscInt d = 0; d < equations->temperature - 1; d++)
        momentum[d] += own * step[i * equations->variables + 1 + d];
      density += own;
    }
    const PetscReal change = VectorNorm(momentum) / density;
    largest[STEP] = fmax(largest[STEP], change);
    largest[SPEED] = fmax(largest[SPEED], fmax(at.speed, change));
    largest[MACH] = fmax(largest[MACH], at.speed / at.sound);
    largest[REYNOLDS] =
        fmax(largest[REYNOLDS], change * equations->length / (at.viscosity + self->artificialDiffusivity));
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, largest, FIGURES, MPIU_REAL, MPI_MAX, equations->mesh->comm));
  *size = fmin(largest[STEP] / (INERTIAL_SHARE * largest[SPEED] + 1e-300), largest[REYNOLDS] / INERTIAL_REYNOLDS) *
          fmax(1 - largest[MACH], 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A sudden start empties wakes, and moves shocks by a cell per step. So a hard flow is first solved with a diffusion
 * that spans the domain, which then shrinks until the cells or the viscosity hide it. The number of steps that this
 * takes hardly depends on the mesh. */
static PetscErrorCode StartDiffusion(Continuation *self)
{
  const Equations *equations = self->equations;
  const Mesh *mesh = equations->mesh;
  PetscReal bound[2] = {0, -INFINITY};

  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < mesh->owned; c++) {
    const Scales at = ScalesAt(equations, c);
    const PetscReal fastest = at.sound + at.speed, size = mesh->cell[c].volume / self->crossing[c];
    bound[0] = fmax(bound[0], FIRST_DIFFUSIVITY * fastest * equations->length);
    bound[1] = fmax(bound[1], -fmax(LAST_DIFFUSIVITY * fastest * size, at.viscosity));
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bound, 2, MPIU_REAL, MPI_MAX, mesh->comm));
  self->diffusing = PETSC_TRUE;
  self->artificialDiffusivity = bound[0];
  self->leastDiffusivity = -bound[1];
  self->cfl = self->steadyCfl;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void ShrinkDiffusion(Continuation *self, PetscReal size, PetscReal inertial, PetscInt krylovSteps)
{
  if (self->artificialDiffusivity <= self->leastDiffusivity && inertial < INERTIAL_SETTLED)
    self->artificialDiffusivity = 0;
  self->artificialDiffusivity /=
      PetscClipInterval(1 / size, LEAST_SHRINKING, DIFFUSION_SHRINKING(krylovSteps > HARD_KRYLOV));
}

static void AdaptCfl(Continuation *self, PetscReal size, PetscBool dropped, PetscBool inexact)
{
  const PetscReal cfl = fmin(self->cfl, CFL_RETREAT * self->steadyCfl);

  if (dropped) self->cfl = fmin(cfl / CFL_RETREAT, sqrt(cfl * FIRST_CFL));
  else if (inexact) self->cfl = cfl / CFL_INEXACT;
  else if (size > 1) self->cfl = cfl / size;
  else
    self->cfl *= fmin(CFL_AIMED_STEP / fmax(size, 1e-9), self->cfl < self->steadyCfl ? CFL_GROWTH : CFL_STEADY_GROWTH);
  self->cfl = fmin(self->cfl, LARGEST_CFL);
}

/* Each step leaves a faint wind of second order. In a very dense gas that carries more than diffusion does, and would
 * spoil the next Jacobian. So a short step, in which only sound has time to act, follows each long one. */
static void AlternateShortStep(Continuation *self, PetscBool dropped)
{
  if (self->resumedCfl > 0) {
    if (!dropped) self->cfl = self->resumedCfl;
    self->resumedCfl = 0;
    self->distance = INFINITY;
  } else if (self->dense && self->cfl > CFL_RETREAT * self->steadyCfl && self->moved > DENSE_STEP) {
    self->resumedCfl = self->cfl;
    self->cfl = self->steadyCfl;
    self->distance = INFINITY;
  }
}

/* A trace's fluxes depend on its own slope, exponentially. Newton's method can then jump to and fro across the
 * root for ever. So a step of its pressure that turns back goes at most half of the way. */
static void BisectTails(Continuation *self, PetscScalar step[])
{
  const Equations *equations = self->equations;

  for (PetscInt i = 0; i < equations->mesh->owned * equations->species; i++, step += equations->variables) {
    const PetscReal last = self->lastStep[i];
    if (equations->point[i].passive == 0 && (self->cold || equations->point[i].share > BISECTED_TRACE)) continue;
    if (fabs(last) > LINEAR_STEP && *step / last < -BISECTED_SHARE) *step = -BISECTED_SHARE * last;
    self->lastStep[i] = *step;
  }
}

PetscErrorCode ContinuationStep(Continuation *self, const LinearSolve *linear, PetscScalar step[])
{
  const Equations *equations = self->equations;
  PetscReal largest[2], inertial = 0;

  PetscFunctionBeginUser;
  PetscCall(BoundAll(equations, step, largest));
  if (self->cold) PetscCall(InertialSize(self, step, &inertial));
  const PetscReal size = fmax(largest[0], self->diffusing ? inertial : 0);
  const PetscBool diffuse = self->cold && !self->diffusing && largest[0] > HARD_STEP;
  const PetscBool dropped = diffuse || (size > REJECTED_STEP && (self->cfl > 1 || !isfinite(size))) ||
                            (linear->reason < 0 && linear->reason != KSP_DIVERGED_ITS);
  PetscCall(PetscInfo(NULL, "Newton step of size %.3g at CFL %.3g and artificial diffusion %.3g\n", size, self->cfl,
                      self->artificialDiffusivity));
  for (PetscInt i = 0; i < equations->mesh->owned * equations->block && self->diffusing && inertial > 1; i++)
    step[i] /= inertial;
  if (dropped) PetscCall(PetscArrayzero(step, equations->mesh->owned * equations->block));
  self->moved = dropped ? 0 : fmax(fmax(largest[0], INERTIAL_WEIGHT * inertial), largest[1]);
  self->distance =
      dropped || linear->shortened || self->cfl < self->steadyCfl || self->artificialDiffusivity > 0 || self->localSteps
          ? INFINITY
          : self->moved;
  BisectTails(self, step);
  if (diffuse) PetscFunctionReturn(StartDiffusion(self));
  if (!dropped && size < 1) ShrinkDiffusion(self, size, inertial, linear->steps);
  AdaptCfl(self, size, dropped, linear->reason < 0 || linear->shortened);
  AlternateShortStep(self, dropped);
  PetscFunctionReturn(PETSC_SUCCESS);
}
