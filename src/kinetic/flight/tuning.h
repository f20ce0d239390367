/* This folder's tuning numbers. Each is marked by what it changes: the converged answer, or only the path to it. */
#pragma once
#include "rays/tuning.h"

/* --- What flies. These change the answer within the sweep's ray effects --- */
/* A source is small where it is seen from so many of its radii. Its brightness has then fallen by that factor to the
 * power of the dimension less one. This figure is for a patch of a boundary. [answer] */
#define PATCH_RADII 4
/* This one is for what only the flow shows to be small, if its molecules land on a wall. [answer] */
#define SOURCE_RADII 8
/* This one is for the same, if they do not. [answer] */
#define OPEN_RADII 16
/* All that is seen from so many radii is flown along with a source. [answer] */
#define HALO_RADII 2
/* A fast stream is flown if it collides less than so often across the characteristic length. [answer] */
#define STREAM_DEPTH 1
/* It is not flown through faces that let in less than this share of what the brightest does. [answer] */
#define STREAM_FAINTEST 1e-6
/* A wall is a hot or cold patch where its temperature is this share off that of most walls. [answer] */
#define PATCH_CONTRAST 0.1
/* A face is part of a source if it supplies at least this share of its boundary's mean. [answer] */
#define PATCH_SUPPLY 0.5
/* A patch is a source if this share of its molecules gets far. [answer] */
#define PATCH_REACH 0.5
/* Any other site needs this share. [answer] */
#define SOURCE_REACH 0.3
/* All such sites together must send out this share of the flow through the domain. [answer] */
#define SOURCE_FLOW 0.1
/* A first, generous look at one cell in so many spares most flows the full survey. [path] */
#define GLANCE 8
/* Once there is a source, all sites fly whose molecules reach its halo this often. [answer] */
#define HALO_REACH 0.02
/* The dimmest of them do not, and send at most this share of what does. [answer] */
#define DIMMEST 2e-3
/* A site does not fly if it exceeds the ambient brightness by less than this share. [answer] */
#define LEAST_ODDS 0.1
/* It flies wholly from this excess on. [answer] */
#define MOST_ODDS 128
/* No cell flies if all together send less than this share. [answer] */
#define DIMMEST_GAS 0.01
/* Rays that probe each site. [answer] */
#define PROBES 16
/* The share of their molecules at which they give up. [answer] */
#define PROBE_FAINTEST 0.01

/* --- Forward rays. These change the answer within the rays' noise --- */
/* Rays from the faces, for each cell in a section of the mesh. [answer] */
#define FACE_RAYS 500
/* The same from the cells. [answer] */
#define CELL_RAYS 2000
/* The same from a stream. [answer] */
#define STREAM_RAYS 200
/* The fewest from any one site. [answer] */
#define FEWEST_RAYS 32
/* A cell that is more free paths across than this has much of its gas from itself. [answer] */
#define TRANSPARENT_CELL 0.05
/* It needs so many rays for that. [answer] */
#define OPAQUE_CELL_RAYS 256
/* A ray's speeds reach so many standard deviations either side of the most likely one. [answer] */
#define SPEED_REACH 4.4
/* A ray ends where less than this share of its molecules is left. [answer] */
#define RAY_FAINTEST 1e-9
/* A source's rays are cast in bundles of at most so many, which are dealt to the ranks. [answer] */
#define BUNDLE 1024
/* Below this optical depth a series takes the place of the exponential, whose difference from 1 would be round-off.
 * [path] */
#define SHALLOW 2e-3

/* --- Gathering. These change the answer within the rays' noise --- */
/* A cell gathers if fewer forward rays than this reach it from faces. [answer] */
#define ENOUGH_AT_CELL 2000
/* The same for rays from cells. [answer] */
#define ENOUGH_FROM_GAS 200
/* The same at a face. [answer] */
#define ENOUGH_AT_FACE 2e4
/* Rays that a cell aims at faces. [answer] */
#define GATHER_AT_CELL 32
/* Rays that a cell sends up a stream. [answer] */
#define GATHER_STREAM_AT_CELL 64
/* Rays that a face sends for either. [answer] */
#define GATHER_AT_FACE 512
/* So many times more are aimed at cells than at faces. [answer] */
#define GATHER_GAS_FACTOR 8
/* A point stands for a part of its source, and is blurred by this share of that part's size. [answer] */
#define BLUR 0.3
/* So many rays to one source take the middles of their strata, whose error falls faster. Fewer must differ from source
 * to source. [answer] */
#define CENTRED_RAYS 4
/* Points that are closer than this share of a source's size are the same. [answer] */
#define SAME_POINT 1e-3
/* In 2D, each ray in the plane stands for so many that climb out of it. [answer] */
#define CLIMBS 6
/* Images of a source, itself included, that are gathered from. Forward rays carry the further ones. [answer] */
#define GATHERED_IMAGES 16
/* Whether the flux between two cells that gather is the mean of theirs. [answer] */
#define SMOOTH_FLUXES 1
/* Whether what is gathered is scaled to the mass, momentum and energy that were sent. [answer] */
#define CONSERVE_GATHERED 1

/* --- The gas within a cell. These change the answer only where the cells do not resolve the flow --- */
/* The variance of the collision rate's factor levels off at this. [answer] */
#define MOST_THICKENING 0.1
/* That of the velocity levels off at this share of the gas's own. [answer] */
#define MOST_SHEAR 0.6
/* All are measured at so many points. [answer] */
#define PROFILE_POINTS 32
/* Under this share of a thermal speed, the slip between two species does not show how far a target follows it. [answer]
 */
#define LEAST_SLIP 0.1
