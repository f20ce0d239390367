#include "io/loads.h"
#include "base/text.h"
#include "boundary/surface.h"
#include "io/impingement.h"
#include "io/writers.h"

#define LOAD_COLUMNS "s,piece,x,y,z,nx,ny,nz,area,pressure,shear_x,shear_y,shear_z,heat_flux"

/* The columns after the heat flux. All walls have the same. */
typedef enum { MASS_FLUX, INCIDENT_FLUX, TEMPERATURE, COVERAGE, DEPOSIT, THICKNESS, GROWTH_RATE, QUANTITIES } Quantity;

static PetscInt ColumnsOf(const Solution *solution, Quantity quantity)
{
  const Boundaries *all = solution->boundaries;
  const PetscInt species = solution->gas->count;
  PetscBool film = PETSC_FALSE;

  if (quantity <= TEMPERATURE) return quantity == TEMPERATURE ? 1 : species;
  if (!solution->surfaceState) return 0;
  if (quantity <= DEPOSIT) return (quantity == COVERAGE ? all->kinds > 0 : all->deposits) * species;
  for (PetscInt b = 0; b < all->count; b++)
    film = film || (all->boundary[b].surface && all->boundary[b].surface->filmDensity > 0);
  return film && (quantity == GROWTH_RATE || all->deposits);
}

PetscInt LoadRestCount(const Solution *solution)
{
  PetscInt count = 0;

  for (Quantity quantity = 0; quantity < QUANTITIES; quantity++) count += ColumnsOf(solution, quantity);
  return count;
}

void LoadRestName(const Solution *solution, PetscInt i, char name[32])
{
  static const char *const stem[QUANTITIES] = {"mass_flux", "incident_flux",  "temperature", "coverage",
                                               "deposit",   "film_thickness", "growth_rate"};
  Quantity quantity = 0;

  while (i >= ColumnsOf(solution, quantity)) i -= ColumnsOf(solution, quantity++);
  if (quantity == TEMPERATURE || quantity >= THICKNESS) (void)snprintf(name, 32, "%s", stem[quantity]);
  else (void)snprintf(name, 32, "%s_%d", stem[quantity], (int)i + 1);
}

/* A wall without a film's density has no thickness. */
static void AddSurface(const Solution *solution, PetscInt f, PetscReal *column)
{
  const Boundaries *all = solution->boundaries;
  const Boundary *boundary = &all->boundary[solution->mesh->face[f].boundary];
  const PetscReal *state = solution->surfaceState + (size_t)f * BoundariesStateSize(all);
  const PetscReal density = boundary->surface ? boundary->surface->filmDensity : 0,
                  volume = density > 0 ? 1 / density : 0;
  const Units *units = &solution->gas->units;
  PetscReal mass = 0;

  for (PetscInt s = 0; s < ColumnsOf(solution, COVERAGE); s++) *column++ = BoundaryCoverage(boundary, state, s);
  for (PetscInt s = 0; s < ColumnsOf(solution, DEPOSIT); s++) {
    *column++ = BoundaryDeposit(boundary, state, s) * units->mass * units->numberDensity * units->length;
    mass += BoundaryDeposit(boundary, state, s);
  }
  if (ColumnsOf(solution, THICKNESS)) *column++ = mass * volume * units->length;
  if (ColumnsOf(solution, GROWTH_RATE)) *column = solution->growth[f] * volume * units->speed;
}

static Load LoadOn(const Solution *solution, PetscInt f)
{
  const Gas *gas = solution->gas;
  const MeshFace *face = &solution->mesh->face[f];
  const BoundaryTotals flux = SolutionFaceLoad(solution, f);
  Load load = {.distance = face->id, .area = flux.area, .heatFlux = flux.heat};

  for (int i = 0; i < 3; i++) {
    load.centre[i] = face->centre[i] * solution->gas->units.length;
    load.normal[i] = face->normal[i];
    load.pressure += flux.force[i] * face->normal[i];
  }
  for (int i = 0; i < 3; i++) load.shear[i] = flux.force[i] - load.pressure * face->normal[i];
  for (PetscInt s = 0; s < gas->count; s++) {
    load.rest[s] = flux.massFlow[s];
    load.rest[gas->count + s] = IncidentFlux(gas, s, &solution->arrivals[f * gas->count + s]);
  }
  load.rest[2 * gas->count] = solution->surface[f].T * gas->units.temperature;
  if (solution->surfaceState) AddSurface(solution, f, load.rest + 2 * gas->count + 1);
  return load;
}

/* A face of a 2D mesh, directed so that the gas lies to its left. */
typedef struct {
  PetscInt from, to, next, other; /* the last: an earlier edge from the same vertex, or -1 */
  PetscReal length;
  PetscBool follows, placed;
} Edge;

static Edge EdgeOf(const MeshSource *source, const MeshFace *face)
{
  const PetscInt *vertex = source->cellVertex + source->cellStart[face->cell[0]];
  const PetscInt count = source->cellStart[face->cell[0] + 1] - source->cellStart[face->cell[0]];
  PetscReal least = PETSC_MAX_REAL;
  Edge edge = {.next = -1};

  for (PetscInt i = 0; i < count; i++) {
    const PetscReal *a = source->coordinates[vertex[i]], *b = source->coordinates[vertex[(i + 1) % count]];
    const PetscReal miss = hypot(a[0] + b[0] - 2 * face->centre[0], a[1] + b[1] - 2 * face->centre[1]);

    if (miss >= least) continue;
    least = miss;
    edge =
        (Edge){.from = vertex[i], .to = vertex[(i + 1) % count], .next = -1, .length = hypot(a[0] - b[0], a[1] - b[1])};
  }
  return edge;
}

