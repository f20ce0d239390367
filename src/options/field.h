/* An option whose value may depend on the position and the time: numbers, formulas of x, y, z and t, or the path of a
 * table.
 *
 * With a timeline, the value is that at its present. The first read checks the value over the timeline's span, and adds
 * its jumps and marks. Later reads open no file, and leave the option's record as it is. */
#pragma once
#include "options/places.h"

/* Whether the option is set to more than numbers with units. */
PetscBool OptionsIsField(const char *name);
/* Collective. `fallback` is the default of a single component, for -help. */
PetscErrorCode OptionsField(const FieldOption *option, PetscReal fallback, const FieldPlaces *places, Field *field);
/* Collective. Up to `option->most` values that may depend on t, but not on the position. Plain numbers are read as by
 * OptionsMeasuredList(), or if there can be only one, as by OptionsMeasured() with the default `values[0]`. `count` is
 * 0, and `values` untouched, if the option is not set. `timeline` is NULL in a steady run; `forms` may be NULL. */
PetscErrorCode OptionsTimedList(MPI_Comm comm, const FieldOption *option, Timeline *timeline, PetscReal values[],
                                int forms[], PetscInt *count);
