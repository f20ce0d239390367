/* A flow in time. TS chooses the steps, and its nonlinear solver is the outer iteration. docs/time.md has the method.
 * Times are in the user's units, and all calls are collective. */
#pragma once
#include "solver/solver.h"
#include "solver/time/predictor.h"
#include <petscts.h>

struct Stepper {
  TS ts;
  PetscInt order;
  PetscBool fixed;           /* the steps are not adapted */
  PetscReal relative, floor; /* -ts_rtol and -ts_atol */
  PetscReal least, most;     /* the user's bounds on a step */
  Vec past, tolerance, earlier;
  Predictor predictor;

  PetscReal stageTime; /* that TS last asked about */
  PetscInt level;      /* of f, that belongs to the clock's state */
  PetscBool fresh;     /* the next step follows the start or a jump, and has no history */
  PetscInt damping;    /* so many steps are of second order at most */
  PetscInt unjudged;   /* so many steps keep their length, since their history is of another transport */
  PetscBool closed;    /* the synthetic equations hold the solution of the last solve */
  PetscReal origin;    /* where it has started, or has been restarted */
  PetscBool begun;     /* that moment has been reported */
  PetscBool failed;    /* no step could be taken */

  /* Of the last step: its change within a crossing, relative to the flow's amplitude, and its SyntheticStage's `waves`.
   * Of the last solve: its change over the tolerance, and the same. */
  PetscReal activity, waves, stageChange, stageWaves;

  PetscInt setbacks; /* solves that have failed since `setBackAt` */
  PetscReal setBackAt;

  PetscReal planned[GAS_MAX_SPECIES]; /* the mean densities for which the first flight was chosen */
  PetscInt freshStarts;
  PetscInt sweepsBefore;            /* the run's count after the last step */
  PetscReal shownAt, shownTime;     /* of the last progress line: on the wall clock, and in the flow */
  PetscReal begunAt, halfway[2][2]; /* for the time left; see report.c */
  PetscInt stepsTaken;              /* since `begunAt` */
};

/* steps.c */
/* Needs the clock and the boundaries. Reads the -ts_ options and the initial state, and chooses the flow's pace. */
PetscErrorCode StepperCreateFromOptions(Gsis gsis);
PetscErrorCode StepperDestroy(Stepper **stepper);
/* Whether the run has come to its end, has failed, or has been stopped. */
PetscBool StepperIsDone(Gsis gsis);
PetscErrorCode StepperStep(Gsis gsis);
/* All steps that are left, with their table. */
PetscErrorCode StepperFinish(Gsis gsis);

/* stage.c */
/* The solve of the SNES of TS. */
PetscErrorCode StageSolve(SNES snes, Vec solution);
/* Sets the run's iterates and fluxes to those of the clock's state. */
PetscErrorCode StageHold(Gsis gsis);

/* start.c */
/* Needs the equations. Takes the start from the options or from a seed, and chooses the grids for it. */
PetscErrorCode StartPlan(Gsis gsis);
/* Makes the sweep, and sets the clock's state to that at t = 0. */
PetscErrorCode StartRun(Gsis gsis);
/* Parts of that: the Vecs, and the faces' state for the run's iterate. */
PetscErrorCode StartCreateVectors(Gsis gsis);
PetscErrorCode StartSetSurfaces(Run *run);
/* After a step of a fast flow. */
PetscErrorCode StartAgainIfOutgrown(Gsis gsis);

/* resume.c. These take the place of StartPlan() and StartRun() in a run that goes on from its checkpoint. */
PetscErrorCode ResumePlan(Gsis gsis);
PetscErrorCode ResumeRun(Gsis gsis);

/* follow.c */
/* The predictor begins anew from the run's iterate, as it must once the sweep has changed. */
PetscErrorCode FollowFromHere(Gsis gsis);
/* Fits a slow flow's grids to its iterate. */
PetscErrorCode FollowGrids(Gsis gsis);
/* Chooses between sweeps and chords for the clock's state. */
PetscErrorCode FollowChooseTransport(Run *run, PetscBool *failed);
/* Before a step of a slow flow: chooses anew between sweeps and chords, if that is due. */
PetscErrorCode FollowTransport(Gsis gsis);
/* After a step, which may be the `first` since the start or a jump. */
PetscErrorCode FollowSlowFlow(Gsis gsis, PetscBool first);

/* report.c */
PetscErrorCode ReportPace(const Run *run);
/* Before the first step. Nothing is written until then. */
PetscErrorCode ReportBegin(Gsis gsis);
/* Adds the clock's state to the series, writes its fields if it is an output time, and shows the progress. */
PetscErrorCode ReportState(Gsis gsis, PetscReal step);
PetscErrorCode ReportEnd(Gsis gsis);
/* Each species' mean pressure, in the solver's units. */
PetscErrorCode ReportMeanPressures(const Run *run, PetscReal pressure[]);
