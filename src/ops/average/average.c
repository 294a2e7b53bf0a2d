#include "ops/average/average.h"

#include "transform/sweep.h"

#include <fenv.h>
#include <math.h>
#include <string.h>

/* A column's sums, with its spectra times a gain. */
typedef struct outcome {
    size_t windows;
    bool faint; /* without the gain, all its powers would be */
    bool overflowed;
} outcome;

/* Lanes without a window get a level of NaN, and so are left out like those that hold one. */
static void close_lanes(const sw_sweep *s)
{
    const size_t width = sw_pass_width(s->pass), last_count = sw_sweep_last_count(s);
    for (size_t b = s->lanes < width ? 0 : last_count; b < s->count; b++)
        for (size_t l = s->lanes - (b >= last_count); l < width; l++)
            sw_real_set(s->pass->kernels, sw_sweep_totals(s, SW_PEDESTAL_REDUCER, b), l, NAN);
}

/* Leaves a sum for each bin in SW_BUFFER_RESULTS. */
static outcome sum_column(sw_sweep *s, const sw_cursor *cursors, int exponent)
{
    const sw_kernels *kernels = s->pass->kernels;
    const size_t bins = s->worker->program->average->bins;
    char *sums = sw_worker_buffer(s->worker, SW_BUFFER_RESULTS);
    if (fetestexcept(FE_OVERFLOW))
        feclearexcept(FE_OVERFLOW);
    memset(s->sums, 0, bins * kernels->vector_bytes);
    memset(s->totals, 0, s->count * s->bundle_totals);
    close_lanes(s);
    s->gain = ldexp(1, exponent);
    sw_sweep_reduce(s, cursors, false);
    kernels->positions->add_lanes(sums, s->sums, bins);

    const double limit = ldexp(1, sw_range_of(kernels).faint + 2 * exponent);
    outcome o = {0, true, fetestexcept(FE_OVERFLOW)};
    for (size_t k = 0; o.faint && k < bins; k++)
        o.faint = sw_real_get(kernels, sums, k) < limit;
    for (size_t b = 0; b < s->count; b++) {
        const char *levels = sw_sweep_totals(s, SW_PEDESTAL_REDUCER, b);
        const unsigned counted = kernels->positions->synthesis.finite_lanes(levels);
        o.windows += (size_t)__builtin_popcount(counted);
        for (size_t l = 0; o.faint && l < s->lanes; l++)
            o.faint = !(counted >> l & 1) || sw_real_get(kernels, levels, l) < limit;
    }
    return o;
}

/* As range.c does for a window, with the gain that the column's own sums call for. Returns its
 * exponent. */
static int sum_in_range(sw_sweep *s, const sw_cursor *cursors, size_t *windows)
{
    const int gain = sw_range_of(s->pass->kernels).gain;
    int exponent = gain;
    outcome o = {0};
    if (s->worker->faint)
        o = sum_column(s, cursors, exponent);
    if (!o.faint || o.overflowed) {
        o = sum_column(s, cursors, exponent = 0);
        s->worker->faint = o.faint && !o.overflowed;
        if (o.faint || o.overflowed)
            o = sum_column(s, cursors, exponent = o.overflowed ? -gain : gain);
        if (o.overflowed && exponent > 0)
            o = sum_column(s, cursors, exponent = 0);
    }
    *windows += o.windows;
    return exponent;
}

bool sw_average_consume(sw_worker *worker, const sw_feed *feeds, const size_t *corner, size_t count)
{
    const sw_program *program = worker->program;
    sw_sums *cell = worker->sink->user;
    sw_cursor cursors[SW_TRANSFORMS];
    sw_sweep s = sw_sweep_open(worker, feeds, corner, cursors);
    sw_sweep_take(&s, count);
    s.sums = sw_worker_buffer(worker, SW_BUFFER_SUMS);
    const double factor = ldexp(1, -sum_in_range(&s, cursors, &cell->windows));
    const char *sums = sw_worker_buffer(worker, SW_BUFFER_RESULTS);
    for (size_t k = 0; k < program->average->bins; k++)
        cell->powers[k] += sw_real_get(program->kernels, sums, k) * factor * factor;
    return sw_advance(&worker->reporter, (s.lanes - 1) * count + sw_sweep_last_count(&s));
}