static PetscErrorCode LinkEdges(const MeshSource *source, const Table *loads, Edge edge[])
{
  PetscInt *leaving; /* by vertex: 1 + the edge that starts there */

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(source->vertices, &leaving));
  for (PetscInt r = 0; r < loads->rows; r++) {
    edge[r] = EdgeOf(source, &source->face[(PetscInt)TableRow(loads, r)[0]]);
    edge[r].other = leaving[edge[r].from] - 1;
    leaving[edge[r].from] = 1 + r;
  }
  for (PetscInt r = 0; r < loads->rows; r++) {
    edge[r].next = leaving[edge[r].to] - 1;
    /* On a sheet, two edges leave each vertex. The walk turns back only at the sheet's end. */
    if (edge[r].next >= 0 && edge[edge[r].next].to == edge[r].from && edge[edge[r].next].other >= 0)
      edge[r].next = edge[edge[r].next].other;
    if (edge[r].next >= 0) edge[edge[r].next].follows = PETSC_TRUE;
  }
  PetscCall(PetscFree(leaving));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Walks each open piece of the wall from its start, then the closed ones, and sorts by the distance walked. */
static PetscErrorCode OrderAlongWall(const Solution *solution, Table *loads)
{
  const PetscReal scale = solution->gas->units.length;
  PetscReal distance = 0, piece = 0;
  Edge *edge;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(loads->rows, &edge));
  PetscCall(LinkEdges(solution->source, loads, edge));
  for (int closed = 0; closed < 2; closed++)
    for (PetscInt first = 0; first < loads->rows; first++) {
      if (edge[first].placed || (edge[first].follows && !closed)) continue;
      piece++;
      for (PetscInt r = first; r >= 0 && !edge[r].placed; r = edge[r].next) {
        TableRow(loads, r)[0] = (distance + edge[r].length / 2) * scale;
        TableRow(loads, r)[1] = piece;
        distance += edge[r].length;
        edge[r].placed = PETSC_TRUE;
      }
    }
  PetscCall(PetscFree(edge));
  TableSort(loads);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DraftTable(const Solution *solution, PetscInt boundary, Table *loads, const char *folder)
{
  char header[TABLE_HEADER_LENGTH] = LOAD_COLUMNS, name[2 * NAME_LENGTH] = "";

  PetscFunctionBeginUser;
  if (solution->source->outline.dim == 2) PetscCall(OrderAlongWall(solution, loads));
  else
    for (PetscInt r = 0; r < loads->rows; r++) TableRow(loads, r)[0] = 0;
  for (PetscInt i = 0; i < LoadRestCount(solution); i++) {
    char column[32];
    LoadRestName(solution, i, column);
    TextAppend(header, sizeof header, ",%s", column);
  }
  TextAppend(name, sizeof name, "loads_%s.csv", solution->source->outline.boundary[boundary].key);
  PetscCall(TableDraft(loads, header, solution->gas, folder, name));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool Belongs(const Solution *solution, const MeshFace *face, PetscInt boundary)
{
  return boundary == ALL_SOLID ? solution->boundary[face->boundary].solid : face->boundary == boundary;
}

PetscErrorCode LoadsGather(const Solution *solution, PetscInt boundary, Table *loads)
{
  const Mesh *mesh = solution->mesh;
  PetscInt rows = 0;

  PetscFunctionBeginUser;
  for (PetscInt f = 0; f < mesh->boundaryFaces; f++) rows += Belongs(solution, &mesh->face[f], boundary);
  PetscCall(TableCreate(rows, (PetscInt)(offsetof(Load, rest) / sizeof(PetscReal)) + LoadRestCount(solution), loads));
  for (PetscInt f = 0, r = 0; f < mesh->boundaryFaces; f++) {
    if (!Belongs(solution, &mesh->face[f], boundary)) continue;
    const Load load = LoadOn(solution, f);
    memcpy(TableRow(loads, r++), &load, (size_t)loads->width * sizeof(PetscReal));
  }
  PetscCall(TableGather(mesh->comm, loads));
  TableSort(loads);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DraftBoundary(const Solution *solution, PetscInt boundary, const char *folder)
{
  Table loads;

  PetscFunctionBeginUser;
  PetscCall(LoadsGather(solution, boundary, &loads));
  CallOnRoot(solution->mesh->comm, DraftTable(solution, boundary, &loads, folder));
  PetscCall(TableDestroy(&loads));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode LoadsDraft(const Solution *solution, const char *folder)
{
  const MeshOutline *outline = &solution->source->outline;

  PetscFunctionBeginUser;
  for (PetscInt b = 0; b < outline->boundaryCount; b++)
    if (solution->boundary[b].solid && BoundaryIsReported(&outline->boundary[b]))
      PetscCall(DraftBoundary(solution, b, folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}
