/* The features of a span: some bundles of windows that follow each other down a column. */
#ifndef SW_TRANSFORM_SWEEP_H
#define SW_TRANSFORM_SWEEP_H

#include "ops/features/features.h"

typedef struct sw_sweep {
    sw_worker *worker;
    const sw_features *features;
    const sw_pass *pass;
    size_t position[SWDFT_MAX_RANK], count;
    size_t lanes;         /* that have windows */
    size_t bundle_totals; /* bytes */
    char *totals, *planes;
    char *sums;      /* for an average: a vector for each bin, by row; else null */
    ptrdiff_t ahead; /* see sw_feed */
    double gain;     /* a power of two that multiplies the spectra */
} sw_sweep;

static inline char *sw_sweep_totals(const sw_sweep *s, size_t reducer, size_t bundle)
{
    return s->totals + (reducer * s->count + bundle) * s->bundle_totals;
}

static inline char *sw_sweep_plane(const sw_sweep *s, size_t value)
{
    return s->planes + value * s->count * s->pass->kernels->vector_bytes;
}

/* At the top of a column, and with a cursor for each transform there. It has no bundles yet. */
sw_sweep sw_sweep_open(sw_worker *worker, const sw_feed *feeds, const size_t *corner,
                       sw_cursor *cursors);

/* Makes it `count` bundles from its position. */
void sw_sweep_take(sw_sweep *s, size_t count);

/* The bundles in which the last of its lanes has a window. */
size_t sw_sweep_last_count(const sw_sweep *s);

/* Adds all rows to the totals, and to any sums. It advances the cursors' states but not them.
 * Unless `lasting`, rows take turns at one state. */
void sw_sweep_reduce(const sw_sweep *s, const sw_cursor *cursors, bool lasting);

/* The same from totals of zero, and then leaves each value of the features in a plane. */
void sw_sweep_compute(const sw_sweep *s, const sw_cursor *cursors, bool lasting);

/* The same, with whatever gain each window needs for its powers to stay in range. */
void sw_sweep_compute_in_range(sw_sweep *s, const sw_cursor *cursors, bool lasting);

/* As exponents of two. Above `faint`, a power that is just not flat still has all its digits. */
typedef struct sw_range {
    int faint, loud, gain;
} sw_range;

static inline sw_range sw_range_of(const sw_kernels *kernels)
{
    return sw_is_single(kernels) ? (sw_range){-57, 112, SW_GAIN_SINGLE}
                                 : (sw_range){-866, 1008, SW_GAIN_DOUBLE};
}

#endif
