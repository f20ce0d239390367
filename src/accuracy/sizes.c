/* The linear profiles of two cells meet on their face with a jump. The entropy that the flux makes of that jump
 * measures the error in a force or a heat, as in Fidkowski and Roe's entropy adjoint. The cheapest mesh for a given sum
 * of such errors has the same one in every cell. */
#include "accuracy/sizes.h"
#include "accuracy/tuning.h"
#include "accuracy/whole.h"
#include "cad/field.h"
#include "gas/model.h"

/* Between the profiles of a side's two cells, in the gas's thermal speeds and in logarithms. Gas that is far thinner
 * than the `relevant` density counts for less. */
static PetscReal Jump(const Run *run, const PetscReal whole[], const PetscReal relevant[], PetscInt c,
                      const MeshSide *side)
{
  const PetscInt species = run->gas->count, width = species * REALS_IN(Moments);
  const Moments *own = (const Moments *)whole + c * species,
                *other = (const Moments *)whole + side->neighbour * species;
  Moments near[species], far[species];
  PetscReal jump = 0;

  memcpy(near, own, sizeof near), memcpy(far, other, sizeof far);
  WholeExtrapolate(run->source, width, whole, c, side->offset, (PetscReal *)near);
  WholeExtrapolate(run->source, width, whole, side->neighbour, side->farOffset, (PetscReal *)far);
  for (PetscInt s = 0; s < species; s++) {
    const Flow *a = &near[s].flow, *b = &far[s].flow;
    const PetscReal slip = VectorDistance(a->u, b->u) * sqrt(run->gas->species[s].mass / exp(own[s].flow.T));
    const PetscReal n = exp(fmin(own[s].flow.n, other[s].flow.n)) / relevant[s];
    jump =
        fmax(jump, n / (n + SIZES_FAINT_SHARE) * sqrt(PetscSqr(a->n - b->n) + PetscSqr(a->T - b->T) + PetscSqr(slip)));
  }
  return jump;
}

/* The speed at which convection and diffusion even out a jump on this side, over the thermal speed. */
static PetscReal Exchange(const Run *run, const PetscReal whole[], PetscInt c, const MeshSide *side)
{
  const PetscInt species = run->gas->count;
  Relaxation relaxation[GAS_MAX_SPECIES];
  Flow flow[GAS_MAX_SPECIES];
  PetscReal speed = 0;

  for (PetscInt s = 0; s < species; s++) {
    Moments moments = ((const Moments *)whole)[c * species + s];
    WholeUndoLogarithms(&moments);
    flow[s] = moments.flow;
  }
  ModelRelaxation(run->gas, flow, relaxation);
  for (PetscInt s = 0; s < species; s++) {
    const PetscReal thermal = sqrt(flow[s].T / run->gas->species[s].mass);
    const PetscReal paths = VectorDistance(side->offset, side->farOffset) * relaxation[s].rate / thermal;
    speed = fmax(speed, VectorNorm(flow[s].u) / thermal + 1 / (1 + paths / DIFFUSIVE_PATHS));
  }
  return fmin(speed, 1);
}

static PetscReal ErrorAtSide(const Run *run, const PetscReal whole[], const PetscReal relevant[], PetscInt c,
                             const MeshSide *side)
{
  const PetscReal jump = Jump(run, whole, relevant, c, side) + PETSC_MACHINE_EPSILON;

  return VectorNorm(side->area) * Exchange(run, whole, c, side) * jump * jump / (jump + LARGE_JUMP);
}

/* The factor by which a cell's size changes, if each of its parts is to have the error `each`. */
static PetscReal Shrinking(PetscInt dim, PetscReal error, PetscReal each)
{
  return PetscClipInterval(pow(each / error, 1 / (MESH_ORDER + dim)), 1 / MOST_SHRINKING, 1);
}

static PetscReal ErrorPerCell(const MeshOutline *outline, const PetscReal error[], PetscReal gain)
{
  PetscReal total = 0, each = 0;

  for (PetscInt c = 0; c < outline->cells; c++) total += error[c], each = fmax(each, error[c]);
  for (PetscReal left = total; left > total / gain;) {
    each /= ERROR_STEP, left = 0;
    for (PetscInt c = 0; c < outline->cells; c++)
      left += error[c] * pow(Shrinking(outline->dim, error[c], each), MESH_ORDER);
  }
  return each;
}

