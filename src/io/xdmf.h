/* The description that lets ParaView read fields.h5. Only rank 0, which holds the mesh's arrays, may call these. */
#pragma once
#include "io/solution.h"

/* The cells as XDMF lists them: a row of vertices each if all have one shape, and otherwise one list, in which each
 * starts with the code of its shape. */
typedef struct {
  PetscInt64 rows, width;
} Extent;
Extent XdmfTopologyExtent(const MeshSource *source);
void XdmfFillTopology(const MeshSource *source, PetscInt topology[]);

PetscErrorCode XdmfDraft(const Solution *solution, const char *folder);
