#include "synthetic/synthetic.h"
#include "base/vector.h"
#include "synthetic/interior.h"
#include "synthetic/newton/newton.h"
#include "synthetic/tuning.h"

/* The heat fluxes by Fourier's law. */
typedef struct {
  PetscReal heat[3], internal[3];
} Fourier;

struct Synthetic {
  Equations equations;
  Newton *newton;
  PetscBool open;
  PetscReal amountError;
  /* At the closure. */
  const Moments *swept;
  Fourier *fourier; /* per owned cell */
  Increment *gap;   /* per owned cell: from the last sweep to the last solution */
  Flow *sweptFace;  /* per boundary face */
};

static PetscLogEvent eventClosure;

static PetscErrorCode ReadAcceleration(Equations *equations)
{
  const MeshOutline *outline = equations->mesh->outline;
  const Units *units = &equations->gas->units;
  PetscReal *a = equations->acceleration;
  PetscInt count;

  PetscFunctionBeginUser;
  PetscCall(OptionsSection("Flow"));
  PetscCall(OptionsMeasuredList("-acceleration", "Body force per unit mass, one to three components", RANGE_ANY,
                                MeasureIf(units->si, &MeasureAcceleration), 1, 3, a, NULL, &count));
  InputCheck(a[2] == 0 || outline->dim == 3, "-acceleration has the z component %g; it must be 0 on a %dD mesh", a[2],
             (int)outline->dim);
  InputCheck(a[1] == 0 || !outline->axisymmetric,
             "-acceleration has the y component %g; with -axisymmetric it must lie along x", a[1]);
  if (VectorNorm(a) > 0) PetscCall(BoundariesCheckCooled(equations->boundaries, "-acceleration"));
  for (int d = 0; d < 3; d++) a[d] *= units->length / PetscSqr(units->speed);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes the amounts, the scales and the slowest rate from the boundaries' guess. */
static PetscErrorCode Measure(Equations *self)
{
  const Mesh *mesh = self->mesh;
  Relaxation relaxation[GAS_MAX_SPECIES];
  Flow flow[GAS_MAX_SPECIES];
  PetscReal size[3];

  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < mesh->owned; c++) {
    BoundariesGuess(self->boundaries, mesh->cell[c].centre, flow);
    for (PetscInt s = 0; s < self->species; s++) self->amount[s] += mesh->cell[c].volume * flow[s].n;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, self->amount, (int)self->species, MPIU_REAL, MPI_SUM, mesh->comm));
  BoundariesGuess(self->boundaries, NULL, flow);
  ModelRelaxation(self->gas, flow, relaxation);
  for (int d = 0; d < 3; d++) size[d] = mesh->outline->upper[d] - mesh->outline->lower[d];

  PetscReal diffusivity = INFINITY;
  PetscBool closed = PETSC_FALSE;
  for (PetscInt s = 0; s < self->species; s++) {
    const PetscReal variance = flow[s].T / self->gas->species[s].mass;
    self->scale[s] = flow[s].n;
    self->closed[s] = BoundariesClosed(self->boundaries, s);
    closed = closed || self->closed[s];
    diffusivity = fmin(diffusivity, variance / fmax(relaxation[s].rate, sqrt(variance) / self->length));
  }
  self->shock = BoundariesShock(self->boundaries) != NULL;
  if (closed) self->restoringRate = RESTORING_CLOSED * diffusivity / VectorDot(size, size);
  if (self->shock) self->restoringRate = RESTORING_SHOCK / sqrt(VectorDot(size, size));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SyntheticCreateFromOptions(const Mesh *mesh, const Boundaries *boundaries, Synthetic **synthetic)
{
  const PetscInt species = boundaries->gas->count, temperature = mesh->outline->dim == 3 ? 4 : 3;
  const PetscInt variables = temperature + 1 + boundaries->gas->molecular;
  const size_t cells = (size_t)mesh->cells * species, owned = (size_t)mesh->owned * species;
  const size_t faces = (size_t)mesh->faces * species, boundaryFaces = (size_t)mesh->boundaryFaces * species;
  Synthetic *self;

  PetscFunctionBeginUser;
  PetscCall(PetscLogEventRegister("SynthClosure", DM_CLASSID, &eventClosure));
  PetscCall(PetscNew(synthetic));
  self = *synthetic;
  Equations *equations = &self->equations;
  *equations = (Equations){.mesh = mesh,
                           .gas = boundaries->gas,
                           .boundaries = boundaries,
                           .species = species,
                           .variables = variables,
                           .temperature = temperature,
                           .block = species * variables,
                           .variable = {0, 1, 2, 3},
                           .knudsenWeight = 1,
                           .length = BoundariesLength(boundaries)};
  equations->variable[temperature] = LOG_T;
  equations->variable[temperature + 1] = LOG_RATIO;
  PetscCall(ReadAcceleration(equations));
  PetscCall(OptionsSection("Synthetic equations"));
  PetscCall(ConvectionRead(&equations->convection));
  PetscCall(PetscCalloc5(cells * variables, &equations->unknowns, cells, &equations->point, owned * species,
                         &equations->soret, owned, &equations->hoopDefect, boundaryFaces, &equations->unseen));
  /* GatherLanes() reads a little beyond the last closure. */
  PetscCall(PetscCalloc6(boundaryFaces, &equations->direct, owned, &equations->transfer, owned, &equations->penalty,
                         faces + 1, &equations->closure, boundaryFaces, &equations->bias, faces, &equations->flux));
  PetscCall(BatchesCreate(equations));
  PetscCall(PetscCalloc3(owned, &self->gap, owned, &self->fourier, boundaryFaces, &self->sweptFace));
  PetscCall(Measure(equations));
  PetscCall(NewtonCreateFromOptions(equations, &self->newton));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SyntheticDestroy(Synthetic **synthetic)
{
  PetscFunctionBeginUser;
  if (!*synthetic) PetscFunctionReturn(PETSC_SUCCESS);
  Equations *equations = &(*synthetic)->equations;
  PetscCall(NewtonDestroy(&(*synthetic)->newton));
  PetscCall(
      PetscFree5(equations->unknowns, equations->point, equations->soret, equations->hoopDefect, equations->unseen));
  PetscCall(PetscFree6(equations->direct, equations->transfer, equations->penalty, equations->closure, equations->bias,
                       equations->flux));
  PetscCall(AlignedDestroy(&equations->lanes));
  PetscCall(PetscFree3((*synthetic)->gap, (*synthetic)->fourier, (*synthetic)->sweptFace));
  PetscCall(PetscFree(*synthetic));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const PetscReal *SyntheticAcceleration(const Synthetic *self)
{
  return self->equations.acceleration;
}

const Flux *SyntheticFluxes(const Synthetic *self)
{
  return self->equations.flux;
}

static PetscErrorCode SetState(Equations *equations, const Moments *moments)
{
  Flow guess[GAS_MAX_SPECIES];

  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < equations->mesh->owned; c++) {
    if (!moments) BoundariesGuess(equations->boundaries, equations->mesh->cell[c].centre, guess);
    for (PetscInt s = 0; s < equations->species; s++)
      EquationsStore(equations, c, s, moments ? &moments[c * equations->species + s].flow : &guess[s]);
  }
  PetscCall(EquationsUpdate(equations));
  PetscCall(EquationsFreeze(equations, moments));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static Fourier FourierAt(const Point *point)
{
  Fourier fourier;

  PointHeatFluxes(point, fourier.heat, fourier.internal);
  return fourier;
}

PetscErrorCode SyntheticOpen(Synthetic *self, const Moments *moments)
{
  PetscFunctionBeginUser;
  self->open = PETSC_TRUE;
  PetscCall(SetState(&self->equations, moments));
  PetscCall(EquationsClose(&self->equations, NULL, NULL, PETSC_FALSE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SyntheticClose(Synthetic *self, const Iterate *iterate, const Swept *swept, PetscBool kineticOnly)
{
  Equations *equations = &self->equations;
  const Mesh *mesh = equations->mesh;
  const PetscInt species = equations->species;
  Flux out[species];

  PetscFunctionBeginUser;
  PetscCall(PetscLogEventBegin(eventClosure, 0, 0, 0, 0));
  const PetscBool first = self->open;
  self->open = PETSC_FALSE;
  self->amountError = 0;
  self->swept = swept->moments;
  PetscCall(SetState(equations, swept->moments));
  PetscCall(EquationsClose(equations, iterate, swept, kineticOnly));
  for (PetscInt i = 0; i < mesh->owned * species; i++) self->fourier[i] = FourierAt(&equations->point[i]);
  for (PetscInt f = 0; f < mesh->boundaryFaces; f++)
    if (mesh->face[f].area > 0)
      BoundaryArrivals(equations, f, equations->point + mesh->face[f].cell[0] * species, self->sweptFace + f * species,
                       out);
  for (PetscInt i = 0; i < mesh->owned * species && !first && !kineticOnly; i++) {
    const Flow start = PenaltyStart(&equations->penalty[i], equations->gas->species[i % species].mass,
                                    &iterate->moments[i].flow, &swept->moments[i].flow, &self->gap[i]);
    EquationsStore(equations, i / species, i % species, &start);
  }
  PetscCall(PetscLogEventEnd(eventClosure, 0, 0, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SyntheticSolve(Synthetic *self, PetscReal tightening, SyntheticReport *report)
{
  Equations *equations = &self->equations;
  const PetscInt count = equations->mesh->owned * equations->species;

  PetscFunctionBeginUser;
  PetscCall(NewtonSolve(self->newton, self->open, tightening, report));
  if (self->open) PetscFunctionReturn(PETSC_SUCCESS);
  if (FALL_BACK_ON_SWEEP && !report->solved) { /* the sweep's moments are always a step forward, if a short one */
    for (PetscInt i = 0; i < count; i++)
      EquationsStore(equations, i / equations->species, i % equations->species, &self->swept[i].flow);
    PetscCall(EquationsUpdate(equations));
  }
  for (PetscInt i = 0; i < count; i++) self->gap[i] = IncrementBetween(&self->swept[i].flow, &equations->point[i].flow);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SyntheticCountUnresolved(const Synthetic *self, PetscInt cells[])
{
  const Equations *equations = &self->equations;

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(cells, equations->species));
  for (PetscInt i = 0; i < equations->mesh->owned * equations->species; i++) {
    const Point *point = &equations->point[i];
    cells[i % equations->species] += point->q[LOG_P] < log(SYNTHETIC_FAINTEST) && point->empty < 0.5;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, cells, (int)equations->species, MPIU_INT, MPI_SUM, equations->mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SyntheticRestoreAmounts(Synthetic *self)
{
  Equations *equations = &self->equations;
  const Mesh *mesh = equations->mesh;

  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < equations->species; s++) {
    self->amountError = fmax(self->amountError, fabs(equations->surplus[s]));
    for (PetscInt c = 0; c < mesh->owned; c++)
      equations->unknowns[c * equations->block + s * equations->variables] -= log1p(equations->surplus[s]);
  }
  PetscCall(EquationsUpdate(equations));
  equations->shockSurplus = 0;
  InteriorFluxes(equations, NULL); /* a periodic join's is reported */
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The sweep's stress and heat flux grow with the density, and the heat flux also moves with Fourier's law. */
static void GetMoments(const Synthetic *self, PetscInt i, Moments *moments)
{
  const Flow *flow = &self->equations.point[i].flow;
  const Fourier now = FourierAt(&self->equations.point[i]), before = self->open ? (Fourier){0} : self->fourier[i];

  *moments = (Moments){.flow = *flow};
  if (!self->open) {
    const PetscReal growth = flow->n / self->swept[i].flow.n;
    VectorScale(growth, self->swept[i].heatFlux, moments->heatFlux);
    VectorScale(growth, self->swept[i].internalFlux, moments->internalFlux);
    for (int d = 0; d < 3; d++) VectorScale(growth, self->swept[i].stress[d], moments->stress[d]);
  }
  for (int d = 0; d < 3; d++) {
    moments->heatFlux[d] += now.heat[d] - before.heat[d];
    moments->internalFlux[d] += now.internal[d] - before.internal[d];
  }
}

PetscErrorCode SyntheticGetIterate(Synthetic *self, Iterate *iterate)
{
  Equations *equations = &self->equations;
  const Mesh *mesh = equations->mesh;
  const PetscInt species = equations->species;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < mesh->owned * species; i++) GetMoments(self, i, &iterate->moments[i]);
  PetscCall(MeshUpdateGhosts(mesh, species * REALS_IN(Moments), iterate->moments));
  for (PetscInt f = 0; f < mesh->boundaryFaces; f++) {
    BoundaryState *state = iterate->boundary + f * species;
    const PetscReal warming = BoundaryFlux(equations, f, equations->point + mesh->face[f].cell[0] * species,
                                           equations->flux + f * species, state);
    for (PetscInt s = 0; s < species && equations->boundaries->scatter; s++)
      iterate->scattered[f * species + s].warming = warming;
    for (PetscInt s = 0; s < species && mesh->face[f].area > 0; s++)
      state[s].swept = self->open ? state[s].corrected : self->sweptFace[f * species + s];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SyntheticMassImbalance(const Synthetic *self, PetscReal *imbalance)
{
  const Equations *equations = &self->equations;
  const Mesh *mesh = equations->mesh;
  struct {
    PetscReal net, gross, thermal;
  } sum[GAS_MAX_SPECIES] = {{0}};

  PetscFunctionBeginUser;
  for (PetscInt f = 0; f < mesh->boundaryFaces; f++)
    for (PetscInt s = 0; s < equations->species; s++) {
      const MeshFace *face = &mesh->face[f];
      const Flow *flow = &equations->point[face->cell[0] * equations->species + s].flow;
      const PetscReal rate = face->area * equations->flux[f * equations->species + s].mass;
      sum[s].net += rate;
      sum[s].gross += fabs(rate) / 2;
      sum[s].thermal += face->area * equations->boundaries->boundary[face->boundary].capture[s] * flow->n *
                        sqrt(flow->T * equations->gas->species[s].mass);
    }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sum, 3 * (int)equations->species, MPIU_REAL, MPI_SUM, mesh->comm));
  *imbalance = self->amountError;
  for (PetscInt s = 0; s < equations->species; s++) {
    /* The floor is for a species that stands still, where net and gross are both round-off. */
    const PetscReal error =
        equations->closed[s] ? equations->surplus[s] : sum[s].net / (sum[s].gross + STILL_THROUGHPUT * sum[s].thermal);
    *imbalance = isfinite(error) ? fmax(*imbalance, fabs(error)) : INFINITY;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
