/* The largest mesh that this machine and this PETSc can hold. */
#pragma once
#include "mesh/tuning.h"
#include "options/options.h"

typedef struct {
  double memory;
  double cellBytes; /* what the solver adds for each cell, on this machine */
} MeshBudget;

/* Collective. This machine has its ranks' share of the solver's memory. */
PetscErrorCode MeshBudgetCreate(MPI_Comm comm, PetscInt count, const Constant constants[], MeshBudget *budget);
/* `how` qualifies the count in the message, as in "about ". */
PetscErrorCode MeshBudgetCheck(const MeshBudget *budget, const char *path, const char *how, double cells);
