/* Each of these drafts its files in a folder, and is collective on the mesh's communicator. */
#pragma once
#include "io/planes.h"
#include "io/probe.h"
#include "io/readings.h"

/* line.csv, if there is a probe or the mesh is 1D. */
PetscErrorCode LineDraft(const Solution *solution, const Probe *probe, const char *folder);
/* distribution.h5, if there is a line.csv and f was kept. */
PetscErrorCode DistributionDraft(const Solution *solution, const Probe *probe, const char *folder);
/* loads_NAME.csv for each solid boundary. */
PetscErrorCode LoadsDraft(const Solution *solution, const char *folder);
/* fields.h5, fields.xdmf and, in 3D, walls.xdmf. */
PetscErrorCode FieldsDraft(const Solution *solution, const char *folder);
/* A generous estimate for fields.h5, which outweighs the other files. */
PetscInt64 FieldsBytes(const MeshOutline *outline, const Gas *gas);
/* summary.json and history.csv. */
PetscErrorCode SummaryDraft(const Figures *figures, const Reading reading[], const PlaneTotals planes[],
                            PetscReal peakBytes, const char *folder);
