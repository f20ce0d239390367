/* Every test of PETSc's and Gmsh's versions and configuration. */
#pragma once
#include <gmshc.h>
#include <petscsys.h>

#if PETSC_VERSION_LT(3, 18, 0)
#error "gsis needs PETSc 3.18 or later"
#endif
#if !defined(PETSC_USE_REAL_DOUBLE) || defined(PETSC_USE_COMPLEX)
#error "gsis needs a PETSc with real, double-precision scalars"
#endif

#if PETSC_VERSION_LT(3, 19, 0)
#define PETSC_SUCCESS 0
#define MAX_OPTIONS 480 /* that a case may set: the database holds 512, with the command line's */
#else
#define MAX_OPTIONS INT_MAX
#endif

#if PETSC_VERSION_LT(3, 21, 0)
#define DMPolytopeTypeGetVertexArrangement DMPolytopeTypeGetVertexArrangment
#define PARTITION_UNWEIGHTED NULL, NULL /* the weights that PetscPartitionerPartition() takes */
#else
#define PARTITION_UNWEIGHTED NULL, NULL, NULL
#endif

/* How a PetscSF counts the ranks that it talks to. */
#if PETSC_VERSION_LT(3, 22, 0)
typedef PetscInt RankCount;
#else
typedef PetscMPIInt RankCount;
#endif

/* What PetscErrorMessage() hands back. */
#if PETSC_VERSION_LT(3, 25, 0)
typedef char *ErrorText;
#else
typedef const char *ErrorText;
#endif

/* The arguments with which gmshInitialize() reads no options and runs nothing. */
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 9
#define GMSH_PLAIN_START 0, NULL, 0
#define GMSH_OWN_SIZE
#define GMSH_WITH_OWN_SIZE(size) (size)
#else
#define GMSH_PLAIN_START 0, NULL, 0, 0
#define GMSH_OWN_SIZE double own, /* a parameter of the size callback. Before, Gmsh itself took the lesser size */
#define GMSH_WITH_OWN_SIZE(size) fmin(own, size)
#endif

#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 10
#define GMSH_NEW_GROUP (-1) /* the last arguments of gmshModelAddPhysicalGroup() */
#else
#define GMSH_NEW_GROUP -1, ""
#endif
