/* The figures that -accuracy_of names by their paths in summary.json. */
#pragma once
#include "io/readings.h"

/* Gives readings that are 1 for each of the figures in a list of paths, and otherwise 0. The caller frees them. */
PetscErrorCode ChosenCreate(const MeshSource *source, const Gas *gas, const char *paths, Reading **chosen);
/* The size of each chosen figure, and 0 for the others. A component that was chosen with its vector has its length. */
void ChosenScales(const MeshSource *source, const Reading chosen[], const Reading value[], Reading scale[]);
