/* Counts the windows of a map that have no result, for a job that asks. */
#ifndef SW_FEATURES_LOSSES_H
#define SW_FEATURES_LOSSES_H

#include "ops/features/features.h"
#include "run/execution.h"

void sw_features_begin(sw_execution *execution);

/* After the sweep has been judged, so that a window which is done again counts only then. */
void sw_features_count_losses(const sw_sweep *sweep);

#endif
