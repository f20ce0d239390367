#include "cad/metal/spaces.h"
#include "base/forest.h"
#include "base/text.h"
#include "cad/tuning.h"

/* The clearance about a screw or a pin holds no gas that matters, and counts as outside. */
static PetscErrorCode FindCrevices(const Model *model, const Spaces *spaces, PetscBool outside[])
{
  PetscReal *area, normal[3];

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(spaces->compartments, &area));
  for (const Facet *facet = spaces->walls.facet; facet < spaces->walls.facet + spaces->walls.count; facet++)
    if (!facet->face) area[facet->group] += FacetNormal(facet, 3, normal);
  for (PetscInt c = 0; c < spaces->compartments; c++)
    outside[c] = c == SPACE_OUTSIDE || 2 * spaces->volume[c] <= ModelGap(model) * area[c];
  PetscCall(PetscFree(area));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SpacesJoin(const Model *model, Spaces *spaces)
{
  PetscBool *outside, *outer;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc4(spaces->compartments, &spaces->space, spaces->caps, &spaces->opens, spaces->compartments,
                         &outside, spaces->caps, &outer));
  PetscCall(SurfaceBuildTree(&spaces->walls));
  PetscCall(FindCrevices(model, spaces, outside));
  ForestStart(spaces->compartments, spaces->space);
  for (const Facet *facet = spaces->walls.facet; facet < spaces->walls.facet + spaces->walls.count; facet++) {
    PetscInt *beside = &spaces->opens[facet->face];
    if (!facet->face) continue;
    if (outside[facet->group]) outer[facet->face] = PETSC_TRUE;
    else ForestJoin(spaces->space, *beside = *beside ? *beside : facet->group, facet->group);
  }
  for (int cap = 0; cap < spaces->caps; cap++)
    spaces->opens[cap] = outer[cap] ? ForestRoot(spaces->space, spaces->opens[cap]) : SPACE_OUTSIDE;
  for (PetscInt c = 0; c < spaces->compartments; c++)
    spaces->space[c] = outside[c] ? SPACE_OUTSIDE : ForestRoot(spaces->space, c);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Tries the middle of the way across, from facets that are spread evenly over the area. */
void SpacesPoint(const Spaces *spaces, PetscInt compartment, PetscReal x[3])
{
  const Surface *walls = &spaces->walls;
  const Facet *const end = walls->facet + walls->count;
  PetscReal normal[3], centre[3], to[3], middle[3], nearest[3], area = 0, passed = 0, room = 0;

  x[0] = x[1] = x[2] = 0;
  for (const Facet *facet = walls->facet; facet < end; facet++)
    if (facet->group == compartment) area += FacetNormal(facet, 3, normal);
  for (const Facet *facet = walls->facet; facet < end; facet++) {
    if (facet->group != compartment || (passed += FacetNormal(facet, 3, normal)) <= 0) continue;
    passed = fmod(passed, area / SPACE_PROBES) - area / SPACE_PROBES;
    FacetCentre(facet, centre);
    const PetscReal reach =
        BoundsDiagonal(&walls->bounds[1]) * (SurfaceEncloses(walls, centre, normal, compartment) ? 1 : -1);
    for (int d = 0; d < 3; d++) to[d] = centre[d] + reach * normal[d];
    const Crossings found = SurfaceCross(walls, centre, to, compartment);
    for (int d = 0; d < 3; d++) middle[d] = centre[d] + found.share / 2 * reach * normal[d];
    (void)SurfaceNearest(walls, middle, nearest);
    if (VectorDistance(middle, nearest) <= room || !SurfaceEncloses(walls, middle, normal, compartment)) continue;
    room = VectorDistance(middle, nearest);
    VectorScale(1, middle, x);
  }
  const PetscReal digit = pow(10, floor(log10(room / 2)));
  for (int d = 0; d < 3 && room > 0; d++) x[d] = round(x[d] / digit) * digit + 0;
}

typedef struct {
  PetscReal volume;
  PetscInt largest; /* of its compartments */
  int openings;
} Space;

static int CompareVolumes(const void *left, const void *right)
{
  const PetscReal a = ((const Space *)left)->volume, b = ((const Space *)right)->volume;

  return (a < b) - (a > b);
}

