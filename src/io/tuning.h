/* This folder's tuning numbers. Each is marked by what it changes: the converged answer, or only the path to it. */
#pragma once

/* A flow in time has settled once each species' storage is under this share of its throughput. [answer] */
#define SETTLED_STORAGE 0.01
/* A species whose storage is under this share of the whole gas's throughput does not count. [answer] */
#define NEGLIGIBLE_STORAGE 1e-10
