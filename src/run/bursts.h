/* Fits the calls of each pass to the caches. None of this changes a bit of the result. */
#ifndef SW_RUN_BURSTS_H
#define SW_RUN_BURSTS_H

#include "transform/program.h"

/* Arranges a pass for bursts of so many windows and lanes, and notes the caches that they fit. */
void sw_burst_set(sw_pass *pass, size_t burst, size_t lanes, bool is_last);

/* For the transforms of an operation that stores or reduces the spectra. */
void sw_bursts_choose(sw_program *program);

#endif
