/* Options, case layering and shared errors, as a program that links the library meets them. */
#include "base/path.h"
#include "base/text.h"
#include "check.h"
#include "options/case.h"
#include "options/options.h"
#include "options/program.h"
#include <unistd.h>

static PetscErrorCode ReadList(const char *text, PetscReal values[4], PetscInt *count)
{
  PetscFunctionBeginUser;
  PetscCall(PetscOptionsSetValue(NULL, "-list", text));
  PetscCall(OptionsRealList("-list", "", RANGE_ANY, 2, 4, values, count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TestLists(void)
{
  const char *const good[] = {"1,-2.5,3,4", "[1, -2.5, 3, 4]", "1 -2.5 3 4", " ( +1 ,-25e-1 , 3. ,4, ) ",
                              "1,-2.5, 3,4"};
  const char *const bad[][2] = {{"1", "2 to 4"},           {"1,2,3,4,5", "found 5"}, {"1,,2", "entry 2"},
                                {"0, 0,5", "decimal"},     {"0,5;0,5", "decimal"},   {"1,nan", "not finite"},
                                {"1,1e999", "not finite"}, {"1,2K", "unit"},         {"[1,2", "[1"}};
  PetscReal values[4] = {0};
  PetscInt count = 0;

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(good); i++) {
    PetscCall(ReadList(good[i], values, &count));
    CheckTrue(count == 4 && values[0] == 1 && values[1] == -2.5 && values[2] == 3 && values[3] == 4);
  }
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(bad); i++)
    CheckRefused(ReadList(bad[i][0], values, &count), bad[i][1]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TestNames(void)
{
  const char *const known[] = {"-kn", "-tol", "-mach", "-mesh", "-mesh_parameters", "-mole_fractions"};
  const char *const typed[][2] = {{"-nk", "-kn"},
                                  {"-tolerance", "-tol"},
                                  {"-Mole-Fraction", "-mole_fractions"},
                                  {"-mesh_params", "-mesh_parameters"},
                                  {"-mahc", "-mach"}};
  char key[NAME_LENGTH];

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(typed); i++) {
    const char *nearest = OptionsNearest(typed[i][0], 6, known);
    PetscCheck(nearest && !strcmp(nearest, typed[i][1]), PETSC_COMM_SELF, PETSC_ERR_PLIB, "%s gave %s", typed[i][0],
               nearest ? nearest : "nothing");
  }
  CheckTrue(!OptionsNearest("-viscosity", 6, known));
  OptionsKey("Hot Wall-2", key);
  CheckTrue(!strcmp(key, "hot_wall_2"));
  CheckTrue(!strcmp(TextNumeral(0.1).text, "0.1") && strtod(TextNumeral(0.1 + 0.2).text, NULL) == 0.1 + 0.2);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LoadText(const char *text)
{
  char path[PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  PetscCall(PathFormat(path, "%s/gsis-options-%d.yaml", P_tmpdir, (int)getpid()));
  FILE *file = fopen(path, "w");
  CheckTrue(file);
  fputs(text, file);
  CheckTrue(!fclose(file));
  const PetscErrorCode code = CaseLoad(PETSC_COMM_WORLD, path);
  CheckTrue(!unlink(path));
  PetscFunctionReturn(code);
}

static PetscErrorCode TestLayers(void)
{
  char path[PETSC_MAX_PATH_LEN] = "";
  Constant constants[4];
  PetscInt count;
  PetscReal a = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsSetValue(NULL, "-a", "2"));
  PetscCall(PetscOptionsSetValue(NULL, "-constants", "ny=5"));
  PetscCall(PetscOptionsSetValue(NULL, "-group_kept", "1"));
  PetscCall(LoadText("a: 1\nfile: sub/b.geo\nconstants: {nx: 3, ny: 4}\ngroup: {moot: 1, kept: 2}\n"));
  CheckTrue(OptionsOrigin("-a") == ORIGIN_COMMAND_LINE && OptionsOrigin("-group_moot") == ORIGIN_CASE);
  PetscCall(OptionsReal("-a", "", RANGE_ANY, &a, NULL));
  CheckTrue(a == 2);
  PetscCall(OptionsPath("-file", "", path, NULL));
  CheckTrue(!strcmp(path, P_tmpdir "/sub/b.geo"));
  for (int reading = 0; reading < 2; reading++) {
    PetscCall(OptionsConstantList("-constants", "", 4, constants, &count));
    CheckTrue(count == 2 && !strcmp(constants[0].name, "ny") && constants[0].value == 5 && constants[1].value == 3);
  }
  PetscCall(OptionsDismiss("-group_"));
  CheckTrue(OptionsOrigin("-group_moot") == ORIGIN_UNSET);
  CheckRefused(OptionsCheckUnused("-group_", "this group"), "-group_kept 1: this is not an option of this group");
  PetscCall(PetscOptionsClearValue(NULL, "-group_kept"));

  PetscCall(LoadText("one: &wall {a: 1, b: 2}\ntwo: {<<: *wall, b: 3}\n"));
  CheckTrue(OptionsOrigin("-file") == ORIGIN_UNSET && OptionsOrigin("-a") == ORIGIN_COMMAND_LINE);
  CheckTrue(!strcmp(CaseFindEntry("-two_a")->value, "1") && !strcmp(CaseFindEntry("-two_b")->value, "3"));
  PetscCall(LoadText("grid: {size: 1, 1_size: 2}\n"));
  CheckTrue(OptionsOrigin("-grid_2_size") == ORIGIN_UNSET);
  PetscCall(OptionsReal("-grid_1_size", "", RANGE_ANY, &a, NULL));
  PetscCall(OptionsReal("-grid_2_size", "", RANGE_ANY, &a, NULL));
  CheckTrue(a == 2);
  CheckRefused(OptionsCheckUnused("-grid_", NULL), "-grid_size 1");
  CheckRefused(LoadText("loop: &loop {again: *loop}\n"), "nested");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FailOnLastRank(void)
{
  PetscMPIInt rank, size;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &size));
  InputCheck(rank < size - 1, "Only here");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Body(int *status)
{
  PetscBool crash = PETSC_FALSE;

  PetscFunctionBeginUser;
  /* For tests/test_bad_input.py: a fault of the program itself, on one rank, while the others wait. */
  PetscCall(OptionsBool("-crash", "", &crash, NULL));
  if (crash) {
    PetscCheck(!FailOnLastRank(), PETSC_COMM_SELF, PETSC_ERR_PLIB, "Planted fault");
    PetscCallMPI(MPI_Barrier(PETSC_COMM_WORLD));
  }
  PetscCall(TestLists());
  PetscCall(TestNames());
  PetscCall(TestLayers());
  CheckRefused(ErrorShare(PETSC_COMM_WORLD, FailOnLastRank()), "Only here");
  PetscCall(ErrorShare(PETSC_COMM_WORLD, PETSC_SUCCESS));
  *status = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return ProgramRun(argc, argv, "", Body);
}
