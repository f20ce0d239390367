/* Values that depend on the time: what they are, when they jump, and where steps must look at them. */
#include "options/options.h"
#include "options/program.h"
#include "options_from.h"

#define PLACES 101

static const FieldOption number = {.name = "-value", .range = RANGE_ANY, .most = 3},
                         share = {.name = "-value", .range = RANGE_UNIT, .most = 1},
                         feed = {.name = "-value", .range = RANGE_NONNEGATIVE, .measure = &MeasureFeed, .most = 3},
                         temperature = {.name = "-value",
                                        .range = RANGE_POSITIVE,
                                        .measure = &MeasureTemperature,
                                        .most = 1,
                                        .single = "T|temperature|value"};
static Timeline *timeline;
static PetscReal value[PLACES];
static int form[3];

static PetscErrorCode ListAt(const FieldOption *option, PetscReal t)
{
  PetscInt count;

  if (timeline) timeline->now = t;
  return OptionsTimedList(PETSC_COMM_WORLD, option, timeline, value, form, &count);
}

/* At x = 0, 0.01, ..., 1. */
static PetscErrorCode FieldAt(const FieldOption *option, PetscReal t, PetscBool timeless)
{
  PetscReal x[PLACES][3] = {{0}};
  const FieldPlaces places = {.comm = PETSC_COMM_WORLD,
                              .count = PLACES,
                              .x = x,
                              .length = &MeasureLength,
                              .size = 1,
                              .timeline = timeline,
                              .timeless = timeless};
  Field field;

  PetscFunctionBeginUser;
  for (int k = 0; k < PLACES; k++) x[k][0] = k / 100.0;
  if (timeline) timeline->now = t;
  PetscCall(OptionsField(option, 0, &places, &field));
  PetscCall(PetscArraycpy(value, field.value, PLACES));
  PetscCall(PetscFree(field.value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The first read in a run that ends at `end`, or in a steady one if that is 0. */
static PetscErrorCode Start(const FieldOption *option, const char *text, PetscReal end, PetscBool field)
{
  PetscFunctionBeginUser;
  PetscCall(end > 0 ? Restart(end, &timeline) : TimelineDestroy(&timeline));
  PetscCall(SetValue(text));
  PetscCall(field ? FieldAt(option, 0, PETSC_FALSE) : ListAt(option, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TestJumps(void)
{
  const struct {
    const char *text;
    PetscReal end;
    PetscInt count;
    PetscReal first, last, tolerance;
  } cases[] = {{"t<0.1", 3600, 1, 0.1, 0.1, 0},
               {"t <= 1e-9 ? 2 : 1", 1e5, 1, 1e-9, 1e-9, 0},
               {"t > 1000 && t < 1000.001", 1e5, 2, 1000, 1000.001, 0},
               {"t < 1 || t >= 2", 2, 2, 1, 2, 0},
               {"mod(t,2)<0.001", 9999, 9999, 0.001, 9998.001, 0},
               {"mod(t - 1.5, 2) < 1", 3, 3, 0.5, 2.5, 0},
               {"(mod(t,0.1)<0.05) + (t>0.3) + 3*(t>0.7)", 0.99, 19, 0.05, 0.95, 0},
               {"floor(t/0.7)", 70.1, 100, 0.7, 70, 0},
               {"abs(t-777)<1e-3", 1e5, 2, 776.999, 777.001, 0},
               {"t*t - 1554*t + 603728.99 < 0", 1e5, 2, 776.9, 777.1, 1e-7},
               {"sin(2*pi*t) > cos(0.002*pi)", 3000, 6000, 0.249, 2999.251, 1e-9},
               {"(t<1) * (mod(t,0.1)<0.01)", 100, 19, 0.01, 0.91, 0},
               {"1e3*(t<1) + 1e-9*(t>50)", 100, 2, 1, 50, 0},
               {"t<pi, 0, t>2", 4, 2, 2, PETSC_PI, 1e-15},
               {"(x>0.365)*(x<0.375)*(t<0.1) + (x>0.995)*(abs(t-50)<0.01)", 100, 3, 0.1, 50.01, 0},
               {"mod(t+1e6,1)<0.5", 99.9, 199, 0.5, 99.5, 1e-9},
               {"t>0", 1, 0, 0, 0, 0},
               {"1 - exp(-t/1e4), 1 - tanh(9*t), 1 - cos(t/100)", 10, 0, 0, 0, 0},
               {"t>2", 1, 0, 0, 0, 0},
               {"t<5 ? t : 5", 10, 0, 0, 0, 0},
               {"abs(mod(t,2)-1) + sqrt(abs(t-3)) + sin(50*t)", 10, 0, 0, 0, 0},
               {"t,value\n0,1\n2,1\n2,0\n3,0\n3,0\n4,1\n4,2\n5,2\n5,0", 4, 2, 2, 4, 0}};

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cases); i++) {
    PetscCall(Start(&number, cases[i].text, cases[i].end, strchr(cases[i].text, 'x') != NULL));
    PetscCheck(timeline->jumps.count == cases[i].count, PETSC_COMM_SELF, PETSC_ERR_PLIB, "%s has %d jumps",
               cases[i].text, (int)timeline->jumps.count);
    CheckTrue(isinf(TimelineNextJump(timeline, cases[i].last + cases[i].tolerance)));
    if (!cases[i].count) continue;
    CheckNear(TimelineNextJump(timeline, 0), cases[i].first, cases[i].tolerance);
    CheckNear(TimelineNextJump(timeline, cases[i].last * (1 - 1e-9)), cases[i].last, cases[i].tolerance);
  }
  /* A stepper sees the old value just before each jump, and the new one just after. */
  PetscCall(Start(&number, "mod(t,0.3)<0.1", 10.05, PETSC_FALSE));
  CheckNear(timeline->shortest, 0.1, 1e-12);
  for (PetscInt k = 0; k < timeline->jumps.count; k++)
    for (int side = 0; side < 2; side++) {
      PetscCall(ListAt(&number, timeline->jumps.at[k] * (side ? 1 + 1e-11 : 1 - 1e-11)));
      CheckTrue(value[0] == (k + side + 1) % 2);
    }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscInt MarksWithin(PetscReal from, PetscReal to)
{
  PetscInt count = 0;

  while ((from = TimelineNextMark(timeline, from)) <= to) count++;
  return count;
}

static PetscErrorCode TestMarks(void)
{
  const char *const pulses[] = {"exp(-((t-777)/0.01)^2)", "1e-4/(1+(100*t-77700)^2) + exp(-t)",
                                "300 + max(0, 1-abs(t-777)/0.015)", "(abs(x-0.37)<0.001) * exp(-((t-777)/0.01)^2)",
                                "t,value\n776.98,0\n777,1\n777.02,0"};

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(pulses); i++) {
    PetscCall(Start(&number, pulses[i], 1e5, PETSC_TRUE));
    CheckTrue(!timeline->jumps.count && timeline->marks.count <= 15);
    CheckNear(MarksWithin(776.97, 777.03), 9, 0);
  }
  PetscCall(Start(&number, pulses[0], 1e5, PETSC_FALSE));
  CheckNear(timeline->shortest, 0.02 * sqrt(log(2)), 5e-4);
  CheckNear(TimelineNextMark(timeline, 0), 777 - 0.01 * sqrt(log(5)), 5e-4);

  /* As many periods as there are even samples */
  PetscCall(Start(&number, "cos(2*pi*t), 3*cos(2*pi*t) + 1", 4096, PETSC_FALSE));
  CheckNear(timeline->shortest, 0.5, 1e-6);
  CheckTrue(MarksWithin(100.25, 4000.25) == 39000);
  PetscCall(Start(&number, "sin(2*pi*(t-x))", 10, PETSC_TRUE));
  CheckTrue(MarksWithin(2, 8) >= 60 && MarksWithin(2, 8) <= 180);

  PetscCall(Start(&number, "t", 10, PETSC_FALSE));
  CheckNear(TimelineNextMark(timeline, 3), 4, 1e-9);
  CheckTrue(timeline->marks.count == 4 && isinf(timeline->shortest));
  PetscCall(Start(&number, "sin(t)^2 + cos(t)^2 + (t>0)", 10, PETSC_FALSE));
  CheckTrue(!timeline->marks.count && !timeline->jumps.count);

  char noisy[32768] = "t,value\n";
  for (int k = 0; k <= 1000; k++) TextAppend(noisy, sizeof noisy, "%d,%g\n", k, k / 1000.0 + 0.01 * (k % 2));
  PetscCall(Start(&number, noisy, 1000, PETSC_FALSE));
  CheckTrue(timeline->marks.count == 4 && isinf(timeline->shortest));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TestLists(void)
{
  const Measurand *const measures[] = {&MeasureTime, &MeasureAreaDensity, &MeasureMolarEnergy};
  const struct {
    int measure;
    const char *text;
    PetscReal value;
  } spelt[] = {{0, "2 min", 120},
               {0, "(2+t) min", 120},
               {0, "3ms", 3e-3},
               {0, "3 us", 3e-6},
               {0, "3 µs", 3e-6},
               {0, "3 ns", 3e-9},
               {0, "2 h", 7200},
               {0, "2 hours", 7200},
               {0, "2 sec", 2},
               {0, "1 d", 86400},
               {1, "1e19 1/m2", 1e19},
               {1, "1e15 /cm2", 1e19},
               {1, "1e15/cm^2", 1e19},
               {1, "1e15 / cm²", 1e19},
               {1, "1e15 cm-2", 1e19},
               {1, "1e15 cm⁻²", 1e19},
               {1, "1e15 per cm2", 1e19},
               {1, "10 nm^-2", 1e19},
               {1, "1e15 molecules/cm2", 1e19},
               {1, "1e15*(1+t) /cm2", 1e19},
               {1, "1e15*(1+t) 1/cm2", 1e19},
               {1, "4/(2+t)^2", 1},
               {2, "96 kJ/mol", 96e3},
               {2, "23 kcal/mol", 96232},
               {2, "1 eV", 96485.33212},
               {2, "500 meV", 48242.66606},
               {2, "1 eV/molecule", 96485.33212}};

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(spelt); i++) {
    const FieldOption option = {.name = "-value", .measure = measures[spelt[i].measure], .most = 2};

    PetscCall(Start(&option, spelt[i].text, 1, PETSC_FALSE));
    CheckNear(value[0], spelt[i].value, 1e-10 * spelt[i].value);
  }
  PetscCall(Start(&feed, "2*t mbar l/s, 0, 3.6 g/h", 10, PETSC_FALSE));
  PetscCall(ListAt(&feed, 4));
  CheckNear(value[0], 0.8, 1e-12);
  CheckNear(value[2], 1e-6, 1e-18);
  CheckTrue(value[1] == 0 && form[0] == FORM_THROUGHPUT && form[2] == FORM_MASS && timeline->uses == 2);
  PetscCall(Start(&feed, "3.6 t/h", 10, PETSC_FALSE));
  CheckNear(value[0], 1, 1e-12);
  CheckTrue(!timeline->uses);
  /* 0.3 - 0.1 * 3 is negative by round-off. */
  PetscCall(Start(&share, "0.3 - 0.1*t", 3, PETSC_FALSE));
  PetscCall(ListAt(&share, 3));
  CheckTrue(value[0] == 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TestTables(void)
{
  /* Each is 300 K until 60 s, rises to 400 K at 120 s, and jumps to 350 K there. */
  const char *const tables[] = {"t,T\n60,300\n120,400\n120,350",
                                "Temperature,t\n350,120\n400,120\n300,60",
                                "Bake-out\nTime (min);Wall [°C]\n1;26,85\n2;126,85\n2;76,85",
                                "t [ms],T_wall,remark\n60000,300,a\n120000,400,b\n120000,350,c",
                                "time\tt [°C]\nmin\t\n1\t26.85\n2\t126.85\n2\t76.85",
                                "T [s],K\n60,300\n120,400\n120,350",
                                "x,t,T\n0,60,300\n1,60,300\n0,120,400\n1,120,400\n0,120,350\n1,120,350"};
  const PetscReal expected[][2] = {{0, 300}, {75, 325}, {120 * (1 - 1e-11), 400}, {120, 350}, {500, 350}, {90, 350}};

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(tables); i++) {
    PetscCall(Start(&temperature, tables[i], 500, PETSC_TRUE));
    PetscCall(RemoveTable());
    for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(expected); k++) {
      PetscCall(FieldAt(&temperature, expected[k][0], PETSC_FALSE));
      CheckNear(value[40], expected[k][1], 1e-8);
    }
    CheckTrue(timeline->jumps.count == 1 && TimelineNextJump(timeline, 0) == 120 && timeline->uses == 7);
    const OptionRecord *record = RecordFind("-value");
    CheckTrue(record->path && !strcmp(record->value, tablePath));
    CheckTrue(PetscGlobalRank || !strcmp(record->table, tables[i]));
  }
  /* 300 + 100 x t, at other points each time */
  PetscCall(Start(&temperature, "x,t,T\n0,2,300\n0,0,300\n0.5,2,400\n1,0,300\n1,2,500", 2, PETSC_TRUE));
  PetscCall(FieldAt(&temperature, 0.5, PETSC_FALSE));
  CheckNear(value[80], 340, 1e-9);
  PetscCall(Start(&feed, "t,sccm\n0,0\n10,60", 10, PETSC_FALSE));
  PetscCall(ListAt(&feed, 10));
  CheckNear(value[0], 1e-6 * 101325 / (8.314462618 * 273.15), 1e-12);
  CheckTrue(form[0] == FORM_MOLES);

  /* In a steady run t is a temperature, and in any run T is. */
  PetscCall(Start(&temperature, "x,t,time\n0,300,5\n1,400,7", 0, PETSC_TRUE));
  CheckNear(value[50], 350, 1e-9);
  PetscCall(Start(&temperature, "x,T\n0,300\n1,400", 1, PETSC_TRUE));
  CheckNear(value[50], 350, 1e-9);
  CheckTrue(!timeline->uses);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TestRefusals(void)
{
  const struct {
    const FieldOption *option;
    const char *text;
    PetscReal end;
    const char *words;
  } cases[] = {{&share, "t<1", 0, "-ts_max_time"},
               {&temperature, "t,T\n0,300\n1,400", 0, "-ts_max_time"},
               {&feed, "t,q\n0,1\n1,2", 0, "-ts_max_time"},
               {&share, "x*t", 1, "x, y or z"},
               {&share, "x,t,value\n0,0,1\n1,0,1", 1, "column 'x'"},
               {&share, "1/(1+p)", 1, "only a pump"},
               {&share, "exp(-100/T)", 1, "found 'T)'"},
               {&share, "1<t<2", 3, "&&"},
               {&share, "0,5", 3, "decimal point"},
               {&feed, "t < 5 min ? 1 : 0", 3, "only at the end"},
               {&share, "1 + (abs(t-777)<0.01)", 1e5, "gives 2 at t = 776.99 s"},
               {&temperature, "300 - 400*(x>0.995)*(t>7)", 10, "x, y, z = 1, 0, 0 and t = 7 s"},
               {&number, "1/t", 1, "not finite at t = 0 s"},
               {&number, "1/(t*t-2)", 10, "not finite at t = 1.414214 s"},
               {&number, "sqrt(5-t)", 10, "not finite at t = 5 s"},
               {&number, "mod(t,1e-9)<5e-10", 10, "too often"},
               {&number, "floor(t)", 100002, "at most 100000 jumps"},
               {&share, "t,value\n0,1\n1,2", 1, "line 3"},
               {&share, "t,value\n1,1\n1,0\n1,1", 1, "line 4: the time 1 comes for the third time"},
               {&share, "t,value\n0,1\n,0\n1,1", 1, "no time"},
               {&feed, "t,flow mbar\n0,1\n1,2", 1, "unit of a pressure"},
               {&temperature, "x,t\n0,300\n1,400", 1, "a small t is the time"},
               {&temperature, "Time,t\n0,300\n1,400", 1, "both 'Time' and 't'"}};

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cases); i++) {
    const FieldOption *option = cases[i].option;

    CheckRefused(Start(option, cases[i].text, cases[i].end, option == &temperature), cases[i].words);
  }
  PetscCall(TimelineDestroy(&timeline));
  PetscCall(SetValue("300+t"));
  CheckRefused(FieldAt(&temperature, 0, PETSC_TRUE), "cannot vary in time");
  PetscCall(TimelineCreate(1, NULL, &timeline));
  PetscCall(SetValue("t [ms],value\n0,0\n1,1"));
  CheckRefused(ListAt(&share, 0), "-units si");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TestCaseFiles(void)
{
  const char *const reactions[] = {
      "reactions: 2N->N2:0.4,2O->O2:0.1",         "{reactions: '2N->N2:0.4,2O->O2:0.1', a: 1}",
      "reactions: [2N->N2:0.4,2O->O2:0.1]",       "reactions: [2N->N2: 0.4, 2O->O2: 0.1]",
      "reactions:\n  2N->N2: 0.4\n  2O->O2: 0.1", "reactions:\n- 2N->N2: 0.4\n- 2O->O2: 0.1"};
  static char text[LIST_LENGTH] = "times: [1 s";
  static PetscReal times[LIST_MAX_ENTRIES];
  CaseEntry *entries;
  PetscInt count;

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(reactions); i++) {
    PetscCall(CaseFileParse("case", reactions[i], &entries));
    CheckTrue(!strcmp(entries->name, "-reactions") && !strcmp(entries->value, "2N->N2:0.4,2O->O2:0.1"));
    PetscCall(CaseEntriesDestroy(&entries));
  }
  CheckRefused(CaseFileParse("case", "{reactions: 2N->N2:0.4,2O->O2:0.1}", &entries), "in quotes");

  for (int i = 1; i < 4000; i++) TextAppend(text, sizeof text, ", %d.5 min%s", i, i == 3999 ? "]" : "");
  PetscCall(CaseFileParse("case", text, &entries));
  PetscCall(SetValue(entries->value));
  PetscCall(CaseEntriesDestroy(&entries));
  PetscCall(OptionsMeasuredList("-value", "", RANGE_POSITIVE, &MeasureTime, 1, LIST_MAX_ENTRIES, times, NULL, &count));
  CheckTrue(count == 4000 && times[0] == 1 && times[3999] == 3999.5 * 60);
  CheckTrue(strstr(RecordFind("-value")->value, ",3999.5 min") && OptionsIsPetsc("-ts_adapt_type"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(int *status)
{
  PetscFunctionBeginUser;
  *status = 0;
  PetscCall(TestJumps());
  PetscCall(TestMarks());
  PetscCall(TestLists());
  PetscCall(TestTables());
  PetscCall(TestRefusals());
  PetscCall(TestCaseFiles());
  PetscCall(TimelineDestroy(&timeline));
  PetscCall(RemoveTable());
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return ProgramRun(argc, argv, "", Test);
}
