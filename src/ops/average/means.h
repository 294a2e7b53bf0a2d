/* Cuts an average into tasks, and makes means of their sums. */
#ifndef SW_AVERAGE_MEANS_H
#define SW_AVERAGE_MEANS_H

#include "ops/average/average.h"

#include <math.h>

/* What a sum of so many windows is multiplied by. */
static inline double sw_mean_share(size_t windows)
{
    return windows ? 1 / (double)windows : NAN;
}

/* Stores the mean with this number in the region, and its count. It may change the sums. */
void sw_mean_store(const sw_execution *execution, sw_sums *total, double share, size_t index);

size_t sw_average_shared_bytes(const sw_program *program, size_t workers);
void sw_average_begin(sw_execution *execution);
void sw_average_cut(const sw_execution *execution, sw_cut *cut);
void sw_average_merge(sw_execution *execution, size_t first, size_t count);

#endif
