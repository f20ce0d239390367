/* A pump's speed against the pressure, from formulas and from tables. */
#include "options/curve.h"
#include "options/program.h"
#include "options_from.h"

static const char *const columns[] = {"speed_1|He", "speed_2|N2"};
static const FieldOption speed = {"-value", "", RANGE_NONNEGATIVE, &MeasurePumpingSpeed, 2, columns, "S|speed"};
static Timeline *timeline;
static Curve curve;

static PetscErrorCode Read(const char *text)
{
  PetscFunctionBeginUser;
  if (text) PetscCall(SetValue(text));
  PetscCall(CurveDestroy(&curve));
  PetscCall(OptionsCurve(PETSC_COMM_WORLD, &speed, &MeasurePressure, timeline, &curve));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TestFormulas(void)
{
  PetscFunctionBeginUser;
  PetscCall(Read(NULL));
  CheckTrue(!curve.count);
  PetscCall(Read("100, 200 l/s"));
  CheckTrue(curve.count == 2 && !curve.varies && CurveAt(&curve, 1, 5) == 0.2);
  PetscCall(Read("2 / (1 + (p / 0.5)^3), 2 * (1 - 1e-3 / P)"));
  CheckTrue(curve.varies && CurveAt(&curve, 1, 0.99e-3) == 0 && CurveAt(&curve, 1, 0) == 0);
  for (int i = 0; i < 3000; i++) {
    const PetscReal p = 1.02e-3 * exp(0.00617 * i);

    CheckNear(CurveAt(&curve, 0, p) * (1 + pow(p / 0.5, 3)), 2, 2 * 1.1e-4);
    CheckNear(CurveAt(&curve, 1, p) / (1 - 1e-3 / p), 2, 2 * 1.1e-4);
  }
  CheckNear(CurveAt(&curve, 0, 0), 2, 1e-12);
  CheckNear(CurveAt(&curve, 1, 1e9), 2, 1e-8);
  PetscCall(Read("p < 100 ? 300 : 10 l/s"));
  CheckNear(CurveAt(&curve, 1, 99.5), 0.3, 1e-12);
  CheckNear(CurveAt(&curve, 1, 100.5), 0.01, 1e-12);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TestTables(void)
{
  /* Each has 0 at 0.1 Pa, 10 l/s at 10 Pa, 20 l/s at 1000 Pa, and 15 l/s at 1e5 Pa. */
  const char *const tables[] = {
      "p,S\n0.1,0\n10,0.01\n1000,0.02\n1e5,0.015",
      "Inlet pressure (mbar),Pumping speed (m3/h)\n1000,54\n10,72\n0.1,36\n1e-3,0",
      "Speed against pressure\nSaugvermögen [m³/h];Pressure [hPa]\n0;1,0E-03\n36;1,0E-01\n72;1,0E+01\n54;1,0E+03",
      "P\tS\nTorr\tl/s\n7.500616827e-4\t0\n7.500616827e-2\t10\n7.500616827\t20\n750.0616827\t15",
      "p_mbar,He [l/s],N2 [l/s]\n1e-3,1,0\n0.1,1,10\n10,1,20\n1000,1,15",
      "Power (W),Pressure（hPa）,Rate（l/s）\n90,1e-3,0\n95,0.1,10\n120,10,20\n250,1000,15",
      "p / Pa,l/s\n1000,20\n0.1,0\n1e5,15\n10,10"};
  const PetscReal expected[][2] = {{0, 0},       {0.01, 0},     {1, 0.005},  {10, 0.01},
                                   {100, 0.015}, {1e4, 0.0175}, {1e7, 0.015}};

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(tables); i++) {
    PetscCall(Read(tables[i]));
    CheckTrue(curve.varies);
    for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(expected); k++)
      CheckNear(CurveAt(&curve, 1, expected[k][0]), expected[k][1], 1e-11);
  }
  /* A curve that drops straight down at the ultimate pressure, in either order */
  for (int falling = 0; falling < 2; falling++) {
    PetscCall(Read(falling ? "p,S\n1e5,2\n1,2\n1,0" : "p,S\n1,0\n1,2\n1e5,2"));
    CheckNear(CurveAt(&curve, 0, 0.999), 0, 1e-9);
    CheckNear(CurveAt(&curve, 0, 1.001), 2, 1e-9);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TestTime(void)
{
  const char *const valves[] = {"(t > 5) * log10(p)", "t,p,S\n5,1,0\n5,1e4,0\n5,1,0\n5,1e4,4"};

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(valves); i++) {
    PetscCall(Restart(10, &timeline));
    PetscCall(Read(valves[i]));
    CheckTrue(curve.varies && CurveAt(&curve, 0, 100) == 0);
    CheckTrue(timeline->jumps.count == 1 && TimelineNextJump(timeline, 0) == 5);
    timeline->now = 6;
    PetscCall(Read(NULL));
    CheckNear(CurveAt(&curve, 0, 100), 2, 1e-12);
    CheckTrue(timeline->uses == 2);
  }
  PetscCall(Read("t,S\n0,0\n12,4"));
  CheckTrue(!curve.varies && CurveAt(&curve, 0, 100) == 2);
  PetscCall(TimelineDestroy(&timeline));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(int *status)
{
  const char *const bad[][2] = {{"sqrt(1 - p / 1e5)", "not finite at p = 10"},
                                {"-p", "negative at every pressure"},
                                {"1 - 2", "gives -1"},
                                {"p * x", "x, y or z"},
                                {"p * t", "-ts_max_time"},
                                {"t,p,S\n0,1,1\n1,1,2", "-ts_max_time"},
                                {"p,S\n0,0\n1,1", "line 2: expected a number above 0 in the column 'p'"},
                                {"p,S\n1,-1\n2,1", "line 2"},
                                {"p [K],S\n1,1\n2,1", "unit of a temperature"},
                                {"pressure microns,S\n1,1\n2,1", "unit of a length"},
                                {"p,Ar (l/s),Xe (l/s)\n1,1,1\n2,1,1", "no column S"},
                                {"a,S\n1,1\n2,1", "no header with a column p"}};

  PetscFunctionBeginUser;
  *status = 0;
  PetscCall(TestFormulas());
  PetscCall(TestTables());
  PetscCall(TestTime());
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(bad); i++) CheckRefused(Read(bad[i][0]), bad[i][1]);
  PetscCall(RemoveTable());
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return ProgramRun(argc, argv, "", Test);
}
