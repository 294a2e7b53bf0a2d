/* Builds the programs of a plan. */
#ifndef SW_PLAN_BUILD_H
#define SW_PLAN_BUILD_H

#include "plan/plan.h"
#include "platform/stores.h"

/* Once it is measured, and its sizes are known to fit. On failure see arena.failed_bytes and
 * empty_feature. */
bool sw_plan_build(swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose,
                   sw_stores stores);

/* The least that the tables and the workspace of one thread take, found without making a table; 0
 * if even that lacks memory. The plan is measured, and `purpose` may be another than its own. A
 * map has no sketch: its lists decide what its passes are. */
size_t sw_plan_sketch(const swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose);

#endif
