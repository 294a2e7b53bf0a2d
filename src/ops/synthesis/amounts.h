/* The numbers of a rule that differ from window to window: each batch item's sigma, and the mean of
 * a map of alphas. */
#ifndef SW_SYNTHESIS_AMOUNTS_H
#define SW_SYNTHESIS_AMOUNTS_H

#include "ops/synthesis/synthesis.h"
#include "pass/dft.h"
#include "run/execution.h"

/* Adds the transform that finds the means of alphas. False if memory runs out. */
bool sw_amounts_plan_alphas(sw_program *program, const sw_dft *analysis, sw_arena *arena);

/* For columns with these sides. */
void sw_amounts_reserve(sw_program *program, const size_t *sides);

/* For the estimates of noise that the workers of an execution share. It starts by forgetting them.
 */
size_t sw_amounts_shared_bytes(const sw_program *program);
void sw_amounts_forget(const sw_execution *execution);

/* The rule for the windows of a box, which is one leg of a column. For `moved`, see sw_feed_leg.
 */
sw_rule sw_amounts_find(sw_patch *patch, const sw_box *leg, size_t moved);

#endif
