/* Reduces a column to features, a sweep at a time, and delivers them. */
#ifndef SW_FEATURES_COLUMNS_H
#define SW_FEATURES_COLUMNS_H

#include "run/op.h"

bool sw_features_columns(sw_worker *worker, const sw_columns *columns);

#endif
