/* This folder's tuning numbers. Each is marked by what it changes: the converged answer, or only the path to it. */
#pragma once

/* --- The cells of a CAD file. These change the answer within the mesh's error --- */
/* The largest cell inside a solid, over twice its volume per area. That length is a pipe's radius. [answer] */
#define INSIDE_SIZE 0.4
/* The same in a viscous flow, whose profile the cells must resolve. [answer] */
#define VISCOUS_INSIDE_SIZE 0.28
/* A flow is viscous if its free path is under this share of that length. [answer] */
#define VISCOUS_KNUDSEN 0.05
/* The largest cell on a body, over the radius of the sphere of the same area. [answer] */
#define OUTSIDE_SIZE 0.3
/* A curved face gets so many cells for a full turn. [answer] */
#define CELLS_PER_TURN 16
/* A fillet's cells are at least this share of the largest, unless the gas is narrow there. [answer] */
#define FILLET_SIZE 0.4
/* A curved face may have cells as small as this share of the gas's width. [answer] */
#define BORE_SIZE 0.2
/* A gap gets cells of this share of its width. [answer] */
#define GAP_SIZE 0.6
/* Two faces form a gap if the cosine between them is above this. [answer] */
#define GAP_COSINE 0.7
/* A named face gets cells of this share of the radius of a disc of its area. [answer] */
#define OPENING_SIZE 0.45
/* No cell is asked to be smaller than this share of the largest, except on a named face. [answer] */
#define SMALLEST_SIZE 0.02
/* The size grows by this much per distance. [answer] */
#define SIZE_GROWTH 0.4
/* Where small features bring over so many cells, as a showerhead's holes do, small sizes grow faster. [answer] */
#define MANY_SMALL_CELLS 5000
/* That holds up to this share of the largest size. [answer] */
#define KNEE_SIZE 0.5
/* They grow so many times as fast. [answer] */
#define KNEE_GROWTH 1.8
/* The smallest size is raised until about so many cells are expected. [answer] */
#define CELL_BUDGET 25000
/* It is raised by this factor at a time. [answer] */
#define SMALLEST_STEP 1.1
/* If that is not enough, the largest size is raised by up to this factor. [answer] */
#define MOST_COARSENING 2.5
/* Gmsh makes about so many tetrahedra in a cube of their size. [answer] */
#define CELLS_PER_CUBE 4.6
/* A small triangle of the surface brings about so many tetrahedra with it. [answer] */
#define CELLS_PER_FACET 3.0
/* The first, rough mesh of the surface has so many cells for a full turn. [answer] */
#define ROUGH_CELLS_PER_TURN 8
/* A rough triangle gets up to the square of so many points with a size. [path] */
#define MOST_SAMPLES 4
/* A boundary with a size of its own gets a point on each piece that spans so many sizes. [answer] */
#define COVER_SPACING 1.2
/* Gmsh takes two facets that meet at under so many degrees for one on top of the other. [path] */
#define SHARPEST_WEDGE 1e-3
/* Where the surface's mesh crosses itself, its size is multiplied by this. [answer] */
#define UNCROSSING 0.4
/* A face of an STL file keeps its shape instead if it has under so many facets. [answer] */
#define FEW_FACETS 500
/* That number grows by this factor with each try. [answer] */
#define FEW_FACETS_GROWTH 4
/* There are so many tries. [path] */
#define MOST_UNCROSSINGS 6

/* --- Meshing an STL file's faces anew. These change the answer within the mesh's error --- */
/* An edge is split if it is longer than this many sizes. [answer] */
#define LONG_EDGE 1.4
/* It is collapsed if it is shorter than this many. [answer] */
#define SHORT_EDGE 0.75
/* An edge's middle may leave the file's surface by this share of its length, as with 8 edges for a full turn. [answer]
 */
#define MOST_BULGE 0.1
/* It may always leave it by this share of the size. [answer] */
#define IDLE_BULGE 0.02
/* The cosine between a new triangle's normal and the file's must be above this. [answer] */
#define LEAST_ALIGNMENT 0.5
/* A collapse may bring the worst quality of a triangle, which is 1 at best, down to this. [answer] */
#define LEAST_QUALITY 0.2
/* It may also multiply that quality by this. [answer] */
#define COLLAPSE_LOSS 0.5
/* No step lowers it below this. [answer] */
#define POOR_QUALITY 0.02
/* Evening out may multiply that quality by this. [answer] */
#define SMOOTHING_LOSS 0.9
/* It leaves a vertex that would move by under this share of the size. [answer] */
#define IDLE_MOVE 0.03
/* The passes that follow the last one in which many edges were split or collapsed. [answer] */
#define FINAL_PASSES 3
/* Many means this share of the triangles. [answer] */
#define BUSY_SHARE 0.05
/* The most passes in all. [path] */
#define MOST_REMESH_PASSES 40

/* --- The domain around a body, in the radii of its bounding sphere --- */
/* Its half width is this over the Knudsen number, rounded up to a power of 2. [answer] */
#define EXTENT_KNUDSEN 30
/* It is at least this. [answer] */
#define LEAST_EXTENT 1.5
/* It is at most this, in a slow stream. [answer] */
#define MOST_EXTENT 128
/* It is at most this beyond SUPERSONIC_MACH. [answer] */
#define SUPERSONIC_EXTENT 8
/* From this Mach number on, a disturbance does not reach far upstream or sideways. [answer] */
#define SUPERSONIC_MACH 1.5

