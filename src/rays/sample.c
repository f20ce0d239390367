#include "rays/sample.h"
#include "mesh/shape.h"
#include "rays/tuning.h"

static uint32_t directionNumbers[32][SOBOL_DIMENSIONS];

/* The first dimension is van der Corput's. The others' primitive polynomials and first numbers are those of Joe and
 * Kuo (2008). */
static void FillDirectionNumbers(void)
{
  static const struct {
    int degree;
    uint32_t inner, first[4];
  } rule[] = {{1, 0, {1}}, {2, 1, {1, 3}}, {3, 1, {1, 3, 1}}, {3, 2, {1, 1, 1}}, {4, 1, {1, 1, 3, 3}}};
  uint32_t(*v)[SOBOL_DIMENSIONS] = directionNumbers;

  for (int k = 0; k < 32; k++) {
    v[k][0] = 1U << (31 - k);
    for (int d = 1; d < SOBOL_DIMENSIONS; d++) {
      const int degree = rule[d - 1].degree;
      v[k][d] = k < degree ? rule[d - 1].first[k] << (31 - k) : v[k - degree][d] ^ v[k - degree][d] >> degree;
      for (int j = 1; j < degree && k >= degree; j++)
        if (rule[d - 1].inner >> (degree - 1 - j) & 1) v[k][d] ^= v[k - j][d];
    }
  }
}

Sobol SobolStart(uint64_t seed, uint32_t index)
{
  Sobol self = {.index = index};

  if (!directionNumbers[0][0]) FillDirectionNumbers();
  for (int d = 0; d < SOBOL_DIMENSIONS; d++) {
    seed = (seed ^ seed >> 29) * 0xbf58476d1ce4e5b9U + 0x9e3779b97f4a7c15U;
    self.bits[d] = (uint32_t)((seed ^ seed >> 31) * 0x94d049bb133111ebU >> 32);
    for (uint32_t gray = index ^ index >> 1; gray; gray &= gray - 1)
      self.bits[d] ^= directionNumbers[__builtin_ctz(gray)][d];
  }
  return self;
}

void SobolNext(Sobol *self, PetscReal point[SOBOL_DIMENSIONS])
{
  const uint32_t *step = directionNumbers[__builtin_ctz(++self->index)];

  for (int d = 0; d < SOBOL_DIMENSIONS; d++) {
    point[d] = (self->bits[d] + 0.5) * 0x1p-32;
    self->bits[d] ^= step[d];
  }
}

static PetscReal SimplexMeasure(int dim, const PetscReal *const corner[4])
{
  PetscReal edge[3][3] = {{0}}, normal[3];

  for (int k = 0; k < dim; k++) VectorSubtract(corner[k + 1], corner[0], edge[k]);
  VectorCross(edge[0], edge[1], normal);
  return dim == 1 ? VectorNorm(edge[0]) : dim == 2 ? VectorNorm(normal) / 2 : fabs(VectorDot(normal, edge[2])) / 6;
}

/* Adds the fan of one side of the site's cell; for a cell, each with the cell's first corner as its apex. */
static void AddSide(const Tracer *tracer, int k, Site *site)
{
  const MeshShapeTable *shape = &meshShapes[tracer->shape[site->cell]];
  const PetscInt *vertex = tracer->cellVertex + tracer->cellStart[site->cell];
  const int *corner = shape->side[k].corner, corners = shape->side[k].corners;

  for (int i = 0; i < corners; i++)
    if (!site->portal && corner[i] == 0) return;
  for (int fan = 0; fan < PetscMax(corners - 2, 1); fan++) {
    const PetscReal **simplex = site->corner[site->simplices];
    for (int i = 0; i < 4; i++) simplex[i] = tracer->coordinates[vertex[i < shape->dim ? corner[i ? fan + i : 0] : 0]];
    site->size += SimplexMeasure(site->dim, simplex);
    site->upTo[site->simplices++] = site->size;
  }
}

