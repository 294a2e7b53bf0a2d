/* Reduces a column to features, a sweep at a time, and delivers them. */
#ifndef SW_FEATURES_COLUMNS_H
#define SW_FEATURES_COLUMNS_H

#include "run/op.h"
#include "transform/sweep.h"

/* Readies the totals of a sweep. */
void sw_features_clear(const sw_sweep *sweep);

/* Adds a row of a burst to those of reducer r. */
void sw_features_reduce(const sw_sweep *sweep, size_t r, const sw_burst *burst, size_t row);

bool sw_features_columns(sw_worker *worker, const sw_columns *columns);

#endif
