#include "io/impingement_view.h"
#include "base/text.h"

typedef struct {
  char text[48];
} Figure;

static Figure WithError(PetscReal value, const PetscReal *error)
{
  Figure figure = {""};

  TextAppend(figure.text, sizeof figure.text, "%.4e", value);
  if (error) TextAppend(figure.text, sizeof figure.text, " +- %.1e", *error);
  return figure;
}

static PetscErrorCode ViewWall(const Solution *solution, PetscInt b, const Impingement *value)
{
  const Impingement *error = ReadingError(solution, b) ? &ReadingError(solution, b)->impingement : NULL;
  const Gas *gas = solution->gas;

  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(solution->mesh->comm, "  On %s, at a pressure of %s:\n",
                        solution->source->outline.boundary[b].name,
                        WithError(value->pressure, error ? &error->pressure : NULL).text));
  for (PetscInt s = 0; s < gas->count; s++)
    PetscCall(PetscPrintf(solution->mesh->comm, "    %-8s mean %s, least %s, most %s\n", gas->species[s].name,
                          WithError(value->mean[s], error ? &error->mean[s] : NULL).text,
                          WithError(value->least[s], error ? &error->least[s] : NULL).text,
                          WithError(value->most[s], error ? &error->most[s] : NULL).text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ImpingementView(const Solution *solution, const Reading reading[])
{
  PetscBool first = PETSC_TRUE;

  PetscFunctionBeginUser;
  for (PetscInt b = 0; b < solution->source->outline.boundaryCount; b++) {
    if (!solution->boundary[b].solid || reading[b].totals.area == 0) continue;
    if (first)
      PetscCall(PetscPrintf(solution->mesh->comm, "\nThe molecules that strike the walls, in %s:\n",
                            solution->gas->units.si ? "1/(m^2 s), and the pressure in Pa" : "reference units"));
    first = PETSC_FALSE;
    PetscCall(ViewWall(solution, b, &reading[b].impingement));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
