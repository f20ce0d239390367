/* The memory that a run will need, known before any of it is allocated. docs/performance.md derives the figures. */
#include "kinetic/collision.h"
#include "solver/solver.h"
#include <unistd.h>

PetscReal SolverMemoryPerRank(Gsis gsis)
{
  const MeshOutline *outline = &gsis->source->outline;
  const PetscReal species = gsis->gas->count, block = species * (outline->dim == 3 ? 5 : 4);
  const PetscReal space = gsis->chosen.spaceRanks, ranks = space * gsis->chosen.velocityRanks;
  const PetscReal sides = 2.0 * outline->faces / outline->cells, part = outline->cells / space;
  const PetscReal ghosts =
      space > 1 ? fmin(4 * outline->dim * pow(part, 1 - 1.0 / outline->dim), outline->cells - part) : 0;
  PetscReal values = 0, mirrors = 0;

  for (PetscInt s = 0; s < gsis->gas->count; s++)
    values += (PetscReal)gsis->grid[s]->blocks * gsis->grid[s]->width * gsis->grid[s]->components;
  for (PetscInt b = 0; b < outline->boundaryCount; b++)
    if (gsis->boundaries->boundary[b].reflects)
      mirrors += outline->boundary[b].oblique ? 3 * outline->boundary[b].faces / space
                                              : 0.5 * outline->boundary[b].forward / ranks;
  const PetscReal f = values * ((part + ghosts) / gsis->chosen.velocityRanks + mirrors);
  const PetscReal kinetic =
      part * (species * (CollisionSize(gsis->gas->count) + SUMS + 2.5 * sides) + 32 * sides) + 0.03 * f;
  const PetscReal synthetic =
      outline->cells / ranks *
      (2.7 * (sides + 1) * block * block + 50 * block + species * (260 + 16 * gsis->andersonDepth + 14 * sides));
  return 8 * (f + kinetic + synthetic) + 60e6;
}

static PetscReal FirstNumberIn(const char *path)
{
  FILE *file = fopen(path, "r");
  char text[64] = "", *end;

  if (!file) return INFINITY;
  const PetscBool read = fgets(text, sizeof text, file) != NULL;
  (void)fclose(file);
  const PetscReal value = strtod(text, &end);
  return read && end != text ? value : INFINITY;
}

static PetscErrorCode Afford(Gsis gsis, PetscReal perRank, PetscReal values)
{
  const PetscReal machine = (PetscReal)sysconf(_SC_PHYS_PAGES) * (PetscReal)sysconf(_SC_PAGESIZE);
  PetscReal share = fmin(machine, FirstNumberIn("/sys/fs/cgroup/memory.max"));
  PetscMPIInt neighbours, ranks;
  MPI_Comm node;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(gsis->comm, &ranks));
  PetscCallMPI(MPI_Comm_split_type(gsis->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
  PetscCallMPI(MPI_Comm_size(node, &neighbours));
  PetscCallMPI(MPI_Comm_free(&node));
  share /= neighbours;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &share, 1, MPIU_REAL, MPI_MIN, gsis->comm));
  InputCheck(perRank < share,
             "This run needs %.3g GB of memory for %" PetscInt_FMT
             " cells and %.3g values of f, but its ranks have %.3g GB. Use fewer cells or velocities, or more machines",
             1e-9 * ranks * perRank, gsis->source->outline.cells, values, 1e-9 * ranks * share);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverCheckSizes(Gsis gsis)
{
  const MeshOutline *outline = &gsis->source->outline;
  PetscReal values = 0;
  PetscMPIInt ranks;

  PetscFunctionBeginUser;
  for (const RuleOptions *rule = gsis->rule; rule < gsis->rule + gsis->gas->count; rule++)
    values += (PetscReal)outline->cells * rule->size[0] * rule->size[1] *
              (outline->dim == 3       ? rule->size[2] / (rule->type == RULE_POLAR ? 2.0 : 1)
               : outline->axisymmetric ? rule->size[2] / 4.0
                                       : 2);
  PetscCallMPI(MPI_Comm_size(gsis->comm, &ranks));
  PetscCall(Afford(gsis, 8 * values / ranks, values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverCheckMemory(Gsis gsis)
{
  PetscFunctionBeginUser;
  PetscCall(Afford(gsis, SolverMemoryPerRank(gsis), (PetscReal)SolverUnknowns(gsis)));
  const PetscReal indices = (PetscReal)gsis->source->outline.cells *
                            PetscMax(2 * VELOCITY_MAX_WIDTH, gsis->gas->count * CollisionSize(gsis->gas->count));
  InputCheck(
      indices < PETSC_MAX_INT,
      "This run needs indices up to %.3g, but this PETSc's stop at %.3g. Use one configured with --with-64-bit-indices",
      indices, (double)PETSC_MAX_INT);
  PetscFunctionReturn(PETSC_SUCCESS);
}
