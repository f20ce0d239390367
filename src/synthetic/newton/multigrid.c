/* A coarse equation is the sum of its cells' equations, and its unknown a change common to them all. */
#include "synthetic/newton/multigrid.h"
#include "base/text.h"
#include "base/vector.h"
#include "mesh/aggregate.h"
#include "synthetic/newton/tuning.h"

#define MAX_LEVELS 24
#define PREFIX "-synthetic_"

typedef struct {
  PetscInt count, start, total; /* groups on this rank, before it, and on all */
  PetscInt *number;             /* global group of each local cell */
  PetscReal *diagonal;          /* during an assembly: each group's own block, which most terms add to */
  Mat matrix, interpolation;    /* the latter to the next finer level */
} Level;

struct Multigrid {
  const Mesh *mesh;
  PetscInt variables, block, levels;
  PetscInt parts;                         /* a cell's unknowns make so many blocks of a matrix */
  PetscInt colours, *colour, traceColour; /* the last is -1 if the matrices make no use of traces */
  PetscInt entries;                       /* in a block of derivatives */
  PetscInt assembled;                     /* levels with a matrix of ours; PETSc forms Galerkin products for the rest */
  PetscBool factorised;                   /* the default is a direct solve */
  PetscBool cycle;                        /* the preconditioner is PCMG */
  MatType type;
  Level level[MAX_LEVELS]; /* finest first */
  PetscReal *negated;
};

/* Whether the matrices hold the derivatives of one part's equations by another part's unknowns. */
static PetscBool Couples(const Multigrid *self, PetscInt row, PetscInt column)
{
  return row == column || self->colour[column] != self->traceColour;
}

