/* Velocity quadratures as plain lists of nodes, before they are cut into blocks. */
#pragma once
#include "gas/gas.h"
#include "velocity/requirement.h"

typedef enum { RULE_AUTO, RULE_GAUSS, RULE_POLAR, RULE_UNIFORM, RULE_HYBRID } RuleType;
extern const char *const RuleTypes[];

/* The user's choices for one species. Zeros leave the choice to the requirement. */
typedef struct {
  RuleType type;
  PetscInt size[3];
  PetscReal range[3], radius, refinement;
  PetscBool draft; /* a polar rule takes fewer directions */
} RuleOptions;

/* Reads the -velocity_ options; `options` has an entry per species. */
PetscErrorCode RuleOptionsRead(const Gas *gas, RuleOptions options[]);

/* Multiplies the counts of nodes, whether they are given or automatic. False if some count has no room for that. */
PetscBool RuleOptionsRefine(PetscReal factor, RuleOptions *options);

typedef struct {
  PetscReal xi[3], weight;
} Node;

/* An axisymmetric rule lists rings: xi[1] is the speed across the axis, and the weight is the whole ring's. Each ring
 * stands for `angles` nodes on a half circle. */
typedef struct {
  RuleType type;
  PetscInt count, capacity, angles;
  PetscInt ray; /* so many nodes in a row point the same way */
  Node *node;
  PetscReal coldest; /* the lowest temperature whose Maxwellian the nodes still resolve */
} Rule;

PetscErrorCode RuleCreate(const VelocityRequirement *requirement, const RuleOptions *options, Rule *rule);
/* About how many nodes a refined rule would have, found without building it. */
PetscErrorCode RuleEstimateNodes(const VelocityRequirement *requirement, const RuleOptions *options, PetscReal *nodes);
PetscErrorCode RuleDestroy(Rule *rule);
/* Adjusts the weights so that the requirement's anchors have exact moments up to the third. */
PetscErrorCode RuleAnchor(const VelocityRequirement *requirement, Rule *rule);
