/* This folder's tuning numbers. Each is marked by what it changes: the converged answer, or only the path to it. */
#pragma once

/* --- Convective fluxes. These change the answer only on cells that are wider than the free path --- */
/* Relative jumps of this size between the two reconstructions mark a discontinuity. [answer] */
#define SENSOR_JUMP 0.2
/* The mixture's jumps count so much towards each species' sensor. [answer] */
#define SENSOR_SHARED 1
/* So does a step of this size in ln p from cell to cell. [answer] */
#define SENSOR_STEP 2.5
/* That step is smaller for a species that diffuses against a stream of this Peclet number. [answer] */
#define SENSOR_PECLET 5
/* Its inverse then grows by half of this figure. [answer] */
#define SENSOR_UPSTREAM 2
/* Below this share of its typical pressure, a species is carried at first order. That diffuses its tail upwards.
 * [answer] */
#define SYNTHETIC_FAINTEST 1e-14
/* The change takes this far in ln p. [answer] */
#define SENSOR_FADING 1.0
/* The least reference speed of the low-Mach dissipation, over the speed of sound. [answer] */
#define LEAST_MACH 0.03
/* A species takes on the mixture's speed of sound once its drag across a cell is this many times its own speed. With
 * less, a light gas counts as supersonic while it still diffuses across cells, and odd-even modes grow. [answer] */
#define COUPLING_DRAG 4
/* Liou's K_u. [answer] */
#define AUSM_VELOCITY_DIFFUSION 0.75
/* The upwind side takes over within this Mach number, so that a gas at rest has a Jacobian. [answer] */
#define UPWIND_SMOOTHING 1e-3
/* The same for Rusanov's largest speed, as a square. [answer] */
#define RUSANOV_SMOOTHING 0.01
/* The odds of Rusanov's flux against AUSM+up are so many times those of the shock sensor. [answer] */
#define RUSANOV_ODDS 3
/* They grow by this times the eighth power of the Mach number. [answer] */
#define RUSANOV_SUPERSONIC_ODDS 1e4
/* The step from a cell to a boundary face is halved where its square is 1 over this. [answer] */
#define BOUNDARY_LIMITER 2
/* A face takes half of the sweep's flux at a free path of so many cells. [answer] */
#define BLEND_PATH 1

/* --- Where molecules fly far. Most of these terms vanish once the sweep and the synthetic equations agree --- */
/* The nominal viscosity is that of a free path of at most this share of the characteristic length. [path] */
#define LONGEST_PATH 0.15
/* The Knudsen diffusivity, over thermal speed times free flight. [path] */
#define KNUDSEN_DIFFUSION 0.2
/* A species that crosses the domain unscattered counts as empty below this share of its greatest density.
 * On coarse cells that moves the answer by up to about 1%. [answer] */
#define EMPTY_SHARE 3e-3
/* Its velocity is then not corrected, so a larger Knudsen diffusivity alone must carry it. [path] */
#define EMPTY_KNUDSEN_DIFFUSION 0.8
/* Knudsen diffusion is halved at a free path of so many cells. [path] */
#define RESOLVED_PATH 2
/* A wall's response shrinks with the arrivals that the sweep found, by at most this share. [path] */
#define MOST_SHORTFALL 1
/* This share of the arrivals straight from a source stays as the rays found it. [path] */
#define DIRECT_KEPT 1
/* A gas that a body force stratifies keeps this share of the Knudsen diffusion. [path] */
#define STRATIFIED_DIFFUSION 0
/* The penalty has half its strength at a free path of this share of the characteristic length. [path] */
#define PENALTY_PATH 0.3
/* It takes hold at this difference from the sweep, in thermal speeds or in ln T. [path] */
#define PENALTY_GAP 0.2
/* In any gas it takes hold beyond this difference. [path] */
#define FREE_GAP 1
/* In any gas the density is held back once its square root has grown or shrunk by this factor. [path] */
#define FREE_GROWTH 0.6
/* Under the penalty, Newton's method starts at most this far from the prediction. [path] */
#define START_REACH 0.03
/* In any gas it starts at most this far from it in ln n. [path] */
#define START_COMPRESSION 1

/* --- The next iterate --- */
/* Whether the sweep's moments take the place of a solve that failed. [path] */
#define FALL_BACK_ON_SWEEP 1
/* A closed species' amount is restored at this share of the rate of its slowest diffusion. [path] */
#define RESTORING_CLOSED 0.1
/* A shock's place is restored at this share of the rate at which the flow passes. [path] */
#define RESTORING_SHOCK 0.01
/* A species that stands still has this share of its thermal flux as its throughput. [path] */
#define STILL_THROUGHPUT 1e-7
