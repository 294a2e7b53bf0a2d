/* The adjoint of a lone window's scan. Its bins are in the lanes, so each sample is a sum across
 * them, which stays a vector until all bins have had their turn. */
#include "kernels/simd/build.h"
#include "kernels/simd/lanes.h"

#define GROUP_VECTORS (SW_UNSCANNED_BYTES / VECTOR)
#define SUMMED_GROUPS 32 /* in a partial sum */
#define FETCHED_AHEAD 3  /* groups */

/* The bins that go through a block together. */
typedef struct bin_group {
    const char *spectra, *table;
    char *middle;
    size_t room;         /* the bytes that are bins */
    const real *weights; /* of each real's terms, or null for ones */
    bool real_samples;
} bin_group;

INLINE size_t room_in(bin_group g, size_t i)
{
    return g.room - sw_min(i * VECTOR, g.room);
}

/* The samples of the table's rows from `low` up to `high` get the sums, turned back. The lanes of a
 * real part add up to it, and those of an imaginary part with alternating signs. */
INLINE void add_to_rows(parts *rows, bin_group g, const cvec *sums, size_t low, size_t high)
{
    for (size_t t = low; t < high; t++) {
        UNROLLED
        for (size_t i = 0; i < GROUP_VECTORS; i++) {
            const vec turn = load(g.table + t * SW_UNSCANNED_BYTES + i * VECTOR);
            const cvec sum = g.weights ? sums[i] * load(g.weights + i * REALS) : sums[i];
            rows[t].re = madd(sum, turn, rows[t].re);
            if (!g.real_samples)
                rows[t].im = madd(swap(sum), turn, rows[t].im);
        }
    }
}

/* The samples after the middle are a whole period after those before it, and so turn alike. */
INLINE void unscan_group(parts *restrict rows, bin_group g, const sw_call *call, size_t n,
                         size_t hop)
{
    const size_t windows = call->windows, first = call->scan->first, stride = call->out.stride;
    cvec turned[SW_LONGEST_LONE_BLOCK][GROUP_VECTORS], sums[GROUP_VECTORS] = {ZERO};
    size_t p = first;
    for (size_t w = 0; w < windows; w++, p += hop) {
        const char *spectrum = g.spectra + w * stride, *turns = g.table + p * SW_UNSCANNED_BYTES;
        UNROLLED
        for (size_t at = 0; at < SW_UNSCANNED_BYTES; at += SW_LINE)
            __builtin_prefetch(
                sw_displaced(spectrum, (ptrdiff_t)(FETCHED_AHEAD * SW_UNSCANNED_BYTES + at)));
        UNROLLED
        for (size_t i = 0; i < GROUP_VECTORS; i++) {
            turned[w][i] =
                times(get(spectrum + i * VECTOR, room_in(g, i)), factors_at(turns + i * VECTOR));
            sums[i] += turned[w][i];
        }
        add_to_rows(rows, g, sums, p, p + hop);
    }
    add_to_rows(rows, g, sums, p, n);
    UNROLLED
    for (size_t i = 0; i < GROUP_VECTORS; i++) {
        put(g.middle + i * VECTOR, sums[i], room_in(g, i), false);
        sums[i] = ZERO;
    }
    for (size_t w = windows; w-- > 0;) {
        UNROLLED
        for (size_t i = 0; i < GROUP_VECTORS; i++)
            sums[i] += turned[w][i];
        p -= hop;
        if (p)
            add_to_rows(rows + n, g, sums, p - hop, p);
    }
    add_to_rows(rows + n, g, sums, 0, first - sw_min(first, hop));
}

/* The first group or the last. In half a spectrum, a bin that is its own mirror image counts half.
 */
INLINE void unscan_end(parts *rows, bin_group g, const sw_step *step, const sw_call *call,
                       size_t at)
{
    const size_t grid = step->inputs + step->scan.middle;
    real weights[SW_UNSCANNED_BYTES / sizeof(real)];
    for (size_t i = 0; i < SW_UNSCANNED_BYTES / sizeof(real); i++) {
        const size_t bin = at / COMPLEX + i / 2;
        weights[i] = step->scan.real_values && (!bin || 2 * bin == grid) ? (real)0.5 : 1;
    }
    g.weights = weights;
    g.room = sw_min(step->keep * COMPLEX - at, g.room);
    unscan_group(rows, g, call, step->inputs, step->per_in);
}

INLINE void unscan_bins(const sw_step *step, const sw_call *call, size_t hop, bool real_samples)
{
    const size_t n = step->inputs, bytes = step->keep * COMPLEX, first = call->scan->first;
    const size_t end = n + first + (call->windows - 1) * hop;
    parts totals[2 * SW_LONGEST_LONE_BLOCK], rows[2 * SW_LONGEST_LONE_BLOCK];
    memset(totals, 0, end * sizeof *totals);
    for (size_t at = 0; at < bytes;) {
        memset(rows, 0, end * sizeof *rows);
        for (size_t left = SUMMED_GROUPS; left && at < bytes; left--, at += SW_UNSCANNED_BYTES) {
            const bin_group g = {call->out.base + at, (const char *)step->table + at * n,
                                 call->scan->middle + at, SW_UNSCANNED_BYTES,
                                 .real_samples = real_samples};
            if (at && at + SW_UNSCANNED_BYTES < bytes)
                unscan_group(rows, g, call, n, hop);
            else
                unscan_end(rows, g, step, call, at);
        }
        for (size_t t = first; t < end; t++)
            totals[t] = (parts){totals[t].re + rows[t].re, totals[t].im + rows[t].im};
    }
    const real factor = step->scan.real_values ? 2 : 1;
    for (size_t t = first; t < end; t++) {
        const size_t sample = t - first + (t < n ? 0 : step->scan.middle);
        real *to = (real *)(call->in.base + sample * call->in.stride);
        to[0] += factor * sum_of_lanes(totals[t].re)[0];
        if (!real_samples)
            to[1] += factor * sum_of_lanes(totals[t].im * PLUS_MINUS)[0];
    }
}

STEP_KERNEL(unscan_nodes)
{
    const bool real_samples = call->in.stride == sizeof(real);
    if (real_samples && step->per_in == 1)
        unscan_bins(step, call, 1, true);
    else if (real_samples)
        unscan_bins(step, call, step->per_in, true);
    else
        unscan_bins(step, call, step->per_in, false);
}
