/* case.yaml: the options in force, with copies of the mesh file and the tables, so that the folder alone repeats the
 * run. Only one rank may call these. */
#pragma once
#include "base/error.h"

/* The mesh file as it was when the run began. */
typedef struct {
  char *bytes; /* NULL if case.yaml has to point at the original */
  size_t size;
  char name[64];
} MeshCopy;

PetscErrorCode MeshCopyTake(const char *path, MeshCopy *copy);
PetscErrorCode MeshCopyDestroy(MeshCopy *copy);
/* The seed of a run that is `timed` is part of its case. */
PetscErrorCode RerunDraft(const MeshCopy *copy, PetscBool timed, const char *folder);
