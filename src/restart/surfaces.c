/* What the walls hold. A face's state is made of blocks with an entry for each species: one for each kind of site; as
 * many again if there are films; one if there are deposits; and one for the gas in flight, which a steady run
 * has only if it takes chords. */
#include "restart/contents.h"

#define LAYOUT "/surfaces/layout"
typedef struct {
  PetscReal kinds, films, deposits, flying;
} Layout;

static Layout LayoutOf(const Run *run)
{
  const Boundaries *all = run->boundaries;

  return (Layout){all->kinds, all->films, all->deposits, run->clock || run->molecular};
}

static PetscInt FirstDeposit(Layout layout)
{
  return (PetscInt)(layout.kinds * (1 + layout.films));
}

static PetscInt CountBlocks(Layout layout)
{
  return FirstDeposit(layout) + (PetscInt)(layout.deposits + layout.flying);
}

static const WallSurface *SurfaceAt(const Run *run, PetscInt f)
{
  return run->boundaries->boundary[run->mesh->face[f].boundary].surface;
}

static PetscInt KindsAt(const Run *run, PetscInt f)
{
  return SurfaceAt(run, f) ? SurfaceAt(run, f)->kinds : 0;
}

/* The stored block that has what block k of a face with so many kinds of site needs, or -1. */
static PetscInt FindBlock(Layout here, Layout there, PetscInt kinds, PetscInt k)
{
  const PetscInt first = FirstDeposit(here);

  if (k >= first + here.deposits) return there.flying ? CountBlocks(there) - 1 : -1;
  if (k == first) return there.deposits ? FirstDeposit(there) : -1;
  const PetscInt film = k / (PetscInt)here.kinds, kind = k % (PetscInt)here.kinds;
  return kind < kinds && film <= there.films ? film * (PetscInt)there.kinds + kind : -1;
}

/* A wall that is given its coverage takes nothing of a seed's but the gas in flight. */
static PetscErrorCode Adopt(const Run *run, Layout there, const PetscReal kinds[], const PetscReal stored[],
                            const SeedScales *seed, PetscReal state[])
{
  const Layout here = LayoutOf(run);
  const PetscInt species = run->gas->count, blocks = CountBlocks(here);

  PetscFunctionBeginUser;
  for (PetscInt f = 0; f < run->mesh->boundaryFaces; f++) {
    const PetscBool given = seed && SurfaceAt(run, f) && SurfaceAt(run, f)->coverage;
    const PetscBool held = !given && kinds[f] > 0 && KindsAt(run, f) > 0;

    InputCheck(!held || (kinds[f] == KindsAt(run, f) && kinds[f] <= there.kinds),
               "The wall %s has %d kinds of site, and had %g in the run that this one starts from. Keep their number, "
               "or with -seed give the wall its coverage.",
               run->source->outline.boundary[run->mesh->face[f].boundary].name, (int)KindsAt(run, f), kinds[f]);
    for (PetscInt k = given ? blocks - 1 : 0; k < blocks; k++) {
      const PetscInt from = FindBlock(here, there, held ? KindsAt(run, f) : 0, k);
      const PetscReal scale = !seed || k < FirstDeposit(here) ? 1
                              : k < blocks - 1                ? seed->deposit
                                                              : seed->n * seed->mass;

      for (PetscInt s = 0; s < species && from >= 0; s++)
        state[((size_t)f * blocks + k) * species + s] =
            scale * stored[((size_t)f * CountBlocks(there) + from) * species + s];
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Read(Run *run, Checkpoint *checkpoint, const char *name, const SeedScales *seed,
                           PetscReal state[])
{
  const PetscInt faces = run->mesh->boundaryFaces;
  Layout there = {0};
  PetscReal *kinds, *stored;

  PetscFunctionBeginUser;
  CheckpointShared(checkpoint, LAYOUT, 1, REALS_IN(Layout), &there);
  const PetscInt width = CheckpointRows(checkpoint, name);
  InputCheck(there.kinds >= 0 && there.kinds <= SURFACE_MAX_KINDS &&
                 fmin(fmin(there.films, there.deposits), there.flying) >= 0 &&
                 there.films + there.deposits + there.flying <= 3 && width == CountBlocks(there) * run->gas->count,
             CHECKPOINT_FILE " is damaged: %s does not have the layout that it names.", name);
  PetscCall(PetscCalloc2(faces, &kinds, (size_t)faces * width, &stored));
  PetscCall(RestartMoveArray(run, checkpoint, "/surfaces/kinds", BOUNDARY_FACES, 1, kinds));
  PetscCall(RestartMoveArray(run, checkpoint, name, BOUNDARY_FACES, width, stored));
  const PetscErrorCode code = Adopt(run, there, kinds, stored, seed, state);
  PetscCall(PetscFree2(kinds, stored));
  PetscCall(ErrorShare(run->comm, code));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RestartMoveSurfaces(Run *run, Checkpoint *checkpoint, const char *name, const SeedScales *seed,
                                   PetscReal state[])
{
  return CheckpointIsReading(checkpoint)
             ? Read(run, checkpoint, name, seed, state)
             : RestartMoveArray(run, checkpoint, name, BOUNDARY_FACES, BoundariesStateSize(run->boundaries), state);
}

/* The gas that heads for a face is as dense as the one at rest that would bring it the same mass and energy. */
static void GetSteadyState(const Run *run, PetscInt width, PetscReal state[])
{
  const PetscInt species = run->gas->count;

  for (PetscInt f = 0; f < run->mesh->boundaryFaces; f++, state += width) {
    (void)RunGetSurface(run, f, state);
    for (PetscInt s = 0; s < species && run->molecular; s++) {
      const Flux *arrivals = &run->swept.flux[f * species + s];
      state[width - species + s] =
          arrivals->mass > 0 ? arrivals->mass * sqrt(4 * PETSC_PI * arrivals->mass / arrivals->energy) : NAN;
    }
  }
}

PetscErrorCode RestartWriteSurfaces(Run *run, Checkpoint *checkpoint)
{
  const PetscInt faces = run->mesh->boundaryFaces;
  Layout layout = LayoutOf(run);
  const PetscInt width = CountBlocks(layout) * run->gas->count;
  PetscReal *kinds, *state;

  PetscFunctionBeginUser;
  if (!width) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc2(faces, &kinds, (size_t)faces * width, &state));
  for (PetscInt f = 0; f < faces; f++) kinds[f] = KindsAt(run, f);
  CheckpointShared(checkpoint, LAYOUT, 1, REALS_IN(Layout), &layout);
  PetscCall(RestartMoveArray(run, checkpoint, "/surfaces/kinds", BOUNDARY_FACES, 1, kinds));
  if (!run->clock) {
    GetSteadyState(run, width, state);
    PetscCall(RestartMoveArray(run, checkpoint, "/surfaces/state", BOUNDARY_FACES, width, state));
  }
  PetscCall(PetscFree2(kinds, state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RestartCreateSeedSurfaces(Run *run)
{
  const size_t size = (size_t)run->mesh->boundaryFaces * BoundariesStateSize(run->boundaries);

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(size + 1, &run->clock->seedSurfaces));
  for (size_t i = 0; i < size; i++) run->clock->seedSurfaces[i] = NAN;
  PetscFunctionReturn(PETSC_SUCCESS);
}
