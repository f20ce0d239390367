/* Decides what kind of file a mesh is. Gmsh runs whatever it does not recognise as a script, and also any FILE.opt
 * that lies beside FILE, so it is only ever given a private name whose kind is certain. */
#include "mesh/gmsh/stage.h"
#include "base/path.h"
#include "base/text.h"
#include "mesh/gmsh/script.h"
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Every build of Gmsh hands these to a reader of their own, whatever they contain. */
static const char *const otherFormats[] = {".unv", ".mesh", ".bdf", ".nas",  ".dat", ".diff",
                                           ".vtk", ".med",  ".p3d", ".ply2", ".wrl"};

static PetscBool Contains(const char *bytes, size_t size, const char *word)
{
  const size_t length = strlen(word);
  for (size_t end = size; end >= length; end--)
    if (bytes[end - length] == word[0] && !memcmp(bytes + end - length, word, length)) return PETSC_TRUE;
  return PETSC_FALSE;
}

static PetscErrorCode CheckMsh(const char *path, const char *bytes, size_t size)
{
  const char *const headers[] = {"$MeshFormat", "$NOD", "$Comments"};
  PetscBool begins = PETSC_FALSE;
  PetscFunctionBegin;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(headers); i++)
    if (size > strlen(headers[i]) && !memcmp(bytes, headers[i], strlen(headers[i]))) begins = PETSC_TRUE;
  InputCheck(
      begins,
      "%s is not a Gmsh mesh: it does not begin with $MeshFormat. A script must be named .geo, and a CAD file "
      ".step, .stp, .iges, .igs, .brep, .stl or .obj. The other formats of meshes are .unv, .mesh, .bdf, .nas, .dat, "
      ".diff, .vtk, .med, .p3d, .ply2 and .wrl",
      path);
  InputCheck(Contains(bytes, size, "$EndElements") || Contains(bytes, size, "$ENDELM"),
             "%s is cut short: it has no $EndElements", path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Its groups come last, and Gmsh would not miss them. */
static PetscErrorCode CheckUnv(const char *path, const char *bytes, size_t size)
{
  PetscFunctionBegin;
  while (size && isspace((unsigned char)bytes[size - 1])) size--;
  InputCheck(size > 2 && !memcmp(bytes + size - 2, "-1", 2), "%s is damaged or cut short: it does not end with -1",
             path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gmsh knows its own format only by the very first bytes. */
static size_t CountPreamble(const char *bytes, size_t size)
{
  size_t count = size >= 3 && !memcmp(bytes, "\xEF\xBB\xBF", 3) ? 3 : 0;
  while (count < size && isspace((unsigned char)bytes[count])) count++;
  return count;
}

static PetscErrorCode StageContent(const char *path, const char *format, const char *bytes, size_t size,
                                   MeshStage *stage)
{
  const size_t preamble = stage->groupless ? 0 : CountPreamble(bytes, size);
  char target[PATH_MAX], stem[NAME_LENGTH];
  PetscBool done;
  PetscFunctionBegin;
  if (!stage->groupless) PetscCall(CheckMsh(path, bytes + preamble, size - preamble));
  if (!strcmp(format, ".unv")) PetscCall(CheckUnv(path, bytes, size));
  PathStem(path, stem, sizeof stem);
  PetscCall(PathFormat(stage->path, "%s/0-%s%s", stage->folder, stem, format));
  if (preamble) {
    FILE *copy = fopen(stage->path, "wb");
    done = (PetscBool)(copy && fwrite(bytes + preamble, size - preamble, 1, copy) == 1);
    if (copy && fclose(copy)) done = PETSC_FALSE;
  } else done = (PetscBool)(realpath(path, target) && !symlink(target, stage->path));
  InputCheck(done, "-mesh %s: cannot write %s: %s", path, stage->path, strerror(errno));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StageMesh(const char *path, const char *extension, const char *format, MeshStage *stage)
{
  const size_t size = (size_t)stage->bytes;
  PetscFunctionBegin;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(otherFormats); i++)
    if (!strcasecmp(extension, otherFormats[i])) format = otherFormats[i];
  stage->groupless = (PetscBool)(strcmp(format, ".msh") != 0);
  const int descriptor = open(path, O_RDONLY);
  char *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  (void)close(descriptor);
  InputCheck(bytes != MAP_FAILED, "-mesh %s: cannot read the file", path);
  const PetscErrorCode code = StageContent(path, format, bytes, size, stage);
  (void)munmap(bytes, size);
  PetscFunctionReturn(code);
}

static PetscErrorCode MakeFolder(MeshStage *stage)
{
  const char *parents[] = {getenv("TMPDIR"), "/tmp", "."};
  char folder[PETSC_MAX_PATH_LEN], parent[PATH_MAX];
  PetscFunctionBegin;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(parents) && !stage->folder[0]; i++) {
    if (!parents[i] || !realpath(parents[i], parent)) continue;
    PetscCall(PathFormat(folder, "%s/gsis-XXXXXX", parent));
    if (mkdtemp(folder)) PetscCall(PathFormat(stage->folder, "%s", folder));
  }
  InputCheck(stage->folder[0], "Cannot make a temporary folder for Gmsh: %s. Set TMPDIR to a writable folder",
             strerror(errno));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshStageCreate(const char *path, const char *format, MeshChoices *chosen, MeshStage *stage)
{
  const char *dot = strrchr(PathLeaf(path), '.'), *extension = dot ? dot : "";
  struct stat status;
  PetscFunctionBegin;
  InputCheck(!stat(path, &status) && !access(path, R_OK), "-mesh %s: %s", path, strerror(errno));
  InputCheck(S_ISREG(status.st_mode), "-mesh %s is not a file. Give a CAD file, a .geo script or a mesh such as .msh",
             path);
  InputCheck(status.st_size > 0, "-mesh %s: the file is empty", path);
  stage->bytes = (double)status.st_size;
  stage->script = (PetscBool)(!strcasecmp(extension, ".geo") || !strcasecmp(extension, ".geo_unrolled"));
  stage->geometry = (PetscBool)(stage->script || format);
  PetscCall(MakeFolder(stage));
  if (stage->script) PetscFunctionReturn(MeshStageScript(path, chosen, stage));
  InputCheck(OptionsOrigin("-mesh_parameters") != ORIGIN_COMMAND_LINE,
             "-mesh_parameters applies only to a .geo script, but %s is %s", path,
             format ? "a CAD file. Give -mesh_size" : "a finished mesh");
  PetscCall(StageMesh(path, extension, format ? format : ".msh", stage));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshStageDestroy(MeshStage *stage)
{
  DIR *folder = stage->folder[0] ? opendir(stage->folder) : NULL;
  PetscFunctionBegin;
  if (!folder) PetscFunctionReturn(PETSC_SUCCESS);
  for (const struct dirent *entry; (entry = readdir(folder));) (void)unlinkat(dirfd(folder), entry->d_name, 0);
  (void)closedir(folder);
  (void)rmdir(stage->folder);
  PetscFunctionReturn(PETSC_SUCCESS);
}
