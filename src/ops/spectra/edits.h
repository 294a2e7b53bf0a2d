/* What the options do to whole spectra, between the last pass and the sink. */
#ifndef SW_SPECTRA_EDITS_H
#define SW_SPECTRA_EDITS_H

#include "ops/spectra/spectra.h"
#include "run/op.h"

/* Sets own->doubled_grid, and returns the scale of the samples. It costs least to double all bins
 * by way of those, and then halve the few others. */
double sw_plan_doubling(sw_spectra *own, const sw_problem *problem);

/* In the order that they may run in. */
sw_edit sw_subtract_trend, sw_clear_dc, sw_turn, sw_convert, sw_halve_ends;

#endif
