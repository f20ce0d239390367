/* A face normal to a coordinate axis reflects block onto block, lane for lane, and the two share one row. If the
 * arriving block is swept first, nothing outlives its family's turn, and all families use the same rows. Any other
 * face keeps a row for every block, and oblique.c maps the arrivals onto the returning nodes. */
#include "kinetic/fv/mirror.h"
#include "base/slab.h"
#include "kinetic/fv/lag.h"
#include "kinetic/oblique.h"

/* Two mirrors trap molecules if more than this share survives the way there and back. */
#define TRAPPING 0.3

typedef struct {
  PetscInt face;
  PetscReal share; /* at most, of the arrivals */
  int axis;        /* -1: oblique */
  PetscInt count;  /* of rows */
  PetscReal *rows;
  Oblique *oblique;
} Pane;

struct Mirror {
  MPI_Comm comm; /* those that have blocks */
  const Mesh *mesh;
  const VelocityGrid *grid;
  PetscInt first, last, row, count, obliques;
  Pane *pane;        /* the oblique ones first */
  PetscInt *pair[3]; /* per axis, the row that each of this rank's blocks shares with its image */
  Slab rows;
  PetscBool traps, whole; /* whole: an oblique pane is part of a trap, so all blocks are one group */
};

static PetscInt CountRows(const Mirror *mirror, const Pane *pane)
{
  const VelocityGrid *grid = mirror->grid;

  if (pane->oblique) return grid->blocks;
  const PetscBool prompt = grid->block[0].direction[pane->axis] * mirror->mesh->face[pane->face].normal[pane->axis] > 0;
  return (prompt && !mirror->whole ? grid->blocks / grid->families : mirror->last - mirror->first) / 2;
}

static size_t PaneSize(const Mirror *mirror, const Pane *pane)
{
  return (size_t)mirror->row * pane->count;
}

/* Whether two panes look at each other from less than 60 degrees off head-on. A pane that looks at the axis of symmetry
 * sees itself beyond it. */
static PetscBool Face(const Mirror *mirror, const Pane *one, const Pane *other)
{
  const MeshFace *a = &mirror->mesh->face[one->face], *b = &mirror->mesh->face[other->face];
  PetscReal span[3];

  if (one == other) return mirror->grid->axisymmetric && a->normal[1] > 0.5;
  VectorSubtract(b->centre, a->centre, span);
  return VectorDot(a->normal, b->normal) < -0.5 && VectorDot(span, a->normal) < 0 && VectorDot(span, b->normal) > 0;
}

static void FindTraps(Mirror *mirror)
{
  for (const Pane *one = mirror->pane; one < mirror->pane + mirror->count && !mirror->whole; one++)
    for (const Pane *other = mirror->pane; other <= one; other++) {
      if (one->share * other->share <= TRAPPING || !Face(mirror, one, other)) continue;
      mirror->traps = PETSC_TRUE;
      if (one->oblique || other->oblique) mirror->whole = PETSC_TRUE;
    }
}

PetscErrorCode MirrorCreate(MPI_Comm comm, const Mesh *mesh, const Boundaries *boundaries, const VelocityGrid *grid,
                            PetscInt first, PetscInt last, Mirror **created)
{
  Mirror *mirror;
  size_t size = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&mirror));
  *(*created = mirror) =
      (Mirror){.mesh = mesh, .grid = grid, .first = first, .last = last, .row = grid->components * grid->width};
  PetscCallMPI(MPI_Comm_split(comm, first < last, 0, &mirror->comm));
  PetscCall(PetscCalloc4(mesh->boundaryFaces, &mirror->pane, grid->blocks, &mirror->pair[0], grid->blocks,
                         &mirror->pair[1], grid->blocks, &mirror->pair[2]));
  for (int d = 0; d < 3; d++)
    for (PetscInt b = first, pairs = 0; b < last; b++)
      if (grid->block[b].mirror[d] > b) mirror->pair[d][b] = mirror->pair[d][grid->block[b].mirror[d]] = pairs++;

  for (PetscInt f = 0; f < mesh->boundaryFaces; f++) {
    const MeshFace *face = &mesh->face[f];
    const PetscReal share = boundaries->boundary[face->boundary].reflects;
    if (share == 0 || face->area == 0 || first == last) continue;
    Pane *pane = &mirror->pane[mirror->count++];
    *pane = (Pane){.face = f, .share = share, .axis = MirrorAxis(grid, face->normal)};
    if (pane->axis >= 0) continue;
    PetscCall(ObliqueCreate(grid, face->normal, &pane->oblique));
    const Pane oblique = *pane;
    *pane = mirror->pane[mirror->obliques];
    mirror->pane[mirror->obliques++] = oblique;
  }
  FindTraps(mirror);
  for (Pane *pane = mirror->pane; pane < mirror->pane + mirror->count; size += PaneSize(mirror, pane++))
    pane->count = CountRows(mirror, pane);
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
  for (PetscInt i = 0; i < (*mirror)->count; i++) PetscCall(ObliqueDestroy(&(*mirror)->pane[i].oblique));
  PetscCallMPI(MPI_Comm_free(&(*mirror)->comm));
  PetscCall(SlabDestroy(&(*mirror)->rows));
  PetscCall(PetscFree4((*mirror)->pane, (*mirror)->pair[0], (*mirror)->pair[1], (*mirror)->pair[2]));
  PetscCall(PetscFree(*mirror));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal *Row(const Mirror *mirror, const Pane *pane, PetscInt block)
{
  return pane->rows + (size_t)mirror->row * (pane->axis < 0 ? block : mirror->pair[pane->axis][block] % pane->count);
}

