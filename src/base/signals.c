#include "base/signals.h"
#include <signal.h>
#include <time.h>
#include <unistd.h>

static const int numbers[] = {SIGTERM, SIGINT, SIGUSR1};
static const char *const names[] = {"SIGTERM", "SIGINT", "SIGUSR1"};

static volatile sig_atomic_t noted, speaking;
static struct timespec firstNoted;

static void Say(const char *text)
{
  if (speaking && write(STDERR_FILENO, text, strlen(text)) < 0) speaking = 0;
}

static void End(int number)
{
  (void)number;
  Say("Error: ended by a signal, without writing results.\n");
  _exit(1);
}

/* One Ctrl-C may arrive twice, from the terminal and through a launcher, so only a later one counts as a second. */
static void Note(int number)
{
  struct timespec now;

  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  const double elapsed = (double)(now.tv_sec - firstNoted.tv_sec) + 1e-9 * (double)(now.tv_nsec - firstNoted.tv_nsec);
  if (noted == SIGINT && number == SIGINT && elapsed > 0.5) End(number);
  if (noted == number) return;
  Say(number == SIGINT ? "\nStopping after this iteration. Press Ctrl-C again to quit without saving.\n"
                       : "Stopping after this iteration.\n");
  noted = number;
  firstNoted = now;
}

static PetscErrorCode Install(MPI_Comm comm, void (*handler)(int))
{
  struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  speaking = rank == 0;
  (void)sigfillset(&action.sa_mask);
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(numbers); i++)
    PetscCheck(!sigaction(numbers[i], &action, NULL), PETSC_COMM_SELF, PETSC_ERR_SYS, "Cannot catch %s", names[i]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SignalsEndProgram(MPI_Comm comm)
{
  return Install(comm, End);
}

PetscErrorCode SignalsDefer(MPI_Comm comm)
{
  return Install(comm, Note);
}

int SignalsNoted(void)
{
  return noted;
}

const char *SignalName(int number)
{
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(numbers); i++)
    if (numbers[i] == number) return names[i];
  return "a signal";
}
