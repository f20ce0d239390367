#include "base/machine.h"
#include <sys/resource.h>
#include <unistd.h>

/* Containers and batch systems limit memory through control groups, of which Linux has two versions. */
typedef struct {
  const char *fileSystem, *controller, *limitFile; /* version 2 has one tree for all controllers, and names none */
} CgroupVersion;

static const CgroupVersion cgroupVersions[] = {{"cgroup", "memory", "memory.limit_in_bytes"},
                                               {"cgroup2", "", "memory.max"}};

static PetscBool ListHas(const char *list, const char *word)
{
  const size_t length = strlen(word);

  for (const char *item = list;; item++) {
    if (strcspn(item, ",") == length && !strncmp(item, word, length)) return PETSC_TRUE;
    item = strchr(item, ',');
    if (!item) return PETSC_FALSE;
  }
}

/* The process's group, as a path from the root of the tree. Each line is ID:CONTROLLERS:PATH. */
static PetscBool FindGroup(const CgroupVersion *version, char group[PETSC_MAX_PATH_LEN])
{
  FILE *file = fopen("/proc/self/cgroup", "r");
  char line[PETSC_MAX_PATH_LEN];
  PetscBool found = PETSC_FALSE;

  if (!file) return PETSC_FALSE;
  while (!found && fgets(line, sizeof line, file)) {
    char *controllers = strchr(line, ':'), *path = controllers ? strchr(controllers + 1, ':') : NULL;

    if (!path) continue;
    *path++ = '\0';
    found = ListHas(controllers + 1, version->controller);
    (void)snprintf(group, PETSC_MAX_PATH_LEN, "%.*s", (int)strcspn(path, "\n"), path);
  }
  (void)fclose(file);
  return found;
}

/* A group without a limit has no such file, or the word "max" in it. */
static double ReadLimit(const char *mount, const char *group, const char *name)
{
  char path[3 * PETSC_MAX_PATH_LEN], text[64];
  double bytes = 0;

  (void)snprintf(path, sizeof path, "%s%s/%s", mount, group, name);
  FILE *file = fopen(path, "r");
  if (!file) return INFINITY;
  if (fgets(text, sizeof text, file)) bytes = strtod(text, NULL);
  (void)fclose(file);
  return bytes > 0 ? bytes : INFINITY;
}

/* Every group above the process's own binds it too: Slurm limits the job, and puts the task some levels below. */
static double LeastLimit(const char *mount, const char *group, const char *name)
{
  char path[PETSC_MAX_PATH_LEN];
  double least = INFINITY;

  (void)snprintf(path, sizeof path, "%s", group);
  for (;;) {
    char *slash = strrchr(path, '/');

    least = fmin(least, ReadLimit(mount, path, name));
    if (!slash) return least;
    *slash = '\0';
  }
}

/* Each line is ID PARENT DEVICE TOP MOUNT ... - TYPE SOURCE OPTIONS. A container mounts only the groups under TOP. */
static double CgroupLimit(const CgroupVersion *version)
{
  char group[PETSC_MAX_PATH_LEN], line[PETSC_MAX_PATH_LEN];
  FILE *file = FindGroup(version, group) ? fopen("/proc/self/mountinfo", "r") : NULL;
  double least = INFINITY;

  if (!file) return INFINITY;
  while (fgets(line, sizeof line, file)) {
    char top[1024], mount[1024], type[32], options[256];
    const char *tail = strstr(line, " - ");

    if (!tail || sscanf(line, "%*s %*s %*s %1023s %1023s", top, mount) != 2) continue;
    if (sscanf(tail, " - %31s %*s %255s", type, options) != 2 || strcmp(type, version->fileSystem) != 0) continue;
    if (*version->controller && !ListHas(options, version->controller)) continue;
    const size_t hidden = strcmp(top, "/") != 0 ? strlen(top) : 0;
    if (!strncmp(group, top, hidden) && (group[hidden] == '/' || !group[hidden]))
      least = fmin(least, LeastLimit(mount, group + hidden, version->limitFile));
  }
  (void)fclose(file);
  return least;
}

double MachineMemory(void)
{
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cgroupVersions); i++)
    bytes = fmin(bytes, CgroupLimit(&cgroupVersions[i]));
  return bytes;
}

static long NumberIn(const char *variable)
{
  const char *text = getenv(variable);

  return text ? strtol(text, NULL, 10) : 0;
}

/* The variable in which MPICH's launcher, Open MPI's or Slurm's tells of several ranks, or NULL. Slurm's counts only in
 * the task itself: scripts that srun starts side by side may each run a case of their own. */
static const char *LauncherVariable(void)
{
  const char *const variables[] = {"PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(variables); i++)
    if (NumberIn(variables[i]) > 1 && (!strstr(variables[i], "SLURM") || NumberIn("SLURM_TASK_PID") == getpid()))
      return variables[i];
  return NULL;
}

PetscErrorCode MachineCheckLauncher(void)
{
  const char *variable = LauncherVariable();
  PetscMPIInt ranks;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(MPI_COMM_WORLD, &ranks));
  if (ranks > 1 || !variable) PetscFunctionReturn(PETSC_SUCCESS);
  InputError("The launcher started %ld ranks, but each is alone, and all would write the same folder: it does not fit "
             "the MPI that gsis was built with.\nUse build/mpiexec or gsis-mpiexec, or srun with the right --mpi. If "
             "you did, that MPI is broken, as Ubuntu 24.04's MPICH is: build with make DEPENDENCIES=conda.\nFor runs "
             "that are meant to be separate, unset %s.",
             NumberIn(variable), variable);
}

double MachineProcessMemory(void)
{
  static double mapped; /* when first asked, which is before anything large is allocated */
  struct rlimit limit;

  if (getrlimit(RLIMIT_AS, &limit) || limit.rlim_cur == RLIM_INFINITY) return INFINITY;
  if (mapped == 0) {
    char pages[32] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (file && fgets(pages, sizeof pages, file)) mapped = strtod(pages, NULL) * (double)sysconf(_SC_PAGESIZE);
    if (file) fclose(file);
  }
  return (double)limit.rlim_cur - mapped;
}

/* That of getrusage() is at least the peak of the program that started this one. */
double MachinePeakMemory(void)
{
  static const char key[] = "VmHWM:";
  FILE *file = fopen("/proc/self/status", "r");
  double kilobytes = NAN;
  char line[256];

  while (file && fgets(line, sizeof line, file))
    if (!strncmp(line, key, strlen(key))) kilobytes = strtod(line + strlen(key), NULL);
  if (file) (void)fclose(file);
  return 1024 * kilobytes;
}

PetscErrorCode MachineCountRanks(MPI_Comm comm, PetscMPIInt *count)
{
  MPI_Comm machine;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
  PetscCallMPI(MPI_Comm_size(machine, count));
  PetscCallMPI(MPI_Comm_free(&machine));
  PetscFunctionReturn(PETSC_SUCCESS);
}
