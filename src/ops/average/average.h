/* The tables of an average. */
#ifndef SW_AVERAGE_AVERAGE_H
#define SW_AVERAGE_AVERAGE_H

#include "run/execution.h"

typedef struct sw_average {
    size_t bins; /* computed, by row and then by bin of the last pass */
    size_t dc;   /* among those, if it is to be cleared; else SIZE_MAX */
    size_t values;
    struct sw_average_value {
        size_t bin;
        double weight;
    } * result;
    bool decibels;
    sw_buffer lanes;  /* the sums of a column: a vector for each bin */
    sw_buffer column; /* the same with the lanes added up */
} sw_average;

typedef struct sw_sums {
    size_t windows;
    double powers[];
} sw_sums;

static inline size_t sw_sums_bytes(const sw_average *own)
{
    return sw_round_up(sw_add(sizeof(sw_sums), sw_mul(own->bins, sizeof(double))), SW_LINE);
}

/* The shared memory has the sums of the mean in hand, and then those of each task of a round. */
static inline sw_sums *sw_sums_at(const sw_execution *execution, size_t index)
{
    return (sw_sums *)((char *)execution->shared + index * sw_sums_bytes(execution->program->own));
}

#endif
