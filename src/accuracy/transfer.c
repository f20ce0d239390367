#include "accuracy/transfer.h"
#include "accuracy/tuning.h"
#include "accuracy/whole.h"
#include "base/scatter.h"

/* A profile would overshoot at a shock, and far beyond a smaller domain. So it keeps to the range of the cell's
 * stencil.
 */
static void KeepInRange(const MeshSource *source, PetscInt width, const PetscReal whole[], PetscInt c,
                        PetscReal value[])
{
  for (PetscInt i = 0; i < width; i++) {
    PetscReal least = whole[(size_t)width * c + i], most = least;
    for (PetscInt k = source->stencilStart[c]; k < source->stencilStart[c + 1]; k++) {
      const PetscReal other = whole[(size_t)width * source->stencil[k].cell + i];
      least = fmin(least, other), most = fmax(most, other);
    }
    value[i] = PetscClipInterval(value[i], least, most);
  }
}

/* Each cell takes the linear profile of the nearest one. */
static PetscErrorCode Interpolate(const Run *from, const PetscReal whole[], const MeshSource *to, Moments moments[])
{
  const MeshSource *source = from->source;
  const PetscInt species = from->gas->count, width = species * REALS_IN(Moments);
  Scatter *centres;

  PetscFunctionBeginUser;
  PetscCall(ScatterCreate(source->outline.cells, REALS_IN(MeshCell), source->cell->centre, NULL, &centres));
  for (PetscInt c = 0; c < to->outline.cells; c++, moments += species) {
    PetscReal offset[3];
    PetscInt near;

    (void)ScatterLeast(centres, 1, to->cell[c].centre, &near);
    VectorSubtract(to->cell[c].centre, source->cell[near].centre, offset);
    PetscCall(PetscArraycpy((PetscReal *)moments, whole + (size_t)width * near, width));
    WholeExtrapolate(source, width, whole, near, offset, (PetscReal *)moments);
    KeepInRange(source, width, whole, near, (PetscReal *)moments);
    for (PetscInt s = 0; s < species; s++) WholeUndoLogarithms(&moments[s]);
  }
  PetscCall(ScatterDestroy(&centres));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TransferCells(const Run *from, Run *to)
{
  const PetscInt species = to->gas->count, count = to->source->outline.cells * species;
  PetscReal *whole;
  Moments *moments;

  PetscFunctionBeginUser;
  PetscCall(WholeGatherMoments(from, &whole));
  PetscCall(PetscCalloc1(count, &moments));
  CallOnRoot(to->comm, Interpolate(from, whole, to->source, moments));
  PetscCallMPI(MPI_Bcast(moments, (PetscMPIInt)(count * REALS_IN(Moments)), MPIU_REAL, 0, to->comm));
  for (PetscInt c = 0; c < to->mesh->cells; c++)
    PetscCall(PetscArraycpy(to->next.moments + c * species, moments + to->mesh->cell[c].id * species, species));
  PetscCall(PetscFree(moments));
  PetscCall(PetscFree(whole));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A point just within the gas, which tells the two sides of a sheet apart. */
static void PointOf(const MeshFace *face, PetscReal x[3])
{
  for (int d = 0; d < 3; d++)
    x[d] = face->centre[d] - SHEET_OFFSET * VectorDot(face->offset[0], face->normal) * face->normal[d];
}

/* For each boundary face of `to`, the nearest of the same boundary in `from`. */
static PetscErrorCode MatchFaces(const MeshSource *from, const MeshSource *to, PetscInt match[])
{
  PetscReal(*x)[3], place[3];
  Scatter *scatter;
  PetscInt *id;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(from->outline.boundaryFaces, &x, from->outline.boundaryFaces, &id));
  for (PetscInt b = 0; b < from->outline.boundaryCount; b++) {
    PetscInt count = 0, near;

    for (PetscInt f = 0; f < from->outline.boundaryFaces; f++)
      if (from->face[f].boundary == b) PointOf(&from->face[f], x[count]), id[count++] = f;
    if (!count) continue;
    PetscCall(ScatterCreate(count, 3, x[0], NULL, &scatter));
    for (PetscInt f = 0; f < to->outline.boundaryFaces; f++) {
      if (to->face[f].boundary != b) continue;
      PointOf(&to->face[f], place);
      (void)ScatterLeast(scatter, 1, place, &near);
      match[f] = id[near];
    }
    PetscCall(ScatterDestroy(&scatter));
  }
  PetscCall(PetscFree2(x, id));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TransferFaces(const Run *from, const Run *to, const PetscInt match[], PetscInt reals,
                                    const void *given, void *taken)
{
  const PetscInt width = reals * to->gas->count, count = width * from->source->outline.boundaryFaces;
  PetscReal *whole;

  PetscFunctionBeginUser;
  if (from->mesh == to->mesh)
    PetscFunctionReturn(PetscMemcpy(taken, given, sizeof(PetscReal) * width * to->mesh->boundaryFaces));
  PetscCall(WholeGather(from->mesh, PETSC_TRUE, width, given, &whole));
  if (!whole) PetscCall(PetscMalloc1(count, &whole));
  PetscCallMPI(MPI_Bcast(whole, (PetscMPIInt)count, MPIU_REAL, 0, to->comm));
  for (PetscInt f = 0; f < to->mesh->boundaryFaces; f++)
    PetscCall(PetscArraycpy((PetscReal *)taken + (size_t)width * f, whole + (size_t)width * match[to->mesh->face[f].id],
                            width));
  PetscCall(PetscFree(whole));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TransferFlow(const Run *from, Run *to, Flux flux[])
{
  const PetscInt species = to->gas->count, faces = to->source->outline.boundaryFaces;
  PetscInt *match;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(faces, &match));
  if (from->mesh == to->mesh) PetscCall(PetscArraycpy(to->next.moments, from->next.moments, to->mesh->cells * species));
  else {
    PetscCall(TransferCells(from, to));
    CallOnRoot(to->comm, MatchFaces(from->source, to->source, match));
    PetscCallMPI(MPI_Bcast(match, (PetscMPIInt)faces, MPIU_INT, 0, to->comm));
  }
  PetscCall(TransferFaces(from, to, match, REALS_IN(Flux), RunFluxes(from), flux));
  PetscCall(TransferFaces(from, to, match, REALS_IN(BoundaryState), from->next.boundary, to->next.boundary));
  PetscCall(PetscArraycpy(to->iterate.moments, to->next.moments, to->mesh->cells * species));
  PetscCall(PetscArraycpy(to->iterate.boundary, to->next.boundary, to->mesh->boundaryFaces * species));
  if (to->boundaries->scatter)
    PetscCall(TransferFaces(from, to, match, REALS_IN(Scattered), from->next.scattered, to->iterate.scattered));
  PetscCall(PetscFree(match));
  PetscFunctionReturn(PETSC_SUCCESS);
}
