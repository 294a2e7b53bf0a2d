/* Plans features: the reducers that they need, and from those the bins to compute. */
#ifndef SW_FEATURES_REDUCERS_H
#define SW_FEATURES_REDUCERS_H

#include "run/op.h"

bool sw_features_plan(sw_program *program, sw_problem *problem);

/* The least that the lists of a map's bins take, unless it needs no spectrum. */
size_t sw_features_list_bytes(const swdft_desc *desc, const sw_dft *asked, size_t real_bytes);

#endif
