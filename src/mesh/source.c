#include "mesh/source.h"
#include "base/text.h"
#include "mesh/build.h"
#include "mesh/gmsh/reader.h"
#include "mesh/inside.h"
#include "mesh/plex.h"
#include "options/case.h"
#include "options/record.h"

static PetscErrorCode ShareOutline(MeshSource *source)
{
  MeshOutline *outline = &source->outline;
  MeshBoundary *boundary = outline->boundary;
  PetscFunctionBegin;
  PetscCallMPI(MPI_Bcast(outline, sizeof *outline, MPI_BYTE, 0, source->comm));
  if (!boundary) PetscCall(PetscMalloc1(outline->boundaryCount, &boundary));
  outline->boundary = boundary;
  PetscCallMPI(
      MPI_Bcast(boundary, (PetscMPIInt)(outline->boundaryCount * sizeof *boundary), MPI_BYTE, 0, source->comm));
  PetscCall(MeshSharePlanes(source));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Read(GmshSession *session, MeshChoices *chosen, PetscInt levels)
{
  MeshFile *file = session->file;
  PetscFunctionBegin;
  PetscCall(MeshFileRead(session, chosen));
  MeshOrient(file);
  PetscCall(MeshDropRepeatedCells(file, (PetscBool)(levels > 0)));
  if (levels)
    PetscCall(MeshBudgetCheck(session->budget, session->path, "after -dm_refine ",
                              file->cells * pow(2, (double)file->dim * levels)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. Every rank has options of its own, but only rank 0 has the file's groups. */
static PetscErrorCode RestoreOptionNames(MPI_Comm comm, const MeshFile *file)
{
  PetscInt count = file->groups;
  char(*keys)[NAME_LENGTH];
  PetscFunctionBegin;
  PetscCallMPI(MPI_Bcast(&count, 1, MPIU_INT, 0, comm));
  PetscCall(PetscCalloc1(count, &keys));
  for (PetscInt g = 0; g < count && file->groupName; g++) OptionsKey(file->groupName[g], keys[g]);
  PetscCallMPI(MPI_Bcast(keys, (PetscMPIInt)(count * NAME_LENGTH), MPI_CHAR, 0, comm));
  PetscCall(OptionsRestoreNames("-bc_", count, keys));
  PetscCall(PetscFree(keys));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Finds all that follows from the vertices' places; with a file, the boundaries too. */
static PetscErrorCode Measure(MeshSource *source, const MeshFile *file)
{
  PetscFunctionBegin;
  PetscCall(MeshAlign(source));
  PetscCall(MeshMeasure(source));
  if (file) PetscCall(MeshAssignBoundaries(source, file));
  PetscCall(MeshBuildFaces(source));
  PetscCall(MeshBuildStencils(source));
  if (file) PetscCall(MeshCheckPieces(source));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* -check stops at the first boundary without a condition, but a new mesh's boundaries are what it is asked for. */
static PetscErrorCode IntroduceNewMesh(const MeshSource *source)
{
  const MeshOutline *outline = &source->outline;
  PetscBool complete = PETSC_TRUE;
  PetscFunctionBegin;
  for (const MeshBoundary *b = outline->boundary; b < outline->boundary + outline->boundaryCount; b++) {
    char option[2 * NAME_LENGTH] = "";
    TextAppend(option, sizeof option, "-bc_%s_type", b->key);
    if (!b->onAxis && !*b->type && !OptionsPeek(option)) complete = PETSC_FALSE;
  }
  if (complete || !OptionsPeek("-check")) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscPrintf(source->comm, "Mesh: %" PetscInt_FMT " cells, %dD; in mesh units, bounding box", outline->cells,
                        (int)outline->dim));
  for (PetscInt d = 0; d < outline->dim; d++)
    PetscCall(PetscPrintf(source->comm, "%s [%g, %g]", d ? " x" : "", outline->lower[d], outline->upper[d]));
  PetscCall(PetscPrintf(source->comm, "\n"));
  for (const MeshBoundary *b = outline->boundary; b < outline->boundary + outline->boundaryCount; b++)
    PetscCall(PetscPrintf(source->comm, "  %-14s area %g, centre (%.4g, %.4g, %.4g); options -bc_%s_*\n", b->name,
                          b->area, b->centre[0], b->centre[1], b->centre[2], b->key));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshPathFromOptions(char path[PETSC_MAX_PATH_LEN])
{
  PetscFunctionBegin;
  PetscCall(OptionsSection("Mesh"));
  PetscCall(OptionsPath(
      "-mesh", "A CAD file (.step, .stl and others), a Gmsh script (.geo), or a mesh (.msh and others)", path, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Load(MeshSource *source, const MeshMaker *maker, MeshChoices *chosen, MeshFile *file)
{
  MPI_Comm comm = source->comm;
  PetscInt levels = 0;
  MeshBudget budget;
  PetscFunctionBegin;
  PetscCall(MeshPathFromOptions(source->path));
  PetscCall(MeshChoicesFromOptions(chosen));
  PetscCall(OptionsBool("-axisymmetric", "Turn a 2D mesh about the x axis", &source->outline.axisymmetric, NULL));
  PetscCall(OptionsInt("-dm_refine", "Halve every edge of the mesh so many times", RANGE_NONNEGATIVE, &levels, NULL));
  InputCheck(source->path[0], "No mesh: give -mesh FILE, or a -case that names one");

  PetscCall(MeshBudgetCreate(comm, chosen->offeredCount, chosen->offered, &budget));
  GmshSession session = {.path = source->path, .budget = &budget, .maker = maker, .file = file};
  if (maker) levels += maker->levels;
  CallOnRoot(comm, Read(&session, chosen, levels));
  PetscCall(RestoreOptionNames(comm, file));
  PetscCall(MeshPlexCreate(comm, file, levels, &source->dm));
  source->levels = levels;
  source->outline.resizable = file->resizable;
  source->outline.extensible = session.stage.extensible;
  CallOnRoot(comm, MeshPlexFlatten(source));
  CallOnRoot(comm, Measure(source, file));
  PetscCall(ShareOutline(source));
  PetscCall(IntroduceNewMesh(source));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshSourceCreateFromOptions(MPI_Comm comm, PetscInt count, const Constant constants[],
                                           const MeshMaker *maker, MeshSource **source)
{
  MeshFile file = {0};
  PetscFunctionBegin;
  PetscCall(PetscNew(source));
  (*source)->comm = comm;
  const PetscErrorCode code = Load(*source, maker, &(MeshChoices){.offeredCount = count, .offered = constants}, &file);
  PetscCall(MeshFileDestroy(&file));
  if (code) PetscCall(MeshSourceDestroy(source));
  PetscFunctionReturn(code);
}

PetscErrorCode MeshSourceInspect(MPI_Comm comm, const MeshMaker *maker)
{
  char path[PETSC_MAX_PATH_LEN] = "";
  MeshFile file = {0};
  MeshBudget budget;
  PetscFunctionBegin;
  PetscCall(MeshPathFromOptions(path));
  PetscCall(MeshBudgetCreate(comm, 0, NULL, &budget));
  GmshSession session = {.path = path, .budget = &budget, .maker = maker, .file = &file};
  CallOnRoot(comm, MeshFileRead(&session, &(MeshChoices){0}));
  PetscCall(MeshFileDestroy(&file));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void MeshBoundaryKey(const MeshOutline *outline, const char *name, char key[NAME_LENGTH])
{
  char keys[outline->boundaryCount + 1][NAME_LENGTH];
  for (PetscInt b = 0; b < outline->boundaryCount; b++) memcpy(keys[b], outline->boundary[b].key, NAME_LENGTH);
  OptionsKey(name, key);
  OptionsRestoreKeys(outline->boundaryCount, keys, key);
}

PetscErrorCode MeshSourceJoin(MeshSource *source, PetscInt first, PetscInt second)
{
  PetscFunctionBegin;
  CallOnRoot(source->comm, MeshLinkPeriodic(source, first, second));
  CallOnRoot(source->comm, Measure(source, NULL));
  PetscCall(ShareOutline(source));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshSourceDestroy(MeshSource **source)
{
  MeshSource *s = *source;
  Vec coordinates;
  PetscFunctionBegin;
  if (!s) PetscFunctionReturn(PETSC_SUCCESS);
  void *arrays[] = {
      s->outline.boundary, s->faceSide,     s->shape, s->cellStart, s->cellVertex, s->cell,      s->face,
      s->sideStart,        s->stencilStart, s->link,  s->side,      s->stencil,    s->planeName, s->crossing};
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(arrays); i++) PetscCall(PetscFree(arrays[i]));
  if (s->coordinates) {
    PetscCall(DMGetCoordinatesLocalNoncollective(s->dm, &coordinates));
    PetscCall(VecRestoreArray(coordinates, (PetscReal **)&s->coordinates));
  }
  PetscCall(DMDestroy(&s->dm));
  PetscCall(PetscFree(*source));
  PetscFunctionReturn(PETSC_SUCCESS);
}
