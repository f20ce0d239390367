/* This folder's tuning numbers. Each is marked by what it changes: the converged answer, or only the path to it. */
#pragma once

/* --- The estimate. These change the error that is stated, and with -accuracy the answer within it --- */
/* The cells of the mesh that a run is compared with are so many times smaller. [answer] */
#define PROBE_MESH_RATIO 1.4
/* If they come out less than so many times smaller, the edges are halved instead. [answer] */
#define LEAST_MESH_RATIO 1.15
/* The velocity grid that it is compared with has so many times the nodes along each axis or angle. [answer] */
#define PROBE_VELOCITY_RATIO 0.7
/* The error of the mesh is taken to fall as this power of the cells' size. [answer] */
#define MESH_ORDER 1.5
/* That of the velocities is taken to fall as this power of their spacing. [answer] */
#define VELOCITY_ORDER 2.0
/* Both are multiplied by this, as in Roache's grid convergence index. [answer] */
#define SAFETY_FACTOR 1.25
/* An iteration of such a run is taken to leave at least this share of its own change still to come. [answer] */
#define PROBE_REMAINDER 0.4
/* They iterate until that is this share of the error. [answer] */
#define PROBE_SETTLED 0.3
/* Their -tol is at most this. [answer] */
#define PROBE_TOLERANCE 1e-6
/* What takes the place of PROBE_SETTLED for an error beyond -accuracy, since a needless refinement costs more than they
 * do. [answer] */
#define REFINING_SETTLED 0.1
/* They then make at least so many iterations. [answer] */
#define REFINING_ITERATIONS 3
/* A Knudsen layer within one cell puts a flow out by about this many Knudsen numbers. [answer] */
#define LAYER_ERROR 0.15
/* The layer counts as so many free paths thick. A cell of that height hides half of it. [answer] */
#define LAYER_PATHS 2.5
/* A flow, force or heat is judged against no less than this share of the largest of the three. [answer] */
#define MINOR_SHARE 0.25
/* That largest one counts as at least this share of the pressure's force, for a gas at rest. [answer] */
#define STILL_SHARE 1e-9

/* --- Refinement. These change the answer within -accuracy --- */
/* A refinement aims at this share of the error that is allowed. [answer] */
#define AIM 0.8
/* An even refinement of the mesh counts on this order, since a step too far costs more than another step. [answer] */
#define PLANNED_MESH_ORDER 2.0
/* A refinement of the velocities counts on this one. [answer] */
#define PLANNED_VELOCITY_ORDER 4.0
/* A refinement of the chords counts on this one. [answer] */
#define PLANNED_CHORD_ORDER 2.0
/* A refinement aims to divide the error by at least this. [answer] */
#define LEAST_GAIN 1.5
/* It aims to divide it by at most this. [answer] */
#define MOST_GAIN 4.0
/* The error of the areas, or of hidden Knudsen layers, is dealt with if it is this share of the mesh's. [answer] */
#define MATTERS 0.4
/* No cell shrinks by more than this factor at once. [answer] */
#define MOST_SHRINKING 3.0
/* The error for each cell is sought in steps of this factor. [answer] */
#define ERROR_STEP 1.2
/* A gas counts for less in choosing where to refine if it has under this share of its greatest density. [answer] */
#define SIZES_FAINT_SHARE 1e-2
/* A target is out of reach if it would not fit the memory even with errors of this order. [path] */
#define HOPEFUL_ORDER 3.0
/* Refinement ends after so many steps in a row in which the error has not fallen. [answer] */
#define MOST_IDLE_STEPS 3
/* An error has fallen if it is under this share of the least so far. [answer] */
#define PROGRESS 0.9
/* A refined run's -tol is at most this share of -accuracy. [path] */
#define TOLERANCE_SHARE 0.01
/* A face is looked for at this share of the way to its cell's centre. [path] */
#define SHEET_OFFSET 0.01
