/* The deviation of white noise in an array, as docs/inverse.md defines it. */
#ifndef SW_SYNTHESIS_NOISE_H
#define SW_SYNTHESIS_NOISE_H

#include "transform/source.h"

/* `room` has sw_noise_bytes. 0 if no cell is left to estimate from. */
double sw_estimate_noise(const sw_source *source, double *room);
size_t sw_noise_bytes(const sw_source *source);

/* Batch items are numbered in row-major order of the axes whose window is 1. */
size_t sw_item_count(const sw_source *source);

/* One item alone. A source without data gives its shape. */
sw_source sw_item_of(const sw_source *source, size_t item);

#endif
