#include "cad/repair/offset.h"
#include "cad/tuning.h"

/* A node's move d minimises the sum over its facets of angle (n . d - rise)^2. */
typedef struct {
  PetscReal matrix[3][3], right[3], angle, most;
  PetscReal move[3];
} Node;

static void Solve(Node *node)
{
  PetscReal adjugate[3][3];

  for (int d = 0; d < 3; d++) node->matrix[d][d] += OFFSET_STIFFNESS * node->angle;
  for (int d = 0; d < 3; d++) VectorCross(node->matrix[(d + 1) % 3], node->matrix[(d + 2) % 3], adjugate[d]);
  for (int d = 0; d < 3; d++)
    node->move[d] = VectorDot(adjugate[d], node->right) / VectorDot(adjugate[0], node->matrix[0]);
  if (VectorNorm(node->move) > LONGEST_OFFSET * node->most)
    VectorScale(LONGEST_OFFSET * node->most / VectorNorm(node->move), node->move, node->move);
}

static PetscErrorCode FindMoves(const Surface *surface, const PetscReal rise[], Node **nodes)
{
  PetscReal normal[3], a[3], b[3];

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(surface->nodes, nodes));
  for (PetscInt f = 0; f < surface->count; f++) {
    const Facet *facet = &surface->facet[f];
    const PetscReal area = FacetNormal(facet, 3, normal);
    for (int i = 0; i < 3 && area > 0; i++) {
      Node *node = &(*nodes)[facet->node[i]];
      VectorSubtract(facet->x[(i + 1) % 3], facet->x[i], a), VectorSubtract(facet->x[(i + 2) % 3], facet->x[i], b);
      /* A sliver's normal is noise, even at its wide corner. */
      const PetscReal angle = atan2(2 * area, fabs(VectorDot(a, b)));
      for (int d = 0; d < 3; d++) VectorAccumulate(angle * normal[d], normal, node->matrix[d]);
      VectorAccumulate(angle * rise[f], normal, node->right);
      node->angle += angle, node->most = fmax(node->most, rise[f]);
    }
  }
  for (Node *node = *nodes; node < *nodes + surface->nodes; node++)
    if (node->angle > 0) Solve(node);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OffsetNodes(Surface *surface, const PetscReal rise[], PetscReal jitter, unsigned seed)
{
  unsigned short state[] = {1, 2, (unsigned short)seed};
  Node *node;

  PetscFunctionBeginUser;
  PetscCall(FindMoves(surface, rise, &node));
  for (PetscInt k = 0; k < 3 * surface->nodes; k++) node[k / 3].move[k % 3] += jitter * (2 * erand48(state) - 1);
  for (Facet *facet = surface->facet; facet < surface->facet + surface->count; facet++)
    for (int i = 0; i < 3; i++) VectorAccumulate(1, node[facet->node[i]].move, facet->x[i]);
  PetscCall(PetscFree(node));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The two triangles between an open edge of the front, which begins at corner i, and that of the back. */
static PetscErrorCode AddRim(Surface *surface, Facet front, Facet back, int i)
{
  const int j = (i + 1) % 3;
  Facet strip[] = {FacetOf(front.x[j], front.x[i], back.x[i]), FacetOf(front.x[j], back.x[i], back.x[j])};
  const PetscInt node[2][3] = {{front.node[j], front.node[i], back.node[i]},
                               {front.node[j], back.node[i], back.node[j]}};

  PetscFunctionBeginUser;
  for (int k = 0; k < 2; k++) {
    memcpy(strip[k].node, node[k], sizeof node[k]);
    strip[k].face = front.face, strip[k].group = front.group;
    PetscCall(SurfaceAppend(surface, strip[k]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OffsetThicken(Surface *surface, const Shells *shells, PetscReal thickness)
{
  const PetscInt count = surface->count, nodes = surface->nodes;
  PetscReal *rise;
  PetscBool *open;
  FaceEdge *edges;
  Node *node;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(count, &rise, 3 * count, &open));
  for (PetscInt f = 0; f < count; f++) rise[f] = thickness / 2;
  PetscCall(FindMoves(surface, rise, &node));
  PetscCall(SurfaceListEdges(surface, &edges));
  for (const FaceEdge *edge = edges, *end = edges + 3 * count; edge < end; edge += FaceEdgesAlike(edge, end))
    for (int i = 0; i < 3 && FaceEdgesAlike(edge, end) % 2; i++)
      open[3 * edge->face + i] |= surface->facet[edge->face].node[i] == edge->from;
  for (PetscInt f = 0; f < count; f++) {
    Facet front = surface->facet[f], back = front;
    if (!shells->shell[front.group].open) continue;
    for (int i = 0; i < 3; i++) {
      VectorAccumulate(1, node[front.node[i]].move, front.x[i]);
      VectorAccumulate(-1, node[front.node[i]].move, back.x[i]);
      back.node[i] += nodes;
    }
    for (int i = 0; i < 3; i++)
      if (open[3 * f + i]) PetscCall(AddRim(surface, front, back, i));
    surface->facet[f] = front;
    FacetFlip(&back);
    PetscCall(SurfaceAppend(surface, back));
  }
  PetscCall(PetscFree2(rise, open));
  PetscCall(PetscFree(edges));
  PetscCall(PetscFree(node));
  PetscFunctionReturn(PETSC_SUCCESS);
}
