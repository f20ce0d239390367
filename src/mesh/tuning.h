/* This folder's tuning numbers. Each is marked by what it changes: the converged answer, or only the path to it. */
#pragma once

/* --- Round-off in a mesh --- */
/* A side's tilt, or a relative distance from the axis, is removed if it is below this. [answer] */
#define ALIGN_ROUND_OFF 1e-9
/* A side that rises by less than this share of the mesh's extent is levelled too. [answer] */
#define ALIGN_NOISE 1e-11
/* It is not if that would tilt it by more than this. [answer] */
#define ALIGN_MOST_TILT 1e-5
/* A 1D or 2D mesh may leave its line or plane by this share of its size. [answer] */
#define OUT_OF_PLANE 1e-6
/* A cell is refused as collapsed if its height over its length is below this. [path] */
#define FLAT_CELL 1e-11
/* A face's periodic image may be moved by this share of its shortest edge. [answer] */
#define PERIOD_TOLERANCE 1e-4

/* --- Gradients --- */
/* A stencil needs no second ring if each eigenvalue of its spread is this share of the largest. [answer] */
#define WELL_SPANNED 2e-2
/* Below this share, a direction is left out of the gradient. [answer] */
#define SPANNED 1e-3
/* The same for a direction in which the mesh is not one cell thick. [answer] */
#define BARELY_SPANNED 1e-14
/* Two boundary sides face away from each other if the cosine between them is below minus this. [answer] */
#define OPPOSITE_SIDES 0.8
/* Further rings are added until a cell's own value has this weight at each of its sides. [answer] */
#define LEAST_OWN_WEIGHT 0.45
/* Periodic images are one if they are closer than this share of the step between two cells. [answer] */
#define SAME_PLACE 1e-6
/* The most of Jacobi's rotations for one 3 x 3 matrix. [path] */
#define JACOBI_ROTATIONS 60
/* They end once an off-diagonal entry's square, over its two diagonal entries, is below this. [path] */
#define JACOBI_TOLERANCE 1e-31

/* --- Order, parts and aggregates --- */
/* The file's order stays if its bandwidth is within this factor of Cuthill and McKee's. [path] */
#define FILE_ORDER_MARGIN 1.2
/* With fewer cells for each part, METIS may leave one empty. [path] */
#define METIS_LEAST_CELLS 8
/* A later bond must be this much stronger, which keeps aggregates regular. [path] */
#define PAIR_MARGIN 1.1
/* A group is paired along no bond that is weaker than this share of its strongest. [path] */
#define PAIR_WEAKEST 0.25

/* --- Limits --- */
/* Rank 0's peak memory for a quadrilateral. Solid cells take more. [path] */
#define MESH_CELL_BYTES 2000.0
/* The least that the solver adds to that, unless it offers a closer figure. [path] */
#define SOLVER_CELL_BYTES 5000.0
/* The longest array of indices, the cones of a hexahedral DMPlex, has so many for each cell. [path] */
#define INDICES_PER_CELL 24
/* A square of cells with this share of the geometry's size is already too large. [path] */
#define SURVEY_FINEST 2e-5
/* Curves form a loop if their ends are closer than this share of the finest segment. [path] */
#define SURVEY_LOOP_GAP 1e-3
/* The CPU time that Gmsh may take to read a finished mesh. [path] */
#define READ_SECONDS 5
/* It has one second more for each so many bytes. [path] */
#define READ_BYTES_PER_SECOND 2e5
/* A CAD file may take so many times as long. [path] */
#define READ_CAD_FACTOR 10

/* While Gmsh works, a line says what it is doing after every so many seconds. [path] */
#define MESH_PROGRESS_SECONDS 3
