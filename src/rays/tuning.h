/* This folder's tuning numbers. Each is marked by what it changes: the converged answer, or only the path to it. */
#pragma once

/* --- How many rays. These change the answer within the rays' noise --- */
/* The boundary faces together spread about so many rays by the cosine law. [answer] */
#define SPREAD_RAYS 1.2e5
/* In plane flow they spread so many times more, and so do the cells. [answer] */
#define PLANE_FACTOR 2
/* Each spreads at least so many. [answer] */
#define USUAL_SPREAD 128
/* It spreads at least so many, whatever the refinement. Fewer of Sobol's points tie a chord's half to its direction,
 * and a duct then conducts 3% too little. [answer] */
#define FEWEST_SPREAD 64
/* It spreads at most so many, by the mesh's dimension. [answer] */
#define MOST_SPREAD(dim) ((dim) == 1 ? 2048 : 32768)
/* In a duct it spreads more, in proportion, once it is longer than this share of the characteristic length. [answer] */
#define LONG_FACE 0.5
/* The pilot, which only finds what is bright, has this share of them. [answer] */
#define PILOT_SHARE 0.25
/* A face aims so many rays at a target that may send it all that it gets. [answer] */
#define AIMED_RAYS 256
/* All its targets together get at most so many times that. [answer] */
#define AIMED_BUDGET 3
/* A target that is due fewer rays than this gets none. [answer] */
#define FEWEST_AIMED 4
/* Rays along a stream, from a face that lets it in. [answer] */
#define STREAM_SENT 64
/* The same from a face that it may strike. [answer] */
#define STREAM_RECEIVED 512
/* The cells together spread about so many rays. [answer] */
#define CELL_RAYS_IN_ALL 1e5
/* Each spreads at least so many, by the mesh's dimension. [answer] */
#define CELL_SPREAD(dim) ((dim) == 3 ? 64 : 256)
/* It aims so many. [answer] */
#define CELL_AIMED(dim) ((dim) == 3 ? 32 : 128)
/* In a duct, it aims this share of as many as it spreads at the walls. [answer] */
#define CELL_TO_WALLS 0.125
/* It sends so many up a stream. [answer] */
#define CELL_STREAM 64
/* Lines through one hole in each sense. Many holes share them by the root of their number. [answer] */
#define HOLE_LINES 8192
/* Lines through one pair of holes. [answer] */
#define PAIR_LINES 2048
/* Pairs are drawn among at most so many holes. [answer] */
#define MOST_PAIRED 12

/* --- Where rays are aimed. These change the answer within the rays' noise --- */
/* A domain is a duct from so many characteristic lengths on. Its rays are also aimed at all walls. [answer] */
#define DUCT_ASPECT 10
/* The pilot takes about so many of the heaviest arrivals at a face for luck. [answer] */
#define LUCKY_CHORDS 2
/* A patch is the faces whose brightness lies within this factor. [answer] */
#define PATCH_RANGE 8
/* It is aimed at from where the arrivals are so many times fainter. [answer] */
#define AIMED_CONTRAST 12
/* The brightest so many patches count. [answer] */
#define MOST_PATCHES 48
/* A patch beyond a hole is aimed at only if its area is under so many times the hole's. [answer] */
#define PATCH_BEYOND_HOLE 16
/* Faces are heated or cooled where their temperature is this share off that of most. [answer] */
#define HEATED_CONTRAST 0.1
/* Heated faces, or those that let in a stream, are a patch if they have under this share of all area. [answer] */
#define SMALL_SHARE 0.1
/* Differences of brightness below this share are round-off. [answer] */
#define LEAST_CONTRAST 1e-9
/* The gas that collides around a target is aimed at from so many of its radii away. [answer] */
#define HALO_DISTANCE 4
/* A gas is a stream from so many thermal speeds on. [answer] */
#define STREAM_DRIFT 1.5
/* It is a fast one from this speed ratio on. [answer] */
#define STREAM_RATIO 4
/* So many different streams get rays of their own. [answer] */
#define MOST_STREAMS 4
/* A lobe of directions is this much less concentrated than its gas, which may change after the rays are fixed. [answer]
 */
#define LOBE_WIDENING 0.6
/* Images of a source, itself included, that are aimed at. Rays that are spread find the further ones. [answer] */
#define MOST_IMAGES 64
/* Mirrors and periods that make images. [answer] */
#define MOST_MIRRORS 8
/* A flat wall makes images if it reflects this share. [answer] */
#define LEAST_IMAGED 0.05
/* A path ends where it was aimed if it misses by under this share of its length. [answer] */
#define SAME_PLACE 1e-6

/* --- Holes. These change the answer within the rays' noise --- */
/* A hole has at most this share of the area of the walls behind it. [answer] */
#define POCKET_MOUTH 0.125
/* It has at most this share of the area of all boundaries. [answer] */
#define LARGEST_HOLE 0.02
/* The core of a chamber is at most so many times nearer to a wall than its middle is. No hole cuts it. [answer] */
#define CORE_RANGE 2.5
/* Chambers behind chambers are followed to this depth. [answer] */
#define CHAMBER_LEVELS 12
/* The search for a minimum cut ends after so many passes. [answer] */
#define CUT_PASSES 200
/* A cut is flat enough for a hole if its projection has this share of its area. [answer] */
#define FLATTEST_CUT 0.4
/* A hole is widened by this share, so that no line passes beside it. [answer] */
#define HOLE_MARGIN 0.02
/* At most so many holes are served. [answer] */
#define MOST_HOLES 1024

