/* What the entry points for plans, executions and streams share. */
#ifndef SW_PLANNING_H
#define SW_PLANNING_H

#include "plan/plan.h"

/* `desc` is the library's own copy, from sw_read_struct. */
swdft_status sw_plan_create(swdft_plan **plan, swdft_desc *desc, const sw_purpose *purpose);

/* The operation of a description that is planned as it stands. */
const sw_op *sw_forward_op(const swdft_desc *desc);

#endif
