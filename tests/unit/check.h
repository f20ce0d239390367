/* Assertions for the unit tests. Each test is a program that exits with 0 if it passes. */
#pragma once
#include "base/error.h"

#define CheckTrue(condition) \
  PetscCheck(condition, PETSC_COMM_SELF, PETSC_ERR_PLIB, "%s:%d: %s is false", __FILE__, __LINE__, #condition)

#define CheckNear(found, expected, tolerance)                                                                         \
  do {                                                                                                                \
    const double found_ = (found), expected_ = (expected), tolerance_ = (tolerance);                                  \
    PetscCheck(fabs(found_ - expected_) <= tolerance_, PETSC_COMM_SELF, PETSC_ERR_PLIB,                               \
               "%s:%d: %s is %.15g, not %.15g within %g", __FILE__, __LINE__, #found, found_, expected_, tolerance_); \
  } while (0)

#define CheckRefused(call, words)                                                                                      \
  do {                                                                                                                 \
    char message_[1024];                                                                                               \
    PetscCheck((call) == PETSC_ERR_USER_INPUT, PETSC_COMM_SELF, PETSC_ERR_PLIB, "%s:%d: expected a refusal with '%s'", \
               __FILE__, __LINE__, words);                                                                             \
    PetscCall(PetscStrncpy(message_, ErrorMessage(), sizeof message_));                                                \
    PetscCheck(strstr(message_, words), PETSC_COMM_SELF, PETSC_ERR_PLIB, "'%s' lacks '%s'", message_, words);          \
  } while (0)
