/* Pairs the faces of two boundaries, of which one is a translate of the other. The DMPlex keeps them apart: its own
 * periodicity would lose the edges and faces of a period that is one or two cells long. */
#include "base/scatter.h"
#include "base/vector.h"
#include "mesh/build.h"
#include "mesh/defect.h"

/* Whether the side `image` is side s moved by `shift`, facing the other way. Notes in `original` where its vertices
 * came from. */
static PetscBool IsImage(const MeshSource *source, PetscInt s, PetscInt image, const PetscReal shift[3],
                         PetscInt original[])
{
  PetscInt vertex[MESH_MAX_SIDE_CORNERS], moved[MESH_MAX_SIDE_CORNERS];
  const int corners = MeshSideVertices(source, s, vertex);
  PetscReal(*x)[3] = source->coordinates, shortest = corners > 1 ? PETSC_MAX_REAL : source->outline.volume, back[3];
  if (MeshSideVertices(source, image, moved) != corners) return PETSC_FALSE;
  for (int i = 1; i < corners; i++) shortest = PetscMin(shortest, VectorDistance(x[vertex[i]], x[vertex[i - 1]]));
  for (int i = 0; i < corners; i++) {
    int j = 0;
    VectorSubtract(x[moved[i]], shift, back);
    while (j < corners && VectorDistance(x[vertex[j]], back) > PERIOD_TOLERANCE * shortest) j++;
    if (j == corners) return PETSC_FALSE;
    original[moved[i]] = vertex[j];
  }
  return (PetscBool)(VectorDot(source->side[s].area, source->side[image].area) < 0);
}

/* Each side of `first` is tried against the side of `second` that is nearest to its translate. */
static PetscErrorCode PairSides(MeshSource *source, PetscInt first, PetscInt second, const PetscReal shift[3],
                                PetscInt original[], MeshDefect *alone)
{
  PetscInt count = source->outline.boundary[second].faces, *image;
  PetscReal(*back)[3];
  Scatter *images;
  PetscFunctionBegin;
  if (!count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc2(count, &image, count, &back));
  for (PetscInt s = 0, i = 0; s < source->sides; s++)
    if (source->link[s].boundary == second)
      VectorSubtract(source->face[source->side[s].face].centre, shift, back[i]), image[i++] = s;
  PetscCall(ScatterCreate(count, 3, back[0], NULL, &images));
  for (PetscInt s = 0, i; s < source->sides; s++) {
    if (source->link[s].boundary != first) continue;
    ScatterLeast(images, 1, source->face[source->side[s].face].centre, &i);
    if (!IsImage(source, s, image[i], shift, original)) MeshDefectAddSide(alone, source, s);
    source->link[s].mate = image[i];
    source->link[image[i]].mate = s;
    source->link[image[i]].leads = PETSC_FALSE;
  }
  PetscCall(ScatterDestroy(&images));
  PetscCall(PetscFree2(image, back));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckPair(const MeshSource *source, const MeshBoundary *a, const MeshBoundary *b)
{
  PetscFunctionBegin;
  InputCheck(a != b, "%s: \"%s\" cannot be its own periodic partner", source->path, a->name);
  InputCheck(!a->periodic && !b->periodic, "%s: \"%s\" already has a periodic partner", source->path,
             a->periodic ? a->name : b->name);
  InputCheck(a->faces == b->faces,
             "%s: the periodic pair \"%s\" and \"%s\" have %" PetscInt_FMT " and %" PetscInt_FMT
             " faces. Mesh them alike, with Gmsh's Periodic command",
             source->path, a->name, b->name, a->faces, b->faces);
  InputCheck(!source->outline.axisymmetric || PetscAbsReal(a->area - b->area) < PERIOD_TOLERANCE * a->area,
             "%s: the periodic pair \"%s\" and \"%s\" have areas %g and %g. With -axisymmetric, a period must run "
             "along the axis",
             source->path, a->name, b->name, a->area, b->area);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeshLinkPeriodic(MeshSource *source, PetscInt first, PetscInt second)
{
  MeshBoundary *a = &source->outline.boundary[first], *b = &source->outline.boundary[second];
  MeshDefect alone = {0};
  PetscInt *original;
  PetscReal shift[3];
  char fault[3 * NAME_LENGTH];
  PetscFunctionBegin;
  PetscCall(CheckPair(source, a, b));
  VectorSubtract(b->centre, a->centre, shift);
  for (int d = 0; d < 3; d++)
    if (PetscAbsReal(shift[d]) < ALIGN_ROUND_OFF * VectorNorm(shift)) shift[d] = 0;
  if (source->outline.axisymmetric) shift[1] = 0;
  PetscCall(PetscMalloc1(source->vertices, &original));
  for (PetscInt v = 0; v < source->vertices; v++) original[v] = -1;
  PetscCall(PairSides(source, first, second, shift, original, &alone));
  for (PetscInt v = 0; v < source->vertices; v++)
    for (int d = 0; d < 3 && original[v] >= 0; d++)
      source->coordinates[v][d] = source->coordinates[original[v]][d] + shift[d];
  PetscCall(PetscFree(original));
  a->periodic = b->periodic = PETSC_TRUE;
  VectorScale(1, shift, a->period), VectorScale(1, shift, b->period);
  PetscCall(PetscSNPrintf(fault, sizeof fault, "in \"%s\" with no match in \"%s\"", a->name, b->name));
  PetscCall(MeshDefectCheck(&alone, source, "face", fault,
                            "A periodic boundary must be a translate of its partner: use Gmsh's Periodic command."));
  PetscFunctionReturn(PETSC_SUCCESS);
}
