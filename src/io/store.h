/* An HDF5 file that all ranks write together. Every call is collective. A failure is remembered, and reported by
 * StoreClose(), so that no rank leaves the others waiting. */
#pragma once
#include "base/error.h"
#include <hdf5.h>

typedef struct {
  MPI_Comm comm;
  const char *path;
  hid_t file;
  PetscBool failed;
} Store;

/* Rows `first` to `first + count` of an array of `rows` x `width`; a width of 1 gives a plain list. */
typedef struct {
  hsize_t rows, width, first, count;
  hid_t type;
  const void *values;
} Hyperslab;

typedef struct {
  PetscInt64 rows, width;
} Extent;

/* The HDF5 type of PetscInt. */
#define STORE_INT (sizeof(PetscInt) == 8 ? H5T_NATIVE_INT64 : H5T_NATIVE_INT32)

/* Refuses a folder in which these ranks could not write a file together. It need not exist yet. */
PetscErrorCode StoreCheckFolder(MPI_Comm comm, const char *folder);
/* Not collective: this rank opens the file by itself, to read it. */
void StoreOpen(const char *path, Store *store);
PetscErrorCode StoreCreate(MPI_Comm comm, const char *path, Store *store);
/* Makes any groups that `name` needs. */
void StoreWrite(Store *store, const char *name, const Hyperslab *slab);
/* A whole array; `extent` and `values` count on rank 0 only. */
PetscErrorCode StoreWriteFromRoot(Store *store, const char *name, Extent extent, hid_t type, const void *values);
/* Makes `name` stand for the object of that name in another file, whose path is relative to this one. */
void StoreLink(Store *store, const char *name, const char *file);
/* Attributes of an object; "/" is the file itself. */
void StoreSetText(Store *store, const char *object, const char *name, const char *text);
void StoreSetInt(Store *store, const char *object, const char *name, PetscInt value);
PetscErrorCode StoreClose(Store *store);
