/* The parts of MeshCreate(). */
#pragma once
#include "mesh/mesh.h"

/* Cells are numbered part after part. Only rank 0 of the source holds `id` and `number`. */
typedef struct {
  PetscMPIInt parts, part; /* the size of the mesh's communicator, and this rank in it */
  PetscInt *start;         /* each part's first number, and the total */
  PetscInt *id, *number;   /* inverse to each other */
} MeshPartition;

/* Rank 0 alone: fills the arrays. */
PetscErrorCode MeshPartitionCells(const MeshSource *source, MeshPartition *partition);

/* The rest are collective on the source's communicator. */

/* Allocates *out and fills it with the records `index` of an array that rank 0 holds. */
PetscErrorCode MeshPull(const MeshSource *source, PetscInt total, size_t size, const void *records, PetscInt count,
                        const PetscInt index[], void *out);
/* The same for rows of varying length, of which there is one per cell. */
PetscErrorCode MeshPullRows(const MeshSource *source, const PetscInt start[], size_t size, const void *records,
                            PetscInt count, const PetscInt id[], PetscInt **outStart, void *out);
/* The ids of the cells numbered from `first` on. */
PetscErrorCode MeshPullIds(const MeshSource *source, const MeshPartition *partition, PetscInt first, PetscInt count,
                           PetscInt **id);

PetscErrorCode MeshCreatePlex(const MeshSource *source, const MeshPartition *partition, Mesh *mesh);
PetscErrorCode MeshCreateHalo(const MeshPartition *partition, Mesh *mesh);
PetscErrorCode MeshCreateDirectories(const MeshSource *source, Mesh *mesh);