static PetscErrorCode Number(const Mesh *mesh, PetscInt count, const PetscInt group[], Level *level)
{
  PetscFunctionBeginUser;
  level->count = count;
  PetscCallMPI(MPI_Scan(&count, &level->start, 1, MPIU_INT, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Allreduce(&count, &level->total, 1, MPIU_INT, MPI_SUM, mesh->comm));
  level->start -= count;
  PetscCall(MeshNumberGroups(mesh, count, group, &level->number));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc indexes a rank's stored values with a PetscInt, and BAIJ does not check it. A direct solve gathers them all. */
static PetscErrorCode CheckValues(const Multigrid *self, PetscReal values)
{
  PetscFunctionBeginUser;
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, &values, 1, MPIU_REAL, self->factorised ? MPI_SUM : MPI_MAX, self->mesh->comm));
  InputCheck(
      values < PETSC_MAX_INT,
      "The synthetic equations' matrix needs %.3g values on one rank, but this PETSc's indices stop at %.3g. Use %s, "
      "or a PETSc configured with --with-64-bit-indices",
      values, (double)PETSC_MAX_INT, self->factorised ? "fewer cells" : "more ranks");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateMatrix(const Multigrid *self, Level *level)
{
  const Mesh *mesh = self->mesh;
  const PetscInt size = level->count * self->block;
  PetscInt *inside, *outside;

  PetscFunctionBeginUser;
  PetscCall(MatCreate(mesh->comm, &level->matrix));
  PetscCall(MatSetSizes(level->matrix, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetType(level->matrix, self->type));
  PetscCall(PetscCalloc2(level->count * self->parts + 1, &inside, level->count * self->parts + 1, &outside));
  /* Counts each distinct neighbour of each group, by sorting the pairs. */
  PetscInt pairs = 0, *row, *column;
  PetscCall(PetscMalloc2(mesh->sideStart[mesh->owned] + mesh->owned, &row, mesh->sideStart[mesh->owned] + mesh->owned,
                         &column));
  for (PetscInt c = 0; c < mesh->owned; c++)
    for (PetscInt k = mesh->sideStart[c]; k <= mesh->sideStart[c + 1]; k++) {
      const PetscInt other = k < mesh->sideStart[c + 1] ? mesh->side[k].neighbour : c;
      if (other < 0) continue;
      row[pairs] = level->number[c] - level->start;
      column[pairs++] = level->number[other];
    }
  PetscCall(PetscSortIntWithArray(pairs, row, column));
  for (PetscInt from = 0, to = 0; from < pairs; from = to) {
    while (to < pairs && row[to] == row[from]) to++;
    PetscInt distinct = to - from;
    PetscCall(PetscSortRemoveDupsInt(&distinct, column + from));
    for (PetscInt k = from; k < from + distinct; k++)
      for (PetscInt i = 0; i < self->parts * self->parts; i++) {
        PetscInt *count = column[k] >= level->start && column[k] < level->start + level->count ? inside : outside;
        count[row[from] * self->parts + i / self->parts] += Couples(self, i / self->parts, i % self->parts);
      }
  }
  PetscReal values = 0;
  for (PetscInt i = 0; i < level->count * self->parts; i++) values += inside[i] + outside[i];
  PetscCall(CheckValues(self, values * PetscSqr((PetscReal)self->block / self->parts)));
  PetscCall(MatXAIJSetPreallocation(level->matrix, self->block / self->parts, inside, outside, NULL, NULL));
  PetscCall(MatSetOption(level->matrix, MAT_ROW_ORIENTED, PETSC_FALSE));
  PetscCall(MatSetOption(level->matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  PetscCall(PetscFree2(inside, outside));
  PetscCall(PetscFree2(row, column));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateInterpolation(const Multigrid *self, const Level *fine, Level *coarse)
{
  Mat scalar;

  PetscFunctionBeginUser;
  PetscCall(MatCreateAIJ(self->mesh->comm, fine->count, coarse->count, fine->total, coarse->total, 1, NULL, 0, NULL,
                         &scalar));
  for (PetscInt c = 0; c < self->mesh->owned; c++)
    PetscCall(MatSetValue(scalar, fine->number[c], coarse->number[c], 1, INSERT_VALUES));
  PetscCall(MatAssemblyBegin(scalar, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(scalar, MAT_FINAL_ASSEMBLY));
  PetscCall(MatCreateMAIJ(scalar, self->block, &coarse->interpolation));
  PetscCall(MatDestroy(&scalar));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsOneOf(const char *word, const char *const words[])
{
  while (word && *words && strcasecmp(word, *words) != 0) words++;
  return (PetscBool)(word && *words);
}

/* PETSc reads the preconditioner's options only after it has the matrices, whose number and type depend on them.
 * `levels` stays 0 if their number is ours to choose. */
static PetscErrorCode Anticipate(Multigrid *self, PetscInt species, PetscInt *levels, PetscBool *galerkin)
{
  const char *pc = OptionsPeek(PREFIX "pc_type"), *products = OptionsPeek(PREFIX "pc_mg_galerkin");
  const char *const types[] = {MATBAIJ, MATAIJ, NULL};

  PetscFunctionBeginUser;
  if (OptionsPeek(PREFIX "pc_mg_levels") && (!pc || !strcmp(pc, PCMG)))
    PetscCall(OptionsInt(PREFIX "pc_mg_levels", "Levels of the multigrid cycle", RANGE_POSITIVE, levels, NULL));
  self->cycle = pc ? !strcmp(pc, PCMG) : *levels || !self->factorised;
  if (IsOneOf(products, (const char *const[]){"", "true", "yes", "1", NULL}))
    PetscCall(PetscOptionsSetValue(NULL, PREFIX "pc_mg_galerkin", "both"));
  *galerkin = self->cycle && products && strcasecmp(products, "none") != 0;
  PetscInt type = *galerkin || IsOneOf(pc, (const char *const[]){PCGAMG, PCFIELDSPLIT, PCHYPRE, PCML, PCHMG, NULL});
  if (OptionsPeek(PREFIX "mat_type") && !type)
    PetscCall(OptionsChoice(PREFIX "mat_type", "Of the preconditioner's matrices", types, &type, NULL));
  self->type = types[type];
  /* BAIJ has unrolled kernels for one species' 4 or 5 unknowns, but none for their multiples. */
  self->parts = type ? 1 : species;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Colour(Multigrid *self, PetscInt species, const PetscBool trace[])
{
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(species, &self->colour));
  self->traceColour = -1;
  for (PetscInt s = 0; s < species; s++) {
    const PetscBool shares = trace && trace[s] && self->parts > 1;
    if (shares && self->traceColour < 0) self->traceColour = self->colours++;
    self->colour[s] = shares ? self->traceColour : self->colours++;
  }
  self->entries = self->block * self->colours * self->variables;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MultigridCreate(const Mesh *mesh, PetscInt species, PetscInt variables, const PetscBool trace[],
                               Multigrid **multigrid)
{
  /* A 1D matrix is banded, so its factors are no larger than it is. */
  const PetscInt block = species * variables, dim = mesh->outline->dim,
                 direct = dim == 1 ? PETSC_MAX_INT : DIRECT_UNKNOWNS / block;
  PetscInt *group, count = mesh->owned, wanted = 0;
  PetscBool galerkin = PETSC_FALSE;
  Multigrid *self;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&self));
  *(*multigrid = self) =
      (Multigrid){.mesh = mesh, .variables = variables, .block = block, .factorised = mesh->outline->cells <= direct};
  PetscCall(Anticipate(self, species, &wanted, &galerkin));
  PetscCall(Colour(self, species, trace));
  PetscCall(PetscMalloc1(self->entries, &self->negated));
  PetscCall(PetscMalloc1(mesh->owned + 1, &group));
  for (PetscInt c = 0; c < mesh->owned; c++) group[c] = c;
  for (Level *level = self->level;; level++) {
    PetscCall(Number(mesh, count, group, level));
    if (!galerkin || !self->levels) PetscCall(CreateMatrix(self, &self->level[self->assembled++]));
    if (self->levels++) PetscCall(CreateInterpolation(self, level - 1, level));
    const PetscBool stalled = self->levels > 1 && level->total > STALLED_COARSENING * level[-1].total;
    if (!self->cycle || (wanted ? self->levels == wanted : level->total <= direct)) break;
    if (stalled || self->levels == MAX_LEVELS) break;
    for (PetscInt pass = 0; pass < dim; pass++) PetscCall(AggregatePairs(mesh, BOND_CONDUCTANCE, &count, group));
  }
  PetscCall(PetscFree(group));
  InputCheck(wanted <= self->levels, PREFIX "pc_mg_levels %" PetscInt_FMT ": this mesh allows at most %" PetscInt_FMT,
             wanted, self->levels);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MultigridDestroy(Multigrid **multigrid)
{
  PetscFunctionBeginUser;
  if (!*multigrid) PetscFunctionReturn(PETSC_SUCCESS);
  for (Level *level = (*multigrid)->level; level < (*multigrid)->level + (*multigrid)->levels; level++) {
    PetscCall(PetscFree(level->number));
    PetscCall(MatDestroy(&level->matrix));
    PetscCall(MatDestroy(&level->interpolation));
  }
  PetscCall(PetscFree((*multigrid)->colour));
  PetscCall(PetscFree((*multigrid)->negated));
  PetscCall(PetscFree(*multigrid));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const PetscInt *MultigridColours(const Multigrid *multigrid, PetscInt *count)
{
  *count = multigrid->colours;
  return multigrid->colour;
}

Mat MultigridMatrix(const Multigrid *multigrid)
{
  return multigrid->level[0].matrix;
}

PetscBool MultigridIsFactorised(const Multigrid *multigrid)
{
  return multigrid->factorised && multigrid->levels == 1;
}

static PetscErrorCode SetDefault(const char *prefix, const char *suffix, const char *value)
{
  char name[2 * NAME_LENGTH] = "";

  TextAppend(name, sizeof name, "%s%s", prefix, suffix);
  return OptionsSetDefault(name, value);
}

/* GAMG's own defaults are for symmetric, elliptic equations. It makes its smoothers late, so only options reach them.
 */
static PetscErrorCode PrepareGamg(const char *prefix)
{
  char name[2 * NAME_LENGTH] = "";

  PetscFunctionBeginUser;
  TextAppend(name, sizeof name, "%spc_type", prefix);
  if (!IsOneOf(OptionsPeek(name), (const char *const[]){PCGAMG, NULL})) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SetDefault(prefix, "pc_gamg_agg_nsmooths", "0"));
  PetscCall(SetDefault(prefix, "mg_levels_ksp_type", KSPRICHARDSON));
  PetscCall(SetDefault(prefix, "mg_levels_pc_type", PCBJACOBI));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc would make a field of each unknown, but pressure and velocity must stay together. */
static PetscErrorCode SplitFields(const Multigrid *self, PC pc)
{
  const char *const names[] = {"flow", "temperature"};
  const PetscInt temperature = self->mesh->outline->dim == 3 ? 4 : 3; /* the place of ln T among a species' unknowns */

  PetscFunctionBeginUser;
  PetscCall(PCSetType(pc, PCFIELDSPLIT));
  PetscCall(PCFieldSplitSetBlockSize(pc, self->block));
  for (int field = 0; field < 2; field++) {
    char prefix[NAME_LENGTH] = "";
    PetscInt unknown[self->block], count = 0;
    for (PetscInt j = 0; j < self->block; j++)
      if ((j % self->variables >= temperature) == field) unknown[count++] = j;
    PetscCall(PCFieldSplitSetFields(pc, names[field], count, unknown, unknown));
    TextAppend(prefix, sizeof prefix, PREFIX "fieldsplit_%s_", names[field]);
    PetscCall(SetDefault(prefix, "pc_type", PCGAMG));
    PetscCall(PrepareGamg(prefix));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MultigridConfigure(const Multigrid *self, PC pc)
{
  PetscMPIInt ranks;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(self->mesh->comm, &ranks));
  const PCType direct = ranks > 1 ? PCREDUNDANT : PCLU;
  PetscCall(PCSetType(pc, self->cycle ? PCMG : direct));
  PetscCall(PCSetUseAmat(pc, PETSC_FALSE));
  PetscCall(PrepareGamg(PREFIX));
  if (IsOneOf(OptionsPeek(PREFIX "pc_type"), (const char *const[]){PCFIELDSPLIT, NULL}) &&
      !OptionsPeek(PREFIX "pc_fieldsplit_0_fields"))
    PetscCall(SplitFields(self, pc));
  if (!self->cycle) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PCMGSetLevels(pc, self->levels, NULL));
  PetscCall(PCMGSetGalerkin(pc, PC_MG_GALERKIN_NONE));
  /* A cascade takes half the passes of this V-cycle, but its errors on a fine mesh cost outer iterations. */
  PetscCall(PCMGSetType(pc, PC_MG_MULTIPLICATIVE));
  for (PetscInt l = 0; l < self->levels; l++) {
    const Level *level = &self->level[self->levels - 1 - l];
    KSP smoother;
    PC inner;
    PetscCall(PCMGGetSmoother(pc, l, &smoother));
    if (level->matrix) PetscCall(KSPSetOperators(smoother, level->matrix, level->matrix));
    PetscCall(KSPSetType(smoother, l ? KSPRICHARDSON : KSPPREONLY));
    PetscCall(KSPSetTolerances(smoother, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 1));
    PetscCall(KSPGetPC(smoother, &inner));
    PetscCall(PCSetType(inner, !l ? direct : ranks > 1 ? PCBJACOBI : PCILU));
    if (!l) PetscCall(PCFactorSetShiftType(inner, MAT_SHIFT_NONE));
    if (l) PetscCall(PCMGSetInterpolation(pc, l, level[1].interpolation));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MultigridBegin(Multigrid *self)
{
  PetscFunctionBeginUser;
  for (Level *level = self->level; level < self->level + self->assembled; level++) {
    PetscCall(MatZeroEntries(level->matrix));
    PetscCall(PetscCalloc1((size_t)level->count * self->entries, &level->diagonal));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddBlock(const Multigrid *self, Mat matrix, PetscInt row, PetscInt column,
                               const PetscReal block[])
{
  PetscInt rows[self->parts];

  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < self->parts; s++) {
    const PetscInt part = column * self->parts + s;
    for (PetscInt r = 0; r < self->parts; r++) rows[r] = Couples(self, r, s) ? row * self->parts + r : -1;
    PetscCall(MatSetValuesBlocked(matrix, self->parts, rows, 1, &part,
                                  block + self->colour[s] * self->variables * self->block, ADD_VALUES));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Add(const Multigrid *self, const Level *level, PetscInt row, PetscInt column,
                          const PetscReal *restrict block)
{
  const size_t size = self->entries;
  PetscReal *restrict diagonal = level->diagonal + (row - level->start) * size;

  if (row != column) return AddBlock(self, level->matrix, row, column, block);
  for (size_t i = 0; i < size; i++) diagonal[i] += block[i];
  return PETSC_SUCCESS;
}

PetscErrorCode MultigridAdd(Multigrid *self, PetscInt from, PetscInt to, PetscInt by, const PetscReal block[])
{
  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < self->entries && to >= 0; i++) self->negated[i] = -block[i];
  for (const Level *level = self->level; level < self->level + self->assembled; level++) {
    const PetscInt *number = level->number;
    if (to >= 0 && number[from] == number[to]) break; /* a flux within a group cancels */
    if (from < self->mesh->owned) PetscCall(Add(self, level, number[from], number[by], block));
    if (to >= 0 && to < self->mesh->owned) PetscCall(Add(self, level, number[to], number[by], self->negated));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MultigridEnd(Multigrid *self)
{
  PetscFunctionBeginUser;
  for (Level *level = self->level; level < self->level + self->assembled; level++) {
    for (PetscInt i = 0; i < level->count; i++)
      PetscCall(AddBlock(self, level->matrix, level->start + i, level->start + i,
                         level->diagonal + (size_t)i * self->entries));
    PetscCall(PetscFree(level->diagonal));
    PetscCall(MatAssemblyBegin(level->matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(level->matrix, MAT_FINAL_ASSEMBLY));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
