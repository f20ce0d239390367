#include "accuracy/comparison.h"
#include "accuracy/tuning.h"

PetscErrorCode ComparisonCreate(const Run *run, int part, Comparison *self)
{
  const PetscReal order[ERROR_PARTS] = {MESH_ORDER, VELOCITY_ORDER, DOMAIN_ORDER};
  const PetscInt count = ReadingsCount(run->source);

  *self = (Comparison){.order = order[part]};
  return PetscCalloc4(count, &self->own, count, &self->other, count, &self->pending, count, &self->spread);
}

PetscErrorCode ComparisonDestroy(Comparison *self)
{
  self->spacing = 0;
  return PetscFree4(self->own, self->other, self->pending, self->spread);
}

/* Two samples of a boundary's noise can agree by chance. All faces that are about as faint show its size better. */
static PetscErrorCode SpreadOfMeans(Comparison *self, const Run *own, const Run *other, PetscInt s)
{
  const PetscInt species = own->gas->count, boundaries = own->boundaries->count;
  PetscReal(*sum)[2]; /* by boundary: of such faces' squared relative differences, and their number */

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(boundaries, &sum));
  for (PetscInt f = 0; f < own->mesh->boundaryFaces; f++) {
    const PetscReal a = IncidentFlux(own->gas, s, &own->swept.flux[f * species + s]);
    const PetscReal b = IncidentFlux(own->gas, s, &other->swept.flux[f * species + s]);
    for (PetscInt k = 0; k < boundaries && a > 0 && b > 0; k++)
      if (fabs(log(a / self->own[k].impingement.mean[s])) < log(ALIKE_FAINT))
        sum[k][0] += PetscSqr(2 * (a - b) / (a + b)), sum[k][1]++;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sum, (PetscMPIInt)(2 * boundaries), MPIU_REAL, MPI_SUM, own->comm));
  for (PetscInt k = 0; k < boundaries; k++)
    if (sum[k][1] > 0)
      self->spread[k].impingement.mean[s] = sqrt(sum[k][0] / (sum[k][1] * own->boundaries->boundary[k].where->faces));
  PetscCall(PetscFree(sum));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ComparisonSpread(Comparison *self, const Run *own, const Run *other)
{
  const Gas *gas = own->gas;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < own->mesh->boundaryFaces * gas->count; i++) {
    const MeshFace *face = &own->mesh->face[i / gas->count];
    const PetscInt s = i % gas->count;
    const PetscReal flux = IncidentFlux(gas, s, &own->swept.flux[i]);
    const PetscReal change = fabs(IncidentFlux(gas, s, &other->swept.flux[i]) - flux);
    const PetscReal least = self->own[face->boundary].impingement.least[s];
    const PetscReal most = self->own[face->boundary].impingement.most[s];
    Impingement *spread = &self->spread[face->boundary].impingement;

    if (face->area == 0 || flux <= 0) continue;
    if (least > 0) spread->least[s] = fmax(spread->least[s], 1 - flux * flux / ((flux + change) * least));
    spread->most[s] = fmax(spread->most[s], (flux + change) / most - 1);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, self->spread, (PetscMPIInt)(ReadingsCount(own->source) * REALS_IN(Reading)),
                             MPIU_REAL, MPI_MAX, own->comm));
  for (PetscInt s = 0; s < gas->count && own->molecular; s++) PetscCall(SpreadOfMeans(self, own, other, s));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* As in Richardson's extrapolation: the error of the first run over the difference of the second from it. */
static PetscReal Factor(const Comparison *self, PetscReal order)
{
  return SAFETY_FACTOR / (pow(self->spacing, order) - 1);
}

static PetscReal Limit(const Comparison *self, PetscInt i, PetscReal order)
{
  const PetscReal own = ((const PetscReal *)self->own)[i], other = ((const PetscReal *)self->other)[i];

  return own - (other - own) / (pow(self->spacing, order) - 1);
}

void ComparisonObserveOrder(Comparison *self, const Comparison *earlier, const Run *run, const Reading scale[])
{
  const PetscReal *own = (const PetscReal *)earlier->own, *other = (const PetscReal *)earlier->other;
  const PetscReal *size = (const PetscReal *)scale;
  PetscReal largest = 0, least = INFINITY;
  PetscInt worst = 0;

  for (PetscInt i = 0; i < ReadingsCount(run->source) * REALS_IN(Reading); i++)
    if (size[i] > 0 && fabs(other[i] - own[i]) > largest * size[i])
      largest = fabs(other[i] - own[i]) / size[i], worst = i;
  for (int k = 0; k <= ORDER_STEPS && largest > 0; k++) {
    const PetscReal order = LEAST_MESH_ORDER + (MOST_MESH_ORDER - LEAST_MESH_ORDER) * k / ORDER_STEPS;
    const PetscReal miss = fabs(Limit(self, worst, order) - Limit(earlier, worst, order));
    if (miss < least) least = miss, self->order = order;
  }
}

