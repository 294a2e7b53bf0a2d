/* The tables of an average. */
#ifndef SW_AVERAGE_AVERAGE_H
#define SW_AVERAGE_AVERAGE_H

#include "run/execution.h"

/* A line is the bins of the result along the first pass's axis, which has any mirror images. */
typedef struct sw_line {
    size_t shown;       /* its first bin in the result */
    size_t computed[2]; /* where it starts among the computed bins, and its mirror image does */
} sw_line;

/* Neighbouring bins of a line that have one weight, and are evenly spaced among the computed ones.
 */
typedef struct sw_line_run {
    size_t first, count;
    size_t computed; /* of its first bin, from the line's start */
    ptrdiff_t step;
    double weight;
    bool mirrored;
} sw_line_run;

/* DC and Nyquist may each be one, and a shift may cut the bins between them. */
#define SW_MOST_LINE_RUNS 8

typedef struct sw_average {
    size_t bins;  /* computed, by row and then by bin of the last pass; if lone, the other way */
    size_t each;  /* sums for each: of its power, or the SW_CROSS_SUMS of two inputs */
    size_t dc;    /* among the bins, if it is to be cleared; else SIZE_MAX */
    size_t shown; /* bins of the result */
    size_t line_count, run_count;
    sw_line *lines;                      /* in the order of the computed bins */
    sw_line_run runs[SW_MOST_LINE_RUNS]; /* of each line */
    bool decibels;
    swdft_cross cross;
    sw_buffer lanes; /* a vector for each sum: of a column, or of each bundle of a stack of items */
    sw_buffer column; /* the same with the lanes added up; or the sw_sums of one item */
    sw_buffer lost;   /* by bundle and lane of such a stack: the windows that were left out */
    sw_buffer solid;  /* in the same order: the item's sw_solid_sources */
    sw_buffer planes; /* of its means, by bin of the result */
} sw_average;

/* Of bin k of a run. */
static inline size_t sw_computed_bin(const sw_line *line, const sw_line_run *run, size_t k)
{
    return line->computed[run->mirrored] + run->computed + k * (size_t)run->step;
}

static inline bool sw_means_are_powers(const sw_average *own)
{
    return own->each == 1 && !own->decibels;
}

typedef struct sw_sums {
    size_t windows;
    unsigned solid; /* a bit for each source: see sw_solid_sources */
    double values[];
} sw_sums;

static inline size_t sw_sums_count(const sw_average *own)
{
    return sw_mul(own->bins, own->each);
}

static inline size_t sw_sums_bytes(const sw_average *own)
{
    return sw_round_up(sw_add(sizeof(sw_sums), sw_mul(sw_sums_count(own), sizeof(double))),
                       SW_LINE);
}

/* The shared memory has the sums of the mean in hand, and then those of each task of a round. */
static inline sw_sums *sw_sums_at(const sw_execution *execution, size_t index)
{
    return (sw_sums *)((char *)execution->shared + index * sw_sums_bytes(execution->program->own));
}

#endif
