/* The process in which Gmsh runs. */
#pragma once
#include "mesh/gmsh/session.h"

/* Calls `read` in a child process, and brings back the mesh or the error. */
PetscErrorCode GmshRunInChild(PetscErrorCode (*read)(const GmshSession *), GmshSession *session);
/* In that process: calls `task` in a copy of it, so that Gmsh's model stays as it is. Only files, printed lines and the
 * error come back. It is ended after so many seconds, unless they are 0. */
PetscErrorCode GmshRunAside(const GmshSession *session, PetscErrorCode (*task)(void *), void *context, int seconds);
