#include "run/view.h"
#include "boundary/type.h"
#include "run/memory.h"
#include "run/requirement.h"

/* The range of what is given on a boundary, where that varies. */
static PetscErrorCode ViewRanges(Run *run, const Boundary *boundary)
{
  const Units *units = &run->gas->units;
  const char *const name[][2] = {
      {"temperature", " K"}, {"pressure", " Pa"}, {"speed", " m/s"}, {"outgassing", " kg/(s m^2)"}};

  PetscFunctionBeginUser;
  for (int i = boundary->balances; i < (boundary->type->solid ? 4 : 3) && boundary->varies; i++) {
    PetscReal least = INFINITY, most = 0;

    for (PetscInt k = 0; k < boundary->where->faces; k++) {
      const Flow *flow = &boundary->face[k].flow;
      PetscReal value[] = {flow->T * units->temperature, flow->n * flow->T * units->pressure,
                           VectorNorm(flow->u) * units->speed, 0};
      for (PetscInt s = 0; s < run->gas->count; s++)
        value[3] +=
            boundary->amount[k * run->gas->count + s] * run->gas->species[s].mass * units->pressure / units->speed;
      least = fmin(least, value[i]), most = fmax(most, value[i]);
    }
    if (most > (1 + 1e-9) * least)
      PetscCall(
          PetscPrintf(run->comm, "    %s from %.5g to %.5g%s\n", name[i][0], least, most, units->si ? name[i][1] : ""));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RunViewProblem(Run *run)
{
  const MeshOutline *outline = &run->source->outline;
  const Units *units = &run->gas->units;
  const char *metres = units->si ? " m" : "";
  PetscReal range[2] = {INFINITY, 0};

  PetscFunctionBeginUser;
  if (run->viewed) PetscFunctionReturn(PETSC_SUCCESS);
  run->viewed = PETSC_TRUE;
  PetscCall(GasView(run->gas, run->comm));
  PetscCall(PetscPrintf(run->comm, "Mesh: %" PetscInt_FMT " cells, %dD%s; bounding box", outline->cells,
                        (int)outline->dim, outline->axisymmetric ? " turned about the x axis" : ""));
  for (PetscInt d = 0; d < outline->dim; d++)
    PetscCall(PetscPrintf(run->comm, "%s [%g, %g]", d ? " x" : "", outline->lower[d] * units->length,
                          outline->upper[d] * units->length));
  PetscCall(PetscPrintf(run->comm, "%s\n", metres));
  for (PetscInt b = 0; b < outline->boundaryCount; b++) {
    const Boundary *boundary = &run->boundaries->boundary[b];
    PetscCall(PetscPrintf(run->comm, "  %-14s %-10s area %g\n", boundary->where->name, boundary->type->name,
                          boundary->where->area * BoundaryAreaUnit(boundary)));
    PetscCall(ViewRanges(run, boundary));
  }
  for (PetscInt s = 0; s < run->gas->count; s++) {
    range[0] = fmin(range[0], RunKnudsen(run, s));
    range[1] = fmax(range[1], RunKnudsen(run, s));
  }
  PetscCall(PetscPrintf(
      run->comm, "Kn: %.3g to %.3g over the species, for the mean density and a characteristic length of %.3g%s\n",
      range[0], range[1], BoundariesLength(run->boundaries) * units->length, metres));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ViewChords(Run *run, PetscInt ranks)
{
  const MolecularSizes sizes = MolecularGetSizes(run->molecular);

  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < run->gas->count; s++)
    PetscCall(PetscPrintf(run->comm, "Chords of %s: %.0f, %s collisions; holes: %" PetscInt_FMT "\n",
                          run->gas->species[s].name, sizes.chords[s], sizes.colliding ? "with" : "without",
                          sizes.holes));
  PetscCall(PetscPrintf(run->comm, "Ranks: %" PetscInt_FMT " over chords; memory needed: %.3g GB\n", ranks,
                        1e-9 * ranks * RunMemoryPerRank(run)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RunViewGrids(Run *run)
{
  const PetscInt ranks = run->chosen.spaceRanks * run->chosen.velocityRanks;

  PetscFunctionBeginUser;
  if (run->molecular) PetscFunctionReturn(ViewChords(run, ranks));
  for (PetscInt s = 0; s < run->gas->count; s++) {
    const VelocityGrid *grid = run->grid[s];
    PetscCall(PetscPrintf(run->comm,
                          "%s of %s: %s, %" PetscInt_FMT " nodes in %" PetscInt_FMT " blocks of %" PetscInt_FMT
                          ", speeds up to %.3g%s\n",
                          run->drafting ? "Draft velocity grid" : "Velocity grid", run->gas->species[s].name,
                          RuleTypes[grid->type], grid->nodes, grid->blocks, grid->width,
                          grid->fastest * run->gas->units.speed, run->gas->units.si ? " m/s" : ""));
  }
  if (run->drafting) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscPrintf(run->comm,
                        "Ranks: %" PetscInt_FMT " over space x %" PetscInt_FMT
                        " over velocity; %.3g values of f; memory needed: %.3g GB\n",
                        run->chosen.spaceRanks, run->chosen.velocityRanks, (double)RunUnknowns(run),
                        1e-9 * ranks * RunMemoryPerRank(run)));
  PetscFunctionReturn(PETSC_SUCCESS);
}
