/* Triangles of a wanted size on an STL file's surface.
 *
 * Gmsh would first map each face onto a plane. On the long, thin facets that CAD programs write, that takes seconds to
 * minutes, and often fails. */
#pragma once
#include "cad/field.h"

/* `given` is closed and oriented. Its faces are kept apart, and so are the sides of its sharp edges.
 * A face that is `exact` keeps every bend, and so its shape.
 * The result has the field's sizes over `ratio`, has bulges, and is sorted by face. */
PetscErrorCode Remesh(const Surface *given, const PetscBool exact[], const SizeField *field, PetscReal ratio,
                      Surface *surface);
