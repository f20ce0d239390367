/* A bounding-volume tree over triangles, for the first hit of a ray. It shares nothing with the solver. */
#pragma once

typedef struct {
  float corner[3], edge[2][3], normal[3], area;
  int group;
} Triangle;

/* Both children's boxes, side by side. A child with a `count` is so many triangles from `first` on; any other is the
 * node `first`. */
typedef struct {
  float lower[3][2], upper[3][2];
  int first[2], count[2];
} Branch;

typedef struct {
  Triangle *triangle;
  Branch *branch;
  int triangles, branches;
} Tree;

/* Reorders the triangles, of which there must be at least two. `branch` needs room for as many. */
void TreeBuild(Tree *tree);
/* The first triangle but `from` that a ray meets, or -1. */
int TreeHit(const Tree *tree, const float origin[3], const float way[3], int from, float *distance);