/* --- Scripts --- */
/* A transfinite curve is graded in a known way if its segments fit that to this share. [path] */
#define GRADING_MISFIT 0.02

/* --- Surfaces --- */
/* An STL file's faces end at edges that turn by more than this, in degrees, and its lines at such corners. [answer] */
#define SHARP_EDGE 40
/* A bend of over so many degrees is kept as an edge or a corner if the pieces beside it are wide. [answer] */
#define SLIGHT_BEND 3
/* On a face that is to keep its shape, a bend of over so many degrees is always kept. [answer] */
#define NO_BEND 0.02
/* Wide means this share of the cells' size. [answer] */
#define WIDE_PIECE 0.7
/* A face is flat if no edge's middle leaves its facet by this share of the edge. [answer] */
#define FLAT_BULGE 1e-5
/* In fitting the facets to a curved face, a node's move along the face is held back by this weight. [answer] */
#define FIT_STIFFNESS 0.02
/* It moves by at most this share of the least height of its facets. [answer] */
#define LONGEST_FIT 0.25
/* The rim of a flat face counts so many times as much as a curved facet. [answer] */
#define RIM_WEIGHT 30
/* Two flat faces at a node count as one if the sine between them is below this. [answer] */
#define FIT_PARALLEL 1e-3
/* The faces of a file without a solid are sewn if they are closer than this share of its size. [answer] */
#define SEWING_TOLERANCE 1e-5
/* A face may stick out of a box by this share of its own extent, since its facets are fitted. [answer] */
#define BOX_MARGIN 0.03
/* A segment crosses a triangle only if it reaches this share of its length beyond it. [path] */
#define CROSSING_MARGIN 1e-6
/* A leaf of the tree of boxes has at most so many triangles. [path] */
#define LEAF_FACETS 4
/* Coordinates are known to this share of their size. [path] */
#define ROUND_OFF 1e-14

/* --- Gaps --- */
/* By default, gaps are closed up to this share of the diagonal of the file's bounding box. [answer] */
#define HAIRLINE_GAP 1e-3
/* If the file states its unit, that is at most so many metres. [answer] */
#define WIDEST_HAIRLINE 2e-4
/* Exact solids that are nearer than this share of the diagonal touch. [answer] */
#define LEAST_GAP 1e-9
/* Two faces have such a gap only if the cosine between them is above this. [answer] */
#define HAIRLINE_COSINE 0.95
/* The other face must also be that near over this share of the smaller one. [answer] */
#define HAIRLINE_SHARE 0.5
/* Areas that differ by under this share count as alike in that choice. [path] */
#define LIKE_AREAS 0.02
/* A facet that closes a gap moves by so many times its width. [answer] */
#define GAP_OVERLAP 1.25
/* A slit is narrower than this share of the edges along it. [answer] */
#define SLIT_ASPECT 0.25
/* Slits are closed in stages, each for widths up to so many times those of the last. [path] */
#define SLIT_WIDENING 8
/* A stage has at most so many rounds. [path] */
#define MOST_SLIT_ROUNDS 12

/* --- The union of solids that are made of facets --- */
/* A file's shapes are taken as exact to this share of the diagonal, and the solids grow by once or twice that. [answer]
 */
#define SHAPE_NOISE 2e-6
/* Their nodes are shaken by this share of it. [path] */
#define JITTER 0.03
/* Details of under so many times that length are then removed. [answer] */
#define SLIVER_SIZE 8
/* A sliver that is left then loses an edge of up to so many times that size. [answer] */
#define STUBBORN_EDGE 6
/* Their removal takes at most so many passes. [path] */
#define MOST_SLIVER_PASSES 30
/* The union is tried with so many different shakings. [path] */
#define UNION_ATTEMPTS 4
/* An open surface becomes a plate of so many times that length in thickness. [answer] */
#define PLATE_THICKNESS 100
/* As a surface rises, a node's move along it is held back by this weight. [path] */
#define OFFSET_STIFFNESS 0.005
/* The node moves by at most so many times the rise. [path] */
#define LONGEST_OFFSET 3

/* --- The gas in the metal --- */
/* A region is flat if it keeps to a plane within so many times the noise of the coordinates. [answer] */
#define FLAT_NOISES 10
/* Whether a rim is that of a hole is tested at this share of its radius within it. [path] */
#define RIM_INSET 1e-3
/* The outline of exact solids turns by at most this angle from facet to facet, in radians. [path] */
#define OUTLINE_ANGLE 0.3
/* Faces that make no solid are replaced by facets that turn by at most this one. [answer] */
#define FINE_OUTLINE_ANGLE 0.1
/* An outline leaves the faces by at most this share of an edge's length. [path] */
#define OUTLINE_DEFLECTION 0.05
/* The point that is offered for a space is the best of those in front of so many facets. [path] */
#define SPACE_PROBES 60
/* So many of the largest spaces are listed. [path] */
#define LISTED_SPACES 8
/* The search for them, which -check makes unasked, is ended after so many seconds. [path] */
#define SPACES_SECONDS 60
/* A file with more faces than this has them listed before its solids are joined. [path] */
#define LISTED_FIRST 40
/* A STEP file is read once more for each name of faces that it has. Beyond so many, that is done only for the names
 * that have options. [path] */
#define MOST_IDLE_NAMES 12
/* Two faces are the same if their areas and centres agree to this share. [path] */
#define SAME_FACE 1e-4
