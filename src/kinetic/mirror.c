/* A face normal to a coordinate axis reflects block onto block, lane for lane, and the two share one row. Any other
 * face keeps a row for every block, and oblique.c maps the arrivals onto the returning nodes. */
#include "kinetic/mirror.h"
#include "kinetic/oblique.h"
#include "kinetic/slab.h"

typedef struct {
  PetscInt face;
  int axis; /* -1: oblique */
  PetscReal *rows;
  int32_t *image;
} Pane;

struct Mirror {
  MPI_Comm comm;
  const Mesh *mesh;
  const VelocityGrid *grid;
  PetscInt first, last, row, count;
  Pane *pane;
  PetscInt *pair[3]; /* per axis, the row that each of this rank's blocks shares with its image */
  Slab rows;
};

static int AxisOf(const VelocityGrid *grid, const MeshFace *face)
{
  for (int d = 0; d < 3; d++)
    if (fabs(face->normal[d]) > 1 - 1e-14 && grid->block[0].mirror[d] >= 0) return d;
  return -1;
}

static size_t PaneSize(const Mirror *mirror, const Pane *pane)
{
  return (size_t)mirror->row * (pane->axis < 0 ? mirror->grid->blocks : (mirror->last - mirror->first) / 2);
}

PetscErrorCode MirrorCreate(MPI_Comm comm, const Mesh *mesh, const Boundaries *boundaries, const VelocityGrid *grid,
                            PetscInt first, PetscInt last, Mirror **created)
{
  Mirror *mirror;
  size_t size = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&mirror));
  *(*created = mirror) = (Mirror){
      .comm = comm, .mesh = mesh, .grid = grid, .first = first, .last = last, .row = grid->components * grid->width};
  PetscCall(PetscCalloc4(mesh->boundaryFaces, &mirror->pane, grid->blocks, &mirror->pair[0], grid->blocks,
                         &mirror->pair[1], grid->blocks, &mirror->pair[2]));
  for (int d = 0; d < 3; d++)
    for (PetscInt b = first, pairs = 0; b < last; b++)
      if (grid->block[b].mirror[d] > b) mirror->pair[d][b] = mirror->pair[d][grid->block[b].mirror[d]] = pairs++;

  for (PetscInt f = 0; f < mesh->boundaryFaces; f++) {
    const MeshFace *face = &mesh->face[f];
    if (!boundaries->boundary[face->boundary].reflects || face->area == 0) continue;
    Pane *pane = &mirror->pane[mirror->count++];
    *pane = (Pane){.face = f, .axis = AxisOf(grid, face)};
    size += PaneSize(mirror, pane);
    if (pane->axis < 0) PetscCall(ObliqueFindImages(grid, face->normal, &pane->image));
  }
  PetscCall(SlabCreate(size, &mirror->rows));
  size = 0;
  for (PetscInt i = 0; i < mirror->count; i++) {
    mirror->pane[i].rows = mirror->rows.values + size;
    size += PaneSize(mirror, &mirror->pane[i]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MirrorDestroy(Mirror **mirror)
{
  PetscFunctionBeginUser;
  if (!*mirror) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < (*mirror)->count; i++) PetscCall(PetscFree((*mirror)->pane[i].image));
  PetscCall(SlabDestroy(&(*mirror)->rows));
  PetscCall(PetscFree4((*mirror)->pane, (*mirror)->pair[0], (*mirror)->pair[1], (*mirror)->pair[2]));
  PetscCall(PetscFree(*mirror));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal *Row(const Mirror *mirror, const Pane *pane, PetscInt block)
{
  return pane->rows + (size_t)mirror->row * (pane->axis < 0 ? block : mirror->pair[pane->axis][block]);
}

void MirrorRows(const Mirror *mirror, PetscInt block, PetscReal *row[])
{
  for (PetscInt i = 0; i < mirror->count; i++) row[mirror->pane[i].face] = Row(mirror, &mirror->pane[i], block);
}

PetscBool MirrorTraps(const Mirror *mirror)
{
  PetscBool facing[3][2] = {{PETSC_FALSE}, {mirror->grid->axisymmetric}};

  for (const Pane *pane = mirror->pane; pane < mirror->pane + mirror->count; pane++) {
    if (pane->axis < 0) continue;
    facing[pane->axis][mirror->mesh->face[pane->face].normal[pane->axis] > 0] = PETSC_TRUE;
    if (facing[pane->axis][0] && facing[pane->axis][1]) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* A family's rows follow each other in a pane. */
static size_t FamilySize(const Mirror *mirror, const Pane *pane)
{
  return (size_t)mirror->row * mirror->grid->blocks / mirror->grid->families / (pane->axis < 0 ? 1 : 2);
}

size_t MirrorFamilySize(const Mirror *mirror)
{
  size_t size = 0;

  for (PetscInt i = 0; i < mirror->count; i++) size += FamilySize(mirror, &mirror->pane[i]);
  return size;
}

void MirrorGetFamily(const Mirror *mirror, PetscInt first, PetscReal *packed)
{
  for (const Pane *pane = mirror->pane; pane < mirror->pane + mirror->count; packed += FamilySize(mirror, pane++))
    memcpy(packed, Row(mirror, pane, first), FamilySize(mirror, pane) * sizeof *packed);
}

void MirrorAddFamily(Mirror *mirror, PetscInt first, const PetscReal *packed)
{
  for (const Pane *pane = mirror->pane; pane < mirror->pane + mirror->count; pane++) {
    PetscReal *rows = Row(mirror, pane, first);
    for (size_t i = 0, size = FamilySize(mirror, pane); i < size; i++) rows[i] += *packed++;
  }
}

void MirrorFamilyRows(const Mirror *mirror, PetscInt block, PetscReal *packed, PetscReal *row[])
{
  const PetscInt first = block - block % (mirror->grid->blocks / mirror->grid->families);

  for (const Pane *pane = mirror->pane; pane < mirror->pane + mirror->count; packed += FamilySize(mirror, pane++))
    row[pane->face] = packed + (Row(mirror, pane, block) - Row(mirror, pane, first));
}

PetscErrorCode MirrorPrepare(Mirror *mirror, const BoundaryState *state, PetscInt stride, PetscBool start)
{
  const VelocityGrid *grid = mirror->grid;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < mirror->count; i++) {
    const Pane *pane = &mirror->pane[i];
    const BoundaryState *at = &state[pane->face * stride];
    const PetscReal *normal = mirror->mesh->face[pane->face].normal,
                    keep = start ? 0 : CollisionKeep(&at->swept, &at->corrected);
    const Bell swept = BellOf(grid, &at->swept), now = BellOf(grid, &at->corrected);

    for (PetscInt b = 0; b < grid->blocks; b++) {
      const VelocityBlock *block = &grid->block[b];
      if (b < mirror->first || b >= mirror->last) {
        if (pane->axis < 0) PetscCall(PetscArrayzero(Row(mirror, pane, b), mirror->row));
      } else if (pane->axis < 0 ||
                 (block->direction[pane->axis] * normal[pane->axis] > 0 && block->mirror[pane->axis] < b)) {
        /* These arrivals return before they are swept again, so they take the correction that the cells take. */
        BellAddTo(grid, block, &swept, 1, -1, Row(mirror, pane, b));
        BellAddTo(grid, block, &now, keep, 1, Row(mirror, pane, b));
      }
    }
    if (pane->axis >= 0) continue;
    PetscCallMPI(
        MPI_Allreduce(MPI_IN_PLACE, pane->rows, (int)PaneSize(mirror, pane), MPIU_REAL, MPI_SUM, mirror->comm));
    PetscCall(ObliqueReflect(grid, normal, pane->image, &at->corrected, pane->rows));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MirrorReset(Mirror *mirror)
{
  return PetscArrayzero(mirror->rows.values, mirror->rows.count);
}