/* The size is that before the ratio and the halvings that follow it. */
static void AddPoint(const MeshSource *source, const PetscReal x[3], PetscReal size, Refinement *refinement)
{
  refinement->point[refinement->points++] =
      (SizePoint){{x[0], x[1], x[2]}, size * refinement->ratio * exp2(source->levels)};
}

static PetscBool HasChosenExtreme(const Run *run, const SizesGoal *goal, PetscInt b)
{
  for (PetscInt s = 0; s < run->gas->count && goal->chosen; s++)
    if (goal->chosen[b].impingement.least[s] + goal->chosen[b].impingement.most[s] > 0) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* A chosen flux depends on all the gas on its way, down to the density at its boundary. */
static void LowerToChosen(const Run *run, const PetscReal whole[], const Reading chosen[], PetscReal relevant[])
{
  const PetscInt species = run->gas->count;

  for (PetscInt i = 0; i < run->source->outline.boundaryFaces * species; i++) {
    const MeshFace *face = &run->source->face[i / species];
    const Reading *own = &chosen[face->boundary];
    const PetscInt s = i % species;
    if (own->impingement.mean[s] + own->impingement.least[s] + own->impingement.most[s] + own->totals.massFlow[s] > 0)
      relevant[s] = fmin(relevant[s], exp(((const Moments *)whole)[face->cell[0] * species + s].flow.n));
  }
}

static PetscErrorCode Choose(const Run *run, const PetscReal whole[], PetscReal relevant[], const SizesGoal *goal,
                             Refinement *refinement)
{
  const MeshSource *source = run->source;
  const MeshOutline *outline = &source->outline;
  PetscReal *error;

  PetscFunctionBeginUser;
  if (goal->chosen) LowerToChosen(run, whole, goal->chosen, relevant);
  PetscCall(PetscCalloc1(outline->cells, &error));
  for (PetscInt c = 0; c < outline->cells; c++)
    for (const MeshSide *side = source->side + source->sideStart[c]; side < source->side + source->sideStart[c + 1];
         side++)
      if (side->neighbour >= 0) error[c] += ErrorAtSide(run, whole, relevant, c, side);
  const PetscReal each = ErrorPerCell(outline, error, goal->atWalls ? sqrt(goal->gain) : goal->gain);
  const Refinement old = *refinement;
  PetscCall(PetscMalloc1(old.points + outline->cells + outline->boundaryFaces, &refinement->point));
  PetscCall(PetscArraycpy(refinement->point, old.point, old.points));
  for (PetscInt c = 0; c < outline->cells; c++) {
    const PetscReal shrinking = Shrinking(outline->dim, error[c], each);
    if (shrinking < 1) AddPoint(source, source->cell[c].centre, shrinking * SizeOfCell(source, c), refinement);
  }
  for (const MeshFace *face = source->face; face < source->face + outline->boundaryFaces; face++)
    if ((goal->atWalls && run->boundaries->boundary[face->boundary].type->solid) ||
        HasChosenExtreme(run, goal, face->boundary))
      AddPoint(source, face->centre, pow(goal->gain, -1 / MESH_ORDER) * SizeOfFace(outline, face), refinement);
  PetscCall(PetscFree(error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SizesFromFlow(const Run *run, const SizesGoal *goal, Refinement *refinement)
{
  PetscReal *whole, densest[GAS_MAX_SPECIES];

  PetscFunctionBeginUser;
  refinement->fitted = PETSC_TRUE;
  PetscCall(MeshLargest(run->mesh, run->gas->count, REALS_IN(Moments), &run->next.moments->flow.n, densest));
  PetscCall(WholeGatherMoments(run, &whole));
  CallOnRoot(run->comm, Choose(run, whole, densest, goal, refinement));
  PetscCall(PetscFree(whole));
  PetscFunctionReturn(PETSC_SUCCESS);
}
