/* Scharfetter and Gummel's fluxes between cell centres make an M-matrix, so every share is positive. It may span more
 * decades than a Krylov method resolves, so the unknown is the share over its last estimate, and the solve is repeated.
 */
#include "synthetic/shares.h"
#include "boundary/type.h"
#include "mesh/aggregate.h"
#include "synthetic/diffusion.h"
#include <petscksp.h>

typedef struct {
  const Equations *mixture, *one;
  const Flow *typical;
  PetscInt s;
  PetscReal *diffusivity, *estimate; /* per local cell */
  PetscInt *row;
  PetscReal (*rate)[2]; /* per face: the molecules that leave each side, per unit of its share */
  Mat matrix;
  Vec right, ratio;
  KSP ksp;
} Problem;

/* Bosanquet's sum of the resistances of collisions and of walls. */
static PetscReal Diffusivity(const Problem *self, PetscInt c)
{
  const Gas *gas = self->mixture->gas;
  const Flow *state = &self->one->point[c].flow;
  Relaxation relaxation[GAS_MAX_SPECIES];
  Flow flow[GAS_MAX_SPECIES];
  const PetscReal scale = state->n / GasMixtureFlow(gas, self->typical).n;

  for (PetscInt r = 0; r < gas->count; r++) flow[r] = (Flow){.n = scale * self->typical[r].n, .T = state->T};
  ModelRelaxation(gas, flow, relaxation);
  const PetscReal variance = state->T / gas->species[self->s].mass;
  return variance / (relaxation[self->s].dragRate + sqrt(variance) / self->mixture->length);
}

/* Of diffusion alone, against a stream of `molecules`. */
static PetscReal Fitted(PetscReal conductance, PetscReal molecules)
{
  return conductance * Bernoulli(Splat(fabs(molecules) / conductance))[0];
}

/* Sets the rates of a boundary face. The second is the inflow, whatever the share. */
static void SetBoundary(const Problem *self, PetscInt f, PetscReal molecules, PetscReal rate[2])
{
  const Gas *gas = self->mixture->gas;
  const MeshFace *face = &self->one->mesh->face[f];
  const Boundary *boundary = &self->mixture->boundaries->boundary[face->boundary];
  const Flow *state = &self->one->point[face->cell[0]].flow;

  if (boundary->nominal.n > 0) {
    const PetscReal depth = VectorDot(face->offset[0], face->normal);
    const PetscReal layer = Fitted(state->n * self->diffusivity[face->cell[0]] / depth, molecules);
    const PetscReal exchange = 1 / (1 / layer + 1 / (state->n * Effusion(gas->species[self->s].mass, state->T)));
    rate[0] = exchange + fmax(molecules, 0);
    rate[1] = (exchange + fmax(-molecules, 0)) * BoundaryAmountAt(boundary, face->id)[self->s] /
              BoundaryFlowAt(boundary, face->id)->n;
    return;
  }
  /* What the face takes from the one gas is shared out as the species strike it and stay. */
  PetscReal taken = molecules, own = 0, all = 0, density = 0;
  for (PetscInt r = 0; r < gas->count; r++) {
    const PetscReal fed = boundary->type->solid ? BoundaryAmountAt(boundary, face->id)[r] : boundary->supply[r];
    const PetscReal stays = BoundaryCaptureAt(boundary, face->id, r) / sqrt(gas->species[r].mass);
    if (r == self->s) own = stays, rate[1] = fed;
    taken += fed, all += self->typical[r].n * stays, density += self->typical[r].n;
  }
  rate[0] = own > 0 ? fmax(taken, 0) * own * density / all : 0;
}

static void SetRates(Problem *self)
{
  const Mesh *mesh = self->one->mesh;

  for (PetscInt c = 0; c < mesh->near; c++) self->diffusivity[c] = Diffusivity(self, c);
  for (PetscInt f = 0; f < mesh->faces; f++) {
    const MeshFace *face = &mesh->face[f];
    const PetscReal molecules = self->one->flux[f].mass / self->one->gas->species->mass;
    PetscReal resistance = 0, *rate = self->rate[f];
    if (f < mesh->boundaryFaces && face->area > 0) SetBoundary(self, f, molecules, rate);
    for (int side = 0; side < 2 && f >= mesh->boundaryFaces; side++)
      resistance += fabs(VectorDot(face->offset[side], face->normal)) /
                    (self->one->point[face->cell[side]].flow.n * self->diffusivity[face->cell[side]]);
    for (int side = 0; side < 2; side++) {
      if (f >= mesh->boundaryFaces)
        rate[side] = Fitted(1 / resistance, molecules) + fmax(side ? -molecules : molecules, 0);
      rate[side] *= face->area;
    }
  }
}

