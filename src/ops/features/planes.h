/* From the totals of a sweep to the values of its features. */
#ifndef SW_FEATURES_PLANES_H
#define SW_FEATURES_PLANES_H

#include "ops/features/features.h"

/* Leaves each value in its plane. */
void sw_planes_finish(const sw_sweep *sweep);

#endif
