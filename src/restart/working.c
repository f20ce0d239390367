/* The iterate, and what has sized its velocity grids. */
#include "restart/private.h"
#include "run/grids.h"

static void Code(PetscBool pack, void *plain, void *member, size_t size)
{
  memcpy(pack ? plain : member, pack ? member : plain, size);
}

void RestartCodeRequirements(Run *run, PetscBool pack, Requirement plain[])
{
#define CODE(member) Code(pack, &plain[s].member, &run->requirement[s].member, sizeof plain[s].member)
  for (PetscInt s = 0; s < run->gas->count; s++) {
    CODE(drift), CODE(reach), CODE(speed), CODE(coldest), CODE(hottest), CODE(knudsen), CODE(aspect);
    CODE(anchor[0]), CODE(anchor[1]);
    for (int d = 0; d < 3 && pack; d++) plain[s].mirror[d] = run->requirement[s].mirror[d];
  }
#undef CODE
}

PetscErrorCode RestartMoveFlow(Run *run, Checkpoint *checkpoint, PetscBool remeshed)
{
  PetscFunctionBeginUser;
  PetscCall(remeshed ? RestartReadNearest(run, checkpoint, "/iterate/moments", run->iterate.moments)
                     : RestartMoveRecords(run, checkpoint, "/iterate/moments", RECORD_MOMENTS, run->iterate.moments));
  PetscCall(CheckpointVerify(checkpoint));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscBool RestartHasWorkingState(Run *run, Checkpoint *checkpoint)
{
  const PetscInt species = run->gas->count, faces = run->source->outline.boundaryFaces;

  return CheckpointHas(checkpoint, "/demand/of_boundaries", species, REALS_IN(Requirement)) &&
         CheckpointHas(checkpoint, "/iterate/boundary", species * RestartRecordRows(RECORD_BOUNDARY_STATE), faces);
}

PetscErrorCode RestartMoveWorkingState(Run *run, Checkpoint *checkpoint, Requirement asked[], Requirement used[])
{
  const PetscInt species = run->gas->count;

  PetscFunctionBeginUser;
  CheckpointShared(checkpoint, "/demand/of_boundaries", species, REALS_IN(Requirement), asked);
  CheckpointShared(checkpoint, "/demand/of_flow", species, REALS_IN(Requirement), used);
  PetscCall(RestartMoveRecords(run, checkpoint, "/iterate/boundary", RECORD_BOUNDARY_STATE, run->iterate.boundary));
  const PetscInt width = species * REALS_IN(Scattered);
  if (run->boundaries->scatter &&
      (!CheckpointIsReading(checkpoint) || CheckpointRows(checkpoint, "/iterate/scattered") == width))
    PetscCall(RestartMoveArray(run, checkpoint, "/iterate/scattered", BOUNDARY_FACES, width, run->iterate.scattered));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void RestartMoveGridDetail(Run *run, Checkpoint *checkpoint)
{
  const PetscBool reading = CheckpointIsReading(checkpoint);
  const PetscInt species = run->gas->count;
  VelocityDetail detail[GAS_MAX_SPECIES];
  PetscReal stage[] = {run->drafting, run->settled || reading};

  for (PetscInt s = 0; s < species; s++) {
    if (reading) VelocityRequirementAssumeDetail(&run->requirement[s]);
    detail[s] = run->requirement[s].detail;
  }
  if (!reading || CheckpointHas(checkpoint, "/demand/detail", species, REALS_IN(VelocityDetail))) {
    CheckpointShared(checkpoint, "/demand/detail", species, REALS_IN(VelocityDetail), detail);
    CheckpointShared(checkpoint, "/demand/stage", 1, 2, stage);
  }
  for (PetscInt s = 0; s < species; s++) run->requirement[s].detail = detail[s];
  run->drafting = stage[0] != 0 && RunGridsFollow(run) && run->maxIterations > 1;
  run->settled = stage[1] != 0;
}

void RestartMoveFronts(Restart *self, Run *run, Checkpoint *checkpoint)
{
  PetscReal nodes[GAS_MAX_SPECIES], chords = run->molecular != NULL;

  for (PetscInt s = 0; s < run->gas->count; s++) nodes[s] = run->requirement[s].leastNodes;
  CheckpointShared(checkpoint, "/demand/least_nodes", 1, run->gas->count, nodes);
  CheckpointShared(checkpoint, "/demand/chords", 1, 1, &chords);
  for (PetscInt s = 0; s < run->gas->count; s++)
    run->requirement[s].leastNodes = (PetscInt)fmin(fmax(nodes[s], 0), PETSC_MAX_INT / 2);
  self->saved.chords = chords != 0;
}

PetscErrorCode RestartTakeGrids(Restart *self, Run *run)
{
  PetscFunctionBeginUser;
  RestartCodeRequirements(run, PETSC_FALSE, self->used);
  RestartMoveGridDetail(run, self->source);
  if (run->clock) RestartMoveFronts(self, run, self->source);
  PetscCall(RestartMoveFlight(run, self->source));
  PetscCall(RunCreateGrids(run));
  PetscFunctionReturn(PETSC_SUCCESS);
}
