#include "io/impingement.h"
#include "base/vector.h"
#include "io/totals.h"

PetscReal IncidentFlux(const Gas *gas, PetscInt s, const Flux *arrivals)
{
  return arrivals->mass / gas->species[s].mass * gas->units.numberDensity * gas->units.speed;
}

PetscErrorCode ImpingementGet(const Solution *solution, Impingement impingement[])
{
  const Mesh *mesh = solution->mesh;
  const PetscInt count = mesh->outline->boundaryCount, species = solution->gas->count;
  PetscReal(*bound)[2]; /* of the flux and of its negative, from above */

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(impingement, count));
  PetscCall(PetscMalloc1(count * species, &bound));
  for (PetscInt i = 0; i < count * species; i++) bound[i][0] = bound[i][1] = -INFINITY;
  for (PetscInt f = 0; f < mesh->boundaryFaces; f++) {
    const MeshFace *face = &mesh->face[f];
    if (face->area == 0) continue;
    const PetscReal share = face->area / mesh->outline->boundary[face->boundary].area;
    const BoundaryTotals load = SolutionFaceLoad(solution, f);
    Impingement *own = &impingement[face->boundary];

    own->pressure += share * VectorDot(load.force, face->normal);
    for (PetscInt s = 0; s < species; s++) {
      const PetscReal flux = IncidentFlux(solution->gas, s, &solution->arrivals[f * species + s]);
      PetscReal *sofar = bound[face->boundary * species + s];
      own->mean[s] += share * flux;
      sofar[0] = fmax(sofar[0], flux), sofar[1] = fmax(sofar[1], -flux);
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, impingement, (PetscMPIInt)(count * REALS_IN(Impingement)), MPIU_REAL,
                             MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bound, (PetscMPIInt)(2 * count * species), MPIU_REAL, MPI_MAX, mesh->comm));
  for (PetscInt i = 0; i < count * species; i++) {
    if (bound[i][0] == -INFINITY) continue;
    impingement[i / species].most[i % species] = bound[i][0];
    impingement[i / species].least[i % species] = -bound[i][1];
  }
  PetscCall(PetscFree(bound));
  PetscFunctionReturn(PETSC_SUCCESS);
}
