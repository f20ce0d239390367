/* A choice of gas or units makes moot the options that a weaker source gave for another choice. */
#pragma once
#include "base/case.h"
#include "base/options.h"

/* Whether both are set, and `choice` by a stronger source: the command line over a case, or a case over the one that
 * it builds on. */
static inline PetscBool Overrules(const char *choice, const char *option)
{
  const CaseEntry *strong = CaseFindEntry(choice), *weak = CaseFindEntry(option);

  if (!weak || !strong) return (PetscBool)(weak && OptionsOrigin(choice) == ORIGIN_COMMAND_LINE);
  if (strcmp(strong->file, weak->file) == 0) return PETSC_FALSE;
  while (strong && strong != weak) strong = strong->next;
  return (PetscBool)(strong != NULL);
}
