/* Prefetching for a filter of an image. Its early passes would wait for memory, which has nothing
 * to do during the last pass. So that pass asks, a few lines at a time, for the output of its own
 * leg and the input of the next. */
#ifndef SW_SYNTHESIS_AHEAD_H
#define SW_SYNTHESIS_AHEAD_H

#include "ops/synthesis/synthesis.h"

typedef struct sw_ahead {
    struct sw_ahead_lines {
        const char *next;
        ptrdiff_t stride;
        size_t bytes;
    } in, out;
    double rate, due; /* lines for each bundle of a row; and those not yet asked for */
} sw_ahead;

/* Its rate is 0 where it would gain nothing. */
sw_ahead sw_ahead_of(const sw_patch *patch, const sw_column *column);

/* After so many bundles of rows. */
void sw_ahead_fetch(sw_ahead *ahead, size_t bundles);

#endif
