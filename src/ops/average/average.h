/* The mean power spectrum. It takes the rows of the features' consumer, and adds up windows where
 * that adds up bins.
 *
 * A sum's bits depend on the order of its terms. So the windows are cut into cells that do not
 * depend on the threads, one worker sums each cell, and the cells' sums are added in their order.
 */
#ifndef SW_AVERAGE_AVERAGE_H
#define SW_AVERAGE_AVERAGE_H

#include "ops/features/features.h"

#define SW_MOST_SUMMED 128 /* batches in a sum of the working precision */

typedef struct sw_average {
    size_t kept; /* leading axes */
    size_t bins; /* computed, by row and then by bin of the last pass */
    size_t dc;   /* among those, if it is to be cleared; else SIZE_MAX */
    size_t values;
    struct sw_average_value {
        size_t bin;
        double weight;
    } * result;
    bool decibels;
} sw_average;

/* The `user` of a sink. */
typedef struct sw_sums {
    size_t windows;
    double powers[];
} sw_sums;

/* Adds one column of bundles to the sink's sums. False if the execution has been stopped. */
bool sw_average_consume(sw_worker *worker, const sw_feed *feeds, const size_t *corner,
                        size_t count);

#endif
