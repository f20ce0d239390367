/* A ray's whole way, from its start past all mirrors, periods and screens to the face that stops it. */
#pragma once
#include "rays/enclosure.h"

/* What a face does to one species' molecules. The rest pass through it, if it is a screen. */
typedef struct {
  PetscReal stops, reflects;
} Optics;

/* A path as seen from one of its ends. */
typedef struct {
  PetscReal x[3], way[3]; /* the direction leads into the path */
  PetscReal cosine;       /* of that direction with the normal of its face; 1 in a cell */
  PetscReal straight;     /* the distance to the first reflection or period, if there is one */
  PetscInt face;          /* -1 in a cell; at the far end, -1 if the ray is lost */
} PathEnd;

typedef struct {
  PathEnd end[2];
  PetscReal length;
  PetscInt cell;     /* of its start */
  PetscInt strategy; /* that has drawn it */
  float fate;        /* from 0 to 1; it decides what each face does that has a choice */
  PetscBool bent;
  int half; /* 0 or 1, each as often as the other */
} Path;

/* A path's passage through one cell, in the mesh's own frame. */
typedef struct {
  PetscReal length, offset[3], way[3]; /* the offset is from the cell's centre to the middle of the passage */
  PetscInt cell, face;                 /* by which it leaves */
  PetscReal sign;                      /* 1 if it leaves along that face's normal, else -1 */
} Leg;

typedef struct {
  const Enclosure *enclosure;
  const Optics *optics; /* per face; NULL if all faces and periods stop all rays */
  /* Optional. It gets the legs of each path that arrives. `legs` then needs room for PACKET * RAY_MOST_SEGMENTS. */
  void (*visit)(void *context, PetscInt i, const Path *path, int count, const Leg leg[]);
  void *context;
  Leg *legs;
} Follower;

/* Each path needs its cell, its fate, and the point and direction of its first end. */
void PathsFollow(const Follower *self, PetscInt count, Path path[]);
/* The image in which the path's other end appears from its end e, or -1 if that is not listed. */
int PathImage(const Enclosure *enclosure, const Path *path, int e);
