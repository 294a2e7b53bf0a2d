/* The planner's model of time. Costs are vector operations, with loads, stores and loop control
 * counted in. */
#ifndef SW_COST_H
#define SW_COST_H

#include "engine/pass.h"

#define SW_CALL_COST 100.0
#define SW_ROW_COST 400.0 /* finding a row of the input, and waiting for its first line */

/* Per output tree; per window for the steps that copy one. */
double sw_step_cost(const sw_pass *pass, const sw_step *step);

#endif
