/* Gmsh runs in a process of its own. It may crash or spin on a damaged file, outgrow the memory, print, or exit, and
 * it keeps state from one file to the next; none of that can then reach the solver. */
#include "mesh/gmsh/child.h"
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#define TICKS_PER_SECOND 10

typedef struct {
  PetscErrorCode code;
  char message[1024];
} Report;

/* One end of the pipe. Once a transfer has failed, the rest do nothing. */
typedef struct {
  int descriptor;
  PetscBool sending, broken;
} Channel;

static void Transfer(Channel *channel, void *data, size_t size)
{
  for (char *next = data; size && !channel->broken;) {
    const ssize_t done =
        channel->sending ? write(channel->descriptor, next, size) : read(channel->descriptor, next, size);
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0) channel->broken = PETSC_TRUE;
    else next += done, size -= done;
  }
}

#define TransferArray(array, count)                                  \
  do {                                                               \
    if (!channel->sending) PetscCall(PetscMalloc1(count, &(array))); \
    Transfer(channel, array, (size_t)(count) * sizeof(array)[0]);    \
  } while (0)

static PetscErrorCode TransferMesh(Channel *channel, Report *report, MeshFile *file)
{
  PetscFunctionBegin;
  Transfer(channel, report, sizeof *report);
  if (!report->code) Transfer(channel, file, offsetof(MeshFile, coordinates));
  if (channel->broken || report->code) PetscFunctionReturn(PETSC_SUCCESS);
  TransferArray(file->coordinates, file->vertices);
  TransferArray(file->shape, file->cells);
  TransferArray(file->cellVertex, file->cells);
  TransferArray(file->groupName, file->groups);
  TransferArray(file->groupFace, file->groupFaces);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void EndWithParent(void)
{
#ifdef __linux__
  (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

static void Detach(const MeshStage *stage)
{
  const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGPIPE, SIGTERM, SIGINT, SIGHUP, SIGXCPU};
  const int nothing = open("/dev/null", O_RDWR);
  /* Only what we print ourselves is shown. */
  PETSC_STDOUT = fdopen(dup(fileno(PETSC_STDOUT)), "w");
  PETSC_STDERR = fdopen(dup(fileno(PETSC_STDERR)), "w");
  for (int descriptor = 0; descriptor <= STDERR_FILENO && nothing >= 0; descriptor++) (void)dup2(nothing, descriptor);
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(signals); i++) (void)signal(signals[i], SIG_DFL);
  (void)setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  GmshLimitReading(stage, !stage->geometry);
  EndWithParent();
}

/* Should Gmsh call exit(), the handlers that MPI and HDF5 have registered in the parent must not run. */
static void LeaveAtOnce(void)
{
  _exit(1);
}

static void RunChild(PetscErrorCode (*read)(const GmshSession *), GmshSession *session, int descriptor)
{
  Channel channel = {descriptor, PETSC_TRUE, PETSC_FALSE};
  Report report = {0};
  Detach(&session->stage);
  (void)atexit(LeaveAtOnce);
  (void)PetscPushErrorHandler(PetscReturnErrorHandler, NULL);
  report.code = read(session);
  (void)fflush(PETSC_STDOUT), (void)fflush(PETSC_STDERR);
  if (report.code) (void)snprintf(report.message, sizeof report.message, "%s", ErrorMessage());
  _exit(TransferMesh(&channel, &report, session->file) ? 1 : 0);
}

/* 0 where the system does not tell. */
static double ResidentBytes(pid_t process)
{
  char path[64], line[256], *rest;
  double pages = 0;
  (void)snprintf(path, sizeof path, "/proc/%ld/statm", (long)process);
  FILE *file = fopen(path, "r");
  if (!file) return 0;
  if (fgets(line, sizeof line, file) && (rest = strchr(line, ' '))) pages = strtod(rest, NULL);
  (void)fclose(file);
  return pages * (double)sysconf(_SC_PAGESIZE);
}

/* Waits for the child's report, unless it first outgrows `limit`. */
static PetscBool AwaitWithin(const GmshSession *session, pid_t child, int descriptor, double limit)
{
  struct pollfd watch = {.fd = descriptor, .events = POLLIN};
  for (int ticks = 1; poll(&watch, 1, 1000 / TICKS_PER_SECOND) <= 0; ticks++) {
    if (ResidentBytes(child) > limit) return PETSC_FALSE;
    if (ticks % (MESH_PROGRESS_SECONDS * TICKS_PER_SECOND)) continue;
    (void)PetscPrintf(PETSC_COMM_SELF, "%s: %s, after %d s\n", session->path, session->step, ticks / TICKS_PER_SECOND);
    (void)fflush(PETSC_STDOUT);
  }
  return PETSC_TRUE;
}

/* LLVM's OpenMP library makes a file for each process, and removes it in an exit handler, which the child never runs.
 */
static void RemoveOpenMPFile(pid_t child)
{
  char path[96];
  (void)snprintf(path, sizeof path, "/dev/shm/__KMP_REGISTERED_LIB_%ld_%ld", (long)child, (long)getuid());
  (void)unlink(path);
}

PetscErrorCode GmshRunInChild(PetscErrorCode (*read)(const GmshSession *), GmshSession *session)
{
  const char *path = session->path;
  /* Gmsh needs less for a cell than the arrays built from it, so a mesh that takes it this far would not fit. */
  const double limit = session->budget->memory / 2;
  Report report = {0};
  int ends[2], status = 0;
  PetscFunctionBegin;
  PetscCheck(!pipe(ends), PETSC_COMM_SELF, PETSC_ERR_SYS, "Cannot make a pipe: %s", strerror(errno));
  session->step = mmap(NULL, MESH_STEP_LENGTH, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  PetscCheck(session->step != MAP_FAILED, PETSC_COMM_SELF, PETSC_ERR_SYS, "Cannot share memory: %s", strerror(errno));
  GmshStep(session, "reading");
  (void)fflush(NULL);
  const pid_t child = fork();
  PetscCheck(child >= 0, PETSC_COMM_SELF, PETSC_ERR_SYS, "Cannot start a process for Gmsh: %s", strerror(errno));
  (void)close(ends[child ? 1 : 0]);
  if (!child) RunChild(read, session, ends[1]);

  Channel channel = {ends[0], PETSC_FALSE, PETSC_FALSE};
  const PetscBool fits = AwaitWithin(session, child, ends[0], limit);
  const PetscErrorCode code = fits ? TransferMesh(&channel, &report, session->file) : PETSC_SUCCESS;
  if (!fits) (void)kill(child, SIGKILL);
  (void)close(ends[0]);
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  RemoveOpenMPFile(child);
  (void)munmap(session->step, MESH_STEP_LENGTH);
  PetscCall(code);
  session->crashed = (PetscBool)(channel.broken && WIFSIGNALED(status) && WTERMSIG(status) == SIGSEGV);
  InputCheck(fits, "%s is too large: Gmsh alone needs more than %.3g GB of this machine's %.3g GB. Use a coarser mesh",
             path, limit / 1e9, session->budget->memory / 1e9);
  InputCheck(!channel.broken, "%s %s: Gmsh ended early (%s)", path,
             session->stage.geometry ? "cannot be meshed" : "is damaged or cut short",
             WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it called exit");
  InputCheck(report.code != PETSC_ERR_MEM, "%s is too large for the memory at hand. Use a coarser mesh", path);
  PetscCheck(!report.code, PETSC_COMM_SELF, report.code, "%s", report.message);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GmshRunAside(const GmshSession *session, PetscErrorCode (*task)(void *), void *context, int seconds)
{
  Report report = {0};
  int ends[2], status = 0;
  PetscFunctionBegin;
  PetscCheck(!pipe(ends), PETSC_COMM_SELF, PETSC_ERR_SYS, "Cannot make a pipe: %s", strerror(errno));
  (void)fflush(NULL);
  const pid_t child = fork();
  PetscCheck(child >= 0, PETSC_COMM_SELF, PETSC_ERR_SYS, "Cannot start a process for Gmsh: %s", strerror(errno));
  Channel channel = {ends[!child], (PetscBool)!child, PETSC_FALSE};
  (void)close(ends[child ? 1 : 0]);
  if (!child) {
    EndWithParent();
    (void)signal(SIGALRM, SIG_DFL);
    (void)alarm((unsigned)seconds);
    report.code = task(context);
    (void)fflush(PETSC_STDOUT), (void)fflush(PETSC_STDERR);
    if (report.code) (void)snprintf(report.message, sizeof report.message, "%s", ErrorMessage());
  }
  Transfer(&channel, &report, sizeof report);
  if (!child) _exit(0);
  (void)close(ends[0]);
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  RemoveOpenMPFile(child);
  InputCheck(!WIFSIGNALED(status) || WTERMSIG(status) != SIGALRM, "%s: %s took over %d s", session->path, session->step,
             seconds);
  InputCheck(!channel.broken, "%s: Gmsh ended early while %s", session->path, session->step);
  PetscCheck(!report.code, PETSC_COMM_SELF, report.code, "%s", report.message);
  PetscFunctionReturn(PETSC_SUCCESS);
}