/* Each row is divided by its diagonal. */
static PetscErrorCode Assemble(Problem *self)
{
  const Mesh *mesh = self->one->mesh;
  PetscScalar *right;

  PetscFunctionBeginUser;
  PetscCall(MatZeroEntries(self->matrix));
  PetscCall(VecGetArrayWrite(self->right, &right));
  for (PetscInt c = 0; c < mesh->owned; c++) {
    PetscInt column[MESH_MAX_SIDES + 1] = {self->row[c]}, count = 1;
    PetscReal value[MESH_MAX_SIDES + 1] = {0};
    right[c] = SYNTHETIC_FAINTEST * self->mixture->scale[self->s] * mesh->cell[c].volume / self->mixture->length;
    for (const MeshSide *side = mesh->side + mesh->sideStart[c]; side < mesh->side + mesh->sideStart[c + 1]; side++) {
      const PetscReal *rate = self->rate[side->face];
      const int own = side->neighbour >= 0 && VectorDot(side->area, mesh->face[side->face].normal) < 0;
      value[0] += rate[own] * self->estimate[c];
      if (side->neighbour < 0) right[c] += rate[1];
      if (side->neighbour < 0) continue;
      column[count] = self->row[side->neighbour];
      value[count++] = -rate[!own] * self->estimate[side->neighbour];
    }
    right[c] /= value[0];
    for (PetscInt k = count - 1; k >= 0; k--) value[k] /= value[0];
    PetscCall(MatSetValues(self->matrix, 1, column, count, column, value, ADD_VALUES));
  }
  PetscCall(VecRestoreArrayWrite(self->right, &right));
  PetscCall(MatAssemblyBegin(self->matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(self->matrix, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Solve(Problem *self)
{
  const Mesh *mesh = self->one->mesh;
  const PetscScalar *ratio;
  PetscReal least = 0;

  PetscFunctionBeginUser;
  SetRates(self);
  for (PetscInt c = 0; c < mesh->cells; c++) self->estimate[c] = self->typical[self->s].n;
  for (PetscReal reach = 1; !(least > SHARE_REACH) && reach > SYNTHETIC_FAINTEST; reach *= SHARE_REACH) {
    PetscCall(Assemble(self));
    PetscCall(KSPSolve(self->ksp, self->right, self->ratio));
    PetscCall(VecMin(self->ratio, NULL, &least));
    PetscCall(VecGetArrayRead(self->ratio, &ratio));
    for (PetscInt c = 0; c < mesh->owned; c++)
      self->estimate[c] *= isfinite(ratio[c]) ? fmax(ratio[c], SHARE_REACH) : 1;
    PetscCall(VecRestoreArrayRead(self->ratio, &ratio));
    PetscCall(MeshUpdateGhosts(mesh, 1, self->estimate));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Create(Problem *self)
{
  const Mesh *mesh = self->one->mesh;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc3(mesh->cells, &self->diffusivity, mesh->cells, &self->estimate, mesh->faces, &self->rate));
  PetscCall(MatCreateAIJ(mesh->comm, mesh->owned, mesh->owned, PETSC_DETERMINE, PETSC_DETERMINE, MESH_MAX_SIDES + 1,
                         NULL, MESH_MAX_SIDES, NULL, &self->matrix));
  PetscCall(MatCreateVecs(self->matrix, &self->ratio, &self->right));
  PetscCall(MeshNumberGroups(mesh, mesh->owned, NULL, &self->row));
  PetscCall(KSPCreate(mesh->comm, &self->ksp));
  PetscCall(KSPSetOperators(self->ksp, self->matrix, self->matrix));
  PetscCall(KSPSetType(self->ksp, KSPBCGS));
  PetscCall(KSPSetTolerances(self->ksp, SHARE_TOLERANCE, 0, PETSC_MAX_REAL, SHARE_STEPS));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SharesSolve(const Equations *mixture, const Equations *one, const Flow typical[], PetscReal share[])
{
  const PetscInt species = mixture->species, cells = one->mesh->owned;
  Problem problem = {.mixture = mixture, .one = one, .typical = typical};

  PetscFunctionBeginUser;
  PetscCall(Create(&problem));
  for (; problem.s < species; problem.s++) {
    PetscCall(Solve(&problem));
    for (PetscInt c = 0; c < cells; c++) share[c * species + problem.s] = problem.estimate[c];
  }
  for (PetscReal *cell = share; cell < share + cells * species; cell += species) {
    PetscReal sum = 0;
    for (PetscInt s = 0; s < species; s++) sum += cell[s];
    for (PetscInt s = 0; s < species; s++) cell[s] /= sum;
  }
  PetscCall(KSPDestroy(&problem.ksp));
  PetscCall(VecDestroy(&problem.right));
  PetscCall(VecDestroy(&problem.ratio));
  PetscCall(MatDestroy(&problem.matrix));
  PetscCall(PetscFree3(problem.diffusivity, problem.estimate, problem.rate));
  PetscCall(PetscFree(problem.row));
  PetscFunctionReturn(PETSC_SUCCESS);
}
