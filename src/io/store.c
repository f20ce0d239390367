#include "io/store.h"
#include "base/machine.h"
#include "base/path.h"
#include "base/text.h"
#include "io/folder.h"
#include <libgen.h>

/* HDF5 signals failure by a negative result, and refuses a negative handle, so calls can go on after one. */
static hid_t Note(Store *store, hid_t result)
{
  if (result < 0) store->failed = PETSC_TRUE;
  return result;
}

static PetscErrorCode Agree(Store *store)
{
  int failed = store->failed;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_LOR, store->comm));
  InputCheck(!failed, "Cannot write %s. Is the disk full, or the folder out of some rank's reach?", store->path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static hid_t CreateAccess(Store *store)
{
  Note(store, H5Eset_auto2(H5E_DEFAULT, NULL, NULL));
  const hid_t access = Note(store, H5Pcreate(H5P_FILE_ACCESS));
  /* A checkpoint's rows come in no order, and the sieve buffer would move 64 KiB for each. */
  Note(store, H5Pset_sieve_buf_size(access, 0));
  /* HDF5 would refuse a file that it cannot lock, as on some cluster file systems. Ours need no lock: each is written
   * under a draft's name, and never changes once it has its own. */
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MAJOR == 1 && H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  Note(store, H5Pset_file_locking(access, 0, 1));
#else
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
  return access;
}

/* On NFS, MPI-IO locks what it writes, so that one machine's cached page cannot overwrite another's bytes, and aborts
 * if it cannot. The ranks of a single machine share their cache, and may do without. */
static PetscErrorCode MustAvoidLocks(MPI_Comm comm, const char *folder, PetscBool *avoid)
{
  PetscMPIInt ranks, neighbours;

  PetscFunctionBeginUser;
  *avoid = PETSC_FALSE;
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  if (ranks == 1) PetscFunctionReturn(PETSC_SUCCESS);
  CallOnRoot(comm, FolderIsOnLocklessNfs(folder, avoid));
  PetscCallMPI(MPI_Bcast(avoid, sizeof *avoid, MPI_BYTE, 0, comm));
  if (!*avoid) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MachineCountRanks(comm, &neighbours));
  InputCheck(neighbours == ranks,
             "-output %s: this NFS mount has no working locks, so several machines cannot safely write one file there. "
             "Choose a folder on another file system, or run on one machine.",
             folder);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StoreCheckFolder(MPI_Comm comm, const char *folder)
{
  PetscBool avoid;

  return MustAvoidLocks(comm, folder, &avoid);
}

void StoreOpen(const char *path, Store *store)
{
  const hid_t access = CreateAccess(store);

  store->file = Note(store, H5Fopen(path, H5F_ACC_RDONLY, access));
  Note(store, H5Pclose(access));
}

PetscErrorCode StoreCreate(MPI_Comm comm, const char *path, Store *store)
{
  char name[PETSC_MAX_PATH_LEN];
  const char *driver = "";
  PetscBool lockless;
  PetscMPIInt size;

  PetscFunctionBeginUser;
  *store = (Store){.comm = comm, .path = path};
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(PathFormat(name, "%s", path));
  PetscCall(MustAvoidLocks(comm, dirname(name), &lockless));
#ifdef ROMIO_VERSION
  /* MPICH takes all before a colon for the name of a driver. The plain one locks no contiguous write. */
  if (size > 1 && (lockless || strchr(path, ':'))) driver = "ufs:";
#endif
  PetscCall(PathFormat(name, "%s%s", driver, path));
  const hid_t access = CreateAccess(store);
  if (size > 1) Note(store, H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL));
  store->file = Note(store, H5Fcreate(name, H5F_ACC_TRUNC, H5P_DEFAULT, access));
  Note(store, H5Pclose(access));
  PetscCall(Agree(store));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void StoreWrite(Store *store, const char *name, const Hyperslab *slab)
{
  const hsize_t whole[] = {slab->rows, slab->width}, start[] = {slab->first, 0}, part[] = {slab->count, slab->width};
  const int rank = slab->width > 1 ? 2 : 1;
  const hid_t links = Note(store, H5Pcreate(H5P_LINK_CREATE)), layout = Note(store, H5Pcreate(H5P_DATASET_CREATE));
  const hid_t space = Note(store, H5Screate_simple(rank, whole, NULL));

  Note(store, H5Pset_create_intermediate_group(links, 1));
  Note(store, H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER));
  const hid_t dataset = Note(store, H5Dcreate2(store->file, name, slab->type, space, links, layout, H5P_DEFAULT));
  if (slab->count) {
    const hid_t memory = Note(store, H5Screate_simple(rank, part, NULL));

    Note(store, H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, part, NULL));
    Note(store, H5Dwrite(dataset, slab->type, memory, space, H5P_DEFAULT, slab->values));
    Note(store, H5Sclose(memory));
  }
  Note(store, H5Dclose(dataset));
  Note(store, H5Sclose(space));
  Note(store, H5Pclose(layout));
  Note(store, H5Pclose(links));
}

PetscErrorCode StoreWriteFromRoot(Store *store, const char *name, Extent extent, hid_t type, const void *values)
{
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(store->comm, &rank));
  PetscCallMPI(MPI_Bcast(&extent, sizeof extent, MPI_BYTE, 0, store->comm));
  StoreWrite(store, name, &(Hyperslab){extent.rows, extent.width, 0, rank ? 0 : extent.rows, type, values});
  PetscFunctionReturn(PETSC_SUCCESS);
}

void StoreLink(Store *store, const char *name, const char *file)
{
  Note(store, H5Lcreate_external(file, name, store->file, name, H5P_DEFAULT, H5P_DEFAULT));
}

static void SetAttribute(Store *store, const char *object, const char *name, hid_t type, const void *value)
{
  const hid_t space = Note(store, H5Screate(H5S_SCALAR));
  const hid_t naming = Note(store, H5Pcreate(H5P_ATTRIBUTE_CREATE));

  if (!TextIsAscii(name)) Note(store, H5Pset_char_encoding(naming, H5T_CSET_UTF8));
  const hid_t attribute =
      Note(store, H5Acreate_by_name(store->file, object, name, type, space, naming, H5P_DEFAULT, H5P_DEFAULT));
  Note(store, H5Awrite(attribute, type, value));
  Note(store, H5Aclose(attribute));
  Note(store, H5Pclose(naming));
  Note(store, H5Sclose(space));
}

void StoreSetText(Store *store, const char *object, const char *name, const char *text)
{
  const hid_t type = Note(store, H5Tcopy(H5T_C_S1));

  Note(store, H5Tset_size(type, strlen(text) + 1));
  if (!TextIsAscii(text)) Note(store, H5Tset_cset(type, H5T_CSET_UTF8));
  SetAttribute(store, object, name, type, text);
  Note(store, H5Tclose(type));
}

void StoreSetInt(Store *store, const char *object, const char *name, PetscInt value)
{
  SetAttribute(store, object, name, STORE_INT, &value);
}

PetscErrorCode StoreClose(Store *store)
{
  PetscFunctionBeginUser;
  Note(store, H5Fclose(store->file));
  PetscCall(Agree(store));
  PetscFunctionReturn(PETSC_SUCCESS);
}
