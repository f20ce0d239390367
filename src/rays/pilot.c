#include "rays/pilot.h"
#include "rays/clausing.h"
#include "rays/field.h"
#include "rays/inventory.h"

/* Whether two species meet the same walls and sources, so that the same chords suit both. */
static PetscBool MoveAlike(const Network *self, const Carrier *a, const Carrier *b)
{
  PetscReal total[2] = {PETSC_REAL_MIN, PETSC_REAL_MIN};
  PetscBool alike = PETSC_TRUE;

  for (PetscInt k = 0; k < self->boundaries->count; k++) alike = alike && !self->boundaries->boundary[k].timedMirror;
  for (PetscInt f = 0; f < self->enclosure.faces; f++)
    total[0] += a->radiator[f].supply, total[1] += b->radiator[f].supply;
  for (PetscInt f = 0; f < self->enclosure.faces; f++)
    alike = alike && a->optics[f].stops == b->optics[f].stops && a->optics[f].reflects == b->optics[f].reflects &&
            a->radiator[f].returns == b->radiator[f].returns &&
            fmax(VectorNorm(a->radiator[f].drift), VectorNorm(b->radiator[f].drift)) < STREAM_DRIFT &&
            fabs(a->radiator[f].supply / total[0] - b->radiator[f].supply / total[1]) < LEAST_CONTRAST;
  return alike;
}

/* The area of a face, as far as it stops a species. */
static PetscReal Stopping(const Network *self, PetscInt s, PetscInt f)
{
  return self->carrier[s].optics[f].stops * EnclosureArea(&self->enclosure, f);
}

