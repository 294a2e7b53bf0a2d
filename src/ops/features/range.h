/* Finds the windows whose powers leave the floating-point range. */
#ifndef SW_FEATURES_RANGE_H
#define SW_FEATURES_RANGE_H

#include "ops/features/features.h"

/* Marks them, by the totals of a sweep. */
void sw_features_judge(const sw_sweep *sweep);

#endif
