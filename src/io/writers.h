/* Each of these drafts its files in a folder, and is collective on the mesh's communicator. */
#pragma once
#include "io/course.h"
#include "io/holdings.h"
#include "io/planes.h"
#include "io/probe.h"
#include "io/readings.h"
#include "io/xdmf.h"

/* line.csv, if there is a probe or the mesh is 1D. */
PetscErrorCode LineDraft(const Solution *solution, const Probe *probe, const char *folder);
/* distribution.h5, if there is a line.csv and f was kept. */
PetscErrorCode DistributionDraft(const Solution *solution, const Probe *probe, const char *folder);
/* loads_NAME.csv for each solid boundary. */
PetscErrorCode LoadsDraft(const Solution *solution, const char *folder);
/* fields.h5, fields.xdmf and, in 3D, walls.xdmf. The mesh goes into the first, unless it is `shared`. */
PetscErrorCode FieldsDraft(const Solution *solution, const XdmfGrid *shared, const char *folder);
/* mesh.h5, for the fields in this folder's subfolders to share. */
#define SHARED_MESH_FILE "mesh.h5"
PetscErrorCode FieldsDraftMesh(const Solution *solution, XdmfGrid *shared, const char *folder);
/* A generous estimate for fields.h5, which outweighs the other files. */
PetscInt64 FieldsBytes(const MeshOutline *outline, const Gas *gas);
typedef struct {
  const Solution *solution;
  const Figures *figures;
  const Reading *reading;
  const PlaneTotals *planes;
  const Holding *holding;
  const Course *course;
  PetscBool ofFrame;
  PetscReal peakBytes;
} Summary;
/* summary.json and, unless it is a frame's, history.csv. */
PetscErrorCode SummaryDraft(const Summary *summary, const char *folder);
