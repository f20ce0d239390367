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
#define MOST_NEWTON_STEPS 50
/* A cold start may take so many times as many. [path] */
#define COLD_STEPS 2
/* It prints its progress after so many. [path] */
#define PROGRESS_STEPS 10
/* It also does so after a step that ends so many seconds after the last line. [path] */
#define PROGRESS_SECONDS 2
/* A line search or a trust region has shortened a step if it took this share away. [path] */
#define LEAST_SHORTENING 0.01
/* With either, GMRES has this relative tolerance. [path] */
#define JUDGED_TOLERANCE 1e-4
/* It may then take so many steps. [path] */
#define JUDGED_KRYLOV_LIMIT 200
/* The first radius of the trust region. PETSc's own is far below the norm of a step in a whole field. [path] */
#define FIRST_TRUST_RADIUS "1e4"
/* The relative tolerance of GMRES. [path] */
#define KRYLOV_TOLERANCE 0.1
/* The same where the preconditioner is factorised, in 1D and on tiny meshes. A tight solve then costs little. [path] */
#define FACTORISED_TOLERANCE 1e-3
/* Relative to the solution, its residual may be so many times that tolerance. [path] */
#define KRYLOV_SLACK 10
/* The most steps of GMRES. [path] */
#define KRYLOV_LIMIT 60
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
/* At this one a solve is given up. [path] */
#define LEAST_CFL 1e-12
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
/* A tail's step of ln p that turns back is at most this share of the last one. [path] */
#define BISECTED_SHARE 0.5
/* After the cold start, so is that of any species with under this share. [path] */
#define BISECTED_TRACE 1e-3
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
/* It starts at this share of the fastest wave speed times the characteristic length. [path] */
#define FIRST_DIFFUSIVITY 0.3
/* It ends at this share of that speed times the cell size, or at the viscosity. [path] */
#define LAST_DIFFUSIVITY 0.1
/* In one step it shrinks by at most this factor, which depends on whether GMRES finds it hard. [path] */
#define DIFFUSION_SHRINKING(hard) ((hard) ? 2 : 4)
/* GMRES finds a step hard if it takes more iterations than this. [path] */
#define HARD_KRYLOV 10
/* The diffusion shrinks by at least this factor. [path] */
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
