/* This folder's tuning numbers. Each is marked by what it changes: the converged answer, or only the path to it. */
#pragma once

/* --- The error of a step --- */
/* The default of -ts_bdf_order. A slow flow may fall by many decades, and its errors add up. [answer] */
#define ORDER(fast) ((fast) ? 2 : 4)
/* So many steps after the start or a jump are of second order at most, which damps the sound that those set off.
 * [answer] */
#define DAMPING_STEPS 8
/* The default of -ts_rtol. [answer] */
#define TOLERANCE(fast) ((fast) ? 2e-4 : 7e-4)
/* A step whose chords have been drawn anew may have this error, since their noise would pass for one. [answer] */
#define REDRAWN_TOLERANCE 1e-2
/* The default of -ts_atol: below this share of its greatest density, a species' error is absolute. [answer] */
#define FLOOR(fast) ((fast) ? 1e-2 : 1e-3)
/* A species with less than this share of that floor has no error that counts, whatever its temperature. [answer] */
#define NEGLIGIBLE_SHARE 1e-6
/* A slow flow whose steps do not grow, though each changes it by less than this, is ringing. It is damped. [path] */
#define RINGING_CHANGE 0.04
/* The greatest coverage counts as no less than this. What an emptier wall releases shows in the gas. [answer] */
#define LEAST_COVERAGE 1e-3

/* --- The length of a step --- */
/* The first after the start or a jump, as a share of a crossing, or of the time to the next output or jump. [path] */
#define FIRST_STEP 1e-4
/* No step of a slow flow is shorter than this share of that time. [answer] */
#define LEAST_STEP 1e-7
/* It may be shorter than that, or than its crossings, as long as ln n falls by this much in it. [answer] */
#define LEAST_FALL 0.15
/* No step is shorter than this share of the present moment. [answer] */
#define LEAST_RELATIVE_STEP 1e-9
/* A step is at most so many times the last. The formula of fourth order is stable up to about 1.3. [path] */
#define MOST_LENGTHENING(fast) ((fast) ? 2.0 : 1.35)
/* It is at least this share of one that was rejected. [path] */
#define MOST_SHRINKING 0.1
/* A step is stretched by up to this factor to reach an output time or a jump. [path] */
#define MOST_STRETCHING 1.01
/* The run ends after so many attempts at one step. [path] */
#define MOST_ATTEMPTS 20
/* So it does once so many solves have failed without headway. [path] */
#define MOST_SETBACKS 40
/* Headway is a growth of t by this share. [path] */
#define LEAST_HEADWAY 0.01
/* The default of -ts_max_steps. [path] */
#define MOST_STEPS 1000000

/* --- The solve of a step --- */
/* It is done once an iteration changes the state by this share of the error that a step may have. [answer] */
#define STAGE_SHARE 0.15
/* The first iteration has the boundaries' old answers, so it shows nothing. [answer] */
#define LEAST_ITERATIONS 2
/* The velocity of a slow flow hardly shows in its state, so its solve goes on to this change. [answer] */
#define SLOW_CHANGE 3e-3
/* That, or the way to -tol on the last step of a run, takes at most so many more iterations. [answer] */
#define POLISHING_ITERATIONS 20
/* A shorter step is tried after so many iterations of a fast flow. [path] */
#define MOST_FAST_ITERATIONS 40
/* So it is after so many failed synthetic solves. [path] */
#define MOST_FAILURES 3
/* A slow flow's grids may change from this iteration of a step on. [path] */
#define REGRIDDING_ITERATION 3
/* The earlier states are combined to no less than this share of the latest mass and energy. [answer] */
#define LEAST_PAST 0.1
/* The first guess of a step differs from the last state by at most this, in ln n, ln T or the velocity. [path] */
#define MOST_PREDICTED 1.0
/* The fluxes of a given state are those after a step of this share of a crossing. [path] */
#define HOLDING_STEP 1e-9
/* A slow flow that is under way takes this share of its step instead, or the state's noise would swamp a net flow.
 * [answer] */
#define HOLDING_SHARE 1e-3
/* A steady flow's f is swept so many times, for its mirrors and periods to take it up. [answer] */
#define SEEDING_SWEEPS 8

/* --- Following the flow --- */
/* Waves count in full while a fast flow changes by 1 over this of its amplitude within a crossing. [answer] */
#define WAVE_ACTIVITY 2
/* Then they fade over so many crossings. [answer] */
#define WAVE_CROSSINGS 2
/* A slow flow's first flight is chosen anew when a density has changed by this factor. [answer] */
#define REPLANNING_FACTOR 3
/* A fast flow starts again on wider grids at most so many times. [answer] */
#define MOST_FRESH_STARTS 8

/* --- The progress line --- */
/* It is printed at each output time, and after so many seconds. [path] */
#define PROGRESS_SECONDS 2.0
/* So it is after this share of the run. [path] */
#define PROGRESS_SHARE 0.05