/* A faint flux is an exponential of what the scheme resolves, so its logarithm is extrapolated. */
static PetscReal OfFlux(PetscReal factor, PetscReal own, PetscReal other, PetscReal pending, PetscReal value)
{
  if (own <= 0 || other <= 0) return fabs(factor) * hypot(other - own, pending);
  const PetscReal exponent = PetscClipInterval(factor * log(own / other), -MOST_EXPONENT, MOST_EXPONENT);
  return fabs(value) * hypot(expm1(exponent), factor * pending / other);
}

static void OfImpingement(const Comparison *self, PetscReal factor, PetscReal ofExtremes, PetscInt b, PetscInt s,
                          const Impingement *value, Impingement *error)
{
  const Impingement *own = &self->own[b].impingement, *other = &self->other[b].impingement;
  const Impingement *pending = &self->pending[b].impingement, *spread = &self->spread[b].impingement;

  error->mean[s] = fmax(OfFlux(factor, own->mean[s], other->mean[s], pending->mean[s], value->mean[s]),
                        fabs(factor * spread->mean[s] * value->mean[s]));
  error->least[s] = fmax(OfFlux(ofExtremes, own->least[s], other->least[s], pending->least[s], value->least[s]),
                         fabs(factor * spread->least[s] * value->least[s]));
  error->most[s] = fmax(OfFlux(ofExtremes, own->most[s], other->most[s], pending->most[s], value->most[s]),
                        fabs(factor * spread->most[s] * value->most[s]));
}

/* The figures of a boundary that grows with the domain are of the domain as meshed, and have no such error. Only the
 * flow out of a vessel at rest does not depend on where the vessel is cut off. */
static void DropWhatGrows(const Comparison *self, const Run *run, const Reading value[], Reading error[])
{
  const PetscInt device = ReadingsCount(run->source) - 1;

  for (PetscInt i = 0; i < device; i++) {
    const Reading whole = error[i];
    if (fabs(self->other[i].totals.area / self->own[i].totals.area - 1) > SAME_AREA) error[i] = (Reading){0};
    if (i < run->boundaries->count && !run->boundaries->boundary[i].moves)
      memcpy(error[i].totals.massFlow, whole.totals.massFlow, sizeof whole.totals.massFlow);
  }
  const PetscReal *conductance = &value[device].conductance.total, *ofConductance = &error[device].conductance.total;
  const PetscReal *transmission = &value[device].transmission.total;
  for (PetscInt k = 0; k < REALS_IN(BySpecies); k++)
    (&error[device].transmission.total)[k] =
        conductance[k] != 0 ? fabs(transmission[k] * ofConductance[k] / conductance[k]) : 0;
}

void ComparisonError(const Comparison *self, int part, const Run *run, const Reading value[], Reading error[])
{
  const PetscReal *own = (const PetscReal *)self->own, *other = (const PetscReal *)self->other;
  const PetscReal *pending = (const PetscReal *)self->pending;
  const PetscInt count = ReadingsCount(run->source);

  memset(error, 0, count * sizeof *error);
  if (self->spacing == 0) return;
  const PetscReal factor = Factor(self, self->order);
  for (PetscInt i = 0; i < count * REALS_IN(Reading); i++)
    ((PetscReal *)error)[i] = fabs(factor) * hypot(other[i] - own[i], pending[i]);
  for (PetscInt b = 0; b < run->boundaries->count; b++)
    for (PetscInt s = 0; s < run->gas->count; s++) {
      PetscReal *ofFlow = &error[b].totals.massFlow[s];
      OfImpingement(self, factor, part == OF_MESH ? Factor(self, fmin(self->order, EXTREME_ORDER)) : factor, b, s,
                    &value[b].impingement, &error[b].impingement);
      if (run->boundaries->boundary[b].type->solid && run->boundaries->boundary[b].supply[s] == 0)
        *ofFlow = fmax(*ofFlow, fabs(factor * self->spread[b].impingement.mean[s] * value[b].totals.massFlow[s]));
    }
  if (part == OF_DOMAIN) DropWhatGrows(self, run, value, error);
}
