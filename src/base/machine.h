/* What the operating system and the MPI launcher give this process. */
#pragma once
#include "base/error.h"

/* The bytes that the processes of this job may use on this machine: its memory, or the limit of a control group. */
double MachineMemory(void);
/* The bytes that a limit on this process, as `ulimit -v` sets it, leaves besides its code; or infinity. */
double MachineProcessMemory(void);
/* Collective. How many of the ranks run on this machine. */
PetscErrorCode MachineCountRanks(MPI_Comm comm, PetscMPIInt *count);
/* Refuses to go on if a launcher started several ranks, but each takes itself for the only one. */
PetscErrorCode MachineCheckLauncher(void);
/* The most bytes that this process has had in memory. */
double MachinePeakMemory(void);
