#include "mesh/gmsh/session.h"
#include "base/text.h"
#include <sys/resource.h>

/* A private file is named FOLDER/NUMBER-ORIGINAL. */
static void HidePrivateFolder(const MeshStage *stage, char message[])
{
  for (char *found; (found = strstr(message, stage->folder));) {
    const char *rest = found + strlen(stage->folder);
    rest += strspn(rest, "/0123456789");
    if (*rest == '-') rest++;
    memmove(found, rest, strlen(rest) + 1);
  }
}

PetscErrorCode GmshCheck(const GmshSession *session, int failed)
{
  char **log = NULL, message[2 * PETSC_MAX_PATH_LEN] = "";
  size_t count = 0;
  int ignored;
  PetscFunctionBegin;
  gmshLoggerGet(&log, &count, &ignored);
  for (size_t i = 0; i < count; i++) {
    if (!message[0] && TextStartsWith(log[i], "Error: ")) TextAppend(message, sizeof message, "%s", log[i] + 7);
    gmshFree(log[i]);
  }
  gmshFree(log);
  HidePrivateFolder(&session->stage, message);
  for (char *c = message; *c; c++)
    if ((unsigned char)*c < ' ') *c = ' ';
  InputCheck(!failed && !message[0], "%s%s. Gmsh reports: %.400s", session->path,
             session->stage.geometry ? " cannot be meshed" : " is damaged or cut short",
             message[0] ? message : "failure");
  PetscFunctionReturn(PETSC_SUCCESS);
}

void GmshForget(void)
{
  gmshLoggerStop(&(int){0});
  gmshLoggerStart(&(int){0});
}

void GmshStep(const GmshSession *session, const char *step)
{
  (void)fflush(PETSC_STDOUT);
  (void)snprintf(session->step, MESH_STEP_LENGTH - 1, "%s", step);
}

PetscBool GmshHasElements(int dim)
{
  int *type = NULL, failed;
  size_t types = 0;
  gmshModelMeshGetElementTypes(&type, &types, dim, -1, &failed);
  gmshFree(type);
  return (PetscBool)(types > 0);
}

void GmshLimitReading(const MeshStage *stage, PetscBool limited)
{
  const double seconds =
      (READ_SECONDS + stage->bytes / READ_BYTES_PER_SECOND) * (stage->geometry ? READ_CAD_FACTOR : 1);
  struct rlimit limit;

  if (getrlimit(RLIMIT_CPU, &limit)) return;
  limit.rlim_cur = limited ? PetscMin(limit.rlim_max, (rlim_t)seconds) : limit.rlim_max;
  (void)setrlimit(RLIMIT_CPU, &limit);
}
