/* Builds the whole mesh on rank 0, and tells every rank its outline. */
#include "mesh/build.h"

#define MAX_CONSTANTS 64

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
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Build(MeshSource *source, MeshConstants offered, MeshConstants chosen, MeshGroups *groups)
{
  PetscFunctionBegin;
  PetscCall(MeshRead(source, offered, chosen, groups));
  PetscCall(MeshDropRepeatedCells(source));
  PetscCall(MeshAlign(source));
  PetscCall(MeshOrient(source));
  PetscCall(MeshConnect(source, groups));
  PetscCall(MeshMeasure(source));
  PetscCall(MeshAssignBoundaries(source, groups));
  PetscCall(MeshBuildFaces(source));
  PetscCall(MeshBuildStencils(source));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Load(MeshSource *source, MeshConstants offered)
{
  Constant constants[MAX_CONSTANTS];
  MeshConstants chosen = {0, constants};
  MeshGroups groups = {0};
  PetscMPIInt rank;
  PetscFunctionBegin;
  PetscCall(OptionsSection("Mesh"));
  PetscCall(OptionsPath("-mesh", "A Gmsh script (.geo), or a mesh file that Gmsh reads (.msh and others)", source->path,
                        NULL));
  PetscCall(OptionsConstantList("-mesh_parameters", "Constants handed to a .geo, as in nx=40,ny=20", MAX_CONSTANTS,
                                constants, &chosen.count));
  PetscCall(OptionsBool("-axisymmetric", "Turn a 2D mesh about the x axis", &source->outline.axisymmetric, NULL));
  InputCheck(source->path[0], "No mesh: give -mesh FILE, or a -case that names one");

  PetscCallMPI(MPI_Comm_rank(source->comm, &rank));
  const PetscErrorCode code = rank == 0 ? Build(source, offered, chosen, &groups) : PETSC_SUCCESS;
  PetscCall(PetscFree(groups.name));
  PetscCall(PetscFree(groups.label));
  PetscCall(PetscFree(groups.side));
  PetscCall(ErrorShare(source->comm, code));
  PetscCall(ShareOutline(source));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshSourceCreateFromOptions(MPI_Comm comm, PetscInt count, const Constant constants[],
                                           MeshSource **source)
{
  PetscFunctionBegin;
  PetscCall(PetscNew(source));
  (*source)->comm = comm;
  const PetscErrorCode code = Load(*source, (MeshConstants){count, constants});
  if (code) PetscCall(MeshSourceDestroy(source));
  PetscFunctionReturn(code);
}

static PetscErrorCode Join(MeshSource *source, PetscInt first, PetscInt second)
{
  PetscFunctionBegin;
  PetscCall(MeshLinkPeriodic(source, first, second));
  PetscCall(MeshAlign(source));
  PetscCall(MeshMeasure(source));
  PetscCall(MeshBuildFaces(source));
  PetscCall(MeshBuildStencils(source));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshSourceJoin(MeshSource *source, PetscInt first, PetscInt second)
{
  PetscMPIInt rank;
  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(source->comm, &rank));
  PetscCall(ErrorShare(source->comm, rank == 0 ? Join(source, first, second) : PETSC_SUCCESS));
  PetscCall(ShareOutline(source));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshSourceDestroy(MeshSource **source)
{
  MeshSource *s = *source;
  PetscFunctionBegin;
  if (!s) PetscFunctionReturn(PETSC_SUCCESS);
  void *arrays[] = {s->outline.boundary, s->coordinates,  s->shape, s->cellStart, s->cellVertex, s->cell, s->face,
                    s->sideStart,        s->stencilStart, s->link,  s->side,      s->stencil};
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(arrays); i++) PetscCall(PetscFree(arrays[i]));
  PetscCall(PetscFree(*source));
  PetscFunctionReturn(PETSC_SUCCESS);
}
