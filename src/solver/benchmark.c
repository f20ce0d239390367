/* Times a sweep beside the least that it could cost: one pass over f in memory. */
#include "solver/solver.h"
#include <sys/resource.h>

PetscErrorCode SolverBenchmark(Gsis gsis)
{
  PetscReal pass = INFINITY, sweep = INFINITY;
  const PetscReal unknowns = (PetscReal)SolverUnknowns(gsis);
  struct rusage usage;

  PetscFunctionBeginUser;
  for (int repeat = 0; repeat < 4; repeat++) {
    PetscCallMPI(MPI_Barrier(gsis->comm));
    PetscReal start = MPI_Wtime();
    PetscCall(SolverSweep(gsis));
    sweep = fmin(sweep, MPI_Wtime() - start);
    start = MPI_Wtime();
    PetscCall(KineticScale(gsis->kinetic, 1 + 1e-15));
    PetscCallMPI(MPI_Barrier(gsis->comm));
    pass = fmin(pass, MPI_Wtime() - start);
  }
  (void)getrusage(RUSAGE_SELF, &usage);
  PetscReal peak = 1024.0 * (PetscReal)usage.ru_maxrss;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &peak, 1, MPIU_REAL, MPI_SUM, gsis->comm));
  PetscCall(PetscPrintf(gsis->comm,
                        "Benchmark: sweep %.4g s (%.3g ns per value), memory pass %.4g s (%.3g ns per value), ratio "
                        "%.3g; f %.4g GB, peak memory %.4g GB\n",
                        sweep, 1e9 * sweep / unknowns, pass, 1e9 * pass / unknowns, sweep / pass, 8e-9 * unknowns,
                        1e-9 * peak));
  PetscFunctionReturn(PETSC_SUCCESS);
}
