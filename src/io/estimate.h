/* The estimate of the discretisation error, in words and in summary.json. Without one, these do nothing. */
#pragma once
#include "io/json.h"
#include "io/readings.h"

/* As in "the mesh". */
extern const char *const ErrorPartNames[ERROR_PARTS];

/* Says so if an error is large. */
PetscErrorCode EstimateViewLarge(const Solution *solution, const Reading value[]);
/* The table of the boundaries' errors. */
PetscErrorCode EstimateViewErrors(const Solution *solution);
/* Its size, where it comes from, and what it leaves out. */
PetscErrorCode EstimateView(const Solution *solution);
void EstimateWrite(Json *json, const Solution *solution, const Reading value[]);
