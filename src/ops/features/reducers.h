/* Plans features: the reducers that they need, and from those the bins to compute. */
#ifndef SW_FEATURES_REDUCERS_H
#define SW_FEATURES_REDUCERS_H

#include "run/op.h"

bool sw_features_plan(sw_program *program, sw_problem *problem);

#endif
