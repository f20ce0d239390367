#include "cad/outline.h"
#include "base/path.h"
#include "cad/repair/weld.h"
#include "cad/tree.h"
#include "cad/tuning.h"
#include "mesh/gmsh/child.h"

typedef struct {
  const GmshSession *session;
  PetscReal angle;
  char path[PETSC_MAX_PATH_LEN];
} Job;

/* Without a mesh, Gmsh writes OpenCASCADE's own facets. It would keep them, and measure the solids by them afterwards.
 */
static PetscErrorCode Write(void *context)
{
  const Job *job = context;
  const GmshSession *session = job->session;
  const Constant options[] = {{"Mesh.Binary", 0},
                              {"Mesh.StlOneSolidPerSurface", 1},
                              {"Mesh.StlAngularDeflection", job->angle},
                              {"Mesh.StlLinearDeflection", OUTLINE_DEFLECTION}};
  char name[32];
  size_t length;
  int *pair;

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(options); i++)
    GmshCall(gmshOptionSetNumber, options[i].name, options[i].value);
  GmshCall(gmshModelGetEntities, &pair, &length, 2);
  for (size_t i = 1; i < length; i += 2) {
    (void)snprintf(name, sizeof name, "%d", pair[i]);
    GmshCall(gmshModelSetEntityName, 2, pair[i], name);
  }
  GmshCall(gmshWrite, job->path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OutlineTriangles(const GmshSession *session, PetscReal angle, Triangles *triangles)
{
  Job job = {.session = session, .angle = angle};

  PetscFunctionBeginUser;
  PetscCall(PathFormat(job.path, "%s/outline.stl", session->stage.folder));
  PetscCall(GmshRunAside(session, Write, &job, 0));
  PetscCall(TrianglesRead(job.path, session->path, triangles));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OutlineCreate(const GmshSession *session, Surface *outline)
{
  int *above = NULL, *below, face = 0;
  size_t sides = 0, curves;
  Triangles triangles;

  PetscFunctionBeginUser;
  PetscCall(OutlineTriangles(session, OUTLINE_ANGLE, &triangles));
  *outline = triangles.surface;
  for (Facet *facet = outline->facet; facet < outline->facet + outline->count; facet++) {
    facet->face = (int)strtol(triangles.name[facet->face], NULL, 10);
    if (facet->face != face) GmshCall(gmshModelGetAdjacencies, 2, face = facet->face, &above, &sides, &below, &curves);
    facet->group = sides ? above[0] : 0;
  }
  PetscCall(WeldCorners(outline));
  PetscCall(SurfaceBuildTree(outline));
  PetscFunctionReturn(PETSC_SUCCESS);
}
