/* The peers' search for the peak frequency, with the band, DC and sign rules of docs/features.md.
 * It has none for flat windows, or for NaN, which the benchmark's data never holds. */
#ifndef BENCH_PEAK_SEARCH_H
#define BENCH_PEAK_SEARCH_H

#include "workload.h"

/* A search reads a spectrum up to a multiple of this many bins. */
#define PEAK_SEARCH_BINS 16

typedef struct peak_search peak_search;

/* It uses the same instruction set as swdft. */
peak_search *peak_search_open(const workload *w);
void peak_search_close(peak_search *s); /* null is allowed */

/* Writes the peak's frequency on each axis. */
void peak_search_run(const peak_search *s, const void *spectrum, void *out);

#endif
