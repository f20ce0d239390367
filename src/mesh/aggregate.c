#include "mesh/aggregate.h"
#include "base/vector.h"
#include "mesh/tuning.h"

/* Entry (i, j) is the bond between groups i and j. */
static PetscErrorCode Bonds(const Mesh *mesh, Bond bond, PetscInt count, const PetscInt group[], Mat *graph)
{
  PetscInt *degree;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(count + 1, &degree));
  for (int pass = 0; pass < 2; pass++) {
    if (pass) PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, count, count, 0, degree, graph));
    for (const MeshFace *face = mesh->face + mesh->boundaryFaces; face < mesh->face + mesh->faces; face++) {
      if (face->cell[0] >= mesh->owned || face->cell[1] >= mesh->owned) continue;
      const PetscReal gap = VectorDot(face->offset[0], face->normal) - VectorDot(face->offset[1], face->normal);
      for (int side = 0; side < 2; side++) {
        const PetscInt i = group[face->cell[side]], j = group[face->cell[1 - side]];
        if (i != j && pass) PetscCall(MatSetValue(*graph, i, j, bond == BOND_FACES ? 1 : face->area / gap, ADD_VALUES));
        if (i != j && !pass) degree[i] = PetscMin(degree[i] + 1, count);
      }
    }
  }
  PetscCall(MatAssemblyBegin(*graph, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(*graph, MAT_FINAL_ASSEMBLY));
  PetscCall(PetscFree(degree));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode AggregatePairs(const Mesh *mesh, Bond bond, PetscInt *count, PetscInt group[])
{
  PetscInt *pair, pairs = 0;
  Mat graph;

  PetscFunctionBeginUser;
  PetscCall(Bonds(mesh, bond, *count, group, &graph));
  PetscCall(PetscMalloc1(*count + 1, &pair));
  for (PetscInt i = 0; i < *count; i++) pair[i] = -1;
  for (PetscInt i = 0; i < *count; i++) {
    const PetscInt *other;
    const PetscScalar *strength;
    PetscInt degree, free = -1, any = -1;
    if (pair[i] >= 0) continue;
    PetscCall(MatGetRow(graph, i, &degree, &other, &strength));
    for (PetscInt k = 0; k < degree; k++) {
      if (any < 0 || strength[k] > PAIR_MARGIN * strength[any]) any = k;
      if (pair[other[k]] < 0 && (free < 0 || strength[k] > PAIR_MARGIN * strength[free])) free = k;
    }
    if (free >= 0 && strength[free] > PAIR_WEAKEST * strength[any]) pair[i] = pair[other[free]] = pairs++;
    else pair[i] = any >= 0 && pair[other[any]] >= 0 ? pair[other[any]] : pairs++;
    PetscCall(MatRestoreRow(graph, i, &degree, &other, &strength));
  }
  for (PetscInt c = 0; c < mesh->owned; c++) group[c] = pair[group[c]];
  *count = pairs;
  PetscCall(PetscFree(pair));
  PetscCall(MatDestroy(&graph));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshNumberGroups(const Mesh *mesh, PetscInt count, const PetscInt group[], PetscInt **number)
{
  PetscReal *shared;
  PetscInt end;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Scan(&count, &end, 1, MPIU_INT, MPI_SUM, mesh->comm));
  PetscCall(PetscMalloc1(mesh->cells + 1, &shared));
  PetscCall(PetscMalloc1(mesh->cells + 1, number));
  for (PetscInt c = 0; c < mesh->owned; c++) shared[c] = end - count + (group ? group[c] : c);
  PetscCall(MeshUpdateGhosts(mesh, 1, shared));
  for (PetscInt c = 0; c < mesh->cells; c++) (*number)[c] = (PetscInt)shared[c];
  PetscCall(PetscFree(shared));
  PetscFunctionReturn(PETSC_SUCCESS);
}
