/* Gas from beyond an opening gets upstream against an outflow only by diffusion, in a layer whose profile is an
 * exponential. The cell inside may be far wider than that layer. */
#include "boundary/tuning.h"
#include "boundary/type.h"
#include "gas/model.h"

/* One species. Its fractions are those of the molecules at the cell's centre, at the face, and beyond it. */
typedef struct {
  PetscReal centre, face, beyond;
  PetscReal peclet; /* of the half cell */
  PetscReal lead;   /* its velocity over the outflow's */
} Layer;

/* The extrapolation from the cell's centre may miss a part of the layer. This is the mole fraction at the inner end of
 * that part, as drift and diffusion give it for the species' own flux. It is positive whatever that flux is. */
static PetscReal InnerFraction(const Layer *layer, PetscReal weight)
{
  const PetscReal missed = weight * fmax(layer->peclet - fmax(log(layer->face / layer->centre), 0), 0);
  const PetscReal diffused = layer->beyond * exp(-missed), carried = -expm1(-missed) * layer->face * layer->lead;

  return carried > 0 ? diffused + carried : diffused * diffused / (diffused - carried);
}

/* Scharfetter and Gummel's flux across the half cell, less that which the outflow carries, over the outflow. */
static PetscReal DiffusingFraction(const Layer *layer)
{
  return (layer->centre - layer->beyond) / expm1(layer->peclet) + layer->centre - layer->face;
}

/* Drift and diffusion leave out inertia. That counts where a fast stream meets a gas of another mean mass, and the
 * layer is then left to the boundary's half-range fluxes, unless it is far thinner than the cell. */
static PetscReal Inertialess(const Gas *gas, const Flow centre[], const PetscReal beyond[], PetscReal speed)
{
  const Flow mixture = GasMixtureFlow(gas, centre);
  PetscReal all = 0, change = 0;

  for (PetscInt s = 0; s < gas->count; s++) all += beyond[s];
  for (PetscInt s = 0; s < gas->count; s++)
    change += gas->species[s].mass * fabs(beyond[s] / all - centre[s].n / mixture.n);
  return 1 / (1 + PetscSqr(change * speed * speed / (LAYER_INERTIA * mixture.T)));
}

void BoundaryBeyond(const Boundary *boundary, const BoundaryPoint *point, PetscReal outflow, PetscReal density[])
{
  const Gas *gas = boundary->all->gas;
  const MeshFace *face = point->face;
  const PetscReal *given = BoundaryAmountAt(boundary, face->id), depth = VectorDot(face->offset[0], face->normal);
  PetscReal inside = 0, centre = 0, beyond = 0, moving = 0, sum = 0, net = 0;
  Relaxation relaxation[GAS_MAX_SPECIES];

  for (PetscInt s = 0; s < gas->count; s++) {
    inside += point->inside[s].n, centre += point->centre[s].n, beyond += density[s] = given[s];
    moving += point->inside[s].n * VectorDot(point->inside[s].u, face->normal);
  }
  if (gas->count == 1 || !(outflow > 0) || !point->passive) return;
  ModelRelaxation(gas, point->centre, relaxation);
  const PetscReal valid = Inertialess(gas, point->centre, given, outflow / inside);
  for (PetscInt s = 0; s < gas->count; s++) {
    const PetscReal diffusivity = point->centre[s].T / (gas->species[s].mass * relaxation[s].dragRate);
    const Layer layer = {.centre = point->centre[s].n / centre,
                         .face = point->inside[s].n / inside,
                         .beyond = given[s] / beyond,
                         .peclet =
                             PetscClipInterval(outflow / inside * depth / diffusivity, GAS_ABSENT, -log(GAS_ABSENT)),
                         .lead = 1 + (inside * VectorDot(point->inside[s].u, face->normal) - moving) / outflow};
    const PetscReal thin = 1 / (1 + PetscSqr(PetscSqr(HIDDEN_PECLET / layer.peclet)));
    const PetscReal weight = (valid + thin * (1 - valid)) / (1 + PetscSqr(RESOLVED_PECLET / layer.peclet)),
                    passive = weight * point->passive[s];
    /* A passive species meets its own mole fraction, and diffuses besides. */
    sum += density[s] = (1 - passive) * InnerFraction(&layer, weight) + passive * layer.face;
    net += point->diffusing[s] = passive * outflow * DiffusingFraction(&layer);
  }
  for (PetscInt s = 0; s < gas->count; s++) {
    density[s] *= beyond / sum;
    point->diffusing[s] -= net * point->inside[s].n / inside;
  }
}
