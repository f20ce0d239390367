/* What a run says about itself before it iterates. */
#include "boundary/types.h"
#include "solver/solver.h"

PetscErrorCode SolverViewProblem(Gsis gsis)
{
  const MeshOutline *outline = &gsis->source->outline;
  const Units *units = &gsis->gas->units;
  const char *metres = units->si ? " m" : "";
  PetscReal range[2] = {INFINITY, 0};

  PetscFunctionBeginUser;
  if (gsis->viewed) PetscFunctionReturn(PETSC_SUCCESS);
  gsis->viewed = PETSC_TRUE;
  PetscCall(GasView(gsis->gas, gsis->comm));
  PetscCall(PetscPrintf(gsis->comm, "Mesh: %" PetscInt_FMT " cells, %dD%s; bounding box", outline->cells,
                        (int)outline->dim, outline->axisymmetric ? " turned about the x axis" : ""));
  for (PetscInt d = 0; d < outline->dim; d++)
    PetscCall(PetscPrintf(gsis->comm, "%s [%g, %g]", d ? " x" : "", outline->lower[d] * units->length,
                          outline->upper[d] * units->length));
  PetscCall(PetscPrintf(gsis->comm, "%s\n", metres));
  for (PetscInt b = 0; b < outline->boundaryCount; b++) {
    const Boundary *boundary = &gsis->boundaries->boundary[b];
    PetscCall(PetscPrintf(gsis->comm, "  %-14s %-10s area %g\n", boundary->where->name, boundary->type->name,
                          boundary->where->area * BoundaryAreaUnit(boundary)));
  }
  for (PetscInt s = 0; s < gsis->gas->count; s++) {
    range[0] = fmin(range[0], gsis->demand[s].knudsen);
    range[1] = fmax(range[1], gsis->demand[s].knudsen);
  }
  PetscCall(PetscPrintf(gsis->comm, "Kn: %.3g to %.3g over the species, for the mean density and a width of %.3g%s\n",
                        range[0], range[1], BoundariesWidth(gsis->boundaries) * units->length, metres));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SolverViewGrids(Gsis gsis)
{
  const PetscInt ranks = gsis->chosen.spaceRanks * gsis->chosen.velocityRanks;

  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < gsis->gas->count; s++) {
    const VelocityGrid *grid = gsis->grid[s];
    PetscCall(PetscPrintf(gsis->comm,
                          "%s of %s: %s, %" PetscInt_FMT " nodes in %" PetscInt_FMT " blocks of %" PetscInt_FMT
                          ", speeds up to %.3g%s\n",
                          gsis->drafting ? "Draft velocity grid" : "Velocity grid", gsis->gas->species[s].name,
                          RuleTypes[grid->type], grid->nodes, grid->blocks, grid->width,
                          grid->fastest * gsis->gas->units.speed, gsis->gas->units.si ? " m/s" : ""));
  }
  if (gsis->drafting) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscPrintf(gsis->comm,
                        "Ranks: %" PetscInt_FMT " over space x %" PetscInt_FMT
                        " over velocity; %.3g values of f; memory needed: %.3g GB\n",
                        gsis->chosen.spaceRanks, gsis->chosen.velocityRanks, (double)SolverUnknowns(gsis),
                        1e-9 * ranks * SolverMemoryPerRank(gsis)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GsisView(Gsis gsis)
{
  PetscFunctionBeginUser;
  PetscCheck(gsis->synthetic, gsis->comm, PETSC_ERR_ORDER, "Call GsisSetFromOptions() first");
  PetscCall(SolverViewProblem(gsis));
  PetscCall(SolverViewGrids(gsis));
  if (!gsis->kinetic)
    PetscCall(PetscPrintf(
        gsis->comm, "Automatic grids grow if the flow turns out faster, hotter or colder than its boundaries.\n"));
  PetscFunctionReturn(PETSC_SUCCESS);
}
