/* SIGTERM, SIGINT and SIGUSR1, with which users and batch systems end a run. */
#pragma once
#include "base/compat.h"

/* From now on they end the program at once, with status 1: for as long as there is nothing to save. */
PetscErrorCode SignalsEndProgram(MPI_Comm comm);
/* From now on they are only noted, though a second Ctrl-C still ends the program. */
PetscErrorCode SignalsDefer(MPI_Comm comm);
/* The last that was noted on this rank, or 0. */
int SignalsNoted(void);
const char *SignalName(int number);
