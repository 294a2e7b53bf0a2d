/* Adds up the powers of one task's windows. */
#ifndef SW_AVERAGE_SUMS_H
#define SW_AVERAGE_SUMS_H

#include "run/op.h"
#include "transform/sweep.h"

/* Adds `count` bundles of a burst, from its bundle `first` on, to a vector for each sum. */
void sw_average_add(char *lanes, const sw_sweep *sweep, const sw_burst *burst, size_t first,
                    size_t count);

void sw_average_task(sw_worker *worker);
bool sw_average_columns(sw_worker *worker, const sw_columns *columns);

#endif
