/* This folder's tuning numbers. Each is marked by what it changes: the converged answer, or only the path to it. */
#pragma once

/* A formula of t is sampled at so many even times, [answer] */
#define SCAN_EVEN_SAMPLES 4096
/* and at so many in each decade [answer] */
#define SCAN_DECADE_SAMPLES 16
/* of so many before the end. [answer] */
#define SCAN_DECADES 18
/* The two sides of a jump are sampled this far from it, as a share of its time. [answer] */
#define SCAN_SIDE 1e-12
/* A change between them is a jump if it is so many times those just before and after it. [answer] */
#define JUMP_CONTRAST 10
/* A value that grows by this factor from 9 to 3 times that distance, and again from there, has a pole. [answer] */
#define POLE_GROWTH 1.5
/* An interval is halved if the value changes by this share of its range, [path] */
#define SCAN_CHANGE 0.1
/* or if its middle is off the straight line by this share of the change. A parabola has 0.25, and a step 0.5. [path] */
#define SCAN_BEND 0.3
/* A value that also depends on the position is followed at so many places at most. [answer] */
#define SCAN_PLACES 16
/* They are chosen from its values at so many even times, [answer] */
#define SURVEY_TIMES 32
/* and at the first so many breaks of each of its parts. [answer] */
#define SURVEY_BREAKS 4

/* Times that differ by less than this share are one. [answer] */
#define SAME_TIME 1e-10
/* A time is moved by up to this share, if that makes it a round number. [answer] */
#define ROUND_TIME 2e-13
/* Values that differ by less than this share of their size are taken to differ by round-off. [answer] */
#define SAME_VALUE 1e-9
/* A formula of t may leave its range by this share of its greatest size, and is then clipped. [answer] */
#define RANGE_SLACK 1e-12
/* Marks divide each rise and each fall into so many equal parts. [path] */
#define MARK_PARTS 5
/* A rise or fall gets none if it is less than this share of the value's range. [answer] */
#define LEAST_SWING 1e-6
/* A table with more than so many times is taken for a measurement, [answer] */
#define MEASURED_TIMES 100
/* whose noise may reach this share. [answer] */
#define MEASURED_NOISE 0.05

/* A formula of p is tabulated from this power of ten, [answer] */
#define CURVE_FIRST_DECADE (-14)
/* over so many decades, [answer] */
#define CURVE_DECADES 20
/* with so many points in each. [answer] */
#define CURVE_DECADE_POINTS 40
/* An interval is halved up to so many times, [answer] */
#define CURVE_HALVINGS 4
/* until a straight line has less than this relative error. [answer] */
#define CURVE_ERROR 1e-4
/* Where a table gives one pressure twice, the step is spread over this share of it. [answer] */
#define CURVE_STEP_WIDTH 1e-3
