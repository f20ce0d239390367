/* Test particles without collisions: the baseline that `make bench` holds the chords against.
 *
 * Usage: gsis-particles FILE COUNT. Each line of the file has a triangle's group and the nine coordinates of its
 * corners, anticlockwise as seen from the gas. Group 0 is a diffuse wall, 1 the inlet and 2 the outlet. */
#include "tree.h"
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { WALL, INLET, OUTLET, MOST_TRIANGLES = 1 << 18 };

static Triangle triangles[MOST_TRIANGLES];
static Branch branches[MOST_TRIANGLES];

/* A linear congruential generator, with Knuth's constants. Its leading bits serve. */
static float Random(void)
{
  static uint64_t state = 1;

  state = state * 6364136223846793005U + 1442695040888963407U;
  return ((float)(state >> 41) + 0.5F) * 0x1p-23F;
}

static int Read(FILE *file)
{
  char line[512], *rest;
  int count = 0;

  for (; count < MOST_TRIANGLES && fgets(line, sizeof line, file); count++) {
    Triangle *own = &triangles[count];
    own->group = (int)strtol(line, &rest, 10);
    for (int d = 0; d < 3; d++) own->corner[d] = strtof(rest, &rest);
    for (int k = 0; k < 6; k++) own->edge[k / 3][k % 3] = strtof(rest, &rest) - own->corner[k % 3];
    for (int d = 0; d < 3; d++)
      own->normal[d] =
          own->edge[0][(d + 1) % 3] * own->edge[1][(d + 2) % 3] - own->edge[0][(d + 2) % 3] * own->edge[1][(d + 1) % 3];
    own->area = hypotf(hypotf(own->normal[0], own->normal[1]), own->normal[2]) / 2;
    for (int d = 0; d < 3; d++) own->normal[d] /= 2 * own->area;
  }
  return count;
}

/* The normal plus a point of the unit sphere has the cosine law. Marsaglia's method gives the point. */
static void Diffuse(const float normal[3], float way[3])
{
  float a, b, square;

  do {
    a = 2 * Random() - 1, b = 2 * Random() - 1;
    square = a * a + b * b;
  } while (square >= 1);
  const float root = 2 * sqrtf(1 - square);
  way[0] = normal[0] + a * root, way[1] = normal[1] + b * root, way[2] = normal[2] + 1 - 2 * square;
}

/* Returns the group by which a particle from this triangle leaves; WALL if round-off has lost it. */
static int Follow(const Tree *tree, int at)
{
  float x[3], way[3], u = Random(), v = Random(), distance;

  if (u + v > 1) u = 1 - u, v = 1 - v;
  for (int d = 0; d < 3; d++)
    x[d] = triangles[at].corner[d] + u * triangles[at].edge[0][d] + v * triangles[at].edge[1][d];
  do {
    Diffuse(triangles[at].normal, way);
    at = TreeHit(tree, x, way, at, &distance);
    if (at < 0) return WALL;
    for (int d = 0; d < 3; d++) x[d] += distance * way[d];
  } while (triangles[at].group == WALL);
  return triangles[at].group;
}

int main(int argc, char **argv)
{
  FILE *file = argc == 3 ? fopen(argv[1], "r") : NULL;
  Tree tree = {triangles, branches, file ? Read(file) : 0, 0};
  double area = 0, due = 0, left[OUTLET + 1] = {0};

  if (!file || fclose(file) || tree.triangles < 2 || tree.triangles == MOST_TRIANGLES) {
    (void)fprintf(stderr, "Usage: gsis-particles FILE COUNT, with 2 to %d triangles in the file\n", MOST_TRIANGLES - 1);
    return 1;
  }
  const clock_t start = clock();
  TreeBuild(&tree);
  for (int i = 0; i < tree.triangles; i++) area += triangles[i].group == INLET ? triangles[i].area : 0;
  for (int i = 0; i < tree.triangles; i++) {
    if (triangles[i].group != INLET) continue;
    due += strtod(argv[2], NULL) * triangles[i].area / area;
    for (long k = lround(due); k > 0; k--, due--) left[Follow(&tree, i)]++;
  }
  const double count = left[INLET] + left[OUTLET], share = left[OUTLET] / count;
  printf("transmission %.6g +- %.3g of %.0f particles; lost %.0f; %.4g s\n", share, sqrt(share * (1 - share) / count),
         count, left[WALL], (double)(clock() - start) / CLOCKS_PER_SEC);
  return 0;
}
