#include "restart/checkpoint.h"
#include "base/path.h"
#include "io/folder.h"
#include "io/store.h"
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#define DRAFT ".checkpoint-draft"
#define VERSION_NAME "checkpoint_format_version"
/* The least that a rank writes of a row, 128 KiB, unless the row is shorter. It changes only the time taken. */
#define LEAST_IDS_PER_WRITER 16384

struct Checkpoint {
  Store store;
  PetscBool reading;
  int version;
  PetscMPIInt rank;
  hid_t selected;
  char folder[PETSC_MAX_PATH_LEN], path[PETSC_MAX_PATH_LEN], draft[PETSC_MAX_PATH_LEN];
};

static hid_t Note(Checkpoint *self, hid_t result)
{
  if (result < 0) self->store.failed = PETSC_TRUE;
  return result;
}

static PetscErrorCode Name(MPI_Comm comm, const char *folder, Checkpoint *self)
{
  PetscFunctionBeginUser;
  *self = (Checkpoint){.store = {.comm = comm, .file = H5I_INVALID_HID}, .selected = H5I_INVALID_HID};
  PetscCallMPI(MPI_Comm_rank(comm, &self->rank));
  PetscCall(PathFormat(self->folder, "%s", folder));
  PetscCall(PathFormat(self->path, "%s/" CHECKPOINT_FILE, folder));
  PetscCall(PathFormat(self->draft, "%s/" DRAFT, folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* HDF5 does not recover well from a full disk, so it is not left to find out. */
static PetscErrorCode MakeRoom(const Checkpoint *self, PetscInt64 reals)
{
  PetscFunctionBeginUser;
  (void)unlink(self->draft);
  PetscCall(FolderCheck(self->folder, reals * (PetscInt64)sizeof(PetscReal) + 65536));
  PetscCall(PathMakeFolders(self->draft));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CheckpointCreate(MPI_Comm comm, const char *folder, int version, PetscInt64 reals,
                                Checkpoint **checkpoint)
{
  Checkpoint self;

  PetscFunctionBeginUser;
  PetscCall(Name(comm, folder, &self));
  CallOnRoot(comm, MakeRoom(&self, reals));
  PetscCall(StoreCreate(comm, self.draft, &self.store));
  self.version = version;
  StoreSetInt(&self.store, "/", VERSION_NAME, version);
  PetscCall(PetscNew(checkpoint));
  **checkpoint = self;
  (*checkpoint)->store.path = (*checkpoint)->path;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Reads an attribute of the file that has a single value. */
static void GetAttribute(Checkpoint *self, const char *name, hid_t type, void *value)
{
  const hid_t attribute = Note(self, H5Aopen(self->store.file, name, H5P_DEFAULT)), space = H5Aget_space(attribute);

  Note(self, H5Sget_simple_extent_npoints(space) == 1 ? H5Aread(attribute, type, value) : -1);
  Note(self, H5Sclose(space));
  Note(self, H5Aclose(attribute));
}

static PetscErrorCode OpenOnRank(Checkpoint *self)
{
  PetscFunctionBeginUser;
  InputCheck(!access(self->path, R_OK), "Cannot read %s: %s.", self->path, strerror(errno));
  StoreOpen(self->path, &self->store);
  GetAttribute(self, VERSION_NAME, H5T_NATIVE_INT, &self->version);
  InputCheck(!self->store.failed, "%s is cut short, or is no checkpoint of gsis.", self->path);
  InputCheck(self->version >= 1 && self->version <= CHECKPOINT_VERSION_IN_TIME,
             "%s has format version %d; this gsis reads versions 1 to %d.", self->path, self->version,
             CHECKPOINT_VERSION_IN_TIME);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CheckpointOpen(MPI_Comm comm, const char *folder, Checkpoint **checkpoint)
{
  PetscFunctionBeginUser;
  PetscCall(PetscNew(checkpoint));
  PetscCall(Name(comm, folder, *checkpoint));
  (*checkpoint)->reading = PETSC_TRUE;
  PetscCall(ErrorShare(comm, OpenOnRank(*checkpoint)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int CheckpointVersion(const Checkpoint *self)
{
  return self->version;
}

PetscBool CheckpointIsReading(const Checkpoint *self)
{
  return self->reading;
}

PetscErrorCode CheckpointVerify(Checkpoint *self)
{
  int failed = self->store.failed;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_LOR, self->store.comm));
  InputCheck(!failed || !self->reading, "%s is damaged: an array is missing, unreadable or of the wrong size.",
             self->path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Every rank flushes, since each node may cache its own part. Without this a power cut could leave the new name on
 * missing data. */
static PetscErrorCode Flush(const Checkpoint *self)
{
  const int file = open(self->draft, O_RDONLY), reason = file < 0 || fsync(file) ? errno : 0;

  PetscFunctionBeginUser;
  if (file >= 0) (void)close(file);
  InputCheck(!reason || reason == EINVAL, "Cannot write %s: %s.", self->path, strerror(reason));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Replace(const Checkpoint *self)
{
  PetscFunctionBeginUser;
  InputCheck(!rename(self->draft, self->path), "Cannot replace %s: %s.", self->path, strerror(errno));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Commit(Checkpoint *self)
{
  PetscFunctionBeginUser;
  PetscCall(StoreClose(&self->store));
  PetscCall(ErrorShare(self->store.comm, Flush(self)));
  CallOnRoot(self->store.comm, Replace(self));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Deselect(Checkpoint *self)
{
  if (self->selected >= 0) Note(self, H5Dclose(self->selected));
  self->selected = H5I_INVALID_HID;
}

PetscErrorCode CheckpointClose(Checkpoint **checkpoint)
{
  Checkpoint *self = *checkpoint;

  PetscFunctionBeginUser;
  if (!self) PetscFunctionReturn(PETSC_SUCCESS);
  Deselect(self);
  if (self->reading) (void)H5Fclose(self->store.file);
  const PetscErrorCode code = self->reading ? PETSC_SUCCESS : Commit(self);
  if (code && !self->rank) (void)unlink(self->draft);
  PetscCall(PetscFree(*checkpoint));
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Zeros unless it has two dimensions. */
static void GetShape(hid_t dataset, hsize_t shape[2])
{
  const hid_t space = H5Dget_space(dataset);

  if (H5Sget_simple_extent_ndims(space) != 2 || H5Sget_simple_extent_dims(space, shape, NULL) < 0)
    shape[0] = shape[1] = 0;
  (void)H5Sclose(space);
}

static void GetShapeOf(const Checkpoint *self, const char *name, hsize_t shape[2])
{
  const hid_t dataset = H5Dopen2(self->store.file, name, H5P_DEFAULT);

  GetShape(dataset, shape);
  (void)H5Dclose(dataset);
}

PetscBool CheckpointHas(Checkpoint *self, const char *name, PetscInt rows, PetscInt columns)
{
  hsize_t shape[2];

  GetShapeOf(self, name, shape);
  return shape[0] == (hsize_t)rows && shape[1] == (hsize_t)columns;
}

PetscInt CheckpointRows(Checkpoint *self, const char *name)
{
  hsize_t shape[2];

  GetShapeOf(self, name, shape);
  return shape[0] <= INT32_MAX ? (PetscInt)shape[0] : 0;
}

static hid_t CreateArray(Checkpoint *self, const char *name, const hsize_t shape[2])
{
  const hid_t links = H5Pcreate(H5P_LINK_CREATE), layout = H5Pcreate(H5P_DATASET_CREATE);
  const hid_t space = H5Screate_simple(2, shape, NULL);

  Note(self, H5Pset_create_intermediate_group(links, 1));
  Note(self, H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER));
  const hid_t dataset = H5Dcreate2(self->store.file, name, H5T_NATIVE_DOUBLE, space, links, layout, H5P_DEFAULT);
  Note(self, H5Sclose(space));
  Note(self, H5Pclose(layout));
  Note(self, H5Pclose(links));
  return dataset;
}

static void Select(Checkpoint *self, const char *name, hsize_t rows, hsize_t columns)
{
  hsize_t shape[] = {rows, columns};

  Deselect(self);
  self->selected = self->reading ? H5Dopen2(self->store.file, name, H5P_DEFAULT) : CreateArray(self, name, shape);
  GetShape(self->selected, shape);
  if (self->selected < 0 || shape[0] != rows || shape[1] != columns) self->store.failed = PETSC_TRUE;
}

static void MoveBox(Checkpoint *self, const hsize_t start[2], const hsize_t size[2], void *reals)
{
  if (self->store.failed || !size[0] || !size[1]) return;
  const hid_t file = H5Dget_space(self->selected), memory = H5Screate_simple(2, size, NULL);

  Note(self, H5Sselect_hyperslab(file, H5S_SELECT_SET, start, NULL, size, NULL));
  if (self->reading) Note(self, H5Dread(self->selected, H5T_NATIVE_DOUBLE, memory, file, H5P_DEFAULT, reals));
  else Note(self, H5Dwrite(self->selected, H5T_NATIVE_DOUBLE, memory, file, H5P_DEFAULT, reals));
  Note(self, H5Sclose(memory));
  Note(self, H5Sclose(file));
}

void CheckpointShared(Checkpoint *self, const char *name, PetscInt rows, PetscInt width, void *reals)
{
  Select(self, name, rows, width);
  if (self->reading || !self->rank) MoveBox(self, (hsize_t[]){0, 0}, (hsize_t[]){rows, width}, reals);
}

void CheckpointText(Checkpoint *self, const char *name, char *text, size_t size)
{
  if (!self->reading) {
    StoreSetText(&self->store, "/", name, text);
    return;
  }
  /* HDF5 does not convert between ASCII and UTF-8, so the text is read with the type that it has. */
  const hid_t attribute = Note(self, H5Aopen(self->store.file, name, H5P_DEFAULT)), stored = H5Aget_type(attribute);
  const hid_t type = H5Tcopy(H5T_C_S1);
  Note(self, H5Tset_cset(type, H5Tget_cset(stored)));
  Note(self, H5Tclose(stored));
  Note(self, H5Aclose(attribute));
  Note(self, H5Tset_size(type, size));
  GetAttribute(self, name, type, text);
  Note(self, H5Tclose(type));
  text[size - 1] = '\0';
}

/* Each writer puts its piece of each row by itself, since groups of ranks hold different rows and cannot write
 * collectively. A parallel file system is slow with small pieces, so more ranks must not make them smaller. */
static PetscInt IdsToWrite(PetscInt ids, PetscMPIInt rank, PetscMPIInt ranks)
{
  const PetscInt writers = PetscMax(1, PetscMin(ranks, ids / LEAST_IDS_PER_WRITER)), stride = ranks / writers;

  if (rank % stride || rank / stride >= writers) return 0;
  return ids / writers + (rank / stride < ids % writers);
}

PetscErrorCode KeysCreate(MPI_Comm comm, PetscInt ids, PetscInt held, const PetscInt id[], Keys *keys)
{
  PetscLayout layout;
  PetscMPIInt rank, ranks;
  PetscInt end;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  PetscCall(PetscLayoutCreateFromSizes(comm, IdsToWrite(ids, rank, ranks), ids, 1, &layout));
  PetscCall(PetscLayoutGetRange(layout, &keys->first, &end));
  keys->ids = ids;
  keys->count = end - keys->first;
  PetscCall(PetscSFCreate(comm, &keys->sf));
  PetscCall(PetscSFSetGraphLayout(keys->sf, layout, held, NULL, PETSC_COPY_VALUES, id));
  PetscCall(PetscLayoutDestroy(&layout));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode KeysDestroy(Keys *keys)
{
  return PetscSFDestroy(&keys->sf);
}

void CheckpointSelect(Checkpoint *self, const char *name, PetscInt rows, const Keys *keys)
{
  Select(self, name, rows, keys->ids);
}

/* Between `byId`, with `width` entries per id, and the rows of the file. Eight entries fill a cache line. */
static PetscErrorCode MoveRows(Checkpoint *self, const Keys *keys, PetscInt width, const PetscInt row[],
                               PetscReal *byId)
{
  enum { BATCH = 8 };
  const size_t count = keys->count;
  PetscReal *lines;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(BATCH * count, &lines));
  for (PetscInt from = 0; from < width; from += BATCH) {
    const PetscInt batch = PetscMin(BATCH, width - from);
    for (size_t i = 0; i < count && !self->reading; i++)
      for (PetscInt k = 0; k < batch; k++) lines[k * count + i] = byId[i * width + from + k];
    for (PetscInt k = 0; k < batch; k++) {
      const PetscInt at = row ? row[from + k] : from + k;
      if (at >= 0) MoveBox(self, (hsize_t[]){at, keys->first}, (hsize_t[]){1, count}, lines + k * count);
    }
    for (size_t i = 0; i < count && self->reading; i++)
      for (PetscInt k = 0; k < batch; k++) byId[i * width + from + k] = lines[k * count + i];
  }
  PetscCall(PetscFree(lines));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CheckpointMove(Checkpoint *self, const Keys *keys, PetscInt width, const PetscInt row[], void *reals)
{
  MPI_Datatype entries;
  PetscReal *byId;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1((size_t)keys->count * width, &byId));
  PetscCallMPI(MPI_Type_contiguous((PetscMPIInt)width, MPIU_REAL, &entries));
  PetscCallMPI(MPI_Type_commit(&entries));
  if (!self->reading) {
    PetscCall(PetscSFReduceBegin(keys->sf, entries, reals, byId, MPI_REPLACE));
    PetscCall(PetscSFReduceEnd(keys->sf, entries, reals, byId, MPI_REPLACE));
  }
  PetscCall(MoveRows(self, keys, width, row, byId));
  if (self->reading) {
    PetscCall(PetscSFBcastBegin(keys->sf, entries, byId, reals, MPI_REPLACE));
    PetscCall(PetscSFBcastEnd(keys->sf, entries, byId, reals, MPI_REPLACE));
  }
  PetscCallMPI(MPI_Type_free(&entries));
  PetscCall(PetscFree(byId));
  PetscFunctionReturn(PETSC_SUCCESS);
}
