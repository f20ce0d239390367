/* This folder's tuning numbers. Each is marked by what it changes: the converged answer, or only the path to it. */
#pragma once

/* --- Newton and Krylov. Sizes of steps are relative: to the temperature, the speed of sound and the partial pressure
 * --- */
/* The step of the finite differences. [path] */
#define DIFFERENCE_STEP 1e-7
/* A solve ends with a full Newton step of at most this size; the default of -synthetic_snes_stol. [path] */
#define LINEAR_STEP 0.1
/* A cold start ends with this share of that. [path] */
#define COLD_TIGHTENING 0.2
/* Steps in one attempt. [path] */
#define MOST_NEWTON_STEPS 20
/* Attempts at a cold start. One that follows a residual that is not finite has a shorter pseudo-time step. [path] */
#define COLD_ATTEMPTS 5
/* The relative tolerance of GMRES. [path] */
#define KRYLOV_TOLERANCE 0.1
/* The same where the preconditioner is factorised, in 1D and on tiny meshes. A tight solve then costs little. [path] */
#define FACTORISED_TOLERANCE 1e-3
/* The most steps of GMRES. [path] */
#define KRYLOV_LIMIT 40
/* The preconditioner is assembled again once the state has moved this far. [path] */
#define MOST_DRIFT 0.3
/* It is also assembled again once GMRES takes this many steps. [path] */
#define STALE_KRYLOV_STEPS 15
/* Beyond so many times the steady CFL number, a change in it is no reason to assemble. [path] */
#define SETTLED_CFL 100
/* A level of multigrid with so few unknowns is factorised. [path] */
#define DIRECT_UNKNOWNS 1000
/* So is one that has more than this share of the groups of the level above it. [path] */
#define STALLED_COARSENING 0.7

/* --- Pseudo-transient continuation --- */
/* At this CFL number the pseudo-time term is left out. [path] */
#define LARGEST_CFL 1e12
/* The CFL number of a cold start. [path] */
#define FIRST_CFL 100.0
/* The steady CFL number is that of a step in which sound passes through the domain so often. [path] */
#define STEADY_PASSAGES 100
/* Longer steps are cut to this, cell by cell. [path] */
#define LONGEST_STEP 0.7
/* Steps longer than this are rejected, as long as a shorter pseudo-time step can help. [path] */
#define REJECTED_STEP 10.0
/* ln p changes by at most this in one step. [path] */
#define LONGEST_LOG_STEP 2
/* Once a step multiplies a cell's content by more than this, its changes of u and T are shared out. [path] */
#define MOST_FILLING 1
/* Two full Newton steps form a cycle if their sum is under this share of the first. [path] */
#define CYCLE_GAP 0.4
/* In a cold start, a cell's imbalance adds at most this share to its mass or energy in one time step. [path] */
#define LOCAL_GROWTH 1
/* After a rejected step the CFL number falls by this factor, from at most so many times the steady one. [path] */
#define CFL_RETREAT 10
/* After a linear solve that did not converge it falls by this one. [path] */
#define CFL_INEXACT 3
/* After a short step it grows by this over the size of the step. [path] */
#define CFL_AIMED_STEP 1.5
/* It grows by at most this factor. [path] */
#define CFL_GROWTH 30
/* The same beyond the steady CFL number. [path] */
#define CFL_STEADY_GROWTH 1000
/* Under this Knudsen number a short pseudo-time step follows each long one. [path] */
#define DENSE_KNUDSEN 2e-5
/* It does so only after a step of this size. [path] */
#define DENSE_STEP 3e-3

/* --- Artificial diffusion in a cold start --- */
/* A cold start gets it once it asks for a step of this size. [path] */
#define HARD_STEP 3.0
/* So does one that takes this many steps of GMRES, as at a high Reynolds number. [path] */
#define HARD_KRYLOV 20
/* It starts at this share of the fastest wave speed times the characteristic length. [path] */
#define FIRST_DIFFUSIVITY 0.3
/* It ends at this share of that speed times the cell size, or at the viscosity. [path] */
#define LAST_DIFFUSIVITY 0.1
/* In one step it shrinks by at most this factor, which depends on whether GMRES finds it hard. [path] */
#define DIFFUSION_SHRINKING(hard) ((hard) ? 2 : 4)
/* It shrinks by at least this one. [path] */
#define LEAST_SHRINKING 1.5
/* In a slow flow, a step has the inertial size 1 if it changes the velocity by this share of the flow's speed. [path]
 */
#define INERTIAL_SHARE 0.2
/* The change must also make this Reynolds number. [path] */
#define INERTIAL_REYNOLDS 20
/* The diffusion ends only after a step of under this inertial size. [path] */
#define INERTIAL_SETTLED 0.2
/* The inertial size counts so much towards the size of a step. [path] */
#define INERTIAL_WEIGHT 0.1
