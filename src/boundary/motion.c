#include "boundary/motion.h"
#include "boundary/tuning.h"
#include "boundary/type.h"

static PetscErrorCode CheckSliding(const Boundary *boundary)
{
  PetscFunctionBeginUser;
  for (const BoundaryFace *face = boundary->face; face < boundary->face + boundary->where->faces; face++)
    for (int d = 0; d < 3 && !boundary->where->oblique; d++)
      InputCheck(face->flow.u[d] == 0 || fabs(face->normal[d]) < 0.5,
                 "%s has a component along %c, which is normal to that wall; a wall can only slide along itself",
                 BoundaryOption(boundary, "velocity").text, 'x' + d);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadRotation(Boundary *boundary, const char *name, PetscReal rotation[3])
{
  const MeshOutline *outline = boundary->all->outline;
  const Units *units = &boundary->all->gas->units;
  const FieldOption option = {.help = "Of a wall that turns about its centre: a vector, or one number for the z axis",
                              .range = RANGE_ANY,
                              .measure = MeasureIf(units->si, &MeasureRotation),
                              .most = 3};
  const PetscInt before = BoundaryTimeUses(boundary);
  PetscReal given[3] = {0};
  PetscInt count;

  PetscFunctionBeginUser;
  PetscCall(BoundaryReadList(boundary, "angular_velocity", option, given, NULL, &count));
  if (BoundaryTimeUses(boundary) > before) boundary->timedMotion = PETSC_TRUE;
  InputCheck(count != 2, "%s has 2 values; give a vector of 3, or one number for the z axis", name);
  if (count == 1) given[2] = given[0], given[0] = 0;
  VectorScale(units->length / units->speed, given, rotation);
  if (VectorNorm(given) == 0 || outline->dim == 3) PetscFunctionReturn(PETSC_SUCCESS);
  InputCheck(!outline->axisymmetric, "%s is set, but axisymmetric flows have no swirl; use a 3D mesh", name);
  InputCheck(outline->dim == 2, "%s is set, but a wall in 1D can only slide; give it a velocity", name);
  InputCheck(given[0] == 0 && given[1] == 0, "%s has an x or y component, but 2D flows can only turn about z", name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Turn(Boundary *boundary, const char *name, const PetscReal rotation[3])
{
  PetscReal fastest = 0, across = 0, squares[2] = {0};

  PetscFunctionBeginUser;
  for (BoundaryFace *face = boundary->face; face < boundary->face + boundary->where->faces; face++) {
    PetscReal arm[3], u[3];

    VectorSubtract(face->centre, boundary->centre, arm);
    VectorCross(rotation, arm, u);
    VectorAccumulate(1, u, face->flow.u);
    fastest = fmax(fastest, VectorNorm(u));
    across = fmax(across, fabs(VectorDot(u, face->normal)));
    squares[0] += face->area * PetscSqr(VectorDot(u, face->normal));
    squares[1] += face->area * VectorDot(u, u);
  }
  InputCheck(across <= MOST_OUT_OF_ROUND * fastest && squares[0] <= PetscSqr(MEAN_OUT_OF_ROUND) * squares[1],
             "%s would move '%s' into the gas, at up to %.0f%% of its speed, and that flow is not steady. A turning "
             "wall must be round about its axis, which passes through %s",
             name, boundary->where->name, 100 * across / fastest, BoundaryOption(boundary, "centre").text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MotionRead(Boundary *boundary)
{
  const OptionName name = BoundaryOption(boundary, "angular_velocity");
  PetscReal rotation[3];

  PetscFunctionBeginUser;
  PetscCall(BoundaryReadVelocity(boundary, PETSC_FALSE));
  PetscCall(CheckSliding(boundary));
  PetscCall(ReadRotation(boundary, name.text, rotation));
  boundary->turns = VectorNorm(rotation) > 0;
  if (boundary->turns) PetscCall(Turn(boundary, name.text, rotation));
  for (BoundaryFace *face = boundary->face; face < boundary->face + boundary->where->faces; face++)
    VectorAccumulate(-VectorDot(face->flow.u, face->normal), face->normal, face->flow.u);
  BoundaryAverage(boundary);
  PetscFunctionReturn(PETSC_SUCCESS);
}
