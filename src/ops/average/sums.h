/* Adds up the powers of one task's windows. */
#ifndef SW_AVERAGE_SUMS_H
#define SW_AVERAGE_SUMS_H

#include "run/op.h"

void sw_average_task(sw_worker *worker);
bool sw_average_columns(sw_worker *worker, const sw_columns *columns);

#endif
