/* Copies cells, their vertices and the groups of faces out of Gmsh. */
#include "mesh/reader.h"
#include <gmshc.h>

/* The corners of one element, by Gmsh's node tags. */
typedef struct {
  size_t tag, node[MESH_MAX_CORNERS];
  int corners;
  PetscInt group;
} Element;

typedef struct {
  size_t count;
  PetscSegBuffer buffer;
  Element *element; /* once the list is complete */
  int order;
} ElementList;

static PetscErrorCode ListType(const MeshReading *reading, int type, int entity, PetscInt group, ElementList *list)
{
  int dim, order, nodes, corners;
  size_t *tag, *node, count, length;
  double *local;
  char *name;
  Element *element;
  PetscFunctionBegin;
  GmshCall(gmshModelMeshGetElementProperties, type, &name, &dim, &order, &nodes, &local, &length, &corners);
  gmshFree(name);
  gmshFree(local);
  InputCheck(corners >= 1 && corners <= (1 << dim) && corners <= nodes, "%s: Gmsh's element type %d is not supported",
             reading->source->path, type);
  list->order = PetscMax(list->order, order);
  GmshCall(gmshModelMeshGetElementsByType, type, &tag, &count, &node, &length, entity, 0, 1);
  PetscCall(PetscSegBufferGet(list->buffer, count, &element));
  for (size_t e = 0; e < count; e++) {
    element[e] = (Element){.tag = tag[e], .corners = corners, .group = group};
    memcpy(element[e].node, node + e * nodes, corners * sizeof *node);
  }
  list->count += count;
  gmshFree(tag);
  gmshFree(node);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Entity -1 stands for all of that dimension. */
static PetscErrorCode ListEntity(const MeshReading *reading, int dim, int entity, PetscInt group, ElementList *list)
{
  int *type;
  size_t types;
  PetscFunctionBegin;
  GmshCall(gmshModelMeshGetElementTypes, &type, &types, dim, entity);
  for (size_t t = 0; t < types; t++) PetscCall(ListType(reading, type[t], entity, group, list));
  gmshFree(type);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Groups of one name are one group. A group without a name goes by its number. */
static PetscErrorCode FindGroup(const MeshReading *reading, int dim, int tag, MeshGroups *groups, PetscInt *group)
{
  char *given, *name = groups->name[groups->count];
  PetscFunctionBegin;
  GmshCall(gmshModelGetPhysicalName, dim, tag, &given);
  if (given[0]) PetscCall(PetscStrncpy(name, given, NAME_LENGTH));
  else PetscCall(PetscSNPrintf(name, NAME_LENGTH, "%d", tag));
  gmshFree(given);
  for (*group = 0; strcmp(groups->name[*group], name) != 0;) ++*group;
  if (*group == groups->count) groups->count++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The cuts between the parts of a partitioned mesh carry the group numbers of the cells that they cut. */
static PetscErrorCode ListUnlessCut(const MeshReading *reading, int dim, int entity, PetscInt group, ElementList *list)
{
  int parentDim, parent;
  PetscFunctionBegin;
  GmshCall(gmshModelGetParent, dim, entity, &parentDim, &parent);
  if (parentDim <= dim) PetscCall(ListEntity(reading, dim, entity, group, list));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Lists the elements of every physical group of one dimension, and names the groups if `groups` is given. */
static PetscErrorCode ListGroups(const MeshReading *reading, int dim, MeshGroups *groups, ElementList *list)
{
  int *pair, *entity;
  size_t length, entities;
  PetscFunctionBegin;
  PetscCall(PetscSegBufferCreate(sizeof(Element), 1024, &list->buffer));
  GmshCall(gmshModelGetPhysicalGroups, &pair, &length, dim);
  if (groups) PetscCall(PetscCalloc1(length / 2, &groups->name));
  for (size_t i = 1; i < length; i += 2) {
    PetscInt group = 0;
    if (groups) PetscCall(FindGroup(reading, dim, pair[i], groups, &group));
    GmshCall(gmshModelGetEntitiesForPhysicalGroup, dim, pair[i], &entity, &entities);
    for (size_t e = 0; e < entities; e++) PetscCall(ListUnlessCut(reading, dim, entity[e], group, list));
    gmshFree(entity);
  }
  gmshFree(pair);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Medit's references and Nastran's property numbers arrive as the numbers of entities. */
static PetscErrorCode GroupByEntity(const MeshReading *reading, int dim)
{
  int *pair;
  size_t length;
  PetscFunctionBegin;
  GmshCall(gmshModelGetPhysicalGroups, &pair, &length, dim);
  gmshFree(pair);
  if (length) PetscFunctionReturn(PETSC_SUCCESS);
  GmshCall(gmshModelGetEntities, &pair, &length, dim);
  for (size_t i = 1; i < length; i += 2)
    if (pair[i] > 0) GmshCall(gmshModelAddPhysicalGroup, dim, &pair[i], 1, pair[i]);
  gmshFree(pair);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int CompareTags(const void *a, const void *b)
{
  const size_t left = *(const size_t *)a, right = *(const size_t *)b;
  return (left > right) - (left < right);
}

static PetscErrorCode FindDimension(const MeshReading *reading)
{
  MeshSource *source = reading->source;
  PetscFunctionBegin;
  for (int dim = 1; dim <= 3; dim++) {
    int *type;
    size_t types;
    GmshCall(gmshModelMeshGetElementTypes, &type, &types, dim, -1);
    gmshFree(type);
    if (types) source->outline.dim = dim;
  }
  InputCheck(source->outline.dim, "%s holds no cells. It may be empty or cut short", source->path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* As in Gmsh's own output, the cells are those in physical groups, or all of them if there is no such group. */
static PetscErrorCode ListElements(MeshReading *reading, ElementList *cells, ElementList *faces)
{
  const int dim = (int)reading->source->outline.dim;
  PetscFunctionBegin;
  PetscCall(ListGroups(reading, dim, NULL, cells));
  if (!cells->count) PetscCall(ListEntity(reading, dim, -1, 0, cells));
  PetscCall(MeshBudgetCheck(&reading->budget, reading->source->path, "", (double)cells->count));
  if (reading->stage.groupless) PetscCall(GroupByEntity(reading, dim - 1));
  PetscCall(ListGroups(reading, dim - 1, reading->groups, faces));
  PetscCall(PetscSegBufferExtractInPlace(cells->buffer, &cells->element));
  PetscCall(PetscSegBufferExtractInPlace(faces->buffer, &faces->element));
  qsort(cells->element, cells->count, sizeof(Element), CompareTags);
  reading->order = cells->order;
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  size_t tag;
  const double *position;
  PetscInt vertex; /* -1 if no cell has it as a corner */
} Node;

typedef struct {
  size_t count;
  Node *node; /* sorted by tag */
  double *positions;
} NodeList;

static Node *FindNode(const NodeList *nodes, size_t tag)
{
  if (tag - 1 < nodes->count && nodes->node[tag - 1].tag == tag) return &nodes->node[tag - 1];
  return bsearch(&tag, nodes->node, nodes->count, sizeof(Node), CompareTags);
}

static PetscErrorCode ListNodes(const MeshReading *reading, NodeList *nodes)
{
  size_t *tag, length, unusedLength;
  double *unused;
  PetscFunctionBegin;
  GmshCall(gmshModelMeshGetNodes, &tag, &nodes->count, &nodes->positions, &length, &unused, &unusedLength, -1, -1, 0,
           0);
  PetscCall(PetscMalloc1(nodes->count, &nodes->node));
  for (size_t i = 0; i < nodes->count; i++) nodes->node[i] = (Node){tag[i], nodes->positions + 3 * i, -1};
  qsort(nodes->node, nodes->count, sizeof(Node), CompareTags);
  gmshFree(tag);
  gmshFree(unused);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CopyVertices(const ElementList *cells, NodeList *nodes, MeshSource *source)
{
  PetscFunctionBegin;
  for (size_t c = 0; c < cells->count; c++)
    for (int i = 0; i < cells->element[c].corners; i++) {
      Node *node = FindNode(nodes, cells->element[c].node[i]);
      InputCheck(node, "%s: element %zu uses node %zu, which the file lacks", source->path, cells->element[c].tag,
                 cells->element[c].node[i]);
      node->vertex = 0;
    }
  PetscCall(PetscMalloc1(nodes->count, &source->coordinates));
  for (Node *node = nodes->node; node < nodes->node + nodes->count; node++) {
    if (node->vertex < 0) continue;
    node->vertex = source->vertices++;
    PetscCall(PetscArraycpy(source->coordinates[node->vertex], node->position, 3));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CopyCells(const ElementList *cells, const NodeList *nodes, MeshSource *source)
{
  const PetscInt count = source->outline.cells = (PetscInt)cells->count;
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(count, &source->shape));
  PetscCall(PetscCalloc1(count + 1, &source->cellStart));
  for (PetscInt c = 0; c < count; c++) source->cellStart[c + 1] = source->cellStart[c] + cells->element[c].corners;
  PetscCall(PetscMalloc1(source->cellStart[count], &source->cellVertex));
  for (PetscInt c = 0; c < count; c++) {
    const Element *element = &cells->element[c];
    int shape = SHAPE_PYRAMID;
    while (shape >= 0 &&
           (meshShapes[shape].dim != source->outline.dim || meshShapes[shape].corners != element->corners))
      shape--;
    InputCheck(shape >= 0, "%s: element %zu has %d corners, which fits no supported cell", source->path, element->tag,
               element->corners);
    source->shape[c] = (MeshShape)shape;
    for (int i = 0; i < element->corners; i++)
      source->cellVertex[source->cellStart[c] + i] = FindNode(nodes, element->node[i])->vertex;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Faces that lie away from all cells are left out. */
static PetscErrorCode CopyLabels(const ElementList *faces, const NodeList *nodes, MeshGroups *groups)
{
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(faces->count, &groups->label));
  for (const Element *face = faces->element; face < faces->element + faces->count; face++) {
    MeshLabel label = {{-1, -1, -1, -1}, face->group};
    int found = 0;
    for (int i = 0; i < face->corners; i++) {
      const Node *node = FindNode(nodes, face->node[i]);
      if (node && node->vertex >= 0) label.vertex[found++] = node->vertex;
    }
    if (found == face->corners) groups->label[groups->labels++] = label;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The lists end with the process. */
PetscErrorCode GmshImport(MeshReading *reading)
{
  ElementList cells = {0}, faces = {0};
  NodeList nodes = {0};
  PetscFunctionBegin;
  PetscCall(FindDimension(reading));
  PetscCall(ListElements(reading, &cells, &faces));
  PetscCall(ListNodes(reading, &nodes));
  PetscCall(CopyVertices(&cells, &nodes, reading->source));
  PetscCall(CopyCells(&cells, &nodes, reading->source));
  PetscCall(CopyLabels(&faces, &nodes, reading->groups));
  PetscFunctionReturn(PETSC_SUCCESS);
}
