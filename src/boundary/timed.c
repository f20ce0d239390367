#include "boundary/timed.h"
#include "boundary/curve.h"
#include "boundary/surface.h"
#include "boundary/tuning.h"
#include "boundary/type.h"

PetscErrorCode BoundaryFreeValues(Boundary *boundary)
{
  PetscFunctionBeginUser;
  PetscCall(PetscFree(boundary->data));
  PetscCall(PetscFree(boundary->sticking));
  if (boundary->surface) PetscCall(PetscFree(boundary->surface->coverage));
  PetscCall(PetscFree(boundary->surface));
  PetscCall(PumpCurveDestroy(&boundary->curve));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What a boundary has been at any moment, it stays for all that is set up from it. */
static void KeepRole(const Boundary *before, Boundary *now)
{
  now->varies = now->varies || before->varies;
  now->turns = now->turns || before->turns;
  now->insulates = now->insulates && before->insulates;
  now->uniform = now->uniform && before->uniform;
  for (PetscInt s = 0; s < now->all->gas->count; s++) {
    if (before->capture[s] > 0) now->capture[s] = fmax(now->capture[s], BOUNDARY_IDLE);
    if (before->supply[s] > 0) now->supply[s] = fmax(now->supply[s], BOUNDARY_IDLE);
  }
  if (now->timedMirror)
    now->reflects =
        PetscClipInterval(fmax(now->reflects, before->reflects), TIMED_MIRROR_MARGIN, 1 - TIMED_MIRROR_MARGIN);
}

static PetscErrorCode ReadAgain(Boundary *boundary)
{
  const Boundary before = *boundary;

  PetscFunctionBeginUser;
  PetscCall(BoundaryFreeValues(boundary));
  *boundary = (Boundary){.type = before.type,
                         .all = before.all,
                         .where = before.where,
                         .face = before.face,
                         .amount = before.amount,
                         .centred = before.centred,
                         .timed = PETSC_TRUE};
  VectorScale(1, before.centre, boundary->centre);
  for (PetscInt k = 0; k < before.where->faces; k++) boundary->face[k].flow = (Flow){0};
  PetscCall(boundary->type->read(boundary));
  KeepRole(&before, boundary);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A boundary may have looked at the others when it was connected. */
static PetscErrorCode ReadTimed(Boundaries *all)
{
  Boundary *const end = all->boundary + all->count;
  PetscBool any = PETSC_FALSE;

  PetscFunctionBeginUser;
  for (Boundary *own = all->boundary; own < end; own++) {
    if (own->timed) PetscCall(ReadAgain(own));
    any = any || own->timed;
  }
  for (Boundary *own = all->boundary; own < end && any; own++)
    if (own->type->connect && !own->where->periodic) PetscCall(own->type->connect(own, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BoundariesSetTime(Boundaries *all, PetscReal t)
{
  PetscFunctionBeginUser;
  all->timeline->now = t;
  PetscCall(Silently(ReadTimed(all)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The golden ratio keeps the moments out of step with any period. */
PetscErrorCode BoundariesTryTimes(Boundaries *all)
{
  const PetscReal now = all->timeline->now;

  PetscFunctionBeginUser;
  for (int i = 0; i < TRIED_MOMENTS; i++)
    PetscCall(BoundariesSetTime(all, all->timeline->end * (1 - fmod(i * PETSC_PHI, 1))));
  PetscCall(BoundariesSetTime(all, now));
  PetscFunctionReturn(PETSC_SUCCESS);
}