Site SiteAt(const Tracer *tracer, PetscInt index)
{
  const Portal *portal = index < tracer->outline->cells ? NULL : &tracer->portal[index - tracer->outline->cells];
  Site site = {.cell = portal ? portal->cell : index,
               .portal = portal,
               .measure = portal ? portal->area : tracer->cell[index].volume,
               .dim = (int)tracer->outline->dim - (portal != NULL)};

  VectorScale(1, portal ? portal->centre : tracer->cell[index].centre, site.centre);
  for (int k = 0; k < meshShapes[tracer->shape[site.cell]].sides; k++)
    if (!portal || k == portal->side) AddSide(tracer, k, &site);
  for (int i = 0; i < site.simplices; i++) site.upTo[i] /= site.size;
  site.size = pow(site.size, 1.0 / site.dim);
  return site;
}

PetscReal SitePoint(const Tracer *tracer, const Site *site, const PetscReal unit[], PetscReal x[3])
{
  PetscReal reach = 1;
  int i = 0;

  while (i + 1 < site->simplices && unit[0] > site->upTo[i]) i++;
  const PetscReal before = i ? site->upTo[i - 1] : 0;
  VectorScale(1, site->corner[i][0], x);
  for (int k = 0; k < site->dim; k++) {
    const PetscReal u = k ? unit[k] : (unit[0] - before) / (site->upTo[i] - before);
    reach *= site->dim - k == 1 ? u : site->dim - k == 2 ? sqrt(u) : cbrt(u);
    for (int d = 0; d < 3; d++) x[d] += reach * (site->corner[i][k + 1][d] - site->corner[i][k][d]);
  }
  return tracer->outline->axisymmetric ? x[1] / site->centre[1] : 1;
}

void FrameComplete(PetscReal axis[3][3])
{
  VectorCross(fabs(axis[0][2]) < 0.9 ? (PetscReal[3]){0, 0, 1} : (PetscReal[3]){0, 1, 0}, axis[0], axis[1]);
  VectorScale(1 / VectorNorm(axis[1]), axis[1], axis[1]);
  VectorCross(axis[0], axis[1], axis[2]);
}

void FrameDirection(const PetscReal axis[3][3], PetscReal cosine, PetscReal turn, PetscReal direction[3])
{
  const PetscReal sine = sqrt(fmax(1 - cosine * cosine, 0));

  VectorScale(cosine, axis[0], direction);
  VectorAccumulate(sine * cos(2 * PETSC_PI * turn), axis[1], direction);
  VectorAccumulate(sine * sin(2 * PETSC_PI * turn), axis[2], direction);
}

/* A slow Maxwellian's directions vary as exp(1.6 a cos), for the drift a, and a fast one's as exp(a^2 cos). */
Lobe LobeOf(const PetscReal drift[3])
{
  const PetscReal a = VectorNorm(drift);
  Lobe lobe = {.axis = {{1, 0, 0}}, .concentration = LOBE_WIDENING * a * (a + 1.6) + 1e-3};

  if (a > 0) VectorScale(1 / a, drift, lobe.axis[0]);
  FrameComplete(lobe.axis);
  lobe.range = 1 - exp(-2 * lobe.concentration);
  return lobe;
}

PetscReal LobeDirection(const Lobe *lobe, const PetscReal unit[2], PetscReal direction[3])
{
  const PetscReal density = 1 - unit[0] * lobe->range;

  FrameDirection(lobe->axis, 1 + log(density) / lobe->concentration, unit[1], direction);
  return 2 * PETSC_PI * lobe->range / (lobe->concentration * density);
}

PetscReal LobeDensity(const Lobe *lobe, const PetscReal direction[3])
{
  return lobe->concentration * exp(lobe->concentration * (VectorDot(direction, lobe->axis[0]) - 1)) /
         (2 * PETSC_PI * lobe->range);
}
