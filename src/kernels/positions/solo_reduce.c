/* Reductions of one window's powers, in the order that a bundle takes them. */
#include "kernels/shared/search.h"
#include "kernels/simd/functions.h"
#include "kernels/simd/lanes.h"

#define CHUNKS_TOGETHER 8 /* hide the latency of their sums */

/* Finds the largest power, and then the first term that has it. */
void KERNEL(solo_peak)(const void *powers, const sw_terms *terms, void *totals)
{
    const real *p = (const real *)powers + terms->bins[0];
    const size_t count = terms->count, whole = count / REALS * REALS;
    vec most = blend(slots_below(count - whole), load(p + whole), ZERO);
    for (size_t i = 0; i < whole; i += REALS)
        most = maximum(load(p + i), most);
    most = largest_lane(most);
    for (size_t i = 0; i < count; i += REALS) {
        const unsigned found = at_least(load(p + i), most);
        if (found) {
            const size_t term = sw_min(i + (size_t)__builtin_ctz(found), count - 1);
            add_leader(totals, (leader){most, index_at(terms->numbers, term)});
            return;
        }
    }
}

/* One or two reals, in the first lanes. */
INLINE vec first_lanes(const real *from, size_t count)
{
#if SW_SINGLE
    typedef double pairs __attribute__((vector_size(SW_VECTOR_BYTES)));
    double pair;
    if (count == 2)
        return (vec)(pairs){*(double *)memcpy(&pair, from, sizeof pair)};
#endif
    return (vec){from[0], count == 2 ? from[1] : 0};
}

/* Adds so many chunks of `length` terms to `sums`, in order. Lane n has the sums of number n. */
INLINE vec add_chunks(vec sums, const real *powers, const real *numbers, size_t count,
                      size_t together, size_t length)
{
    vec partial[CHUNKS_TOGETHER];
    UNROLLED
    for (size_t c = 0; c < together; c++)
        partial[c] = ZERO;
    for (size_t i = 0; i < length; i++) {
        UNROLLED
        for (size_t c = 0; c < together; c++) {
            const size_t term = c * SW_SUM_CHUNK + i;
            partial[c] =
                madd(splat(powers[term]), first_lanes(numbers + term * count, count), partial[c]);
        }
    }
    UNROLLED
    for (size_t c = 0; c < together; c++)
        sums += partial[c];
    return sums;
}

INLINE vec add_terms(vec sums, const real *powers, const real *numbers, size_t count, size_t terms)
{
    size_t i = 0;
    UNROLLED
    for (size_t halvings = 0; CHUNKS_TOGETHER >> halvings; halvings++) {
        const size_t together = CHUNKS_TOGETHER >> halvings;
        for (; terms - i >= together * SW_SUM_CHUNK; i += together * SW_SUM_CHUNK)
            sums = add_chunks(sums, powers + i, numbers + i * count, count, together, SW_SUM_CHUNK);
    }
    return add_chunks(sums, powers + i, numbers + i * count, count, 1, terms - i);
}

void KERNEL(solo_sum)(const void *powers, const sw_terms *terms, void *totals)
{
    const real *first = (const real *)powers + terms->bins[0];
    *(vec *)totals = splat(add_terms(ZERO, first, terms->numbers, 1, terms->count)[0]);
}

void KERNEL(solo_two_sums)(const void *powers, const sw_terms *terms, void *totals)
{
    const real *first = (const real *)powers + terms->bins[0];
    const vec sums = add_terms(ZERO, first, terms->numbers, 2, terms->count);
    for (size_t n = 0; n < 2; n++)
        ((vec *)totals)[n] = splat(sums[n]);
}

void KERNEL(solo_entropy)(const void *powers, const sw_terms *terms, void *totals)
{
    const real *first = (const real *)powers + terms->bins[0], *numbers = terms->numbers;
    vec *t = totals, sums = ZERO;
    real summands[CHUNKS_TOGETHER * SW_SUM_CHUNK];
    KERNEL(solo_sum)(powers, terms, totals);
    const vec scale = 1 / maximum(t[0], splat(REAL_MIN));
    for (size_t low = 0, count; low < terms->count; low += count) {
        count = sw_min(terms->count - low, sizeof summands / sizeof(real));
        for (size_t i = 0; i < count; i += REALS) {
            const vec share = load(first + low + i) * scale;
            store(summands + i, share * logarithm2(share));
        }
        sums = add_terms(sums, summands, numbers + low, 1, count);
    }
    t[1] = splat(0 - sums[0]);
}
