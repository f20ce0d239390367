/* The descriptions that let ParaView read fields.h5. */
#pragma once
#include "io/solution.h"
#include "io/store.h"

/* Cell c has the vertices from vertex[start[c]] up to vertex[start[c + 1]], in Gmsh's order. They count on rank 0. */
typedef struct {
  PetscInt count;
  MeshShape *shape;
  PetscInt *start, *vertex;
} XdmfCells;

typedef struct {
  char name[32];
  PetscInt size;
  PetscBool integer;
} XdmfAttribute;

/* Cells on the mesh's vertices, with values on each. */
typedef struct {
  const char *name, *cellGroup, *valueGroup; /* the groups of fields.h5 that hold them */
  const char *meshFile;                      /* holds the group "mesh"; NULL for fields.h5 */
  const char *shape;                         /* of all cells, or "Mixed" */
  PetscInt cells, prisms, attributes;
  Extent topology;
  XdmfAttribute attribute[16 * (1 + GAS_MAX_SPECIES)];
} XdmfGrid;

/* Collective. Writes the cells to the grid's group, both as they are and as XDMF lists them. */
PetscErrorCode XdmfWriteCells(Store *store, const XdmfCells *cells, XdmfGrid *grid);
/* Drafts STEM.xdmf and, if there are prisms, its twin for an older VTK. Only rank 0 may call this. */
PetscErrorCode XdmfDraft(const Solution *solution, const XdmfGrid *grid, const char *folder, const char *stem);
