/* Faces from pairs of sides, and the totals of the outline. */
#include "base/vector.h"
#include "mesh/build.h"

/* A side in the plane, or turned about the axis: Pappus's rule is exact for a straight side. */
static MeshFace FaceOfSide(const MeshSource *source, PetscInt c, PetscInt s)
{
  const MeshSide *side = &source->side[s];
  MeshFace face = {.area = VectorNorm(side->area), .cell = {c, -1}, .boundary = source->link[s].boundary};
  for (int d = 0; d < 3; d++) {
    face.normal[d] = side->area[d] / face.area + 0.0; /* adding zero turns -0 into 0 */
    face.offset[0][d] = side->offset[d];
    face.centre[d] = source->cell[c].centre[d] + side->offset[d];
  }
  if (source->outline.axisymmetric) {
    PetscInt vertex[MESH_MAX_SIDE_CORNERS];
    MeshSideVertices(source, c, s - source->sideStart[c], vertex);
    face.centre[1] = (source->coordinates[vertex[0]][1] + source->coordinates[vertex[1]][1]) / 2;
    face.area *= 2 * PETSC_PI * face.centre[1];
  }
  return face;
}

static void AddToBoundary(const MeshFace *face, MeshBoundary *boundary)
{
  PetscBool aligned = PETSC_FALSE;
  PetscReal shift[3];
  boundary->faces++;
  boundary->area += face->area;
  boundary->onAxis = (PetscBool)(boundary->area == 0);
  VectorSubtract(face->centre, boundary->centre, shift);
  VectorAccumulate(boundary->onAxis ? 1.0 / boundary->faces : face->area / boundary->area, shift, boundary->centre);
  for (int d = 0; d < 3; d++)
    if (face->normal[(d + 1) % 3] == 0 && face->normal[(d + 2) % 3] == 0) aligned = boundary->normalTo[d] = PETSC_TRUE;
  if (!aligned) boundary->oblique = PETSC_TRUE;
  else if (face->normal[0] + face->normal[1] + face->normal[2] > 0) boundary->forward++;
}

static void SumBoundaries(MeshSource *source)
{
  for (PetscInt b = 0; b < source->outline.boundaryCount; b++) {
    MeshBoundary *boundary = &source->outline.boundary[b];
    boundary->faces = boundary->forward = 0;
    boundary->area = 0;
  }
  for (PetscInt c = 0; c < source->outline.cells; c++)
    for (PetscInt s = source->sideStart[c]; s < source->sideStart[c + 1]; s++) {
      if (source->link[s].boundary < 0) continue;
      const MeshFace face = FaceOfSide(source, c, s);
      AddToBoundary(&face, &source->outline.boundary[face.boundary]);
    }
}

static void SumCells(MeshSource *source)
{
  source->outline.volume = 0;
  for (PetscInt c = 0; c < source->outline.cells; c++) {
    MeshCell *cell = &source->cell[c];
    if (source->outline.axisymmetric) {
      cell->hoop = 2 * PETSC_PI * cell->volume;
      cell->volume = cell->hoop * cell->centre[1];
    }
    source->outline.volume += cell->volume;
  }
}

static PetscErrorCode CreateFaces(MeshSource *source)
{
  MeshOutline *outline = &source->outline;
  PetscFunctionBegin;
  outline->faces = outline->boundaryFaces = 0;
  for (PetscInt s = 0; s < source->sideStart[outline->cells]; s++) {
    if (source->link[s].leads) outline->faces++;
    if (source->link[s].mate < 0) outline->boundaryFaces++;
  }
  PetscCall(PetscFree(source->face));
  PetscCall(PetscMalloc1(outline->faces, &source->face));
  PetscInt nextBoundary = 0, nextInterior = outline->boundaryFaces;
  for (PetscInt c = 0; c < outline->cells; c++)
    for (PetscInt s = source->sideStart[c]; s < source->sideStart[c + 1]; s++) {
      if (!source->link[s].leads) continue;
      const PetscInt mate = source->link[s].mate, id = mate < 0 ? nextBoundary++ : nextInterior++;
      source->face[id] = FaceOfSide(source, c, s);
      source->face[id].id = source->side[s].face = id;
      if (mate < 0) continue;
      source->side[mate].face = id;
      VectorScale(1, source->side[mate].offset, source->face[id].offset[1]);
    }
  for (PetscInt c = 0; c < outline->cells; c++)
    for (PetscInt s = source->sideStart[c]; s < source->sideStart[c + 1]; s++)
      if (!source->link[s].leads) source->face[source->side[s].face].cell[1] = c;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps by the golden ratio fall in with no numbering of the faces. */
static void SampleNormals(MeshSource *source)
{
  MeshOutline *outline = &source->outline;

  outline->cartesian = PETSC_TRUE;
  for (int i = 0; i < MESH_SAMPLED_NORMALS; i++) {
    const PetscReal *normal = source->face[(PetscInt)(fmod(i * PETSC_PHI, 1) * outline->faces)].normal;
    VectorScale(1, normal, outline->normal[i]);
    if ((normal[0] != 0) + (normal[1] != 0) + (normal[2] != 0) > 1) outline->cartesian = PETSC_FALSE;
  }
}

PetscErrorCode MeshBuildFaces(MeshSource *source)
{
  PetscFunctionBegin;
  PetscCall(CreateFaces(source));
  SumBoundaries(source);
  SumCells(source);
  SampleNormals(source);
  for (PetscInt s = 0; s < source->sideStart[source->outline.cells]; s++) {
    MeshSide *side = &source->side[s];
    const MeshFace *face = &source->face[side->face];
    const int far = source->link[s].leads ? 1 : 0;
    VectorScale(far ? face->area : -face->area, face->normal, side->area);
    VectorScale(1, face->offset[far], side->farOffset);
    side->neighbour = face->cell[far];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