/* --- The chords' weights and the walls' linear system --- */
/* A mirror stops this share of the molecules, which gives it chords of its own for its loads. [answer] */
#define MIRROR_STOPS 1e-13
/* The weights and the emission are solved for to this relative residual on every face. [answer] */
#define WALL_TOLERANCE 1e-12
/* A face's response to its arrivals is differenced over this share of them. [path] */
#define UPTAKE_DIFFERENCE 1e-6
/* The pilot is content with this one. [answer] */
#define PILOT_TOLERANCE 1e-5
/* The error in the mean directions of the faces' chords is reduced by this factor. [answer] */
#define DIRECTION_REDUCTION 0.01
/* Emission is not followed below this share of the brightest. [answer] */
#define FAINTEST_EMISSION 1e-28
/* A face that emits under this share of what the brightest does is left out of the stopping test. [path] */
#define FAINTEST_CHANGE 1e-20
/* It falls by at most this share from a face's mean to a corner. [answer] */
#define STEEPEST_EMISSION 0.95
/* That limit is found anew in so many rounds, and then held. [answer] */
#define LIMITED_ROUNDS 3
/* Each linear solve reduces the residual by this factor. [path] */
#define ROUND_REDUCTION 1e-7
/* There are at most so many of them. [path] */
#define MOST_ROUNDS 30
/* GMRES restarts after so many steps. [path] */
#define KRYLOV_RESTART 100
/* It gives up after so many. [path] */
#define KRYLOV_STEPS 500
/* One round leaves a chord at least this share of its weight. [answer] */
#define LEAST_KEPT 0.2
/* The preconditioner solves exactly for so many aggregates of faces. [path] */
#define AGGREGATES 256
/* This share is added to the diagonal of a matrix that may be singular. [path] */
#define REGULARISATION 1e-10

/* --- The walls' exchange of energy --- */
/* A wall's response is differenced over this share of the arriving energy. [path] */
#define HEAT_DIFFERENCE 1e-6
/* Each linear solve reduces the residual by this factor. [path] */
#define HEAT_REDUCTION 1e-4
/* It lets each wall lose this share, since nothing else fixes the temperature of an insulated gas. [path] */
#define HEAT_LEAK 1e-5
/* It changes a temperature by at most this factor. [path] */
#define MOST_HEATING 4.0

/* --- Collisions --- */
/* A chord's speeds reach so many thermal speeds beyond the fastest drift. [answer] */
#define SPEED_RANGE 6.6
/* They reach at least so many times that drift. [answer] */
#define DRIFT_RANGE 1.8
/* They are at most so many of the coldest emission's thermal speeds apart. [answer] */
#define SPEED_STEP 0.85
/* Their count is rounded to whole blocks, upwards from half a block less this share of one. [answer] */
#define SPEED_ROUNDING 0.25
/* There are at most so many. [answer] */
#define MOST_SPEEDS 64
/* No Maxwellian is narrower than this share of their step. [answer] */
#define NARROWEST_SPECTRUM 0.45
/* The heat flux of a target levels off at this share of p sqrt(T/m). [answer] */
#define MOST_TARGET_HEAT_FLUX 1.0
/* Below this optical depth a series takes the place of the exponential. [path] */
#define SHALLOW_DEPTH 1e-3
/* The pilot estimates the collisions from at most so many cells. [answer] */
#define PILOT_CELLS 600
/* Collisions are left out below this optical depth. [answer] */
#define NEGLIGIBLE_DEPTH 2.5e-3
/* But they count if the molecules that they scatter could be this share of some face's arrivals. [answer] */
#define SCATTERED_SHARE 0.01
/* They never count below this optical depth. [answer] */
#define LEAST_DEPTH 1e-5
/* A change in the cells counts for the stopping test by so many times the optical depth, up to 1. [path] */
#define CELL_CHANGE_WEIGHT 3
/* The gas in a cell follows its nearest wall by at most this factor in one iteration. [path] */
#define MOST_CELL_GROWTH 10.0
/* A species that stands still has this share of what the faces emit as its throughput. [path] */
#define STILL_EMISSION 1e-6
/* The same in time, where the gas in flight counts too. [path] */
#define STILL_EMISSION_IN_TIME 1e-9
/* That gas changes by at most this share to take up an imbalance. [path] */
#define MOST_STORED 0.1
/* Up to this optical depth, a molecule collides at most once. [answer] */
#define SINGLE_DEPTH 0.01
/* The same in a stream, whose molecules mostly collide with each other, to no effect. [answer] */
#define SINGLE_STREAM_DEPTH 0.02
/* Up to this one, light chords are thinned out, unless they tally the gas. [answer] */
#define THINNED_DEPTH 0.1
/* They are thinned down to this share. [answer] */
#define LEAST_CHANCE 0.0625
/* A cell's gas follows its nearest wall fully unless it is so many times brighter. [path] */
#define BRIGHTER_THAN_WALL 4
/* If a face's arrivals fall during a solve, collisions leave it at least this much of the share that they did. [path]
 */
#define LEAST_ARRIVING 0.5
/* A wall makes up for what cells have lent with at most this share of its arrivals. [path] */
#define MOST_LENT 0.5