void MirrorRows(const Mirror *mirror, PetscInt block, PetscReal *row[])
{
  for (PetscInt i = 0; i < mirror->count; i++) row[mirror->pane[i].face] = Row(mirror, &mirror->pane[i], block);
}

/* Completes the oblique panes' rows with the other ranks' arrivals, and reflects them. */
static PetscErrorCode Reflect(const Mirror *mirror, PetscBool change, PetscReal *rows)
{
  const size_t row = mirror->row, size = row * mirror->grid->blocks;

  PetscFunctionBeginUser;
  if (mirror->obliques && mirror->last - mirror->first < mirror->grid->blocks) {
    PetscMPIInt count;
    for (PetscInt i = 0; i < mirror->obliques; i++) {
      PetscCall(PetscArrayzero(rows + i * size, mirror->first * row));
      PetscCall(PetscArrayzero(rows + i * size + mirror->last * row, size - mirror->last * row));
    }
    PetscCall(PetscMPIIntCast((PetscInt)(mirror->obliques * size), &count));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, rows, count, MPIU_REAL, MPI_SUM, mirror->comm));
  }
  for (PetscInt i = 0; i < mirror->obliques; i++) ObliqueReflect(mirror->pane[i].oblique, change, rows + i * size);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MirrorPrepare(Mirror *mirror, const BoundaryState *state, PetscInt stride, PetscBool start)
{
  const VelocityGrid *grid = mirror->grid;

  PetscFunctionBeginUser;
  for (const Pane *pane = mirror->pane; pane < mirror->pane + mirror->count; pane++) {
    const BoundaryState *at = &state[pane->face * stride];
    const PetscReal *normal = mirror->mesh->face[pane->face].normal;
    const PetscReal keep = start ? 0 : LagKeep(&at->swept, &at->corrected);
    const Bell swept = BellOf(grid, &at->swept), now = BellOf(grid, &at->corrected);

    for (PetscInt b = mirror->first; b < mirror->last; b++) {
      const VelocityBlock *block = &grid->block[b];
      if (!pane->oblique && (block->direction[pane->axis] * normal[pane->axis] <= 0 || block->mirror[pane->axis] > b))
        continue;
      /* These arrivals return before they are swept again, so they take the correction that the cells take. */
      BellAddTo(grid, block, &swept, 1, -1, Row(mirror, pane, b));
      BellAddTo(grid, block, &now, keep, 1, Row(mirror, pane, b));
    }
    if (pane->oblique) PetscCall(ObliqueSetFlow(pane->oblique, &at->corrected));
  }
  PetscCall(Reflect(mirror, PETSC_FALSE, mirror->rows.values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscBool MirrorTraps(const Mirror *mirror)
{
  return mirror->traps;
}

PetscInt MirrorGroupBlocks(const Mirror *mirror)
{
  return mirror->whole ? mirror->last - mirror->first : mirror->grid->blocks / mirror->grid->families;
}

PetscInt MirrorGroupStart(const Mirror *mirror, PetscInt block)
{
  return block - (block - mirror->first) % MirrorGroupBlocks(mirror);
}

/* A group's rows follow each other in a pane. */
static PetscReal *GroupRows(const Mirror *mirror, const Pane *pane, PetscInt block)
{
  return mirror->whole ? pane->rows : Row(mirror, pane, MirrorGroupStart(mirror, block));
}

static size_t GroupSize(const Mirror *mirror, const Pane *pane)
{
  return mirror->whole ? PaneSize(mirror, pane)
                       : (size_t)mirror->row * MirrorGroupBlocks(mirror) / (pane->oblique ? 1 : 2);
}

size_t MirrorPackedSize(const Mirror *mirror)
{
  size_t size = 0;

  for (PetscInt i = 0; i < mirror->count; i++) size += GroupSize(mirror, &mirror->pane[i]);
  return size;
}

void MirrorPack(const Mirror *mirror, PetscInt block, PetscReal *packed)
{
  for (const Pane *pane = mirror->pane; pane < mirror->pane + mirror->count; packed += GroupSize(mirror, pane++))
    memcpy(packed, GroupRows(mirror, pane, block), GroupSize(mirror, pane) * sizeof *packed);
}

void MirrorAddPacked(Mirror *mirror, PetscInt block, const PetscReal *packed)
{
  for (const Pane *pane = mirror->pane; pane < mirror->pane + mirror->count; pane++) {
    PetscReal *rows = GroupRows(mirror, pane, block);
    for (size_t i = 0, size = GroupSize(mirror, pane); i < size; i++) rows[i] += *packed++;
  }
}

void MirrorPackedRows(const Mirror *mirror, PetscInt block, PetscReal *packed, PetscReal *row[])
{
  for (const Pane *pane = mirror->pane; pane < mirror->pane + mirror->count; packed += GroupSize(mirror, pane++))
    row[pane->face] = packed + (Row(mirror, pane, block) - GroupRows(mirror, pane, block));
}

PetscErrorCode MirrorReflectPacked(const Mirror *mirror, PetscReal *packed, PetscReal *sum)
{
  PetscFunctionBeginUser;
  if (!mirror->whole) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Reflect(mirror, PETSC_TRUE, packed));
  if (sum) PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sum, 1, MPIU_REAL, MPI_SUM, mirror->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MirrorReset(Mirror *mirror)
{
  return PetscArrayzero(mirror->rows.values, mirror->rows.count);
}
