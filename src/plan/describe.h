/* A plan in words. */
#ifndef SW_PLAN_DESCRIBE_H
#define SW_PLAN_DESCRIBE_H

#include "plan/plan.h"

/* Sets plan->description from the finished plan. False if memory runs out. */
bool sw_plan_describe(swdft_plan *plan);

#endif