/* The largest first. */
static PetscErrorCode Rank(const Spaces *spaces, PetscInt *count, Space **ranked)
{
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(spaces->compartments, ranked));
  for (PetscInt c = 0; c < spaces->compartments; c++) {
    Space *space = &(*ranked)[spaces->space[c]];
    if (spaces->space[c] == SPACE_OUTSIDE) continue;
    if (!space->largest || spaces->volume[c] > spaces->volume[space->largest]) space->largest = c;
    space->volume += spaces->volume[c];
  }
  for (int cap = 0; cap < spaces->caps; cap++) (*ranked)[spaces->opens[cap]].openings++;
  qsort(*ranked, (size_t)spaces->compartments, sizeof(Space), CompareVolumes);
  for (*count = 0; (*ranked)[*count].volume > 0;) ++*count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SpacesList(const Model *model, const Spaces *spaces)
{
  PetscInt count;
  PetscReal x[3];
  Space *space;

  PetscFunctionBeginUser;
  PetscCall(Rank(spaces, &count, &space));
  if (count)
    PetscCall(PetscPrintf(PETSC_COMM_SELF, "If %s holds the metal, the gas is one of the spaces that it encloses:\n",
                          model->session->path));
  for (PetscInt k = 0; k < PetscMin(count, LISTED_SPACES); k++) {
    SpacesPoint(spaces, space[k].largest, x);
    PetscCall(PetscPrintf(PETSC_COMM_SELF, "  volume %.5g, %d opening%s: -mesh_inside %.10g,%.10g,%.10g\n",
                          space[k].volume, space[k].openings, space[k].openings == 1 ? "" : "s", x[0], x[1], x[2]));
  }
  if (count > LISTED_SPACES)
    PetscCall(PetscPrintf(PETSC_COMM_SELF, "  and %d more, none of them larger\n", (int)(count - LISTED_SPACES)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Refuse(const Model *model, const Spaces *spaces, const Surface *metal)
{
  const PetscReal *given = model->request->inside;
  char hint[200] = "It encloses no space at all", cause[300] = "is in the metal";
  PetscInt count;
  PetscReal x[3];
  Space *space;

  PetscFunctionBeginUser;
  PetscCall(Rank(spaces, &count, &space));
  if (count) {
    SpacesPoint(spaces, space->largest, x);
    (void)snprintf(hint, sizeof hint, "Its largest space, of the volume %.5g, is at -mesh_inside %.10g,%.10g,%.10g",
                   space->volume, x[0], x[1], x[2]);
  }
  if (BoundsDistance(&model->bounds, given) > 0)
    (void)snprintf(cause, sizeof cause, "is beyond the solids, which span %.6g,%.6g,%.6g,%.6g,%.6g,%.6g",
                   model->bounds.lower[0], model->bounds.lower[1], model->bounds.lower[2], model->bounds.upper[0],
                   model->bounds.upper[1], model->bounds.upper[2]);
  else if (!SurfaceEncloses(metal, given, (PetscReal[]){1, 0, 0}, -1))
    (void)snprintf(cause, sizeof cause,
                   "is open to the outside: by a gap that is wider than -mesh_gap, which is %.3g, or by an opening "
                   "without a sharp, level rim",
                   ModelGap(model));
  InputError("In the units of %s, -mesh_inside %.7g,%.7g,%.7g %s. %s", model->session->path, given[0], given[1],
             given[2], cause, hint);
}

/* The point may lie on a cap. */
PetscErrorCode SpacesLocate(const Model *model, const Spaces *spaces, const Surface *metal, PetscInt *compartment)
{
  PetscFunctionBeginUser;
  for (int k = -1; k < 6; k++) {
    PetscReal x[3] = {model->request->inside[0], model->request->inside[1], model->request->inside[2]};
    if (k >= 0) x[k / 2] += (k % 2 ? -3 : 3) * PLATE_THICKNESS * ModelNoise(model);
    for (*compartment = 1; *compartment < spaces->compartments; ++*compartment)
      if (spaces->space[*compartment] != SPACE_OUTSIDE &&
          SurfaceEncloses(&spaces->walls, x, (PetscReal[]){1, 0, 0}, *compartment))
        PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscFunctionReturn(Refuse(model, spaces, metal));
}