static PetscErrorCode Solve(Network *self, PetscInt s, Glow glow[])
{
  Carrier *carrier = &self->carrier[s];
  PetscInt steps = 0;
  Traffic traffic;

  PetscFunctionBeginUser;
  PetscCall(TrafficCreate(&carrier->leader->chords, carrier->radiator, &traffic));
  if (carrier->inventory) {
    PetscCall(InventoryMeasure(self, s));
    PetscCall(InventorySetPast(self, s, NULL));
    PetscCall(InventoryDelay(self, s, &traffic));
  }
  PetscCall(ClausingSolve(&traffic, NULL, &steps));
  PetscCall(TrafficArrivals(&traffic, carrier->arrival));
  if (carrier->inventory) (void)InventoryDeliver(self, s);
  PetscCall(TrafficDestroy(&traffic));
  for (PetscInt f = 0; f < self->enclosure.faces; f++) {
    const Arrival *arrival = &carrier->arrival[f];
    const PetscReal area = Stopping(self, s, f), mass = arrival->flux.mass;
    glow[f] =
        (Glow){.emitted = area > 0 ? carrier->radiator[f].rate / area : 0,
               .T = PetscSqr(carrier->radiator[f].speed),
               .ambient = area > 0 && mass > 0 ? fmax(mass - LUCKY_CHORDS * arrival->squares / mass, 0) / area : 0};
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each chamber's largest chance of a collision across the ball that fits around one of its cells. */
static PetscErrorCode MeasureDepths(const Network *self, PetscReal depth[], PetscReal *density)
{
  const Enclosure *enclosure = &self->enclosure;
  const PetscInt species = self->gas->count, stride = enclosure->outline->cells / PILOT_CELLS + 1;
  const PetscInt count = (enclosure->outline->cells + stride - 1) / stride;
  PetscReal amount[GAS_MAX_SPECIES] = {0}, volume = 0;
  Relaxation relaxation[GAS_MAX_SPECIES];
  Flow *flow, guess[GAS_MAX_SPECIES];

  PetscFunctionBeginUser;
  BoundariesGuess(self->boundaries, NULL, guess);
  PetscCall(PetscCalloc1(count * species, &flow));
  for (PetscInt k = enclosure->rank; k < count; k += enclosure->ranks)
    for (PetscInt s = 0; s < species; s++) {
      const Carrier *carrier = &self->carrier[s];
      Moments moments = {.flow = {.n = GAS_ABSENT, .T = 1}};
      FieldAt(&(View){&carrier->leader->targets, carrier->optics, carrier->radiator, NULL, s}, k * stride, &moments);
      flow[k * species + s] = moments.flow;
    }
  PetscCall(SumOverRanks(enclosure->comm, (size_t)count * species * REALS_IN(Flow), flow));
  for (PetscInt k = 0; k < count; k++) {
    volume += enclosure->tracer.cell[k * stride].volume;
    for (PetscInt s = 0; s < species; s++)
      amount[s] += enclosure->tracer.cell[k * stride].volume * flow[k * species + s].n;
  }
  for (PetscInt k = 0; k < count; k++) {
    Flow *own = flow + k * species;
    PetscReal *most = &depth[enclosure->holes.chamber[k * stride]];
    for (PetscInt s = 0; s < species; s++) {
      const Inventory *inventory = self->carrier[s].inventory;
      if (inventory)
        own[s].n = fmax(own[s].n, inventory[enclosure->nearest[k * stride]].past / self->gas->species[s].mass);
      else if (BoundariesClosed(self->boundaries, s)) own[s].n *= guess[s].n * volume / amount[s];
      *density += own[s].n * enclosure->tracer.cell[k * stride].volume / volume;
    }
    ModelRelaxation(self->gas, own, relaxation);
    for (PetscInt s = 0; s < species; s++)
      *most =
          fmax(*most, relaxation[s].rate * 2 * enclosure->clearance[k * stride] /
                          sqrt(VectorDot(own[s].u, own[s].u) + 8 * own[s].T / (PETSC_PI * self->gas->species[s].mass)));
  }
  PetscCall(PetscFree(flow));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collisions scatter about the share `depth` of a chamber's mean arrivals onto each of its walls. That counts in a
 * shadow, however small it is. */
static PetscErrorCode Judge(const Network *self, PetscInt s, const Glow glow[], const PetscReal depth[], Pilot *pilot,
                            PetscBool *shadowed)
{
  const Enclosure *enclosure = &self->enclosure;
  const Arrival *arrival = self->carrier[s].arrival;
  PetscReal *mass, *area, brightest = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(enclosure->holes.count + 1, &mass, enclosure->holes.count + 1, &area));
  for (PetscInt f = 0; f < enclosure->faces; f++) {
    mass[EnclosureChamber(enclosure, f)] += arrival[f].flux.mass;
    area[EnclosureChamber(enclosure, f)] += Stopping(self, s, f);
    brightest = fmax(brightest, glow[f].emitted);
  }
  for (PetscInt f = 0; f < enclosure->faces; f++) {
    const PetscInt chamber = EnclosureChamber(enclosure, f);
    pilot->depth = fmax(pilot->depth, depth[chamber]);
    if (!EnclosureBoundary(enclosure, f)->type->solid || Stopping(self, s, f) == 0) continue;
    const PetscReal flux = arrival[f].flux.mass / Stopping(self, s, f);
    pilot->contrast = fmax(pilot->contrast, brightest / flux);
    if (depth[chamber] > LEAST_DEPTH && depth[chamber] * mass[chamber] > SCATTERED_SHARE * flux * area[chamber])
      *shadowed = PETSC_TRUE;
  }
  PetscCall(PetscFree2(mass, area));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The trace that stands for an absent species does not count. */
static PetscReal Spread(const Network *self, PetscInt s)
{
  PetscReal least = INFINITY, most = 0;

  for (PetscInt f = 0; f < self->enclosure.faces; f++) {
    if (!EnclosureStops(&self->enclosure, f)) continue;
    const PetscReal flux = self->carrier[s].arrival[f].flux.mass / Stopping(self, s, f);
    least = fmin(least, flux), most = fmax(most, flux);
  }
  return most > sqrt(GAS_ABSENT) ? most / least - 1 : 0;
}

static PetscErrorCode Aim(Network *self, PetscReal refinement, const Glow glow[], PetscBool halos)
{
  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < self->gas->count; s++) {
    Carrier *carrier = &self->carrier[s];
    if (carrier->leader != carrier) continue;
    PetscCall(TargetsDestroy(&carrier->targets));
    PetscCall(TargetsCreate(&self->enclosure, s, refinement, glow ? glow + (size_t)s * self->enclosure.faces : NULL,
                            halos, &carrier->targets));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PilotFly(Network *self, PetscReal refinement, PetscReal neglected, Pilot *pilot)
{
  const PetscInt species = self->gas->count, faces = self->enclosure.faces;
  PetscReal *depth;
  Glow *glow;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2((size_t)species * faces, &glow, self->enclosure.holes.count + 1, &depth));
  for (Carrier *carrier = self->carrier; carrier < self->carrier + species; carrier++)
    for (carrier->leader = self->carrier; carrier->leader < carrier && !(carrier->leader->leader == carrier->leader &&
                                                                         MoveAlike(self, carrier->leader, carrier));)
      carrier->leader++;
  PetscCall(Aim(self, PILOT_SHARE, NULL, PETSC_FALSE));
  for (PetscInt s = 0; s < species; s++) {
    Carrier *carrier = &self->carrier[s];
    if (carrier->leader == carrier)
      PetscCall(ChordsCreate(&carrier->targets, carrier->optics, PETSC_FALSE, &carrier->chords));
    PetscCall(Solve(self, s, glow + (size_t)s * faces));
  }
  for (PetscInt s = 0; s < species; s++) PetscCall(ChordsDestroy(&self->carrier[s].chords));
  PetscCall(Aim(self, PILOT_SHARE, glow, PETSC_FALSE));
  *pilot = (Pilot){.narrow = self->enclosure.duct || self->enclosure.holes.count};
  PetscCall(MeasureDepths(self, depth, &pilot->density));
  PetscBool shadowed = PETSC_FALSE, stream = PETSC_FALSE;
  for (PetscInt s = 0; s < species; s++) PetscCall(Judge(self, s, glow + (size_t)s * faces, depth, pilot, &shadowed));
  for (PetscInt s = 0; s < species; s++) stream = stream || self->carrier[s].leader->targets.lobes;
  for (PetscInt s = 0; s < species; s++) pilot->spread = fmax(pilot->spread, Spread(self, s));
  if (pilot->depth > (stream ? SINGLE_STREAM_DEPTH : SINGLE_DEPTH))
    self->collisions = stream ? COLLIDE_GATHERED : COLLIDE_TALLIED;
  else self->collisions = shadowed || pilot->depth > NEGLIGIBLE_DEPTH ? COLLIDE_ONCE : COLLIDE_NEVER;
  if (pilot->depth * pilot->spread < neglected) self->collisions = COLLIDE_NEVER;
  self->thinned = self->collisions != COLLIDE_TALLIED && pilot->depth < THINNED_DEPTH;
  PetscCall(Aim(self, refinement, glow, self->collisions > COLLIDE_ONCE));
  PetscCall(PetscFree2(glow, depth));
  PetscFunctionReturn(PETSC_SUCCESS);
}
