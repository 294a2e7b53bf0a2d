/* The deviation of white noise in an array, as docs/inverse.md defines it. */
#ifndef SW_SYNTHESIS_NOISE_H
#define SW_SYNTHESIS_NOISE_H

#include "transform/source.h"

#define SW_NOISE_CELLS ((size_t)65536)
#define SW_NOISE_BYTES (2 * SW_NOISE_CELLS * sizeof(double))

/* `room` has SW_NOISE_BYTES. 0 if no cell is finite. */
double sw_estimate_noise(const sw_source *source, double *room);

#endif
