/* What the options do to whole spectra, between the last pass and the sink. */
#ifndef SW_SPECTRA_EDITS_H
#define SW_SPECTRA_EDITS_H

#include "ops/spectra/spectra.h"

/* In the order that they may run in. */
sw_edit sw_subtract_trend, sw_clear_dc, sw_turn, sw_convert, sw_halve_ends;

#endif
