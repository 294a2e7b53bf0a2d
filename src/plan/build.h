/* Builds the programs of a plan. */
#ifndef SW_PLAN_BUILD_H
#define SW_PLAN_BUILD_H

#include "plan/plan.h"
#include "platform/stores.h"

/* Once it is measured, and its sizes are known to fit. On failure see arena.failed_bytes and
 * empty_feature. */
bool sw_plan_build(swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose,
                   sw_stores stores);

/* The least workspace of one thread, found without making a table; 0 if even that lacks memory.
 * For a measured plan of spectra or of an average: other operations cannot do without tables. */
size_t sw_plan_sketch(const swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose);

#endif
